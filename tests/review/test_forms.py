"""Reviewing what a template read."""

import json
from pathlib import Path

import pytest
from commands import scan
from pages import Page
from reviewing import (
    ADD,
    LABELS,
    cell,
    enter,
    exported,
    found,
    grid,
    open_review,
    outline,
    review,
    saved,
)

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
        return review(run, tab, [(scan("a.png", "1"), fields)], "--template", "form.toml")

    return open_form


def form_row(run, tab):
    (row,) = exported(run, tab, "--per", "file")
    return row


def test_an_added_field_lands_in_its_named_column(run, tab, form):
    form(found("1980-03-04", field="date", name="born"), found(None, 0.9, "missing", "date", name="signed"))
    tab.press("Enter", "ArrowLeft", ADD)
    assert tab.texts("#kind option") == ["born", "signed", "home", "note"]
    tab.type("212 555 0142")
    tab.press("Enter")
    enter(tab, "Call after six", ADD)
    enter(tab, "3/4/24", ADD)  # the blank one, which is filled and not doubled
    row = form_row(run, tab)
    assert [row[name] for name in ("born", "signed", "home", "note", "status")] == [
        "1980-03-04", "2024-04-03", "2125550142", "Call after six", "corrected",
    ]  # fmt: skip
    assert not {"date", "phone", "text"} & set(row)
    assert [label["name"] for label in saved(tab, LABELS)[1][0]["fields"]] == ["born", "signed", "home", "note"]


def test_each_date_is_held_to_its_own_region_and_years(run, tab, form):
    form(*(found("1980-03-04", field="date", name=name) for name in ("born", "signed")))
    for _ in range(2):
        enter(tab, "3/4/24")
    row = form_row(run, tab)
    assert (row["born"], row["signed"]) == ("1924-03-04", "2024-04-03")


def test_a_form_whose_blank_is_confirmed_leaves_review(run, tab, form):
    form(found("1980-03-04", field="date", name="born"), found(None, 0, "missing", "date", name="signed"))
    tab.press("Enter", "Enter")
    row = form_row(run, tab)
    assert (row["status"], row["reason"], row["signed_status"]) == ("accepted", "", "missing")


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
        enter(tab, "3/4/2024")
    enter(tab, "milk", ADD)
    assert (tab.texts("#kind option"), "none of Tea, Coffee" in tab.text("#verdict")) == (["born", "british"], True)
    tab.press("Escape")
    enter(tab, "coffee", ADD)
    assert outline(saved(tab)[1]) == [
        [("2024-03-04", "corrected")], [("2024-04-03", "corrected"), ("Coffee", "corrected")],
    ]  # fmt: skip


def test_answers_keep_their_questions_and_a_name_its_accents(run, tab):
    asks = "--ask", "Full name=name", "--ask", "Member=tick"
    fields = [found("Zoe", 0.1, field="name", name="Full name"), found("yes", field="tick", name="Member")]
    review(run, tab, [(scan("a.png", "1"), fields)], *asks)
    enter(tab, "Zoé O'Neil")
    enter(tab, "No")
    labels, (row,) = saved(tab, LABELS)
    assert [(label["name"], label["value"]) for label in row["fields"]] == [
        ("Full name", "Zoé O'Neil"),
        ("Member", "no"),
    ]
    assert read_suite(labels, {})[0].options["ask"] == {"Full name": "name", "Member": "tick"}


@pytest.mark.parametrize(
    ("ask", "keys"),
    [
        ("DOB (mm/dd/yyyy)", {}),
        ("DOB", {"label": "DOB (mm/dd/yyyy)"}),
        ("DOB", {"value": "1990-04-11", "text": "04/11/90"}),  # the hint is printed under the answer
    ],
)
def test_a_typed_date_follows_its_labels_order(run, tab, ask, keys):
    dates = [found(None, 0, "missing", "date", name=ask) | keys, found("1990-04-11", field="date", name="Signed")]
    asks = f"--ask={ask}=date", "--ask=Signed=date"
    review(run, tab, [(scan("a.png", "1"), dates)], "--region", "IN", *asks)
    tab.type("04/10/91")
    assert tab.text("#meanings small") == "10 April 1991"
    enter(tab, "04/10/91", "Enter")
    row = form_row(run, tab)
    assert (row[ask], row["Signed"]) == ("1991-04-10", "1991-10-04")


def test_add_on_a_missing_answer_fills_that_answer(run, tab, form):
    form(*(found(None, 0, "missing", "date", name=name) for name in ("born", "signed")))
    tab.press("ArrowRight", ADD)
    assert (tab.text("#field"), tab.text("#effect")) == ("signed", "It goes to signed.")
    enter(tab, "3/4/24")
    row = form_row(run, tab)
    assert (row["born"], row["signed"]) == ("", "2024-04-03")


def test_a_value_that_is_moved_takes_the_place_of_the_one_there(run, tab):
    names = [found(value, field="name", name=name) for name, value in (("Child", "Peter Pan"), ("Parent", "Pan"))]
    review(run, tab, [(scan("a.png", "1"), names)], "--ask=Child=name", "--ask=Parent=name")
    tab.press("Space", "Shift+Tab", "ArrowDown", "Enter")
    assert tab.text("#effect") == "It moves from Child to Parent, in place of Pan."
    tab.press("Enter")
    row = form_row(run, tab)
    assert (row["Child"], row["Parent"]) == ("", "Peter Pan")
    tab.press("Control+z")
    assert grid(tab)[1] == ["a.png", "Peter Pan?", "Pan?"]


def test_an_unread_tick_or_choice_offers_its_options_and_takes_what_is_printed(run, tab):
    Path("form.toml").write_text(
        '[fields]\nmember = { grammar = "tick", anchor = "Member" }\n'
        'sex = { grammar = "choice", options = { m = "Male", f = "Female" }, anchor = "Sex" }'
    )
    fields = [found(None, field="tick", name="member"), found(None, field="choice", name="sex")]
    review(run, tab, [(scan("a.png", "1"), fields)] * 2, "--template", "form.toml")
    assert tab.texts("#readings b")[1:] == ["yes", "no"]
    enter(tab, "x")
    assert tab.texts("#readings b")[1:] == ["m", "f"]
    enter(tab, "Female")
    tab.press("Alt+2", "Enter", "ArrowDown", "Enter")
    assert [row[1:] for row in grid(tab)[1:]] == [["yes", "f"], ["no", "m"]]


def test_a_confirmed_blank_is_no_error_and_no_doubt(run, tab):
    page = Page(640, 160)
    page.print("Postcode:", 40, 60, 32), page.image.save("a.png")
    review(run, tab, [("a.png", [found(None, 0, "missing", name="Postcode")])], "--ask=Postcode=zip", "--region=FR")
    tab.press("Enter")
    assert json.loads(run("eval", saved(tab, LABELS)[0], "--format", "json", "--jobs", 1)[1])["errors"] == []
    assert "with 0 doubtful" in open_review(run, tab, saved(tab)[0])
    assert tab.text("#status") == "checked"


@pytest.mark.parametrize(
    ("field", "warning"),
    [
        (found("75001", name="postcode"), "no zip called 'postcode'"),
        (found("12", field="pattern", name="locker"), "'12' doesn't fit its locker"),
    ],
)
def test_another_forms_template_brings_a_warning(run, tab, form, field, warning):
    assert warning in form(field)
    assert "another form" not in form(found("123", field="pattern", name="locker"))


def test_the_list_shows_a_long_label_whole(run, tab):
    label = "Patient date of birth"
    review(run, tab, [(scan("a.png", "1"), [found("1980-03-04", field="date", name=label)])], f"--ask={label}=date")
    tab.press("Alt+g")
    assert tab.texts("#queue small") == [label]
    assert tab.evaluate(
        "[...$('queue').querySelectorAll('li *')].every((each) => each.scrollWidth <= each.clientWidth)"
    )


def test_with_no_template_an_answer_may_be_another_kind_and_a_cell_is_named_by_its_place(run, tab):
    cells = [cell("5", row, column, name=f"table-1_row-{row}_column-{column}") for row, column in ((1, 1), (2, 2))]
    review(run, tab, [(scan("a.png", "1"), [found("12", field="number", name="room"), *cells])], "--all")
    tab.type("12b")
    tab.press("Shift+Tab", "ArrowDown", "Enter", "Enter", "Enter")
    enter(tab, "7", "ArrowLeft")
    assert grid(tab)[3:] == [["Row 1", "5", ""], ["Row 2", "7", "5"]]
    (row,) = exported(run, tab)
    assert [row[name] for name in ("room", "table-1_row-1_column-1_status", "table-1_row-2_column-1")] == [
        "12b", "accepted", "7",
    ]  # fmt: skip
