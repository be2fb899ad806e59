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
