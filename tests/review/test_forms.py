"""Reviewing what a template read."""

import csv
import io
from pathlib import Path

import pytest
from commands import scan
from reviewing import chromium_only, enter, found, review, saved

TEMPLATE = """
[fields]
born = { grammar = "date", region = "US", years = "1900-1999", anchor = "Born" }
signed = { grammar = "date", region = "GB", anchor = "Signed", required = true }
home = { grammar = "phone", region = "US", anchor = "Home" }
note = { grammar = "text", anchor = "Note" }
locker = { pattern = '\\d{3}', anchor = "Locker", page = 2 }
"""


@pytest.fixture
def form(run, tab):
    def open_form(*fields):
        Path("form.toml").write_text(TEMPLATE)
        review(run, tab, [(scan("a.png", "1"), fields)], "--template", "form.toml")

    return open_form


def exported(run, tab):
    (row,) = csv.DictReader(io.StringIO(run("export", saved(tab, "s")[0], "--format", "csv", "--per", "file")[1]))
    return row


def test_an_added_field_lands_in_its_named_column(run, tab, form):
    form(found("1980-03-04", field="date", name="born"), found(None, 0.9, "missing", "date", name="signed"))
    tab.press("Enter", "a")
    assert tab.texts("#kind option") == ["born", "signed", "home", "note"]
    tab.type("212 555 0142")
    tab.press("Enter")
    enter(tab, "a", "Call after six")
    enter(tab, "a", "3/4/24")  # the blank one, which is filled and not doubled
    row = exported(run, tab)
    assert [row[name] for name in ("born", "signed", "home", "note", "status")] == [
        "1980-03-04", "2024-04-03", "2125550142", "Call after six", "corrected",
    ]  # fmt: skip
    assert not {"date", "phone", "text"} & set(row)
    assert [label["name"] for label in saved(tab, "l")[1][0]["fields"]] == ["born", "signed", "home", "note"]


@chromium_only
def test_each_date_is_held_to_its_own_region_and_years(run, tab, form):
    form(*(found("1980-03-04", field="date", name=name) for name in ("born", "signed")))
    for _ in range(2):
        enter(tab, "e", "3/4/24")
    row = exported(run, tab)
    assert (row["born"], row["signed"]) == ("1924-03-04", "2024-04-03")


@chromium_only
def test_a_form_whose_blank_is_confirmed_leaves_review(run, tab, form):
    form(found("1980-03-04", field="date", name="born"), found(None, 0, "missing", "date", name="signed"))
    tab.press("Enter", "Enter")
    row = exported(run, tab)
    assert (row["status"], row["reason"], row["signed_status"]) == ("accepted", "", "missing")
