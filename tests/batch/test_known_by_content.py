"""Scanners use a name again, and people move what was read. No value may then stand on another scan."""

import json
import re
import resource
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytest
from commands import ZIP, ZIPS, outline, scan, start
from PIL import Image

from fstextract.batch import Watcher

PDF = "in", *ZIP, "-o", "out.pdf", "--resume"
LINES = "in", *ZIP, "-o", "out.jsonl", "--resume"
STORED = Path(__file__).parent / "pdf_of_0.2.0"


def archived(path="out.pdf"):
    """Each page's hidden text, once it is known to stand on that value's own ink; or its notice."""
    inks, found = {text: np.array(Image.open(scan(f"ink/{text}.png", text)), int) for text in ZIPS}, []
    for page in pypdfium2.PdfDocument(path):
        found.append(text := page.get_textpage().get_text_range())
        if text in inks:
            shown = np.array(page.render(200 / 72, draw_annots=False).to_pil().convert("L").resize((240, 80)))
            assert min(inks, key=lambda each: np.abs(inks[each] - shown).mean()) == text
    return found


def written():
    return outline(Path("out.jsonl").read_text())


@pytest.mark.parametrize("name", ["in/a.png", "in/a.pdf"])
def test_a_name_that_is_used_again_adds_a_page_and_keeps_the_old_one(run, name):
    for count, text in enumerate(ZIPS, 1):
        scan(name, text)
        assert (run(*PDF)[0], run(*PDF)[0], archived()) == (0, 0, list(ZIPS[:count]))
    with pikepdf.open("out.pdf") as pdf:
        assert [len(page.Annots) for page in pdf.pages] == [1, 1, 1]


def test_a_folder_of_xml_pairs_each_image_with_its_own_values(run):
    for text in ZIPS[:2]:
        scan("in/s.png", text)
        assert run("in", *ZIP, "--format", "page", "-o", "out", "--resume")[0] == 0
    assert sorted(path.name for path in Path("out").glob("*.xml")) == ["s-2.xml", "s.xml"]
    for stem, text in zip(("s", "s-2"), ZIPS, strict=False):
        assert f"value:{text};" in Path(f"out/{stem}.xml").read_text()
        assert Path(f"out/{stem}.png").read_bytes() == Path(scan("ink.png", text)).read_bytes()


def test_a_scan_that_was_moved_is_not_read_again_but_a_second_copy_is(run):
    scan("in/a.png", ZIPS[0]), scan("in/b.png", ZIPS[1]), run(*LINES)
    Path("in/a.png").rename("in/c.png"), shutil.copy("in/b.png", "in/d.png"), scan("in/a.png", ZIPS[2])
    assert "in/c.png: it was read as in/a.png" in run(*LINES)[2]
    run(*LINES)
    assert [(name, *values) for name, _, values in written()] == [
        ("in/a.png", ZIPS[0]), ("in/b.png", ZIPS[1]), ("in/a.png", ZIPS[2]), ("in/d.png", ZIPS[1])
    ]  # fmt: skip


def test_a_failed_page_is_not_taken_from_another_document_of_that_name(run):
    data = Path(scan("in/a.tif", *ZIPS[:2])).read_bytes()
    Path("in/a.tif").write_bytes(data[:-1000])
    run(*LINES), scan("in/a.tif", *ZIPS[:0:-1]), run(*LINES), run(*LINES)
    assert [each[1:] for each in written()] == [(1, [ZIPS[0]]), (2, "error"), (1, [ZIPS[2]]), (2, [ZIPS[1]])]


def test_a_half_copied_document_is_one_scan_once_it_is_whole(run):
    data = Path(scan("in/a.tif", *ZIPS)).read_bytes()
    Path("in/a.tif").write_bytes(data[:-1000])
    run(*PDF), run(*LINES), Path("in/a.tif").write_bytes(data)
    assert (run(*PDF)[0], run(*LINES)[0], run("export", "out.jsonl", "-o", "again.pdf")[0]) == (0, 0, 0)
    assert archived() == archived("again.pdf") == list(ZIPS)


def after_pages(monkeypatch, pages, act):
    write = Watcher.after_writing

    def write_and_act(watcher, share):
        write(watcher, share)
        if watcher.counts["pages"] == pages:
            act()

    monkeypatch.setattr("fstextract.cli.progress.Display.after_writing", write_and_act)


def interrupt():
    raise KeyboardInterrupt


def test_a_half_read_document_is_not_continued_in_another_of_that_name(run, monkeypatch):
    scan("in/a.tif", *ZIPS[:2])
    with monkeypatch.context() as patch:
        after_pages(patch, 1, interrupt)
        assert run(*LINES)[0] == 130
    scan("in/a.tif", *ZIPS[:0:-1])
    assert "Any page after 1 is lost" in run(*LINES)[2]
    assert [each[1:] for each in written()] == [(1, [ZIPS[0]]), (1, [ZIPS[2]]), (2, [ZIPS[1]])]


def test_a_scan_that_goes_before_it_is_archived_costs_its_own_page_until_it_is_back(run, monkeypatch):
    for name, text in zip("abc", ZIPS, strict=True):
        scan(f"in/{name}.png", text)
    with monkeypatch.context() as patch:
        after_pages(patch, 3, lambda: Path("in/b.png").rename("b.png"))
        code, _, err = run(*PDF)
    first, notice, last = archived()
    assert (code, first, last) == (1, ZIPS[0], ZIPS[2])
    assert all("in/b.png, page 1: This format is made from the scan" in each for each in (err, notice))
    Path("b.png").rename("in/back.png")
    assert (run(*PDF)[0], archived()) == (0, list(ZIPS))


def test_export_never_shows_another_scan_and_keeps_a_page_that_it_has(run):
    scan("in/a.png", ZIPS[0]), scan("in/b.png", ZIPS[1]), run(*LINES), run("export", "out.jsonl", "-o", "out.pdf")
    scan("in/a.png", ZIPS[2])
    code, _, err = run("export", "out.jsonl", "-o", "new.pdf")
    assert (code, "has changed since it was read" in err, archived("new.pdf")[1]) == (1, True, ZIPS[1])
    assert archived("new.pdf")[0].startswith("in/a.png, page 1: ")
    assert run("export", "out.jsonl", "-o", "pages", "--format", "alto")[0] == 1
    assert sorted(path.name for path in Path("pages").iterdir()) == ["b.png", "b.xml"]
    assert (run("export", "out.jsonl", "-o", "out.pdf", "--overwrite")[0], archived()) == (0, list(ZIPS[:2]))
    Path("out.jsonl").write_text(Path("out.jsonl").read_text().replace('"value": "75001"', '"value": "75002"'))
    assert (run("export", "out.jsonl", "-o", "out.pdf", "--overwrite")[0], archived()) == (0, ["75002", ZIPS[1]])


@pytest.mark.parametrize("how", ["--overwrite", "--resume"])
@pytest.mark.parametrize("room", [0.4, 0.8, 1.2])  # of the scans' size: a part, the join or the last step fails
def test_a_full_disk_leaves_the_earlier_pdf(run, how, room):
    scan("in/a.png", ZIPS[0]), run(*PDF)
    earlier, noise = Path("out.pdf").read_bytes(), np.random.default_rng(0).integers(250, 256, (2, 400, 400), np.uint8)
    Image.fromarray(noise[0]).save("in/b.png"), Image.fromarray(noise[1]).save("in/c.png")
    size = int(room * 2 * Path("in/b.png").stat().st_size)
    if room > 1:
        run("in", *ZIP, "-o", "whole.pdf")
        size = Path("whole.pdf").stat().st_size - 200
    with start(*PDF[:-1], how, preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))) as process:
        assert re.fullmatch(r"out.pdf: it can't be written: .*. Free some space.\n", process.stderr.read())
    assert (process.returncode, Path("out.pdf").read_bytes()) == (1, earlier)
    assert [path.name for path in Path().glob(".*")] == [".out.pdf.resume"]
    assert (run(*PDF)[0], archived()) == (0, [ZIPS[0], "", ""])


@pytest.mark.parametrize("output", ["out.csv", "out.xlsx", "out.pdf", "out.jsonl"])
def test_a_finished_run_leaves_no_hidden_copy_unless_it_is_resumed(run, output):
    run(scan("a.png", "75001"), *ZIP, "-o", output)
    earlier = Path(output).read_bytes()
    assert not [path for path in Path().glob(".*/*") if b"75001" in path.read_bytes()]
    code, _, err = run("a.png", scan("b.png", "54320"), *ZIP, "-o", output, "--resume")
    if output == "out.jsonl":
        assert (code, len(written())) == (0, 2)
    else:
        assert (code, Path(output).read_bytes(), "is given --resume" in err) == (2, earlier, True)


def test_the_pages_of_an_earlier_releases_pdf_outlive_their_scans(run):
    shutil.copytree(STORED, ".", dirs_exist_ok=True), Path("resume").rename(".out.pdf.resume")
    earlier = Path("out.pdf").read_bytes()
    code, _, err = run("export", ".out.pdf.resume/results.jsonl", "-o", "out.pdf", "--overwrite")
    assert (code, "last copy" in err, Path("out.pdf").read_bytes()) == (1, True, earlier)
    scan("in/b.png", ZIPS[1])
    assert (run(*PDF)[0], run(*PDF)[0], archived()) == (0, 0, list(ZIPS[:2]))


def test_an_earlier_releases_pdf_that_a_kill_left_behind_its_record_is_kept_aside(run):
    shutil.copytree(STORED, ".", dirs_exist_ok=True), Path("resume").rename(".out.pdf.resume")
    state = Path(".out.pdf.resume/state.json")
    state.write_text(json.dumps(json.loads(state.read_text()) | {"table_digest": None}))
    scan("in/b.png", ZIPS[1]), run(*PDF)
    assert archived("out.edited-1.pdf") == [ZIPS[0]]
