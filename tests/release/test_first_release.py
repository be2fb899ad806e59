"""What version 0.1.0 offered and stored. `stored/` is in its formats, and is never updated."""

import dataclasses
import inspect
import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest
import typer
from commands import outline, runner, scan
from pages import EXAMPLES, page_with, values

import fstextract
from fstextract import Extractor
from fstextract.core.reasons import Why
from fstextract.grammar.catalogue.catalogue import Catalogue

STORED = Path(__file__).parent / "stored"
OFFERED = json.loads((STORED / "offered.json").read_text())
FLAGS = "--field", "zip", "--field", "phone", "--region", "FR"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    return runner(capsys)


def test_its_python_names_arguments_and_records():
    assert set(OFFERED["names"]) <= set(fstextract.__all__)
    arguments = inspect.signature(Extractor).parameters
    assert next(iter(arguments)) == "fields"
    for name, default in OFFERED["arguments"].items():
        assert (arguments[name].default or None) == (default or None), name
    for record, names in OFFERED["records"].items():
        assert [field.name for field in dataclasses.fields(getattr(fstextract, record))][: len(names)] == names
    assert {name: getattr(fstextract, name).exit_code for name in OFFERED["exit_codes"]} == OFFERED["exit_codes"]


@pytest.mark.parametrize("command", OFFERED["flags"])
def test_its_flags(command):
    app = typer.Typer()
    app.command()(getattr(import_module(f"fstextract.cli.{command}"), command))
    assert set(OFFERED["flags"][command]) <= {flag for each in typer.main.get_command(app).params for flag in each.opts}


def test_its_fields_in_each_region():
    assert all(Catalogue(region=region or None).choose(name) for name, region in OFFERED["fields"])


def test_its_reasons():
    assert set(OFFERED["reasons"]) <= {re.sub("{.*?}", "{}", why.value) for why in Why}


def test_a_result_has_its_keys_as_plain_data():
    stored = json.loads((STORED / "results.jsonl").read_text())
    record = Extractor(["zip", "phone"], region="FR", max_error=0)(STORED / "slip.png")[0].to_dict()
    assert set(stored) <= set(record) and set(stored["fields"][0]) <= set(record["fields"][0])
    assert type(record["fields"][0]["reason"]) is str


def test_its_grammar_and_template(run):
    assert values(Extractor(grammars="member.toml")(page_with("1234 5674").image)) == [("member", "12345674")]
    shutil.copy(EXAMPLES / "forms" / "blank.png", ".")
    (page,) = Extractor(template="membership.toml")(EXAMPLES / "forms" / "filled.png")
    found = {field.name: field.value for field in page.fields}
    assert (found["zip"], found["emergency_phone"], found["locker"]) == ("04101", None, "258")


def test_its_results_export_as_they_did_and_can_be_reviewed(run):
    rows = run("export", "results.jsonl", "--format", "csv")[1].splitlines()
    assert [row.rpartition(",")[0] for row in rows] == Path("results.csv").read_text().splitlines()  # and `reason_code`
    assert run("review", "results.jsonl", "-o", "review.html")[0] == 0
    assert "0654200433" in Path("review.html").read_text()


def test_its_labels(run):
    code, out, _ = run("eval", "labels.jsonl", "--format", "json")
    assert (code, json.loads(out)["f1"]) == (0, 100)


def test_its_resume_folder(run):
    earlier = Path("results.jsonl").read_text()
    arguments = "slip.png", scan("b.png", "75001"), *FLAGS, "-o", "results.jsonl", "--resume"
    code, _, err = run(*arguments, "--max-error", "0.05")
    assert (code, "this has changed: --max-error." in err) == (2, True)
    code, _, err = run(*arguments)
    assert (code, "another release began it" in err) == (0, True)
    assert outline(Path("results.jsonl").read_text().removeprefix(earlier)) == [("b.png", 1, ["75001"])]
    assert "another release" not in run(*arguments)[2]
