import pytest
from PIL import ImageDraw
from tables_drawn import HEIGHT, Sheet

from fstextract import Extractor
from fstextract.forms.kinds import CELL_KINDS, load_kinds
from fstextract.propose.column_kinds import column_kind

WIDTH = 210
ROWS = [
    ["Anna", "3/5/24", "9:30", "25", "Oak"],
    ["Peter", "4/8/23", "8:45", "360", "Maple"],
    ["Maria", "6/2/24", "6:05", "48", "Birch"],
    ["Tom", "9/9/22", "5:20", "602", "Pine"],
]


@pytest.fixture(autouse=True)
def _room_for_dates(monkeypatch):
    monkeypatch.setattr("tables_drawn.WIDTH", WIDTH)


def register(rows):
    sheet = Sheet(1400, 440)
    sheet.table(rows, 60, 60)
    return sheet


def test_each_column_is_read_as_its_own_kind():
    sheet = register([["Name", "Seen", "Start", "Count", "Tree", "Paid"], *([*row, ""] for row in ROWS)])
    for row in 1, 2, 4:
        x, y = 110 + 5 * WIDTH, 72 + row * HEIGHT
        ImageDraw.Draw(sheet.image).line([(x, y + 18), (x + 10, y + 32), (x + 32, y)], 25, 3)
    cells = Extractor(table=True, region="US")(sheet.image)[0].fields
    assert [(cell.field, cell.value) for cell in cells if cell.row == 2] == [
        ("name", "Anna"), ("date", "2024-03-05"), ("time", "09:30"), ("number", "25"), ("text", "Oak"), ("tick", "yes"),
    ]  # fmt: skip
    assert len({(cell.column, cell.field) for cell in cells}) == 6 and len(cells) == 23


def test_text_and_numbers_together_and_a_first_row_of_words_is_no_heading():
    sheet = register([[row[0], row[4], row[3]] for row in ROWS])
    cells = Extractor(["text", "number"], table=True)(sheet.image)[0].fields
    assert [(cell.field, cell.value, cell.label) for cell in cells[:3]] == [
        ("text", "Anna", None), ("text", "Oak", None), ("number", "25", None),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("texts", "heading", "kind"),
    [
        (["12", "3o5", "l4", "7"], "", "number"),
        (["12", "305"], "Total", "number"),
        (["3", "4", "5"], "Date", "number"),
        (["120524", "130624"], "", "number"),
        (["12.50", "3.00"], "Rain", "number"),
        (["12.50", "3.00"], "Price", "amount"),
        (["$12.50", "3.00", "$4"], "", "amount"),
        (["3/5/24", "4181/23", "612124"], "", "date"),
        (["A12", "B7", "C44"], "", "text"),
        (["120/80", "135/90"], "", "text"),
        (["1/2", "3/4", "1/4", "5/4"], "Date", "date"),
        (["Ann", "Bo"], "Surname", "name"),
        (["x", "X", "v"], "", "tick"),
        ([], "", "number"),
    ],
)
def test_a_columns_kind(texts, heading, kind):
    assert column_kind(texts, heading, load_kinds(CELL_KINDS, (), "US", None, None)) == kind
