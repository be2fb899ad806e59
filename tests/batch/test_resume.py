import json
import os
import resource
import signal
from functools import partial
from pathlib import Path

import openpyxl
import psutil
import pytest
from commands import ZIP, ZIPS, line_count, outline, scan, start, wait_until

from fstextract.batch import Watcher

RESUME = "in", *ZIP, "-o", "out.jsonl", "--resume"
TOWNS = "pattern = '{town}'\nparts.town = { words = 'towns.txt' }"


def content(path):
    return list(openpyxl.load_workbook(path).active.values) if path.endswith(".xlsx") else Path(path).read_text()


def written():
    return outline(Path("out.jsonl").read_text())


def interrupted(run, monkeypatch, pages, *arguments):
    """Ctrl-C, once so many pages are written."""
    count = Watcher.count

    def count_or_stop(watcher, result, earlier=False):
        if not earlier and watcher.counts["pages"] - watcher.counts["earlier"] == pages:
            raise KeyboardInterrupt
        count(watcher, result, earlier)

    with monkeypatch.context() as patch:
        patch.setattr(Watcher, "count", count_or_stop)
        assert run(*arguments)[0] == 130


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("stop", "output"),
    [(signal.SIGKILL, "out.jsonl"), (signal.SIGKILL, "out.xlsx"), (signal.SIGINT, "out.csv")],
)
def test_a_stopped_run_is_completed_as_if_it_had_never_stopped(run, stop, output):
    scan("in/a.png", "75001"), Path("in/b.png").touch(), scan("in/c.pdf", *ZIPS, *[""] * 90, *ZIPS)
    record = output if output == "out.jsonl" else f".{output}.resume/results.jsonl"
    with start("in", *ZIP, "-o", output) as process:
        wait_until(lambda: line_count(record) >= 4)
        process.send_signal(signal.SIGSTOP)
        workers = psutil.Process(process.pid).children()
        code, _, err = run("in", *ZIP, "-o", output, "--resume")
        assert (code, err) == (2, f"{output}: another fstextract is writing it. Wait for it to end.\n")
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)  # a terminal signals the whole group
        process.send_signal(signal.SIGCONT)
        messages = process.stderr.read()
    wait_until(lambda: all(map(has_ended, workers)))
    assert line_count(record) < 98
    if stop == signal.SIGINT:
        assert process.returncode == 130
        assert messages.splitlines()[1:] == [f"Interrupted. To complete {output}, run again with --resume."]
    scan("in/d.png", "31264")
    assert run("in", *ZIP, "-o", output, "--resume")[0] == run("in", *ZIP, "-o", f"whole-{output}")[0] == 1
    assert content(output) == content(f"whole-{output}")


def test_a_full_disk_ends_cleanly_and_its_half_line_is_mended(run):
    scan("in/a.tif", *ZIPS * 3)
    with start(*RESUME, preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (1000, 1000))) as process:
        assert process.stderr.read() == "out.jsonl: it can't be written: File too large. Free some space.\n"
    assert (process.returncode, Path("out.jsonl").stat().st_size) == (1, 1000)
    assert run(*RESUME)[0] == 0
    assert written() == [("in/a.tif", page, [value]) for page, value in enumerate(ZIPS * 3, 1)]


def test_a_half_read_document_stays_in_one_row_when_an_earlier_name_arrives(run, monkeypatch):
    scan("in/b.tif", *ZIPS)
    arguments = "in", *ZIP, "-o", "out.xlsx", "--per", "file", "--resume"
    interrupted(run, monkeypatch, 2, *arguments)
    assert [row[:2] for row in content("out.xlsx")[1:]] == [("in/b.tif", 2)]
    scan("in/a.png", "54320")
    assert run(*arguments)[2].startswith("4 pages (2 before this run)")
    assert [row[:2] for row in content("out.xlsx")[1:]] == [("in/b.tif", 3), ("in/a.png", 1)]


def test_a_half_read_document_is_remembered_through_a_run_without_it(run, monkeypatch):
    scan("in/a.tif", *ZIPS)
    interrupted(run, monkeypatch, 1, *RESUME)
    run(scan("b.png", ""), *RESUME[1:])
    run("./in/", *RESUME[1:])
    run("b.png", *RESUME)
    assert [place for *place, _ in written()] == [["in/a.tif", 1], ["b.png", 1], ["in/a.tif", 2], ["in/a.tif", 3]]


def test_files_that_were_still_being_copied_take_the_place_of_their_errors(run):
    whole = {name: Path(name).read_bytes() for name in (scan("in/a.png", "75001"), scan("in/b.tif", *ZIPS))}
    scan("in/c.png", "")
    for name, data in whole.items():
        Path(name).write_bytes(data[: len(data) // 2])
    assert run(*RESUME)[0] == run(*RESUME)[0] == 1
    assert [values for *_, values in written()] == ["error", ["75001"], "error", "error", []]
    for name, data in whole.items():
        Path(name).write_bytes(data)
    Path("out.jsonl").write_text(Path("out.jsonl").read_text().replace('"page": 1,', '"page": 1, "note": "seen",'))
    assert run(*RESUME)[0] == 0
    assert [values for *_, values in written()] == [["75001"], ["75001"], ["54320"], ["31264"], []]
    assert Path("out.jsonl").read_text().count("seen") == 2


def test_a_folder_that_cannot_be_listed_is_an_error_until_it_can(run, monkeypatch):
    scan("in/locked/a.png", ""), scan("in/z.png", "")
    scandir = os.scandir
    with monkeypatch.context() as patch:  # permissions don't stop the superuser
        patch.setattr(os, "scandir", lambda path: scandir("absent" if path == "in/locked" else path))
        assert "in/locked: This folder can't be listed" in run(*RESUME)[2]
    assert run(*RESUME)[0] == 0
    assert written() == [("in/z.png", 1, []), ("in/locked/a.png", 1, [])]


def test_an_edited_table_is_kept_aside(run):
    arguments = scan("a.png", "75001"), *ZIP, "-o", "out.csv", "--resume"
    run(*arguments)
    first = content("out.csv")
    assert "edited" not in run(*arguments)[2]
    Path("out.csv").write_text(first + "my note\n")
    assert "out.edited-1.csv" in run(*arguments)[2]
    assert (content("out.csv"), content("out.edited-1.csv")) == (first, first + "my note\n")


@pytest.mark.parametrize(
    ("options", "edit", "named"),
    [
        (["--pages", "1"], None, "--pages"),
        (["--field", "zip"], None, "--field"),
        (["--zone", "0,0,1,0.5"], None, "--zone"),
        ([], ("code.toml", TOWNS + "\ndrop = '-'"), "--grammar"),
        ([], ("towns.txt", "Metz"), "--grammar"),
        ([], ("words.txt", "facture"), "--keywords"),
    ],
)
def test_changed_settings_are_refused_and_the_output_is_kept(run, options, edit, named):
    for name, text in {"code.toml": TOWNS, "towns.txt": "Nancy", "words.txt": "contrat"}.items():
        Path(name).write_text(text)
    arguments = scan("a.png", ""), "--grammar", "code.toml", "--keywords", "words.txt", "-o", "out.jsonl", "--resume"
    assert run(*arguments)[0] == 0
    if edit:
        Path(edit[0]).write_text(edit[1])
    code, _, err = run(scan("b.png", ""), *arguments, *options)
    assert (code, written()) == (2, [("a.png", 1, [])])
    assert f"this has changed: {named}." in err


def test_the_same_relative_names_in_another_folder_are_not_taken_as_done(run, monkeypatch):
    scan("in/a.png", ""), scan("tuesday/in/a.png", "")
    run(*RESUME)
    monkeypatch.chdir("tuesday")
    code, _, err = run("in", *ZIP, "-o", "../out.jsonl", "--resume")
    assert code == 2
    assert "resume it from there" in err


@pytest.mark.parametrize(("version", "expected"), [({}, 0), ({"version": 3}, 2), ({"version": "new"}, 2)])
def test_state_without_a_version_is_version_1(run, version, expected):
    scan("in/a.png", "")
    run(*RESUME)
    path = Path(".out.jsonl.resume/state.json")
    state = json.loads(path.read_text())
    assert state.pop("version") == 2
    path.write_text(json.dumps(state | version))
    assert (run(*RESUME)[0], len(written())) == (expected, 1)


def test_a_file_that_no_run_began_is_not_resumed(run):
    Path("out.csv").write_text("my accounts")
    code, _, err = run(scan("a.png", ""), "-o", "out.csv", "--resume")
    assert (code, content("out.csv")) == (2, "my accounts")
    assert "--overwrite" in err
