"""Reviewing a table: its grid, and the boxes on its page."""

from pathlib import Path

import pytest
from forms_drawn import EXAMPLE
from pages import Page
from reviewing import ADD, LABELS, cell, enter, exported, grid, in_both_browsers, review, saved, shown, typed

REGISTER = "--template", EXAMPLE.parent / "register.toml"
NAMES = "day", "rain", "low", "high"


def review_table(run, tab, rows, *options):
    """From row 2, as under headings. With a template, its columns are the register's."""
    Page(900, 100 * len(rows) + 300).image.save("a.png")
    cells = [
        cell(value, row, column, **({"name": NAMES[column - 1], "field": "pattern"} if options else {}))
        for row, values in enumerate(rows, 2)
        for column, value in enumerate(values, 1)
        if value
    ]
    review(run, tab, [("a.png", cells)], *(options or ["--table"]))


def values(run, tab):
    return [list(row.values())[5:-2] for row in exported(run, tab)]


def go_to_cell(tab, row, column):
    tab.press("Shift+Tab", "Shift+Tab", *str(column), "Shift+Tab", *str(row), "Enter")


def on_screen(tab, x, y):
    """Where a point of the page is."""
    point = tab.on("#outline", f"new DOMPoint({x}, {y}).matrixTransform(node.getScreenCTM()).toJSON()")
    return round(point["x"]), round(point["y"])


def test_a_cell_added_to_a_templates_table_takes_its_own_columns_name(run, tab):
    review_table(run, tab, [["22", "3.5", "8", "20"], ["23", "", "6", "25"]], *REGISTER)
    tab.press("ArrowRight", "ArrowRight", "ArrowRight", ADD)
    go_to_cell(tab, 2, 3)
    assert tab.text("#effect") == "It goes to low, row 2, column 3, in place of 8."
    enter(tab, "9")
    assert values(run, tab) == [["22", "3.5", "9", "20"], ["23", "", "6", "25"]]


def test_an_added_cell_keeps_its_place_when_it_is_corrected(run, tab):
    review_table(run, tab, [["11", "", "13"], ["21", "22", "23"]])
    enter(tab, "1.5", ADD)
    enter(tab, "1.6", "ArrowRight")
    assert values(run, tab) == [["11", "1.6", "13"], ["21", "22", "23"]]
    label = saved(tab, LABELS)[1][0]["fields"][-1]
    assert (label["value"], label["row"], label["column"]) == ("1.6", 2, 2)


def test_a_table_grows_by_one_row_at_a_time(run, tab):
    review_table(run, tab, [["11", "12"]])
    tab.press(ADD)
    go_to_cell(tab, 400, 1)
    enter(tab, "7")
    assert (typed(tab), tab.text("#verdict")) == ("7", "Give a row from 1 to 3.")
    go_to_cell(tab, 3, 2)
    tab.press("Enter")
    assert values(run, tab) == [["11", "12"], ["", "7"]]


@in_both_browsers
def test_arrows_and_clicks_in_the_grid_and_on_the_page_show_a_cells_ink(run, tab):
    review_table(run, tab, [[f"{row}{column}" + "?" * (row == 3) for column in (1, 2, 3)] for row in range(2, 42)])
    assert grid(tab)[:3] == [
        ["a.png, page 1", "Column 1", "Column 2", "Column 3"], ["Row 2", "21", "22", "23"],
        ["Row 3", "31?", "32?", "33?"],
    ]  # fmt: skip
    assert (tab.text("#field"), shown(tab)) == ("row 3, column 1", "31")
    tab.press("ArrowDown", "ArrowRight")
    assert (shown(tab), tab.on("#crop rect", "[node.x.baseVal.value, node.y.baseVal.value]")) == ("42", [295, 395])
    tab.click("#grid [data-item='0.2']")
    assert shown(tab) == "23"
    tab.click("#page [data-item='0.3']")
    assert (shown(tab), tab.text("#cursor")) == ("31", "31?")
    tab.press("End")
    assert shown(tab) == "411"
    assert [tab.is_in_sight(part) for part in ("#cursor", "#crop", "#field", "#page [data-item='0.117']")] == [True] * 4
    tab.press("Alt+g")
    assert "row 41, column 1" in tab.texts("#queue small")


@in_both_browsers
def test_a_missed_cell_is_drawn_on_the_page_however_that_is_zoomed_and_turned(run, tab):
    review_table(run, tab, [["11", "", "13"], ["21", "22", "23"]])
    width = tab.on("#page", "node.clientWidth")
    tab.press("Alt+i", "Alt+r")
    assert tab.on("#page", "node.clientWidth") > 1.3 * width
    tab.drag(on_screen(tab, 295, 195), on_screen(tab, 365, 245))
    assert tab.text("#effect") == "It goes to row 2, column 2."
    enter(tab, "12")
    label = saved(tab, LABELS)[1][0]["fields"][-1]
    assert (label["value"], label["box"]) == ("12", pytest.approx([295, 195, 365, 245], abs=2))


def test_rules_are_checked_again(run, tab):
    review_table(run, tab, [["22", "3.5", "8", "20"], ["23", "", "6", "25"]], *REGISTER)
    enter(tab, "2", "ArrowRight", "ArrowRight", "ArrowRight")
    breach = "low, high are not in that order"
    assert (breach in tab.text("#message"), shown(tab), tab.text("#reason")) == (True, "8", breach)
    assert [(row["low"], row["status"]) for row in exported(run, tab)] == [("8?", "review"), ("6", "accepted")]
    enter(tab, "9")
    assert exported(run, tab)[0]["reason"] == f"low: {breach} | high: {breach}"
    tab.click("#grid [data-item='0.3']")
    enter(tab, "12")
    assert [exported(run, tab)[0][key] for key in ("low", "high", "status", "reason")] == ["9", "12", "corrected", ""]


@pytest.mark.parametrize(
    ("rule", "breach"),
    [
        ('same = ["a", "b"]', "b says 1"),
        ('sum = ["a", "b"]\ntotal = "c"', "a, b don't add up to c"),
        ('row = ["a", "c"]\nlist = "list.csv"', "no row of list.csv has it with c"),
    ],
)
def test_each_kind_of_rule_is_checked_on_a_form(run, tab, rule, breach):
    Page(900, 400).image.save("a.png"), Path("list.csv").write_text("a,c\n1,2\n7,8\n")
    fields = "".join(f'{name} = {{ grammar = "number", anchor = "{name}" }}\n' for name in "abc")
    Path("form.toml").write_text(f"[fields]\n{fields}[[rules]]\n{rule}")
    read = [cell(value, 1, 1, name=name, table=None) for name, value in zip("abc", "112", strict=True)]
    review(run, tab, [("a.png", read)], "--template", "form.toml")
    tab.press("Enter", "ArrowLeft")
    assert exported(run, tab)[0]["reason"] == ""
    enter(tab, "7")
    tab.press("Enter", "Enter")
    assert f"a: {breach}" in exported(run, tab)[0]["reason"]


def test_a_columns_total_is_checked_again(run, tab):
    Path("form.toml").write_text('[fields]\nday = { pattern = "\\\\d+", column = 1, total = true }')
    review_table(run, tab, [["1"], ["2"], ["3"]], "--template", "form.toml")
    enter(tab, "4")
    assert [row[1] for row in grid(tab)[1:]] == ["4", "2?", "3?"]
    enter(tab, "6", "End")
    assert [row[1] for row in grid(tab)[1:]] == ["4", "2", "6"]
