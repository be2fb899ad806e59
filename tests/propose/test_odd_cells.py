"""What a cell may hold in the place of a value."""

import pytest
from PIL import ImageDraw
from tables_drawn import HEIGHT, WIDTH, Sheet

from fstextract import Extractor
from fstextract.output.grids import table_per_row

NUMBERS = [["24", "36", "58"], ["25", "", "60"], ["26", "52", "64"], ["28", "47", "62"]]
X, Y = 90 + WIDTH, 70 + HEIGHT  # the corner of its empty cell


@pytest.fixture(scope="module")
def numbers():
    return Extractor("number", table=True)


def register():
    sheet = Sheet(800, 700)
    sheet.table(NUMBERS, 90, 70)
    return sheet


def odd_cell(extractor, sheet):
    return next(each for each in extractor(sheet.image)[0].fields if (each.row, each.column) == (2, 2))


def test_a_stroke_across_a_cell_is_no_one(numbers):
    (sheet := register()).rule(X + 60, Y + 46, X + 85, Y + 12)
    assert odd_cell(numbers, sheet).reason_code == "crossed_out"


def test_a_blot_is_no_zero(numbers):
    ImageDraw.Draw((sheet := register()).image).ellipse((X + 50, Y + 20, X + 69, Y + 39), 25)
    assert odd_cell(numbers, sheet).status == "review"


def test_a_fraction_may_stand_alone(numbers):
    (sheet := register()).write("1/4", X + 25, Y + 12, size=30)
    assert odd_cell(numbers, sheet).value == "0.25"


def test_a_digit_that_is_struck_twice_is_not_accepted(numbers):
    left, top, right, _ = (sheet := register()).write("5", X + 25, Y + 12, size=30)
    for drop in 10, 19:
        sheet.rule(left - 6, top + drop, right + 6, top + drop)
    assert odd_cell(numbers, sheet).status == "review"


def test_a_templates_column_knows_a_ditto_mark(tmp_path):
    sheet, template = register(), tmp_path / "register.toml"
    for x in X + 45, X + 54:
        sheet.rule(x, Y + 21, x - 1, Y + 34)
    template.write_text("[fields.rain]\npattern = '\\d{1,2}'\ncolumn = 2\n")
    cell = odd_cell(Extractor(template=template), sheet)
    assert (cell.value, cell.reason_code) == ("36", "ditto")


def test_writing_in_a_column_of_ticks_is_no_tick():
    sheet = Sheet(700, 560)
    sheet.table([["Day", "Paid"], *([str(20 + row), "45" * (row == 5)] for row in range(6))], 90, 70)
    for y in range(Y + 12, Y + 5 * HEIGHT, HEIGHT):
        sheet.rule(X + 50, y + 18, X + 60, y + 32, X + 82, y)
    paid = [each for each in Extractor(table=True)(sheet.image)[0].fields if each.column == 2]
    assert [each.reason_code for each in paid] == [None] * 5 + ["misfit"]


def test_each_loose_note_has_a_row_of_its_own_and_spoils_no_other(numbers):
    sheet = register()
    for y, text in (420, "4825"), (540, "9263"):
        sheet.write(text, 300, y)
    rows = table_per_row(numbers(sheet.image)).rows
    assert [row.get("number") for row in rows] == [None] * 4 + ["4825?", "9263?"]
    assert not any("in_no_table" in row["reason_code"] for row in rows[:4])
