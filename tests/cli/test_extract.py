import hashlib
import json
import os
import pty
import resource
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from commands import ZIP, ZIPS, command, outline, runner, scan, start
from pages import DEMO, near, page_with
from PIL import Image


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def test_the_table_shows_the_value_and_the_summary_names_the_grammar(run):
    code, out, err = run(DEMO, "--field", "phone")
    assert code == 0
    assert "0639980433" in out
    assert "fr/phone.toml" in err


def test_json_lines_follow_the_contract(run):
    _, out, _ = run(DEMO, "--field", "phone", "--format", "jsonl")
    page = json.loads(out)
    assert (page["file"], page["page"], list(page)) == (str(DEMO), 1, ["file", "page", "fields", "digest"])
    assert page["digest"] == hashlib.sha256(DEMO.read_bytes()).hexdigest()
    (field,) = page["fields"]
    keys = ["field", "value", "text", "confidence", "status", "reason", "printed", "box", "alternatives", "label"]
    assert list(field) == [*keys, "reason_code"]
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
    assert "torn.png: The PNG is truncated or damaged. Scan it again.\n" in err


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
    assert all(word in out for word in ("keywords", "fstextract fields", "fstextract inspect", "fstextract export"))


def test_extraction_imports_no_library_that_it_does_not_need():
    script = (
        f"import sys, fstextract.cli.extract, fstextract; fstextract.Extractor()({str(DEMO)!r});"
        "heavy = 'torch sklearn scipy skimage distributed xlsxwriter pi_heif pypdfium2'.split();"
        "print([name for name in heavy if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["-o", "out.txt"], ".jsonl, .csv, .xlsx or .pdf"),
        (["-o", "out.csv", "--format", "jsonl"], "Leave --format out"),
        (["-o", "."], "this is a folder"),
        (["--format", "xlsx"], "--output"),
        (["--format", "jsonl", "--per", "file"], "CSV or XLSX"),
        (["--per", "page"], "field, file"),
        (["--resume"], "--output"),
        (["-o", "out.csv", "--resume", "--overwrite"], "only one"),
        (["-", "-o", "out.csv", "--resume"], "Save what is piped"),
        (["-", "--files-from", "-"], "only once"),
        (["--page-timeout", "0"], "above 0"),
        ([".", "--annotate", "."], "a folder of its own"),
        (["-o", "a.png", "--format", "csv", "--overwrite"], "one of the files to read"),
    ],
)
def test_options_that_cannot_work_are_refused_before_anything_is_written(run, arguments, advice):
    code, out, err = run(scan("a.png", ""), *ZIP, *arguments)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert advice in err
    assert [path.name for path in Path().iterdir()] == ["a.png"]


def test_an_existing_output_is_kept_unless_it_is_to_be_overwritten(run):
    Path("out.csv").write_text("yesterday")
    arguments = scan("a.png", "75001"), *ZIP, "-o", "out.csv"
    assert (run(*arguments)[0], Path("out.csv").read_text()) == (2, "yesterday")
    assert run(*arguments, "--overwrite")[:2] == (0, "")
    assert Path("out.csv").read_text().splitlines()[1].startswith("a.png,1,zip,zip,75001,")


def test_folders_and_a_list_are_read_but_not_what_the_job_writes_there(run):
    scan("in/mai/reçu 1.jpg", "75001"), scan("in/a.tif", "54320", ""), scan("in/Thumbs.db", "31264")
    Path("list.txt").write_text(scan("b.png", "31264"))
    for _ in range(2):
        run("in", "--files-from", "list.txt", *ZIP, "-o", "in/out.jsonl", "--overwrite", "--annotate", "in/pictures")
    assert outline(Path("in/out.jsonl").read_text()) == [
        ("in/a.tif", 1, ["54320"]),
        ("in/a.tif", 2, []),
        ("in/mai/reçu 1.jpg", 1, ["75001"]),
        ("b.png", 1, ["31264"]),
    ]


def test_an_empty_folder_is_no_error(run):
    assert run(".", *ZIP) == (0, "", "There was no file to read.\n")


def test_a_pdf_is_piped_in(run):
    piped = Path(scan("a.pdf", *ZIPS)).read_bytes()
    out = subprocess.run(command("-", *ZIP, "--format", "jsonl"), input=piped, capture_output=True, check=True).stdout
    assert outline(out) == [("-", page, [value]) for page, value in enumerate(ZIPS, 1)]


def test_annotate_draws_each_page_with_its_boxes_and_values(run):
    for name in ("a/x/scan.png", "b/x/scan.png"):
        page_with("54320").image.save(scan(name, ""))
    out = run("a", "b", *ZIP, "--annotate", "pictures", "--format", "jsonl")[1]
    left, top, right, bottom = json.loads(out.splitlines()[0])["fields"][0]["box"]
    first, _ = Path("pictures").glob("x_scan.png-p0001-*.png")
    coloured = Image.fromarray(np.ptp(np.array(Image.open(first)), axis=2) > 60)
    assert near(coloured.getbbox()[::3], (left, bottom))
    assert coloured.getbbox()[1] < top - 15  # the value stands above its box
    assert coloured.crop((left, top, right, bottom)).getbbox() is None


def test_layers_colour_print_red_and_handwriting_blue(run):
    page_with("Please call me", "54320").image.save("scan.png")
    run("scan.png", *ZIP, "--annotate", "pictures", "--layers")
    red, _, blue = np.array(Image.open(next(Path("pictures").iterdir())).convert("RGB"), int).transpose(2, 0, 1)
    assert (red - blue > 80)[70:120].sum() > 300 > (blue - red > 80)[70:120].sum()
    assert (blue - red > 80)[160:200].sum() > 300


@pytest.mark.parametrize("option", ["--output", "--annotate"])
def test_an_unwritable_folder_is_named(run, option):
    code, _, err = run(scan("a.png", ""), *ZIP, option, "a.png/out.csv")
    assert (code, err) == (
        1,
        "a.png/out.csv: it can't be written: Not a directory. Check the path and its permissions.\n",
    )


def test_a_closed_pipe_ends_quietly(run):
    with start(scan("a.tif", *ZIPS), *ZIP, stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 141


@pytest.mark.parametrize(("options", "place"), [([], "Standard output"), (["-o", "out.xlsx"], "out.xlsx")])
def test_a_full_disk_gives_one_line(run, options, place):
    fill = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (1000, 1000))
    with (
        Path("out").open("w") as out,
        start(scan("a.tif", *[""] * 30), *options, stdout=out, preexec_fn=fill) as process,
    ):
        assert process.stderr.read() == f"{place}: it can't be written: File too large. Free some space.\n"
    assert process.returncode == 1


def test_a_terminal_gets_a_progress_bar_and_a_summary(run):
    screen, terminal = pty.openpty()
    arguments, shown = command(scan("a.tif", *ZIPS, ""), *ZIP), b""
    with subprocess.Popen(arguments, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}):
        os.close(terminal)
        with suppress(OSError):  # how a terminal ends
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert all(part in shown for part in (b"25%", b"100%", b"54320"))
    assert b"4 pages: " in shown.splitlines()[-1]
