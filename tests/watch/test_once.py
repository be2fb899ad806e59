"""Each page is delivered once, or the log says why not."""

import os
import shutil
import tempfile
from pathlib import Path

import pypdfium2
import pytest
from commands import ZIP, ZIPS, scan
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from watching import after_the_first_page, between_looks, delivered, rows

from fstextract.watch.arrivals import Arrival
from fstextract.watch.intake import Intake

PAGES = [("in/a.tif", str(page), value) for page, value in enumerate(ZIPS, 1)]


def bmp(name, text):
    """As from a scanner with no clock."""
    Image.open(scan("slip.png", text)).save(name), os.utime(name, (1, 1))


@pytest.mark.parametrize("act", [lambda: Path("in/a.tif").unlink(), lambda: Path("in/a.tif").rename("in/b.tif")])
def test_a_document_that_is_taken_away_while_it_is_read_is_delivered_whole(watch, monkeypatch, act):
    scan("in/a.tif", *ZIPS), after_the_first_page(monkeypatch, act)
    assert (watch("out.csv")[0], rows()) == (0, PAGES)


def test_a_scan_that_is_replaced_while_it_is_read_keeps_its_own_image(watch, monkeypatch):
    scan("in/a.tif", *ZIPS), after_the_first_page(monkeypatch, lambda: scan("in/a.tif", "13001"))
    assert watch("out", "--format", "pdf")[0] == 0
    archives = [pypdfium2.PdfDocument(f"out/{name}") for name in ("a.tif.pdf", "a.tif.2.pdf")]
    assert [[page.get_textpage().get_text_range() for page in pdf] for pdf in archives] == [list(ZIPS), ["13001"]]


def test_only_the_page_that_failed_is_tried_again(watch):
    whole = Path(scan("in/a.tif", *ZIPS)).read_bytes()
    Path("in/a.tif").write_bytes(whole[:-2000])
    cut = [*PAGES[:2], ("in/a.tif", "3", "failed")]
    assert (watch("out.csv")[0], rows()) == (1, cut)
    Path("in/a.tif").chmod(0o640)
    assert watch("out.csv")[0] == 0
    os.utime("in/a.tif", (1, 1))
    assert (watch("out.csv")[0], rows(), delivered("out.failed")) == (1, cut, ["a.tif", "a.tif.error.txt"])
    Path("in/a.tif").write_bytes(whole)
    assert (watch("out.csv")[0], rows(), delivered("out.failed")) == (0, [*cut, PAGES[2]], [])


@pytest.mark.parametrize("name", ["in/a.tif", "in/a.pdf"])
def test_a_document_that_grows_gives_only_its_new_pages(watch, name):
    for count in (1, 2):
        scan(name, *ZIPS[:count]), watch("out.csv")
    Path(name).write_bytes(Path(name).read_bytes()[:6]), watch("out.csv")  # the scanner writes it anew, and pauses
    scan(name, *ZIPS)
    assert "2 of its 3 pages were delivered before" in watch("out.csv")[2]
    assert [row[1:] for row in rows()] == [("1", ZIPS[0]), ("2", ZIPS[1]), ("", "failed"), ("3", ZIPS[2])]


def test_another_document_under_the_name_is_delivered_whole_though_it_starts_alike(watch):
    scan("in/a.tif", *ZIPS[:2]), watch("out.csv"), scan("in/a.tif", ZIPS[0], ZIPS[2]), watch("out.csv")
    assert [row[2] for row in rows()] == [ZIPS[0], ZIPS[1], ZIPS[0], ZIPS[2]]


def test_a_scan_that_is_moved_is_not_read_again_but_one_that_is_sent_again_is(watch):
    scan("in/a.png", "75001"), watch("out.csv"), Path("in/processed").mkdir()
    Path("in/a.png").rename("in/processed/a.png"), scan("in/a.png", "54320")
    assert "in/processed/a.png: it was read as in/a.png" in watch("out.csv")[2]
    shutil.copy2("in/processed/a.png", "in/b.png"), watch("out.csv")
    assert [row[::2] for row in rows()] == [("in/a.png", "75001"), ("in/a.png", "54320"), ("in/b.png", "75001")]


def test_a_new_scan_with_an_old_ones_name_size_and_time_is_read(watch):
    for text in (*ZIPS[:2], ZIPS[1]):
        bmp("in/a.bmp", text), watch("out.csv")
    assert [row[2] for row in rows()] == list(ZIPS[:2])


def test_an_image_is_read_only_through_its_xml(run, watch):
    run(scan("a.png", "75001"), *ZIP, "--format", "page", "-o", "in/")
    assert [watch("out.csv")[0], watch("out.csv")[0], rows()] == [0, 0, [("in/a.xml", "1", "75001")]]
    Path("in/old").mkdir(), Path("in/a.png").rename("in/old/a.png"), Path("in/a.xml").rename("in/old/a.xml")
    assert (watch("out.csv")[0], len(rows())) == (0, 1)
    watch("out", "--format", "page")
    assert delivered() == ["old/a.xml.page/a.png", "old/a.xml.page/a.xml"]


def test_an_xml_that_comes_after_its_image_was_read_waits_to_be_touched(run, watch):
    run(scan("in/a.png", "75001"), *ZIP, "--format", "page", "-o", "pages/"), watch()
    shutil.copy("pages/a.xml", "in")
    assert (watch()[0], "read before it came" in Path("out/failed/a.xml.error.txt").read_text()) == (1, True)
    os.utime("in/a.xml", (1, 1))
    assert (watch()[0], delivered()) == (0, ["a.png.jsonl", "a.xml.jsonl"])


@pytest.mark.parametrize(
    ("act", "told"),
    [
        (lambda: scan("in/a.tif", ZIPS[1]), "in/a.tif: it was replaced before"),
        (lambda: Path("in/a.tif").unlink(), "in/a.tif: it was taken away before"),
        (lambda: scan("in/a.tif", *ZIPS), None),
        (lambda: Path("in/a.tif").rename("in/b.tif"), None),
    ],
)
def test_a_scan_that_goes_before_it_has_settled_is_named(run, monkeypatch, act, told):
    scan("in/a.tif", ZIPS[0]), between_looks(monkeypatch, act)
    _, _, log = run("watch", "in", "-o", "out", *ZIP, "--settle", 600)
    assert told in log if told else "before it could be read" not in log


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.binary(min_size=1, max_size=300), st.integers(1, 500), st.floats(0, 1), st.booleans())
def test_a_file_that_is_being_written_is_never_taken_for_another(pattern, times, share, is_reserved):
    whole = pattern * times
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a").resolve()
        path.write_bytes(whole[: int(share * len(whole))].ljust(len(whole) * is_reserved, b"\0"))
        (early := Arrival(str(path), "a", str(path)).again()).take_sample()
        path.write_bytes(whole)
        assert early.may_have_become(early.again())


def test_no_copy_of_a_scan_outlives_a_run_or_the_start_after_a_kill(watch, monkeypatch, tmp_path):
    (temporary := tmp_path / "temporary").mkdir(), monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    scan("in/a.png", "75001")

    def kill():
        patch.setattr(Intake, "close", lambda _: None)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        after_the_first_page(patch, kill), watch()
    (left,) = temporary.iterdir()
    assert left.stat().st_mode & 0o077 == 0
    assert (watch()[0], delivered(), list(temporary.iterdir())) == (0, ["a.png.jsonl"], [])
