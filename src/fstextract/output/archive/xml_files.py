"""PAGE or ALTO as one file, or as a folder with an XML and an image for each page."""

import io
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path, PurePath

from fstextract.core.results import PageResult
from fstextract.output.archive.alto import alto
from fstextract.output.archive.originals import Copies, Lose, ScanUnreadable, as_lost, by_scan, original_of
from fstextract.output.archive.page_xml import page_xml
from fstextract.output.archive.sheets import CREATOR, Sheet, image_name, sheet_of
from fstextract.output.writing import replacing, writing

_WRITERS = {"page": page_xml, "alto": alto}
_KEPT_SUFFIXES = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg"), "TIFF": (".tif", ".tiff")}  # what editors open
_HEAD = 2000  # bytes, within which a file of ours names its creator
_log = logging.getLogger(__name__)


def one_xml(format: str, results: Iterable[PageResult], copies: Copies, folder: Path) -> bytes:
    """Of one document, whose path it gives from `folder`. Empty if no page was read."""
    if not (pages := [result for result in results if not result.error]):
        return b""
    try:
        with original_of(pages, copies) as original:
            sheets = [
                replace(sheet_of(page, original.document.picture(number), number), digest=page.digest)
                for page, number in zip(pages, original.numbers, strict=True)
            ]
    except ScanUnreadable as error:
        raise ScanUnreadable(f"{pages[0].file}: {error}") from None
    name = os.path.abspath(pages[0].file or "" if pages[0].file in copies else original.path)
    with suppress(ValueError):  # on another drive
        name = os.path.relpath(name, folder)
    return _WRITERS[format](image_name(name), sheets)


def write_folder(
    format: str, results: Iterable[PageResult], copies: Copies, lose: Lose, folder: Path, keep: bool
) -> None:
    """`keep` leaves the XML of an earlier run as it is, with any edits. No other file is ever replaced."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    for wanted, data, sheet in _pages(results, copies, lose, keep):
        with writing(folder):
            stems = (wanted.stem + f"-{number}" * (number > 1) for number in count(1))
            free = (folder / (stem + wanted.suffix) for stem in stems if stem.casefold() not in taken)
            image = next(each for each in free if _can_take(each, data, keep))
        taken.add(image.stem.casefold())
        if not image.exists():
            with replacing(image) as draft:
                draft.write_bytes(data)
        if not (keep and image.with_suffix(".xml").exists()):
            with replacing(image.with_suffix(".xml")) as draft:
                draft.write_bytes(_WRITERS[format](image_name(image.name), [sheet]))


def _pages(
    results: Iterable[PageResult], copies: Copies, lose: Lose, keep: bool
) -> Iterator[tuple[PurePath, bytes, Sheet]]:
    """A name for each page's image, that image's file, and what is on it."""
    for pages in (run for run in by_scan(results) if not run[0].error):
        try:
            yield from _pages_of(pages, copies)
        except ScanUnreadable as error:
            if keep:
                _log.warning("%s: it is gone or changed, so its pages are left as they are.", pages[0].file)
            for page in () if keep else pages:
                lose(as_lost(page, error))


def _pages_of(pages: list[PageResult], copies: Copies) -> Iterator[tuple[PurePath, bytes, Sheet]]:
    with original_of(pages, copies) as original:
        read_as = original.path if original.is_named_by_xml else PurePath(pages[0].file or "")  # it may have moved
        name = PurePath("piped" if pages[0].file == "-" else image_name(read_as.name).replace("\\", "_"))
        for page, number in zip(pages, original.numbers, strict=True):
            picture, is_alone = original.document.picture(number), original.document.page_count == 1
            if is_alone and name.suffix.lower() in _KEPT_SUFFIXES.get(picture.image.format or "", ()):
                yield name, original.read_bytes(), sheet_of(page, picture, 1)
            else:
                picture.image.save(drawn := io.BytesIO(), "PNG", compress_level=3)
                stem = name.stem + ("" if is_alone else f"-p{number:04}")
                yield PurePath(f"{stem}.png"), drawn.getvalue(), sheet_of(page, picture, 1)


def _can_take(image: Path, data: bytes, keep: bool) -> bool:
    xml = image.with_suffix(".xml")
    if os.path.lexists(image) and not (image.is_file() and image.read_bytes() == data):
        return False
    if not os.path.lexists(xml):
        return True
    return image.exists() and xml.is_file() and (keep or f">{CREATOR}".encode() in xml.read_bytes()[:_HEAD])
