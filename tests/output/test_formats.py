import csv
import io
import json
from dataclasses import replace
from importlib.resources import files
from typing import get_args

import jsonschema
import openpyxl
import pytest

from fstextract import Alternative, FieldResult, PageResult
from fstextract.core.reasons import Why
from fstextract.core.results import Status
from fstextract.output import Destination, workbook
from fstextract.output.destination import Contents
from fstextract.output.records import read_results

ZIP = FieldResult("zip", "07082", "07082", 0.9987, "accepted", None, False, (0, 0, 9, 9))
PHONE = FieldResult(
    "phone", "+442079460958", "=44 20", 0.5, "review", Why.LOW_CONFIDENCE(), False, (0, 0, 9, 9),
    (Alternative("phone", "+442079460953", 0.25),),
)  # fmt: skip
RESULTS = [
    PageResult("@[red]a\x1b.png", 1, (PHONE, ZIP)),
    PageResult("reçu\udce9.png", 1),
    PageResult("c.png", None, error="Torn."),
]
FORMULAS = [
    "=1+1",
    "+1",
    "-1+1",
    "@SUM(1)",
    " =1",
    "\t=1",
    "\r=1",
    "a\n=1",
    "a;=1",
    'a;"=1',
    "a,=1",
    "{=1}",
    "http://a",
]


@pytest.fixture
def write(tmp_path):
    def write(format, results=RESULTS, per="field", fields=("zip", "phone")):
        Destination(tmp_path / f"out.{format}", format, per).write(results, Contents(fields))
        return tmp_path / f"out.{format}"

    return write


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))


def test_csv_has_a_row_for_every_field_empty_page_and_failed_file(write):
    assert write("csv").read_text(encoding="utf-8").splitlines() == [
        "file,page,name,field,value,status,reason,confidence,text,reason_code",
        "'@[red]a\\x1b.png,1,phone,phone,'+442079460958,review,low confidence,0.500,'=44 20,low_confidence",
        "'@[red]a\\x1b.png,1,zip,zip,07082,accepted,,0.999,07082,",
        "reçu\\udce9.png,1,,,,no field,,,,",
        "c.png,,,,,failed,Torn.,,,failed",
    ]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_csv_cell_is_a_formula_however_a_spreadsheet_splits_it(write, delimiter):
    path = write("csv", [PageResult(text, 1, (replace(ZIP, field=text),)) for text in FORMULAS], "file", FORMULAS)
    cells = [cell for row in csv.reader(io.StringIO(path.read_text()), delimiter=delimiter) for cell in row]
    assert len(cells) > len(FORMULAS)
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []


def test_a_name_from_an_ascii_locale_keeps_its_accents(write):
    assert (
        rows(write("csv", [PageResult("reçu.png".encode().decode("ascii", "surrogateescape"), 1)]))[0]["file"]
        == "reçu.png"
    )


def test_a_negative_amount_stays_a_number_in_csv(write):
    assert rows(write("csv", [PageResult("a.png", 1, (replace(ZIP, value="-12.50"),))]))[0]["value"] == "-12.50"


def test_a_known_cell_of_two_lines_stays_as_typed_and_a_files_name_on_one_line(tmp_path):
    results = [PageResult("a\nb.png", 1, (replace(ZIP, known=(("address", "12 rue X\n54000 Nancy"),)),))]
    for format in ("csv", "xlsx"):
        Destination(tmp_path / f"out.{format}", format).write(results, Contents(["zip"], known=["address"]))
    for row in (
        (*rows(tmp_path / "out.csv")[0].values(),),
        [*openpyxl.load_workbook(tmp_path / "out.xlsx").active.values][1],
    ):
        assert (row[0], row[-2]) == ("a\\nb.png", "12 rue X\n54000 Nancy")


def test_in_a_workbook_values_are_text_and_numbers_are_numbers(write):
    sheet = openpyxl.load_workbook(write("xlsx")).active
    assert list(sheet.values)[2][1:] == (1, "zip", "zip", "07082", "accepted", None, 0.9987, "07082", None)
    assert (sheet["E2"].value, sheet["E3"].number_format) == ("+442079460958", "@")
    assert [cell.value for cell in sheet["F"][3:]] == ["no field", "failed"]


def test_no_cell_of_a_workbook_is_a_formula_or_a_link(write):
    cells = openpyxl.load_workbook(write("xlsx", [PageResult(text, 1) for text in FORMULAS])).active["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert cells[1].value == "=1+1"


@pytest.mark.parametrize(("count", "sizes"), [(0, [0]), (4, [2, 2]), (5, [2, 2, 1])])
def test_rows_past_a_sheets_limit_go_on_the_next(write, monkeypatch, count, sizes):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 2)
    book = openpyxl.load_workbook(write("xlsx", [PageResult("a.pdf", page + 1) for page in range(count)]))
    assert [sheet.max_row - 1 for sheet in book] == sizes


def test_the_table_shows_markup_and_control_characters_as_text(write):
    assert "@[red]a\\x1b.png" in write("table").read_text(encoding="utf-8")


@pytest.mark.parametrize("format", ["table", "csv", "jsonl"])
def test_text_is_written_as_it_comes(write, tmp_path, format):
    def results():
        yield RESULTS[2]
        assert "Torn." in (tmp_path / f"out.{format}").read_text()
        yield PageResult("later.png", 1)

    assert "later.png" in write(format, results()).read_text()


def test_json_lines_fit_the_schema_and_read_back(write):
    schema = json.loads((files("fstextract.output") / "results.schema.json").read_text())
    field_schema = schema["$defs"]["field"]
    assert field_schema["properties"]["status"]["enum"] == list(get_args(Status))
    records = [json.loads(line) for line in write("jsonl").read_text().splitlines()]
    assert [*field_schema["required"], "label", "reason_code"] == list(records[0]["fields"][0])
    assert {"name", "label", "reason_code", *field_schema["required"], "reviewed", "original", "known"} <= set(
        field_schema["properties"]
    )
    for record in records:
        jsonschema.validate(record, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(records[0] | {"page": None}, schema)
    assert list(read_results(write("jsonl"))) == RESULTS


OTHER, DOUBTFUL = replace(ZIP, value="75001"), replace(ZIP, status="review", reason=Why.LOW_CONFIDENCE())


@pytest.mark.parametrize(
    ("fields", "value", "status", "reason", "code"),
    [
        ([ZIP, ZIP], "07082", "accepted", "", ""),
        ([DOUBTFUL, ZIP], "07082", "accepted", "", ""),
        ([DOUBTFUL], "07082", "review", "zip: low confidence", "zip: low_confidence"),
        ([ZIP, OTHER, ZIP], "07082 | 75001", "review", "zip: the values differ", "zip: values_differ"),
        ([ZIP, replace(DOUBTFUL, value=None, reason="no fit")], "07082", "review", "zip: no fit", ""),
        ([replace(ZIP, status="rejected"), replace(OTHER, status="corrected")], "75001", "corrected", "", ""),
    ],
)
def test_a_row_a_file_sums_up_its_pages(write, fields, value, status, reason, code):
    (row,) = rows(write("csv", [PageResult("a.pdf", page, (field,)) for page, field in enumerate(fields, 1)], "file"))
    assert row == {
        "file": "a.pdf", "pages": str(len(fields)), "status": status, "reason": reason,
        "zip": value, "zip_status": status, "phone": "", "phone_status": "no field", "reason_code": code,
    }  # fmt: skip


def test_no_document_and_no_failed_page_vanishes_from_a_row_a_file(write):
    pages = [PageResult("a.pdf", 1, (ZIP,)), PageResult("a.pdf", 2, error="Torn."), *RESULTS[1:], RESULTS[2]]
    assert [(row["status"], row["reason"]) for row in rows(write("csv", pages, "file"))] == [
        ("review", "page 2: Torn."),
        ("no field", ""),
        ("failed", "Torn."),
        ("failed", "Torn."),
    ]


def test_a_field_named_like_a_column_gets_its_own(write):
    (row,) = rows(write("csv", [PageResult("a.png", 1, (replace(ZIP, field="file"),))], "file", ["file"]))
    assert (row["file"], row["field_file"]) == ("a.png", "07082")
