import inspect
import json
from pathlib import Path

import pytest
from commands import runner, scan
from forms_drawn import EXAMPLE

from fstextract import Extractor
from fstextract.cli.eval import eval


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scan("a.png", "75001")
    Path("labels.csv").write_text("file;field;value\na.png;zip;75 001\n")
    return runner(capsys)


def summary_of(run, *arguments):
    code, printed, messages = run("eval", *arguments, "--format", "json")
    return code, json.loads(printed), messages


def test_it_takes_every_option_of_an_extractor():
    only_in_python = {"checks"}  # functions
    assert set(inspect.signature(Extractor).parameters) - only_in_python <= set(inspect.signature(eval).parameters)


def test_a_spreadsheets_labels_are_respelt_and_a_bad_one_is_named(run):
    scan("b.tif", "54320", "01030")
    Path("labels.csv").write_text("file;field;value\na.png;zip;75 001\nb.tif;zip;1030\nb.tif;zip;54320\nb.tif;zip;x\n")
    code, printed, messages = run("eval", ".", "--region", "FR", "-o", "out.json")
    summary = json.loads(Path("out.json").read_text())
    assert (code, summary["fields"], summary["recall"], summary["by_field"]["zip"]["precision"]) == (0, 4, 75, 100)
    assert "labels.csv:5: 'x' doesn't fit zip" in messages
    assert printed.splitlines()[2].split()[:4] == ["all", "4", "75.0", "100.0"]
    assert run("eval", "labels.csv", "--limit", "1", "-o", "out.json")[0] == 0  # and replaces its own report
    assert json.loads(Path("out.json").read_text())["files"] == 1


def test_each_file_has_its_own_options_unless_the_user_gives_one(run):
    zips = [{"field": "zip", "value": "75001"}]
    rows = [
        {"file": scan("b.tif", "54320", "75001"), "fields": zips, "args": ["--pages", "2", "--max-error", "1"]},
        {"file": "a.png", "fields": zips, "args": ["--max-error", "0"]},
        {"file": "gone.png", "fields": zips},
    ]
    Path("truth.jsonl").write_text("\n".join(map(json.dumps, rows)))
    code, summary, messages = summary_of(run, ".")
    assert (code, summary["recall"], summary["precision"], summary["accepted"]) == (1, 66.7, 100, 1)
    assert [page["file"] for page in summary["failures"]] == ["gone.png"]
    assert "gone.png: There is no such file" in messages
    assert summary_of(run, ".", "--max-error", "0")[1]["accepted"] == 0


def test_a_suite_of_blank_pages_and_labels_of_other_fields(run):
    Path("labels.csv").write_text(f"file,field,value\n{scan('blank.png', '')},phone,0654200433\n")
    code, summary, _ = summary_of(run, "labels.csv", "--field", "zip")
    assert (code, summary["fields"], summary["invented"], summary["errors"]) == (0, 0, 0, [])
    Path("labels.csv").write_text("file,field,value\nblank.png,,\n")
    assert run("eval", "labels.csv", "--field", "zip", "-o", "report.html")[0] == 0
    assert "0 errors" in Path("report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none.csv"], "none.csv: No such file"),
        (["results.jsonl"], "results.jsonl:1: these are results, not labels"),
        (["newer.jsonl"], "newer.jsonl:1: this line of labels is in format 2"),
        (["labels.csv", "-o", "labels.csv"], "End it in .html or .json"),
        (["labels.csv", "-o", "mine.json"], "mine.json: it exists"),
        (["labels.csv", "-o", "r.html", "--format", "json"], "disagrees"),
        (["labels.csv", "--format", "pdf"], "Choose from table, json, html"),
        (["labels.csv", "--max-error", "5"], "--max-error can't be"),
        (["labels.csv", "--pages", "0"], "--pages can't be"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, message):
    Path("mine.json").write_text("{}")
    Path("results.jsonl").write_text('{"file": "a.png", "page": 1, "fields": [{"value": "1", "status": "review"}]}')
    Path("newer.jsonl").write_text('{"version": 2}')
    code, printed, messages = run("eval", *arguments)
    assert (code, printed, messages.count("\n"), Path("mine.json").read_text()) == (2, "", 1, "{}")
    assert message in messages


def test_a_templates_fields_are_scored_by_name(run):
    rows = ("birth", "8/17/1989"), ("signed", "1989-08-17"), ("locker", "258")
    Path("form.csv").write_text("file,field,value\n" + "".join(f"{EXAMPLE}/filled.png,{a},{b}\n" for a, b in rows))
    by_field = summary_of(run, "form.csv", "--template", EXAMPLE / "membership.toml")[1]["by_field"]
    assert {name: by_field[name]["recall"] for name, _ in rows} == {"birth": 100, "signed": 0, "locker": 100}
