import json
from pathlib import Path

import pytest

from fstextract import FieldResult
from fstextract.evaluate.labels import canonical, respelt
from fstextract.evaluate.matching import match
from fstextract.evaluate.suite import Document, Label, read_suite
from fstextract.grammar import load_fields
from fstextract.pipeline import Options, resolve


@pytest.mark.parametrize(
    ("name", "label", "value"),
    [
        ("zip", "54000.0", "54000"),
        ("zip", "1000.0", "01000"),
        ("phone", "639980433,0", "0639980433"),
        ("date", "2024-03-14 00:00:00", "2024-03-14"),
        ("date", "14/03/2024 00:00", "2024-03-14"),
        ("date", "45365", "2024-03-14"),
        ("date", "40312", None),  # a serial number, or 04 03 12 without its zero
        ("amount", "45365", "45365.00"),
    ],
)
def test_a_label_that_a_spreadsheet_respelt(name, label, value):
    assert canonical(load_fields([name], region="FR")[0], label) == value


def test_two_spellings_of_a_path_are_one_file(tmp_path):
    (tmp_path / "labels.csv").write_text("file,field,value\na.png,phone,0639980433\n./a.png,zip,54000\n")
    assert [len(document.labels) for document in read_suite(tmp_path, {})] == [2]


def test_a_label_that_does_not_fit_makes_no_reading_wrong():
    document = Document("a", Path("a"), (Label("zip", "5400x", "labels.csv:2"),), {})
    document, (fault,) = respelt(document, resolve(Options("zip")))
    matching = match(document, [FieldResult("zip", "54000", "", 0.99, "accepted", None, False, (0, 0, 1, 1))])
    assert ("doesn't fit" in fault, matching.judged("wrong"), len(matching.missed)) == (True, [], 1)


def cell(value, row, column):
    return FieldResult("n", value, "", 0.9, "accepted", None, False, (0, 0, 1, 1), table=1, row=row, column=column)


def test_a_cell_is_right_only_in_its_place_once_the_grids_are_lined_up(tmp_path):
    cells = [
        {"field": "n", "value": f"{row}{column}", "row": row, "column": column}
        for row in (1, 2)
        for column in (1, 2, 3)
    ]
    row = {"file": "a.png", "fields": cells[:5], "size": [2, 3], "unscored_cells": [[2, 3]]}
    (tmp_path / "truth.jsonl").write_text(json.dumps(row))
    heading, unscored, swapped = cell("7", 1, 2), cell("0", 3, 4), [cell("22", 3, 2), cell("21", 3, 3)]
    fields = [heading, cell("11", 2, 2), cell("12", 2, 3), cell("13", 2, 4), *swapped, unscored]
    matching = match(read_suite(tmp_path, {})[0], fields)
    assert (len(matching.judged("right")), matching.judged("wrong")) == (3, swapped)


def test_a_name_is_right_by_its_letters_and_only_scored_fields_count():
    document = Document("a", Path("a"), (Label("name", "Zoé O'Neil", "", name="First"),), {}, scored=("First",))
    document, _ = respelt(document, resolve(Options(ask={"First": "name", "Last": "name"})))
    fields = [
        FieldResult(name, "ZOE ONEIL", "", 0.9, "accepted", None, False, (0, 0, 1, 1)) for name in ("First", "Last")
    ]
    assert [verdict for _, verdict in match(document, fields).verdicts] == ["right"]
