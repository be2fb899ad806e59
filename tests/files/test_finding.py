import os
import unicodedata
from pathlib import Path

import pytest

from fstextract import UsageError
from fstextract.files.file_lists import read_file_list
from fstextract.files.folders import files_under

NAMES = ["scans/reçu, 1.png", "scans/b.pdf"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def touch(*names):
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()


def test_a_folder_is_searched_at_any_depth_in_the_order_that_people_count():
    found = ["in/April/x", "in/b.png", "in/C.png", "in/scan2.png", "in/scan10.png"]
    litter = "Thumbs.db", ".DS_Store", "._b.png", "desktop.ini", "__MACOSX/b.png", "~$a.docx", "a.pdf.part", ".git/x"
    touch(*reversed(found), *(f"in/{name}" for name in litter), "in/results.csv", "in/pictures/a.png")
    assert list(files_under("in", {os.path.realpath(name) for name in ("in/results.csv", "in/pictures")})) == found


def test_links_are_followed_but_not_in_circles_and_a_broken_one_is_reported():
    touch("in/a.png", "elsewhere/b.png")
    for link, target in {"in/again": "../in", "in/broken": "gone", "in/more": "../elsewhere"}.items():
        Path(link).symlink_to(target)
    os.mkfifo("in/pipe")
    assert list(files_under("in")) == ["in/a.png", "in/broken", "in/more/b.png"]


LISTS = {
    "plain": "\n".join(NAMES).encode(),
    "Notepad": "\r\n".join([*NAMES, "", ""]).encode("utf-8-sig"),
    "PowerShell": "\r\n".join(NAMES).encode("utf-16"),
    "Windows": "\r\n".join(NAMES).replace("/", "\\").encode("cp1252"),
    "macOS": unicodedata.normalize("NFD", "\r".join(NAMES)).encode(),
    "find -print0": "".join(f"{name}\0" for name in NAMES).encode(),
    "spreadsheet": ("sep=;\n" + "".join(f'"{name}";;\n' for name in NAMES) + ";;\n").encode(),
    "typed": ("# today's post\n" + "".join(f"  {name} \t\n" for name in NAMES)).encode(),
}


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_names_the_same_files_however_it_was_saved(kind):
    touch(*NAMES)
    Path("list").write_bytes(LISTS[kind])
    assert read_file_list("list") == NAMES


def test_odd_names_are_kept_and_so_are_absent_ones():
    names = ["#1.png", " a.png ", os.fsdecode(b"\xe9.png")]
    touch(*names)
    Path("list").write_bytes(os.fsencode("\n".join([*names, "absent.png"])))
    assert read_file_list("list") == [*names, "absent.png"]


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "No such file"), ("scan.png", "not a text file"), ("unmarked", "in UTF-8")]
)
def test_a_list_that_is_none_is_a_usage_error(name, cause):
    Path("unmarked").write_bytes("\n".join(NAMES).encode("utf-16-le"))
    Path("scan.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\0\x04\x4c")
    with pytest.raises(UsageError, match=f"{name}: .*{cause}"):
        read_file_list(name)
