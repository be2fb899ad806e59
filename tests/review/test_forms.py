"""Reviewing what a template read."""

import csv
import io
from pathlib import Path

import pytest
from commands import scan
from pages import Page
from reviewing import chromium_only, enter, found, outline, review, saved

from fstextract.evaluate.suite import read_suite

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


@chromium_only
def test_each_of_several_templates_keeps_its_own_fields(run, tab):
    for name, region in (("american", "US"), ("british", "GB")):
        Path(f"{name}.toml").write_text(
            f'[fields]\nborn = {{ grammar = "date", region = "{region}", anchor = "Born" }}\n'
            f'{name} = {{ grammar = "choice", options = ["Tea", "Coffee"], anchor = "Drink" }}'
        )
    born = found("1980-03-04", field="date", name="born")
    pages = [
        {"file": scan("a.png", "1"), "page": 1, "template": name, "fields": [born]} for name in ("american", "british")
    ]
    review(run, tab, pages, "--template", "american.toml", "--template", "british.toml")
    for _ in pages:
        enter(tab, "e", "3/4/2024")
    enter(tab, "a", "milk")
    assert (tab.texts("#kind option"), "none of Tea, Coffee" in tab.text("#verdict")) == (["born", "british"], True)
    tab.press("Escape")
    enter(tab, "a", "coffee")
    assert outline(saved(tab, "s")[1]) == [
        [("2024-03-04", "corrected")], [("2024-04-03", "corrected"), ("Coffee", "corrected")],
    ]  # fmt: skip


@chromium_only
def test_answers_keep_their_questions_and_a_name_its_accents(run, tab):
    asks = "--ask", "Full name=name", "--ask", "Member=tick"
    fields = [found("Zoe", 0.1, field="name", name="Full name"), found("yes", field="tick", name="Member")]
    review(run, tab, [(scan("a.png", "1"), fields)], *asks)
    enter(tab, "e", "Zoé O'Neil")
    enter(tab, "e", "No")
    labels, (row,) = saved(tab, "l")
    assert [(label["name"], label["value"]) for label in row["fields"]] == [
        ("Full name", "Zoé O'Neil"),
        ("Member", "no"),
    ]
    assert read_suite(labels, {})[0].options["ask"] == {"Full name": "name", "Member": "tick"}


def test_a_cell_is_shown_in_its_row_and_a_missed_one_takes_its_place_in_the_grid(run, tab):
    Page(900, 400).image.save("a.png")
    cells = [
        found(f"{row}{column}", field="number", table=1, row=row, column=column, box=[x, y, x + 40, y + 30])
        for row, y in ((1, 50), (2, 300))
        for column, x in ((1, 50), (3, 330))
    ]
    review(run, tab, [("a.png", cells)], "--table")
    assert "Table 1, row 1, column 1" in tab.text("#note")
    left, top, width, height = (
        tab.on("#crop image", f"node.{side}.baseVal.value") for side in ("x", "y", "width", "height")
    )
    assert left <= 50 < 370 <= left + width and top + height < 300
    enter(tab, "a", "7.5")
    rows = list(csv.reader(io.StringIO(run("export", saved(tab, "s")[0], "--format", "csv")[1])))
    assert [[cell.strip("? ") for cell in row[5:8]] for row in rows[-2:]] == [["11", "7.5", "13"], ["21", "", "23"]]
