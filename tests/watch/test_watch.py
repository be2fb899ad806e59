import json
import os
import shutil
import signal
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pypdfium2
import pytest
from commands import ZIP, ZIPS, line_count, outline, scan, start, wait_until
from watching import after_the_first_page, delivered, rows

from fstextract.watch import ledger
from fstextract.watch.delivery import Delivery


def test_each_scan_gets_the_command_lines_records_once_and_stays_where_it_is(run, watch):
    scan("in/a.png", "75001"), scan("in/may/b.tif", *ZIPS), scan("in/c.tmp", "")
    assert watch()[0] == 0
    assert delivered() == ["a.png.jsonl", "may/b.tif.jsonl"]
    assert Path("out/may/b.tif.jsonl").read_text() == run("in/may/b.tif", *ZIP, "--format", "jsonl")[1]
    Path("out/may/b.tif.jsonl").unlink(), os.utime("in/may/b.tif", (1, 1))  # the workflow takes it, and a backup runs
    scan("in/a.png", "54320")  # the scanner's counter starts again
    assert watch()[0] == 0
    assert (delivered(), delivered("in")) == (["a.png.2.jsonl", "a.png.jsonl"], ["a.png", "c.tmp", "may/b.tif"])
    assert outline(Path("out/a.png.2.jsonl").read_text()) == [("in/a.png", 1, ["54320"])]


def test_a_failure_is_set_aside_with_its_cause_until_the_rest_of_it_comes(watch):
    whole = Path(scan("in/a.png", "75001")).read_bytes()
    Path("in/a.png").write_bytes(whole[:300]), Path("in/b.png").write_text("a letter")
    assert [watch()[0], watch()[0]] == [1, 0]
    assert Path("out/failed/a.png.error.txt").read_text() == "The PNG is truncated or damaged. Scan it again.\n"
    Path("in/a.png").write_bytes(whole), scan("in/b.png", "")
    assert watch()[0] == 0
    assert delivered() == ["a.png.jsonl", "b.png.jsonl", "failed/b.png", "failed/b.png.error.txt"]
    assert Path("out/failed/b.png").read_text() == "a letter"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a file open")
def test_a_file_is_not_read_while_its_writer_has_it_open(watch):
    with Path(scan("in/a.png", "")).open("ab"):
        assert (watch()[0], delivered()) == (0, [])
    assert (watch()[0], delivered()) == (0, ["a.png.jsonl"])


def test_a_file_that_changes_while_it_is_read_counts_only_as_it_ends_up(watch, monkeypatch):
    scan("in/a.tif", ZIPS[0])
    after_the_first_page(monkeypatch, lambda: scan("in/a.tif", *ZIPS))
    watch("out.jsonl")
    assert outline(Path("out.jsonl").read_text()) == [("in/a.tif", page + 1, [ZIPS[page]]) for page in range(3)]


@pytest.mark.parametrize("output", ["out", "out.csv"])
@pytest.mark.parametrize("moment", ["before the commit", "after the commit", "half delivered", "delivered"])
def test_a_stop_at_any_step_loses_and_doubles_nothing(watch, monkeypatch, output, moment):
    scan("in/a.png", "75001"), watch(output), scan("in/b.png", "54320")
    make = Delivery.make

    def stop(owner, move, *_):
        if "delivered" in moment:
            make(owner, move)
        if moment == "half delivered" and move.offset:
            os.truncate(move.target, move.offset + 9)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(*((ledger.Ledger, "commit") if moment == "before the commit" else (Delivery, "make")), stop)
        watch(output)
    assert watch(output)[0] == 0
    if output == "out":
        assert delivered() == ["a.png.jsonl", "b.png.jsonl"]
    else:
        assert rows() == [("in/a.png", "1", "75001"), ("in/b.png", "1", "54320")]


def test_files_that_arrive_are_read_once_across_a_kill_and_sigterm_ends_it(watch):
    arguments = "watch", "in", "-o", "out.jsonl", *ZIP, "--settle", 0.2, "--log-format", "json"
    names = [f"in/{number}.png" for number in range(12)]
    for stop, arriving, lines in ((signal.SIGKILL, names[:9], 2), (signal.SIGTERM, names[9:], 12)):
        with start(*arguments) as process:
            try:
                assert json.loads(process.stderr.readline())["event"] == "watching"
                assert "another fstextract" in watch("out.jsonl")[2]
                for name in arriving:
                    scan(name, "75001")
                wait_until(lambda lines=lines: line_count("out.jsonl") >= lines)
            finally:
                process.send_signal(stop)
            log = process.stderr.read()
    assert (process.returncode, json.loads(log.splitlines()[-1])["event"], "75001" in log) == (0, "done", False)
    assert sorted(outline(Path("out.jsonl").read_text())) == sorted((name, 1, ["75001"]) for name in names)


def test_an_archive_gets_a_pdf_or_a_folder_of_alto_for_each_scan_even_inside_the_hot_folder(watch):
    scan("in/a.tif", *ZIPS[:2])
    watch("out", "--format", "alto"), watch("in/done", "--format", "pdf"), watch("in/done", "--format", "pdf")
    assert delivered() == [f"a.tif.alto/a-p000{page}.{end}" for page in (1, 2) for end in ("png", "xml")]
    assert delivered("in/done") == ["a.tif.pdf"]
    assert pypdfium2.PdfDocument("in/done/a.tif.pdf")[1].get_textpage().get_text_range() == ZIPS[1]


@pytest.mark.parametrize(
    ("output", "cause"), [("in", "read as scans"), ("out.xlsx", "can't grow"), ("mine.csv", "other columns")]
)
def test_an_output_that_it_cannot_add_to_is_refused(watch, output, cause):
    Path("mine.csv").write_text("my,accounts\n")
    code, _, err = watch(output)
    assert (code, cause in err, Path("mine.csv").read_text()) == (2, True, "my,accounts\n")


def test_grids_of_any_width_are_not_added_to_one_csv(watch):
    assert "--per field" in watch("out.csv", "--table")[2]
    assert watch("out.csv", "--table", "--per", "field")[0] == 0


def test_a_record_of_version_1_opens_whole_even_with_a_move_that_it_could_not_make(watch):
    """Version 0.2.0 made the folder, with `watch` to post.csv and to done/. It is never updated."""
    shutil.copytree(Path(__file__).with_name("version_1"), ".", dirs_exist_ok=True)
    scan("in/c.png", "54320")
    with closing(sqlite3.connect("done/.watch/ledger.sqlite")) as database:  # git keeps no times
        for name, time in database.execute("SELECT name, time FROM files").fetchall():
            os.utime(b"in/" + name, ns=(time, time))
    assert watch("done")[0] == 0
    failed = [f"failed/{name}{end}" for name in ("batch", "batch.2/b.png") for end in ("", ".error.txt")]
    assert delivered("done") == sorted(["a.png.jsonl", "c.png.jsonl", *failed])
    assert Path("done/failed/batch.2/b.png").read_text() == "a note"
    watch("post.csv")
    assert [row[0] for row in rows("post.csv")] == ["in/a.png", "in/batch", "in/batch/b.png", "in/c.png"]


def test_its_record_needs_no_lock_of_sqlites_which_a_share_may_refuse(watch):
    watch(), scan("in/a.png", "75001")
    with closing(sqlite3.connect("out/.watch/ledger.sqlite")) as database:
        database.execute("BEGIN EXCLUSIVE")
        assert (watch()[0], delivered()) == (0, ["a.png.jsonl"])


def test_a_newer_or_damaged_ledger_is_named(watch):
    watch()
    with closing(sqlite3.connect("out/.watch/ledger.sqlite")) as database:
        database.execute(f"PRAGMA user_version = {ledger.VERSION + 1}")
    assert "Upgrade fstextract" in watch()[2]
    Path("out/.watch/ledger.sqlite").write_text("no database" * 20)
    assert "ledger.sqlite: file is not a database" in watch()[2]
