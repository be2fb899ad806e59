import io
import json
import sys
from pathlib import Path

import openpyxl
import pytest
from commands import ZIP, ZIPS, runner, scan

REVIEWED = {
    "file": "reçu.png",
    "page": 1.0,
    "reviewer": "Ann",
    "fields": [
        {"field": "zip", "value": "07082", "status": "corrected"},
        {"field": "phone", "value": "0654200433", "status": "rejected", "confidence": 0.4, "box": None},
    ],
}
LINE = json.dumps(REVIEWED, ensure_ascii=False) + "\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results.jsonl").write_text(LINE, encoding="utf-8")
    return runner(capsys)


@pytest.mark.parametrize("per", ["field", "file"])
def test_export_gives_what_extraction_would_have(run, per):
    files = scan("a.tif", *ZIPS, ""), "absent.png", *ZIP
    run(*files, "-o", "all.jsonl"), run(*files, "-o", "direct.csv", "--per", per)
    assert run("export", "all.jsonl", "-o", "today.csv", "--per", per) == (0, "", "Wrote 5 results to today.csv\n")
    assert Path("today.csv").read_text() == Path("direct.csv").read_text()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reviewed_results_are_converted(run, encoding):
    Path("results.jsonl").write_text(LINE + "\n", encoding=encoding, newline="\r\n")
    run("export", "results.jsonl", "-o", "today.xlsx", "--per", "file")
    assert list(openpyxl.load_workbook("today.xlsx").active.values) == [
        ("file", "pages", "status", "reason", "zip", "zip_status", "phone", "phone_status", "reason_code"),
        ("reçu.png", 1, "corrected", None, "07082", "corrected", None, "rejected", None),
    ]


def test_several_files_and_a_pipe_go_to_one_table(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LINE.encode())))
    assert run("export", "results.jsonl", "-")[1].count("07082") == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (LINE[:40], "cut short"),
        ("file,page\n", "not a line of JSON"),
        ("[1]\n", "not a page's result"),
        (LINE.replace('"07082"', "7082"), "`value` must be text"),
        (LINE.replace("corrected", "fine"), "`status` must be one of accepted, review"),
        (LINE.replace('"field": "zip", ', '"field": "zip", "boxes": [[0, 0, "wide", 9]], '), "each four numbers"),
        (LINE.replace('"corrected"', "null"), "`status` is null"),
        (LINE.replace('"field": "zip", ', ""), "`field` is missing"),
        (LINE.replace('"fields"', '"found"'), "`fields` is missing"),
        (LINE.replace("0.4", "NaN"), "from 0 to 1"),
        (LINE.replace('"reviewer": "Ann"', '"version": 2'), "Upgrade"),
    ],
)
def test_a_bad_line_is_named_and_the_old_output_is_kept(run, line, cause):
    Path("results.jsonl").write_text(LINE + line, encoding="utf-8")
    Path("today.csv").write_text("yesterday")
    code, _, err = run("export", "results.jsonl", "-o", "today.csv", "--overwrite")
    assert (code, Path("today.csv").read_text()) == (1, "yesterday")
    assert err.startswith("results.jsonl:2: ")
    assert cause in err


def test_export_replaces_a_file_only_when_told_and_never_its_input(run):
    Path("today.xlsx").write_text("yesterday")
    assert (run("export", "results.jsonl", "-o", "today.xlsx")[0], Path("today.xlsx").read_text()) == (2, "yesterday")
    assert run("export", "results.jsonl", "-o", "today.xlsx", "--overwrite")[0] == 0
    assert run("export", "results.jsonl", "-o", "./results.jsonl", "--overwrite")[0] == 2
    assert Path("results.jsonl").read_text(encoding="utf-8") == LINE
