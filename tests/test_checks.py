"""CI's own checks can fail, and the benchmarks still load."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parent.parent
PAGE = """## Scores

| Suite | Fields | F1 | Recall | Precision | Top 5 | Auto | Wrong | Lost | ECE |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
| `large` | 1000 | **90.0** | 90.0 | 90.0 | 95.0 | 70.0 | 1.0 | 0.0 | 2.0 |
| `small` | 20 | **90.0** | 90.0 | 90.0 | 95.0 | 50.0 | 0.0 | 0.0 | 9.0 |

Words.
"""


def loaded(path, monkeypatch):
    monkeypatch.syspath_prepend(path.parent)
    return runpy.run_path(str(path))


@pytest.fixture
def scores(monkeypatch):
    return loaded(CHECKOUT / ".ci" / "hold_scores.py", monkeypatch)


@pytest.mark.parametrize(
    ("suite", "changes", "is_held"),
    [
        ("large", {"f1": 88.5, "auto": 72.0, "wrong": 1.5, "lost": 0.5}, True),
        ("small", {"f1": 85.0, "auto": 45.0, "wrong": 10.0, "lost": 5.0}, True),
        *(("large", change, False) for change in ({"f1": 88.4}, {"auto": 67.9}, {"wrong": 1.6}, {"lost": 0.6})),
        *(("small", change, False) for change in ({"auto": 40.0}, {"wrong": 20.0}, {"lost": 10.0}, {"fields": 19})),
    ],
)
def test_scores_are_held_within_their_tolerance_or_one_field(scores, suite, changes, is_held):
    expected = scores["published"](PAGE)
    assert (not list(scores["complaints"](expected, expected | {suite: expected[suite] | changes}))) == is_held


def test_every_published_suite_must_come_back(tmp_path, scores):
    expected = scores["published"](scores["PAGE"].read_text(encoding="utf-8"))
    first, *others = (json.dumps({"suite": suite} | figures) for suite, figures in expected.items())
    command = [sys.executable, CHECKOUT / ".ci" / "hold_scores.py", tmp_path, "--run", tmp_path / "run.jsonl"]
    for lines, code in (([first, *others], 0), (others, 1)):
        (tmp_path / "run.jsonl").write_text("\n".join(lines))
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (done.returncode, "it was not scored" in done.stderr) == (code, bool(code))


def test_a_run_rewrites_its_rows_and_nothing_else(scores):
    small = scores["published"](PAGE)["small"]
    assert scores["rewritten"](PAGE, {"small": small}) == PAGE
    page = scores["rewritten"](PAGE, {"new": small, "small": small | {"lost": 5}})
    assert {suite: row["lost"] for suite, row in scores["published"](page).items()} == {
        "large": 0,
        "small": 5,
        "new": 0,
    }
    assert page.endswith("|\n\nWords.\n")


def test_a_table_of_other_columns_is_refused_until_every_suite_is_rewritten(scores):
    other, measured = PAGE.replace("| Lost |", "| Found |"), scores["published"](PAGE)
    with pytest.raises(SystemExit, match="--rewrite"):
        scores["rewritten"](other, {"small": measured["small"]})
    assert scores["rewritten"](other, measured) == PAGE


@pytest.mark.parametrize(
    ("block", "works"),
    [
        ("$ echo 0639980433 0.991 box 1,2,3,4 in 2.5 s\n0639980433 0.875 box 5,6,7,8 in 9 s\n", True),
        ("$ echo 0639980433\n0639980434\n", False),
        ("$ echo 12.50\n12.60\n", False),
        ("$ echo no; false\nno\n", False),
        ("$ echo no; false\nno\n$ echo $?\n1\n", True),
    ],
)
def test_the_docs_check_compares_values_and_exit_codes(tmp_path, monkeypatch, block, works):
    (page := tmp_path / "page.md").write_text(f"```console\n{block}```\n")
    assert (not loaded(CHECKOUT / ".ci" / "run_docs.py", monkeypatch)["failures_in"](page)) == works


@pytest.mark.parametrize("path", sorted(CHECKOUT.glob("benchmarks/*.py")), ids=lambda path: path.stem)
def test_a_benchmark_loads(path, monkeypatch):
    pytest.importorskip("torch", reason="needs the train extra")
    assert loaded(path, monkeypatch)["__doc__"]
