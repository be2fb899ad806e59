"""What an earlier review left. version_1/ holds what the first release's page stored and saved, and version_2/ the
second's.
"""

import json
import shutil
from pathlib import Path

import pytest
from commands import scan
from forms_drawn import EXAMPLE
from reviewing import ADD, enter, exported, found, open_review, review, saved

from fstextract.evaluate.suite import read_suite

DECIDED = [("birth", "1989-08-18"), ("zip", "04101"), ("emergency_phone", None), ("locker", "258")]


@pytest.fixture
def version_1(run):
    for folder in (EXAMPLE, Path(__file__).parent / "version_1"):
        shutil.copytree(folder, Path(), dirs_exist_ok=True)


def named(records):
    return [(field["name"], field["value"]) for field in records[0]["fields"]]


def test_work_that_the_first_release_kept_in_the_browser_is_taken_up(run, tab, version_1):
    open_review(run, tab, "form.jsonl", "--template", "membership.toml")
    tab.evaluate(f"Object.assign(localStorage, {Path('storage.json').read_text()})")
    tab.reload()
    assert named(saved(tab)[1]) == DECIDED
    tab.press("Control+z")
    assert "locker in filled.png, page 1: it was 258 (added), and is empty again" in tab.text("#message")


def test_its_corrections_and_labels_open_and_an_added_field_gains_its_name(run, tab, version_1):
    open_review(run, tab, "form.corrected.jsonl", "--template", "membership.toml")
    assert named(saved(tab)[1]) == DECIDED
    (document,) = read_suite(Path("form.labels.jsonl"), {})
    assert (document.path.exists(), [label.value for label in document.labels]) == (
        True,
        ["1989-08-18", "04101", "258"],
    )


def test_a_reviewed_file_is_reviewed_again_by_the_same_rules(run, tab, monkeypatch):
    Path("week.toml").write_text("pattern = 'W\\d\\d'")
    options = "--region", "GB", "--years", "1900-1999", "--grammar", "week.toml", "--field", "week"
    review(run, tab, [(scan("a.png", "1"), [found("1980-03-04", field="date")])], *options)
    results, _ = saved(tab)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert "will not be checked" not in open_review(run, tab, results)
    enter(tab, "3/4/24")
    assert saved(tab)[1][0]["fields"][0]["value"] == "1924-04-03"

    Path("../week.toml").unlink()
    assert "week will not be checked" in open_review(run, tab, results)


def test_corrections_beside_their_results_take_the_options_of_those(run):
    run(scan("a.png", "75001"), "--field", "zip", "--region", "GB", "-o", "r.jsonl")
    Path("r.corrected.jsonl").write_text(json.dumps({"file": "a.png", "page": 1, "fields": [found("SW1A1AA")]}))
    code, _, messages = run("review", "r.corrected.jsonl")
    assert (code, "will not be checked" in messages) == (0, False)


def test_a_built_in_template_is_remembered(run, tab):
    amount = found("1234.50", field="amount", name="amount")
    review(run, tab, [(scan("a.png", "1"), [amount])], "--template", "cheque", "--region", "IN")
    open_review(run, tab, saved(tab)[0])
    tab.press(ADD)
    assert sorted(tab.texts("#kind option")) == ["amount", "date", "payee"]


def test_the_second_releases_work_opens_with_each_cell_in_its_column(run, tab):
    """That page gave the 9 its neighbour's name."""
    shutil.copytree(Path(__file__).parent / "version_2", Path(), dirs_exist_ok=True)
    for name in ("register.png", "register.toml"):
        shutil.copy(EXAMPLE.parent / name, name)
    template = "--template", "register.toml"

    def cells():
        return [[row[name] for name in ("day", "rain", "low", "high")] for row in exported(run, tab)]

    open_review(run, tab, "register.corrected.jsonl", *template)
    assert cells() == [["", "3.5", "9", "20"], ["23", "1.5", "6", "25"]]
    open_review(run, tab, "register.jsonl", *template)
    tab.evaluate(f"Object.assign(localStorage, {Path('storage.json').read_text()})")
    tab.reload()
    enter(tab, "6")  # after the 2 that was being typed
    assert cells() == [["", "3.5", "9", "20"], ["23", "1.5", "6", "26"]]
