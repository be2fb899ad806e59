import csv
import io
import json

import pytest
from commands import runner
from forms_drawn import EXAMPLE, Form
from hypothesis import given, settings
from hypothesis import strategies as st
from tables_drawn import FULL, Sheet

from fstextract import Extractor, FieldResult, PageResult, UsageError
from fstextract.forms.survey import names_for
from fstextract.output.found_columns import with_shared_names
from fstextract.pipeline import Options
from fstextract.serve.queries import Offer


@pytest.fixture(scope="module")
def everything():
    extractor = Extractor(all=True, region="US")
    return lambda source: extractor(source)[0].fields


def test_every_answer_of_the_example_has_its_label_its_name_and_its_kind(everything):
    assert [(each.label, each.name, each.field, each.value) for each in everything(EXAMPLE / "filled.png")] == [
        ("Full name", "full_name", "name", "Jane Doe"),
        ("Date of birth", "date_of_birth", "date", "1989-08-17"),
        ("ZIP code", "zip_code", "zip", "04101"),
        ("Phone", "phone", "phone", "2075550143"),
        ("Phone", "phone-2", "phone", None),
        ("Office use", "office_use", "number", "258"),
        ("Date", "date", "date", "2024-06-14"),
    ]


def test_the_writing_shows_its_kind_where_the_label_does_not_or_is_wrong(everything):
    form = Form(1100, 520).options(40, 420, {"Single": "", "Married": "cross"})
    for y, label, text in (40, "Joined:", "6/14/2024"), (160, "Locker:", "258"), (280, "Phone:", "5432"):
        form.print(label, 40, y, 28)
        form.write(text, 260, y - 4)
    found = everything(form.grey)
    assert [(each.name, each.field, each.value) for each in found] == [
        ("joined", "date", "2024-06-14"), ("locker", "number", "258"), ("phone", "number", "5432"),
        ("single", "tick", "no"), ("married", "tick", "yes"),
    ]  # fmt: skip
    assert found[2].status == "review"


def test_a_table_comes_with_the_answers_and_a_spreadsheet_has_a_row_a_form(tmp_path, capsys):
    sheet, run = Sheet(800, 520), runner(capsys)
    sheet.print("Station:", 90, 40, 28)
    sheet.write("4520", 260, 36)
    sheet.table([["Day", "Rain", "Wind", "Snow"], *FULL], 90, 150)
    sheet.image.save(scan := tmp_path / "register.png")
    results = tmp_path / "r.jsonl"
    assert run(scan, EXAMPLE / "filled.png", "--all", "--jobs", 1, "-o", results)[0] == 0
    station, *cells = json.loads(results.read_text().splitlines()[0])["fields"]
    assert (station["name"], station["value"]) == ("station", "4520")
    assert [cell["value"] for cell in cells] == [text for row in FULL for text in row if text]
    assert len({cell["name"] for cell in cells}) == len(cells) and cells[0]["label"] == "Day"
    direct = run(scan, EXAMPLE / "filled.png", "--all", "--jobs", 1, "--format", "csv")[1]
    first, second = csv.DictReader(io.StringIO(direct))
    assert (first["station"], first["table-1_row-2_column-2"], second["zip_code"]) == ("4520", "385", "04101")
    assert run("export", results, "--format", "csv")[1] == direct
    grid = list(csv.DictReader(io.StringIO(run("export", results, "--format", "csv", "--per", "row")[1])))
    assert grid[1]["column_2"].startswith("385")
    assert run("review", results, "-o", tmp_path / "r.html", "--jobs", 1)[0] == 0


@pytest.mark.parametrize("other", [{"fields": "date"}, {"table": True}, {"ask": {"Date": "date"}}, {"crop": True}])
def test_nothing_else_may_say_what_to_find(other):
    with pytest.raises(UsageError, match="can't go with"):
        Extractor(all=True, **other)


def test_a_request_for_everything_takes_the_place_of_the_services_fields():
    offer = Offer(Options("phone", table=True))
    assert offer.parse([("all", "true")]).options == Options(all=True)
    assert offer.parse([("all", "false")]).options == offer.defaults


@settings(derandomize=True, max_examples=200)
@given(st.lists(st.sampled_from(["Date", "date:", "Date 2", "date-2", "(Date)", "", "1. Date"]) | st.text(max_size=8)))
def test_names_are_unique(labels):
    names = names_for(labels)
    assert len(set(names)) == len(labels) and all(names)


def test_a_misread_label_keeps_its_column_and_another_label_gets_its_own():
    def page(*names):
        fields = (FieldResult("text", "x", "x", 1, "accepted", None, False, (0, 0, 1, 1), name=name) for name in names)
        return PageResult("a.png", 1, tuple(fields))

    pages = page("surname", "betrag", "line_1"), page("surnane", "beitrag", "betrag", "line_2")
    assert [each.name for each in list(with_shared_names(pages))[1].fields] == [
        "surname", "beitrag", "betrag", "line_2",
    ]  # fmt: skip
