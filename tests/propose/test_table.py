import csv
import io
import json

import openpyxl
import pytest
from commands import runner
from tables_drawn import NUMBERS, Sheet

from fstextract import Extractor, UsageError

HEADINGS = ["Day", "Rain", "Wind", "Total"]
CELLS = {(r, c): text for r, row in enumerate(NUMBERS, 2) for c, text in enumerate(row, 1) if text}


@pytest.fixture(scope="module")
def register(tmp_path_factory):
    sheet, path = Sheet(800, 500), tmp_path_factory.mktemp("tables") / "register.png"
    sheet.table([HEADINGS, *NUMBERS], 90, 70)
    sheet.image.save(path)
    return path


def test_each_cell_has_its_value_its_place_and_its_heading(register):
    (page,) = Extractor(table=True)(register)
    assert {(cell.row, cell.column): cell.value for cell in page.fields} == CELLS
    assert {(cell.table, cell.field, cell.column, cell.label) for cell in page.fields} == {
        (1, "number", column, heading) for column, heading in enumerate(HEADINGS, 1)
    }


def test_a_cell_that_is_not_the_field_goes_to_review_with_no_value():
    sheet = Sheet(800, 300)
    sheet.table([["54320", "75011"], ["75001", "absent"], ["31264", "90"]], 90, 70)
    (page,) = Extractor(pattern=r"\d{5}", table=True)(sheet.image)
    assert [cell.value for cell in page.fields] == ["54320", "75011", "75001", None, "31264", None]
    assert {cell.status for cell in page.fields if cell.value is None} == {"review"}


def test_a_crop_is_no_table():
    with pytest.raises(UsageError, match="Give only one"):
        Extractor(table=True, crop=True)


def test_csv_is_the_grid(register, capsys):
    _, output, _ = runner(capsys)(register, "--table", "--format", "csv", "--jobs", 1)
    rows = [[row[f"column_{n}"].rstrip("?") for n in range(1, 5)] for row in csv.DictReader(io.StringIO(output))]
    assert rows == [HEADINGS, *NUMBERS]


def stored(path, *cells):
    fields = [
        {"field": "number", "value": value, "text": "=x", "status": status, "reason": "why", "table": 1}
        | {"row": row, "column": column}
        for row, column, value, status in cells
    ]
    path.write_text(json.dumps({"file": "a.png", "page": 1, "fields": fields}) + '\n{"file": "b.png", "fields": []}\n')
    return path


def test_an_exported_workbook_marks_its_doubtful_cells(tmp_path, capsys):
    cells = (1, 1, "007", "accepted"), (1, 3, "12", "review"), (3, 1, None, "review"), (3, 2, "5", "rejected")
    assert runner(capsys)("export", stored(tmp_path / "r.jsonl", *cells), "-o", tmp_path / "r.xlsx")[0] == 0
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx").active.iter_rows(min_row=2, min_col=5, max_col=8))
    assert [[cell.value for cell in row] for row in rows] == [
        ["review", "007", None, "12?"],
        ["empty", None, None, None],
        ["review", "=x?", None, None],
        ["no table", None, None, None],
    ]
    assert [cell.value for row in rows for cell in row if cell.fill.patternType] == ["12?", "=x?"]
    assert rows[2][1].data_type == "s"


def test_a_place_past_any_table_is_refused(tmp_path, capsys):
    code, _, message = runner(capsys)("export", stored(tmp_path / "r.jsonl", (10**9, 1, "7", "accepted")))
    assert code and "`row` must be from 1 to 10,000" in message


def test_a_ditto_mark_repeats_the_cell_above_and_says_so():
    sheet = Sheet(800, 400)
    sheet.table([["24", "36", "58"], ["25", "", "60"], ["26", "11", "64"], ["28", "47", "62"]], 90, 70)
    for x in 285, 294:
        sheet.rule(x, 149, x - 1, 162)
    cells = {(f.row, f.column): f for f in Extractor("number", table=True)(sheet.grey)[0].fields}
    assert (cells[2, 2].value, cells[2, 2].reason_code) == ("36", "ditto")
    assert cells[3, 2].value == "11"


def test_a_value_beside_a_struck_one_is_read_without_it_and_goes_to_review():
    sheet = Sheet(800, 330)
    boxes = sheet.table([["54", "75"], ["83", "46"], ["32", "90"]], 90, 70)
    left, top, right, bottom = boxes[2, 2]
    sheet.rule(*(each for n in range(9) for each in (left + n * (right - left) / 8, (top + 3, bottom - 3)[n % 2])))
    sheet.write("25", right + 20, top, size=30)
    (page,) = Extractor(pattern=r"\d{2}", table=True)(sheet.image)
    assert [cell.value for cell in page.fields] == ["54", "75", "83", "25", "32", "90"]
    assert (page.fields[3].status, page.fields[3].reason_code) == ("review", "corrected_beside")


def test_handwriting_in_no_cell_goes_to_review():
    sheet = Sheet(800, 700)
    sheet.table(NUMBERS, 90, 70)
    sheet.write("4815", 300, 580)
    loose = [f for f in Extractor("number", table=True)(sheet.grey)[0].fields if f.row is None]
    assert [(f.text, f.status, f.reason_code) for f in loose] == [("4815", "review", "in_no_table")]
