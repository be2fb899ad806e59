"""The scans as one PDF. Each page says which result it shows, so that the next PDF can take it when its scan is gone.

pikepdf holds in memory whatever it copies between files. So pages go to small files first, qpdf joins those, and the
text is added last.
"""

import errno
import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import chdir, contextmanager, suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Dictionary, Matrix, Name, Pdf

from fstextract.core.errors import FileError
from fstextract.core.results import PageResult
from fstextract.output.archive.originals import Copies, Lose, ScanUnreadable, as_lost, by_scan, original_of
from fstextract.output.archive.pdf_marks import Marker
from fstextract.output.archive.pdf_pages import LABEL, make_parts
from fstextract.output.archive.sheets import CREATOR, archived_fields
from fstextract.output.writing import replacing

_EMPTY = "There is no page here yet. If the run has stopped, complete it with --resume."
_NOTICE, _BY_NAME = "notice", "name"  # how a key starts, where it is no digest
_A4 = 595, 842  # points

Place = tuple[str, int]  # a part, and a page of it


def write_pdf(results: Iterable[PageResult], copies: Copies, lose: Lose, path: Path, is_resumed: bool) -> None:
    """A PDF that is there already gives the pages whose scans are gone, and if `is_resumed` all that it has."""
    with replacing(path) as draft, _scratch(draft.with_suffix(".parts")) as folder:
        parts, earlier = _Parts(folder), _keys_in(path)
        usable = [key if is_resumed or not key.startswith(_BY_NAME) else "" for key in earlier]
        spare = parts.add_file(path, usable) if any(each and each != _NOTICE for each in usable) else {}
        if is_resumed:
            parts.places |= spare
        shown = [each for pages in by_scan(results) for each in _gathered(pages, copies, parts, spare, lose)]
        if not is_resumed and not all(usable) and parts.has_losses:
            raise FileError(f"{path}: it may hold the last copy of those scans, so it is kept. Give --output another.")
        joined = parts.join([_NOTICE if each.error else _key(each) for each in shown] or [_NOTICE])
        with _opened(joined) as pdf:
            _finish(pdf, shown or [None])
            _save(pdf, draft, is_final=True)


def label_pages(path: Path, results: Sequence[PageResult]) -> bool:
    """Release 0.2.0 wrote no labels, and a page for each result. Returns whether all pages have one now."""
    if all(keys := _keys_in(path)) or len(keys) != len(results):
        return all(keys)
    with replacing(path) as draft, _opened(path) as pdf:
        for page, result in zip(pdf.pages, results, strict=True):
            page.obj[LABEL] = Dictionary(Key=_NOTICE if result.error else _key(result))  # no Matrix: its marks stay
        pdf.docinfo.Producer = CREATOR
        _save(pdf, draft, is_final=True)
    return True


def is_labelled(path: Path) -> bool:
    return all(_keys_in(path))


class _Parts:
    def __init__(self, folder: Path) -> None:
        self._folder, self._count = folder, 0
        self.places: dict[str, Place] = {}  # by key
        self.has_losses = False
        with Pdf.new() as blank:
            blank.add_blank_page(page_size=_A4).obj[LABEL] = Dictionary(Key=_NOTICE)
            self.add(blank)

    def add(self, pdf: Pdf) -> None:
        _save(pdf, self._folder / (name := self._next_name()))
        self.places |= {str(page[LABEL].Key): (name, number) for number, page in enumerate(pdf.Root.Pages.Kids, 1)}

    def add_file(self, path: Path, keys: Sequence[str]) -> dict[str, Place]:
        shutil.copyfile(path, self._folder / (name := self._next_name()))
        return {key: (name, number) for number, key in enumerate(keys, 1) if key not in ("", _NOTICE)}

    def join(self, keys: Sequence[str]) -> Path:
        runs = groupby((self.places[key] for key in keys), lambda place: place[0])
        pages = [word for name, run in runs for word in (name, ",".join(str(number) for _, number in run))]
        with chdir(self._folder):  # qpdf takes no path that isn't Unicode
            job = ["qpdf", "--empty", "--no-warn", "--stream-data=preserve", "--keep-files-open=n", "--pages", *pages]
            pikepdf.Job([*job, "--", "joined"]).run()
        if not _keys_in(self._folder / "joined"):  # qpdf says nothing of a write that fails
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        for part in self._folder.glob("*.pdf"):
            part.unlink()
        return self._folder / "joined"

    def _next_name(self) -> str:
        self._count += 1
        return f"part{self._count}.pdf"


def _gathered(
    pages: list[PageResult], copies: Copies, parts: _Parts, spare: dict[str, Place], lose: Lose
) -> Iterator[PageResult]:
    """Each result once its page is in a part, or else a failure."""
    trouble = None
    if absent := [page for page in pages if not page.error and _key(page) not in parts.places]:
        try:
            with original_of(absent, copies) as original:
                make_parts(original, list(map(_key, absent)), parts.add)
        except ScanUnreadable as error:
            trouble = error
    for page in pages:
        if trouble and (key := _key(page)) not in parts.places:
            if key in spare:
                parts.places[key] = spare[key]
            else:
                lose(page := as_lost(page, trouble))
                parts.has_losses = True
        yield page


def _finish(pdf: Pdf, shown: Sequence[PageResult | None]) -> None:
    marker, layers = Marker(pdf), dict[str, dict[Any, Any]](On={}, Off={})
    for page, result in zip(pdf.pages, shown, strict=True):
        label = page.obj[LABEL]
        if result is None or result.error:  # so that no letter vanishes from the archive unseen
            place = result and f"{result.file}{f', page {result.page}' if result.page else ''}"
            marker.notice(page, f"{place}: {result.error}" if result else _EMPTY)
        elif Name.Matrix in label:
            marker.mark(page, archived_fields(result), Matrix(label.Matrix))
        for state, found in layers.items():
            found |= {layer.objgen: layer for layer in label.get(f"/{state}", ())}
    if every := [*layers["On"].values(), *layers["Off"].values()]:
        pdf.Root.OCProperties = Dictionary(OCGs=every, D=Dictionary(Order=every, OFF=list(layers["Off"].values())))
    pdf.docinfo.Producer = CREATOR


def _key(result: PageResult) -> str:
    """Two PAGE files may name one image, so the name counts too."""
    name = hashlib.sha256((result.file or "").encode("utf-8", "surrogatepass")).hexdigest()[:16]
    return f"{result.digest or _BY_NAME} {name} {result.page or 1}"


def _keys_in(path: Path) -> list[str]:
    """Empty for a page with no label. What is no sound PDF has no pages."""
    with suppress(FileNotFoundError, pikepdf.PdfError, pikepdf.PasswordError), _opened(path) as pdf:
        return [str(page.obj.get(LABEL, Dictionary()).get("/Key", "")) for page in pdf.pages]
    return []


@contextmanager
def _opened(path: Path) -> Iterator[Pdf]:
    """Only if it is sound: a page that was pieced together must not pass for the one that was archived."""
    with path.open("rb") as stream, Pdf.open(stream, attempt_recovery=False) as pdf:
        yield pdf


def _save(pdf: Pdf, path: Path, is_final: bool = False) -> None:
    with path.open("wb") as stream:
        pdf.save(
            stream, min_version="1.7", fix_metadata_version=False, stream_decode_level=pikepdf.StreamDecodeLevel.none
        )
        if is_final:  # it takes the place of what may be a scan's last copy
            stream.flush()
            os.fsync(stream.fileno())


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """Beside the output, since the temporary folder may be in memory. The next run clears what a kill leaves."""
    clear = partial(shutil.rmtree, folder, ignore_errors=True)
    clear()
    try:
        folder.mkdir(0o700)
        yield folder
    finally:
        clear()
