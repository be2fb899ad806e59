import json
from pathlib import Path

import pytest
from commands import runner, scan
from forms_drawn import EXAMPLE

from fstextract.review.pictures import Request, take_pictures


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scan("a.png", "75001")
    write("results.jsonl", "a.png")
    return runner(capsys)


def write(path, *files, value="75001"):
    field = {"field": "zip", "value": value, "status": "review", "box": [30, 20, 170, 60]}
    Path(path).write_text("".join(json.dumps({"file": file, "page": 1, "fields": [field]}) + "\n" for file in files))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["none.jsonl"], 1, "none.jsonl: No such file"),
        (["a.png"], 1, "a.png: this is not UTF-8"),
        (["empty.jsonl"], 1, "empty.jsonl: it holds no result"),
        (["moved.jsonl"], 1, "moved.jsonl: none of its scans opens"),
        (["-"], 2, "a review needs a file"),
        (["results.jsonl", "-o", "results.jsonl"], 2, "End its name in .html"),
        (["results.jsonl", "-o", "mine.html"], 2, "mine.html: it exists"),
        (["results.jsonl", "-o", "no/r.html"], 2, "its folder is missing"),
        (["results.jsonl", "--region", "XX"], 2, "Unknown region"),
        (["results.jsonl", "--years", "soon"], 2, "--years can't be"),
        (["results.jsonl", "--grammar", "none.toml"], 3, "none.toml"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(run, arguments, code, message):
    write("empty.jsonl")
    write("moved.jsonl", "gone.png")
    Path("mine.html").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, messages = run("review", *arguments)
    assert (status, messages.count("\n")) == (code, 1)
    assert message in messages
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_scans_are_found_beside_the_results_or_where_the_user_says(run):
    scan("batch/b.png", "1")
    write("batch/results.jsonl", "b.png", "gone.png")
    code, _, messages = run("review", "batch/results.jsonl")
    assert (code, "gone.png: There is no such file" in messages, "b.png" in messages) == (0, True, False)
    Path("batch/results.jsonl").replace("results.jsonl")
    assert run("review", "results.jsonl", "--scans", "batch")[0] == 0  # and replaces its own page


def test_values_of_another_region_are_not_held_to_the_wrong_grammar(run):
    write("results.jsonl", "a.png", value="SW1A 1AA")
    assert "zip will not be checked" in run("review", "results.jsonl")[2]
    assert "will not be checked" not in run("review", "results.jsonl", "--region", "GB")[2]


def test_a_crop_has_context_and_stays_on_its_page(run):
    boxes = (100, 30, 140, 40), (0, 0, 0, 0), (900, 900, 950, 920)
    pictures, beyond = take_pictures([Request(scan("a.pdf", "1", "2"), 2, boxes), Request("a.pdf", 3)])
    assert (pictures.whole.bounds, pictures.page_count) == (pytest.approx((0, 0, 240, 80), abs=1), 2)
    assert [crop and crop.bounds for crop in pictures.crops] == [pytest.approx((60, 15, 180, 55), abs=1), None, None]
    assert "no page 3" in beyond.error


def test_a_forms_results_are_reviewed_with_their_template(run):
    template = "--template", EXAMPLE / "membership.toml"
    run(EXAMPLE / "filled.png", *template, "-o", "form.jsonl")
    assert "Give it again, with --template" in run("review", "form.jsonl")[2]
    code, _, messages = run("review", "form.jsonl", *template)
    assert (code, "will not be checked" in messages) == (0, False)
    assert "--template=" in Path("form.review.html").read_text()
