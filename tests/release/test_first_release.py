"""What version 0.1.0 offered and stored. `stored/` is in its formats, and is never updated."""

import json
import shutil
from pathlib import Path

import pytest
from commands import outline, runner, scan
from pages import EXAMPLES, page_with, values

from fstextract import Extractor

STORED = Path(__file__).parent / "stored"
FLAGS = "--field", "zip", "--field", "phone", "--region", "FR"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))
    return runner(capsys)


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
