"""An option that is given twice takes both values, or is refused."""

from pathlib import Path

import pytest
from commands import ZIP, outline, runner, scan

from fstextract import Extractor, UsageError
from fstextract.pipeline import Options
from fstextract.pipeline.arguments import parse_arguments, spell_arguments
from fstextract.serve.queries import Offer

PATTERNS = r"75\d{3}", r"54\d{3}"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def test_each_pattern_is_found_and_can_be_resumed(run):
    flags = scan("a.tif", "75001", "54320"), "-o", "r.jsonl", "--resume", *(f"--pattern={each}" for each in PATTERNS)
    assert (run(*flags)[0], run(*flags)[0], run(*flags[:-1])[0]) == (0, 0, 2)
    assert outline(Path("r.jsonl").read_text()) == [("a.tif", 1, ["75001"]), ("a.tif", 2, ["54320"])]
    assert [page.fields[0].value for page in Extractor(pattern=PATTERNS)("a.tif")] == ["75001", "54320"]
    assert run("inspect", *flags[-2:], "--try", "75001", "--try", "54320")[0] == 0


def test_a_request_and_a_suite_keep_each_pattern():
    options = Offer(Options()).parse([("pattern", each) for each in PATTERNS]).options
    assert options.pattern == Options(**parse_arguments(spell_arguments(options))).pattern == PATTERNS


def test_each_list_of_files_is_read_and_an_empty_one_is_refused(run):
    for name, text in {"one": scan("a.png", ""), "two": scan("b.png", ""), "none": "# nothing\n"}.items():
        Path(name).write_text(text)
    arguments = *ZIP, "--format", "jsonl", "--files-from", "one", "--files-from"
    assert outline(run(*arguments, "two")[1]) == [("a.png", 1, []), ("b.png", 1, [])]
    assert run(*arguments, "none") == (2, "", "none: this list names no file. Check the program that wrote it.\n")


@pytest.mark.parametrize("command", [["a.png"], ["watch", "in", "-o", "out"]])
@pytest.mark.parametrize("flag", ["--keywords", "--region", "--pages", "--zone"])
def test_two_values_for_one_are_refused(run, command, flag):
    assert run(*command, flag, "1", f"{flag}=2") == (
        2,
        "",
        f"{flag} is given '1' and '2', and takes one. Give it once.\n",
    )


@pytest.mark.parametrize("parameter", ["region", "pages", "zone"])
def test_a_request_with_two_values_for_one_is_refused(parameter):
    with pytest.raises(UsageError, match="takes one"):
        Offer(Options()).parse([(parameter, "1"), (parameter, "2")])


def test_the_same_value_twice_is_no_doubt(run):
    assert run(scan("a.png", ""), *ZIP, *ZIP, "-v", "-v")[0] == 0
