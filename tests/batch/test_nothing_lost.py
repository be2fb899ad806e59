"""Neither a slip of the hand, a signal nor another program may cost results or inputs."""

import os
import shutil
import signal
from pathlib import Path

import openpyxl
import pytest
from commands import ZIP, ZIPS, line_count, outline, scan, start, wait_until

from fstextract import ModelError
from fstextract.batch import Watcher
from fstextract.batch.journal import working_folder


def after_the_second_page(monkeypatch, act):
    count = Watcher.count

    def count_and_act(watcher, *arguments, **keys):
        if watcher.counts["pages"] == 2:
            act()
        count(watcher, *arguments, **keys)

    monkeypatch.setattr(Watcher, "count", count_and_act)


@pytest.mark.parametrize("output", ["out.jsonl", "out.xlsx"])
@pytest.mark.parametrize("inputs", [["inn"], ["empty"], ["notes.txt"], ["a.png", "--pages", "2"]])
def test_overwrite_keeps_earlier_results_unless_a_page_is_read(run, inputs, output):
    run(scan("a.png", "75001"), *ZIP, "-o", output, "--resume")
    earlier = Path(output).read_bytes()
    Path("empty").mkdir(), Path("notes.txt").write_text("no scan")
    code, _, err = run(*inputs, *ZIP, "-o", output, "--overwrite")
    assert (code, Path(output).read_bytes()) == (2, earlier)
    assert "kept as it was" in err
    assert "1 before this run" in run("a.png", *ZIP, "-o", output, "--resume")[2]


def test_overwrite_records_the_failures_before_the_first_page(run):
    Path("out.jsonl").write_text("yesterday")
    assert run("absent.png", scan("a.png", "75001"), *ZIP, "-o", "out.jsonl", "--overwrite")[0] == 1
    assert outline(Path("out.jsonl").read_text()) == [("absent.png", None, "error"), ("a.png", 1, ["75001"])]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("75001", [*ZIP, "--known", "zip=list.csv"]),
        ("facture", ["--keywords", "list.csv"]),
        ("Nancy", ["--grammar", "town.toml"]),
        ("a.png", ["--files-from", "list.csv"]),
    ],
)
def test_overwrite_never_replaces_a_list_that_the_run_reads(run, text, options):
    Path("list.csv").write_text(text), Path("link.csv").symlink_to("list.csv")
    Path("town.toml").write_text("pattern = '{town}'\nparts.town = { words = 'list.csv' }")
    code, _, err = run(scan("a.png", ""), *options, "-o", "link.csv", "--overwrite")
    assert (code, Path("list.csv").read_text()) == (2, text)
    assert "one of the files to read" in err


def test_overwrite_never_replaces_a_scan(run):
    scan("in/a.png", ""), Path("r.jsonl").touch()
    kept = Path(scan("in/b.png", "75001")).read_bytes()
    for source in (["in"], ["export", "r.jsonl"]):
        assert run(*source, "-o", "in/b.png", "--format", "csv", "--overwrite")[0] == 2
    assert Path("in/b.png").read_bytes() == kept


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP])
def test_a_request_to_stop_fills_the_workbook_and_export_waits_its_turn(run, stop):
    scan("a.pdf", *ZIPS * 60), Path("other.jsonl").touch()
    with start("a.pdf", *ZIP, "-o", "out.xlsx") as process:
        wait_until(lambda: line_count(".out.xlsx.resume/results.jsonl") >= 2)
        process.send_signal(signal.SIGSTOP)
        refusal = run("export", "other.jsonl", "-o", "out.xlsx", "--overwrite")
        os.killpg(process.pid, stop)  # as systemd and `timeout` do
        process.send_signal(signal.SIGCONT)
        assert process.stderr.read() == "Interrupted. To complete out.xlsx, run again with --resume.\n"
    assert refusal == (2, "", "out.xlsx: another fstextract is writing it. Wait for it to end.\n")
    assert process.returncode == 128 + stop
    assert openpyxl.load_workbook("out.xlsx").active.max_row == 1 + line_count(".out.xlsx.resume/results.jsonl")


def test_an_error_that_ends_the_run_leaves_the_rows_so_far_in_the_workbook(run, monkeypatch):
    def fail():
        raise ModelError("It is gone.")

    after_the_second_page(monkeypatch, fail)
    assert run(scan("a.tif", *ZIPS), *ZIP, "-o", "out.xlsx")[0] == 3
    assert [row[4] for row in openpyxl.load_workbook("out.xlsx").active.values][1:] == list(ZIPS[:2])


def replace_with_a_note(path):
    Path("note").write_text("my note")
    Path("note").replace(path)


@pytest.mark.parametrize(
    ("output", "meddle"),
    [
        *((output, meddle) for output in ("out.jsonl", "out.csv") for meddle in (os.unlink, replace_with_a_note)),
        ("out.csv", lambda path: Path(path).write_text("")),
        ("out.xlsx", lambda path: shutil.rmtree(f".{path}.resume")),
    ],
)
def test_an_output_that_is_taken_away_during_the_run_is_written_anew(run, monkeypatch, output, meddle):
    after_the_second_page(monkeypatch, lambda: meddle(output))
    code, _, err = run(scan("a.tif", *ZIPS), *ZIP, "-o", output)
    text = str([*openpyxl.load_workbook(output).active.values]) if "xlsx" in output else Path(output).read_text()
    assert (code, [value for value in ZIPS if value in text]) == (0, list(ZIPS))
    assert "written anew" in err
    if meddle is replace_with_a_note:
        assert Path(output.replace(".", ".edited-1.")).read_text() == "my note"


def test_json_lines_that_are_emptied_during_the_run_fail_it(run, monkeypatch):
    after_the_second_page(monkeypatch, lambda: Path("out.jsonl").write_text(""))
    code, _, err = run(scan("a.tif", *ZIPS), *ZIP, "-o", "out.jsonl")
    assert code == 1
    assert "another program changed it" in err


def test_running_out_of_memory_is_one_line(run, monkeypatch):
    after_the_second_page(monkeypatch, lambda: bytes(10**18))
    code, _, err = run(scan("a.tif", *ZIPS), *ZIP)
    assert (code, err.count("\n")) == (1, 1)
    assert "not enough memory" in err


def test_an_output_on_another_drive_remembers_the_whole_working_folder(monkeypatch):
    def on_another_drive(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", on_another_drive)
        assert working_folder(Path("out.csv")) == str(Path.cwd())
