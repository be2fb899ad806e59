"""No file stops a watch or reaches outside its folder, and nothing that people do to the output harms it."""

import errno
import logging
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from commands import ZIP, ZIPS, outline, scan
from watching import after_the_first_page, between_looks, delivered, rows

from fstextract.output.destination import Destination
from fstextract.watch.arrivals import Arrivals
from fstextract.watch.growing_file import GrowingFile

XML = '<PcGts><Page imageFilename="{}"><TextLine><Coords points="0,0 240,0 240,80 0,80"/></TextLine></Page></PcGts>'
TWO = [("in/a.png", "1", ZIPS[0]), ("in/b.png", "1", ZIPS[1])]


def test_nothing_outside_the_folder_is_read_or_copied(watch):
    secret = Path(scan("private/secret.png", "75001")).absolute()
    scan("above.png", "75001"), Path("in/link.png").symlink_to(secret), Path("in/folder").symlink_to(secret.parent)
    names = secret, "../private/secret.png", "above.png", "link.png", "folder/secret.png"
    xml = [f"{number}.xml" for number in range(len(names))] + ["hidden.png"]
    for file, name in zip(xml, [*names, secret], strict=True):
        Path("in", file).write_text(XML.format(name))
    assert watch("out", "--format", "page")[0] == 1
    causes = [f"{name}.error.txt" for name in (*xml, "link.png", "folder")]
    assert delivered() == sorted(f"failed/{name}" for name in xml + causes)
    assert all(Path("out/failed", name).read_text().startswith("<PcGts>") for name in xml)
    assert "It is a link" in Path("out/failed/link.png.error.txt").read_text()
    assert watch("out", "--format", "page")[0] == 0


def test_a_folder_that_becomes_a_link_after_the_look_leads_nowhere(watch, monkeypatch):
    scan("in/may/a.png", "75001")
    in_turn = Arrivals.in_turn

    def swap(arrivals):
        if not Path("private").exists():
            Path("in/may").rename("private"), Path("in/may").symlink_to("../private")
        return in_turn(arrivals)

    monkeypatch.setattr(Arrivals, "in_turn", swap)
    assert (watch()[0], delivered()) == (1, ["failed/may.error.txt"])


def test_an_xml_may_name_an_image_one_folder_up_but_not_itself(watch):
    scan("in/a.png", "75001"), Path("in/page").mkdir()
    Path("in/page/a.xml").write_text(XML.format("a.png")), Path("in/b.xml").write_text(XML.format("b.xml"))
    watch("out.csv")
    assert rows() == [("in/b.xml", "", "failed"), ("in/page/a.xml", "1", "75001")]


def test_a_name_that_is_taken_in_the_output_gets_a_number(watch):
    Path("in/batch").write_text("a letter"), Path("in/b.error.txt").write_text("a note"), scan("in/a.png", ""), watch()
    Path("in/batch").unlink(), Path("in/batch").mkdir(), Path("in/batch/c").write_text("a card")
    Path("in/b").write_text("a bill"), scan("in/a.png.jsonl/d.png", "")
    assert [watch()[0], watch()[0]] == [1, 0]
    failed = [
        f"failed/{name}{end}" for name in ("batch", "batch.2/c", "b.error.txt", "b.2") for end in ("", ".error.txt")
    ]
    assert delivered() == sorted(["a.png.jsonl", "a.png.jsonl.2/d.png.jsonl", *failed])


def test_odd_names_times_and_depths_are_read(watch, request):
    logging.disable()  # pytest's workers can't send a captured log that holds an undecodable name
    request.addfinalizer(lambda: logging.disable(logging.NOTSET))
    names = ["in/" + "é" * 125 + ".png", "in/" + os.fsdecode(b"re\xe7u.png"), "in/two\nlines.png", "in/old.png"]
    for name in names:
        scan(name, "75001")
    os.utime("in/old.png", (0, 10**10)), os.mkfifo("in/pipe.png")  # in 2286
    deep = [Path("in", *"d" * depth) for depth in range(1, 1100)]
    for folder in deep:
        folder.mkdir()
    try:
        shutil.copy("in/old.png", deep[-1])
        assert [watch("out.jsonl")[0], watch("out.jsonl")[0]] == [0, 0]
        found = outline(Path("out.jsonl").read_text())
        assert sorted(found) == sorted((name, 1, ["75001"]) for name in [*names, f"{deep[-1]}/old.png"])
    finally:  # pytest can't remove so deep a tree
        (deep[-1] / "old.png").unlink(), [folder.rmdir() for folder in reversed(deep)]
    assert (watch()[0], len(delivered())) == (0, len(names))


def test_a_name_that_the_outputs_file_system_refuses_is_made_plain(watch, monkeypatch):
    scan("in/9:30.png", "75001"), Path("in/why?").write_text("a letter")
    rename = Path.rename

    def as_on_windows(draft, target):
        if set(":?") & set(target.name):
            raise OSError(errno.EINVAL, "Invalid argument")
        return rename(draft, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    assert "so it is out/_9_30.png.jsonl" in watch()[2]
    assert delivered() == ["_9_30.png.jsonl", "failed/_why_", "failed/_why_.error.txt"]


@pytest.mark.parametrize(
    ("mishap", "cause"), [(lambda: os._exit(3), "crashed"), (lambda: 1 / 0, "can't be written as")]
)
def test_a_scan_that_breaks_its_formats_writer_fails_alone(watch, monkeypatch, mishap, cause):
    scan("in/a.png", "75001"), scan("in/b.png", "54320")
    write = Destination.write
    monkeypatch.setattr(Destination, "write", lambda *all: mishap() if all[1][0].file == "in/a.png" else write(*all))
    assert watch("out", "--format", "pdf")[0] == 1
    assert delivered() == ["b.png.pdf", "failed/a.png", "failed/a.png.error.txt"]
    assert cause in Path("out/failed/a.png.error.txt").read_text()


def test_a_file_too_large_to_copy_waits_and_the_others_go_on(watch, monkeypatch):
    Path("in/a.mov").write_bytes(bytes(10**6)), scan("in/b.png", "75001")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**5))
    code, _, log = watch()
    assert (code, delivered(), log.count("in/a.mov"), "no room" in log) == (1, ["b.png.jsonl"], 1, True)


def test_it_says_when_its_folder_goes_and_comes_back(run, monkeypatch):
    away, back = lambda: Path("in").rename("away"), lambda: Path("away").rename("in")
    between_looks(monkeypatch, away, lambda: scan("away/a.png", "75001"), back)
    code, _, log = run("watch", "in", "-o", "out", *ZIP, "--settle", 0)
    assert (code, log.count("in: it is gone"), "in: it is back" in log, delivered()) == (0, 1, True, ["a.png.jsonl"])


@pytest.mark.parametrize("when", [between_looks, after_the_first_page])
def test_an_output_that_is_moved_is_named_and_goes_on_from_its_new_place(run, watch, monkeypatch, when):
    scan("in/a.png", "75001")
    with monkeypatch.context() as patch:
        when(patch, lambda: Path("out").rename("moved"))
        code, _, log = run("watch", "in", "-o", "out", *ZIP, "--settle", 0)
    assert (code, "out: it was moved or deleted" in log, Path("out").exists()) == (1, True, False)
    assert (watch("moved")[0], delivered("moved")) == (0, ["a.png.jsonl"])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.rstrip(),
        lambda text: "\ufeff" + text.replace("\n", "\r\n"),
        lambda text: "\n".join('"' + line.replace(",", '","') + '"' for line in text.splitlines()),
    ],
)
def test_a_csv_that_was_saved_again_gains_whole_rows(watch, saved):
    scan("in/a.png", ZIPS[0]), watch("out.csv"), scan("in/b.png", ZIPS[1])
    Path("out.csv").write_bytes(saved(Path("out.csv").read_text()).encode())
    assert (watch("out.csv")[0], rows()) == (0, TWO)


def test_a_csv_that_is_given_other_columns_meanwhile_gains_no_row(watch, monkeypatch):
    scan("in/a.png", ZIPS[0]), after_the_first_page(monkeypatch, lambda: Path("out.csv").write_text("file;page\n"))
    code, _, log = watch("out.csv")
    assert (code, "other columns" in log, Path("out.csv").read_text()) == (2, True, "file;page\n")
    Path("out.csv").unlink()
    assert (watch("out.csv")[0], rows()) == (0, TWO[:1])


def test_rows_that_could_not_be_added_go_under_a_new_heading_once_the_file_is_moved_away(watch, monkeypatch):
    scan("in/a.png", ZIPS[0]), watch("out.csv"), scan("in/b.png", ZIPS[1])
    with monkeypatch.context() as patch:
        patch.setattr(GrowingFile, "append", lambda *_: Path("in/a.png/no").touch())
        assert watch("out.csv")[0] == 1
    Path("out.csv").rename("monday.csv")
    assert (watch("out.csv")[0], rows()) == (0, TWO[1:])


@pytest.mark.parametrize("output", ["out.csv", "out.jsonl"])
def test_a_growing_file_holds_results_of_one_set_of_options(run, watch, output):
    scan("in/a.png", ZIPS[0]), watch(output), scan("in/b.png", ZIPS[1])
    american = "watch", "in", "-o", output, "--field", "zip", "--region", "US", "--once", "--settle", 0
    code, _, log = run(*american)
    assert (code, "has changed: --region" in log, "b.png" in Path(output).read_text()) == (2, True, False)
    Path(output).rename("french")
    assert (run(*american)[0], "a.png" in Path(output).read_text(), watch(output)[0]) == (0, False, 2)


def test_it_says_that_it_starts_afresh_on_rows_that_it_has_no_record_of(watch):
    scan("in/a.png", ZIPS[0])
    assert ["no record" in watch("out.csv")[2] for _ in range(2)] == [False, False]
    shutil.rmtree(".out.csv.watch")
    assert ("out.csv: no record" in watch("out.csv")[2], rows()) == (True, TWO[:1] * 2)


def test_a_known_list_may_be_brought_up_to_date(watch):
    for name, towns in (("in/a.png", "75001,Paris"), ("in/b.png", "75001,Paris\n54320,Nancy")):
        scan(name, "75001"), Path("towns.csv").write_text(f"zip,town\n{towns}\n")
        assert watch("out.csv", "--known", "zip=towns.csv")[0] == 0
    assert len(rows()) == 2


def test_watches_of_one_folder_leave_each_others_output_alone_unless_it_is_their_folder(run, watch):
    scan("in/a.png", "75001"), Path("in/b.png").write_text("a letter")
    for _ in range(2):
        watch("in/pdf", "--format", "pdf"), watch("in/post.csv")
    assert delivered("in/pdf") == ["a.png.pdf", "failed/b.png", "failed/b.png.error.txt"]
    assert ([row[0] for row in rows("in/post.csv")], len(delivered("in/post.failed"))) == (["in/a.png", "in/b.png"], 2)
    run("watch", "in/pdf", "-o", "again", *ZIP, "--once", "--settle", 0)
    assert "a.png.pdf.jsonl" in delivered("again")
