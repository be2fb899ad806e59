import json
import subprocess
import sys

import pytest
from pages import DEMO, page_with

from fstextract.cli.app import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run


def test_the_table_shows_the_value_and_the_summary_names_the_grammar(run):
    code, out, err = run(DEMO, "--field", "phone")
    assert code == 0
    assert "0639980433" in out
    assert "fr/phone.toml" in err


def test_json_lines_follow_the_contract(run):
    _, out, _ = run(DEMO, "--field", "phone", "--format", "jsonl")
    page = json.loads(out)
    assert (page["file"], page["page"], list(page)) == (str(DEMO), 1, ["file", "page", "fields"])
    (field,) = page["fields"]
    assert list(field) == ["field", "value", "text", "confidence", "status", "reason", "printed", "box", "alternatives"]
    assert all(type(edge) is int for edge in field["box"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_does_not_cost_the_batch(run, tmp_path, jobs):
    pages = [page_with(text).image for text in ("75001", "54320", "", "31264")]
    pages[0].save("scan.tif", save_all=True, append_images=pages[1:])
    (tmp_path / "torn.png").write_bytes(DEMO.read_bytes()[:5000])
    files = "torn.png", "scan.tif", "absent.png"
    code, out, err = run(*files, "--field", "zip", "--pages", "1,3-", "--format", "jsonl", "--jobs", jobs)
    records = [json.loads(line) for line in out.splitlines()]
    assert [(r["file"], r["page"], [f["value"] for f in r["fields"]], "error" in r) for r in records] == [
        ("torn.png", None, [], True),
        ("scan.tif", 1, ["75001"], False),
        ("scan.tif", 3, [], False),
        ("scan.tif", 4, ["31264"], False),
        ("absent.png", None, [], True),
    ]
    assert code == 1
    assert "torn.png: The PNG is truncated. Scan it again.\n" in err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--field", "fone"], 2),
        (["--zone", "left"], 2),
        (["--pages", "0"], 2),
        (["--format", "xml"], 2),
        (["--pattern", r"(\d"], 3),
        (["--keywords", "absent.txt"], 3),
        (["--model", "absent"], 3),
    ],
)
def test_a_wrong_option_gets_a_short_error_and_its_exit_code(run, arguments, expected):
    code, out, err = run(DEMO, *arguments)
    assert (code, out) == (expected, "")
    assert arguments[1] in err
    assert len(err.splitlines()) == (3 if arguments[0] == "--pattern" else 1)  # the pattern and a caret follow


def test_help_names_the_options_and_the_subcommands(run):
    code, out, _ = run("--help")
    assert code == 0
    assert all(word in out for word in ("keywords", "fstextract fields", "fstextract inspect"))


def test_extraction_imports_no_training_library():
    script = (
        f"import sys, fstextract.cli.extract, fstextract; fstextract.Extractor()({str(DEMO)!r});"
        "print(sorted({'torch', 'sklearn', 'scipy', 'skimage'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
