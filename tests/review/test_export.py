"""What a review leaves, as `export` lays it out."""

import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest


def export(run, fields, *options):
    Path("results.jsonl").write_text(json.dumps({"file": "a.png", "page": 1, "fields": fields}) + "\n")
    code, printed, messages = run("export", "results.jsonl", *options)
    assert code == 0, messages
    return printed


@pytest.mark.parametrize(("reviewed", "status"), [(True, "accepted"), (False, "review")])
@pytest.mark.parametrize("second", [{"name": "born", "value": None, "status": "missing"}, {"value": "54320"}])
def test_a_row_whose_fields_are_all_checked_needs_no_review(run, second, reviewed, status):
    first = {"name": "zip", "field": "zip", "value": "75001", "status": "accepted", "reviewed": reviewed}
    printed = export(run, [first, first | second], "--format", "csv", "--per", "file")
    assert [row["status"] for row in csv.DictReader(io.StringIO(printed))] == [status]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_shows_every_value_as_it_was_written(run, tmp_path):
    values = ["07082", "+441632960961", "-12.50", "2024-03-14", "4111111111111111", "1E5", "=1+1", "<r>Zoé & Łuk</r>"]
    fields = [{"field": "text", "value": value, "status": "corrected", "confidence": 0.5} for value in values]
    export(run, fields, "-o", "today.xlsx")
    as_shown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true"  # commas, UTF-8, formatted cells
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", as_shown, "today.xlsx"], check=True, capture_output=True)
    with Path("today.csv").open(encoding="utf-8") as sheet:
        rows = [(row["value"], row["confidence"]) for row in csv.DictReader(sheet)]
    assert rows == [(value, "0.500") for value in values]
