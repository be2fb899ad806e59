"""What a review leaves, as `export` lays it out."""

import csv
import io
import json

import pytest
from commands import runner


def export(capsys, tmp_path, fields, *options):
    (path := tmp_path / "results.jsonl").write_text(json.dumps({"file": "a.png", "page": 1, "fields": fields}) + "\n")
    code, printed, messages = runner(capsys)("export", path, *options)
    assert code == 0, messages
    return printed


@pytest.mark.parametrize(("reviewed", "status"), [(True, "accepted"), (False, "review")])
@pytest.mark.parametrize("second", [{"name": "born", "value": None, "status": "missing"}, {"value": "54320"}])
def test_a_row_whose_fields_are_all_checked_needs_no_review(capsys, tmp_path, second, reviewed, status):
    first = {"name": "zip", "field": "zip", "value": "75001", "status": "accepted", "reviewed": reviewed}
    printed = export(capsys, tmp_path, [first, first | second], "--format", "csv", "--per", "file")
    assert [row["status"] for row in csv.DictReader(io.StringIO(printed))] == [status]
