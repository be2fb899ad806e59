"""TIFF files, which may hold many pages."""

import io
import struct
from typing import BinaryIO

from PIL import ExifTags, Image

from fstextract.core.errors import FileError
from fstextract.files import jpeg
from fstextract.files.images import decoding, open_image
from fstextract.files.limits import check_pages
from fstextract.files.pixels import in_colour, resolution_of, scan_of
from fstextract.files.scan import Document, Picture, Scan

_SUBFILE_TYPE, _SHORT = 254, 3
_THUMBNAIL_OR_MASK = 0b101
HOLE = bytes(512)  # a sector that was never written: a fax's code has no such run of its own


class TiffDocument(Document):
    """In a file that is cut short, the whole pages are read, and one more page fails in place of the rest."""

    def __init__(self, stream: BinaryIO) -> None:
        self._frames, cut_short = _frames(stream)
        if not self._frames:
            raise FileError("The TIFF is truncated. Scan it again.")
        self.page_count = len(self._frames) + cut_short
        self._stream, self._image = stream, open_image(stream, "TIFF")

    def scan(self, number: int) -> Scan:
        with decoding("TIFF"):
            if _has_hole(frame := self._frame(number), self._stream):
                raise FileError("The TIFF is damaged. Scan it again.")
            return scan_of(frame)

    def picture(self, number: int) -> Picture:
        with decoding("TIFF"):
            frame = self._frame(number)
            image = in_colour(frame)
            is_jpeg = "jpeg" in frame.info.get("compression", "")
            return Picture(image if self.page_count == 1 else image.copy(), 1, resolution_of(frame), is_jpeg)

    def _frame(self, number: int) -> Image.Image:
        if number > len(self._frames):
            raise FileError(f"The TIFF is truncated: any page after page {len(self._frames)} is lost. Scan it again.")
        self._image.seek(self._frames[number - 1])
        return self._image


def _has_hole(frame: Image.Image, stream: BinaryIO) -> bool:
    """libtiff only warns of one in these codes, and leaves the rest of the page blank."""
    tags, code = getattr(frame, "tag_v2", {}), frame.info.get("compression")
    if code not in ("group3", "group4", "tiff_ccitt", "jpeg"):
        return False
    starts, sizes = tags.get(ExifTags.Base.StripOffsets, ()), tags.get(ExifTags.Base.StripByteCounts, ())
    tables, end = tags.get(ExifTags.Base.JPEGTables, b"")[:-2], stream.seek(0, io.SEEK_END)
    for start, size in zip(starts, sizes, strict=False):
        stream.seek(start)
        strip = stream.read(min(size, end))
        if jpeg.is_damaged(tables + strip[2:] if tables else strip) if code == "jpeg" else HOLE in strip:
            return True
    return False


def _frames(stream: BinaryIO) -> tuple[list[int], bool]:
    """The frames that are pages, and whether their chain breaks off.

    Pillow's `n_frames` fails on one bad frame, takes some breaks for the end, and counts thumbnails.
    """
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    head = stream.read(4)
    order, big = "<" if head.startswith(b"II") else ">", b"+" in head
    count, pointer, entry = ("Q", "Q", 20) if big else ("H", "I", 12)

    def read(kind: str, at: int) -> int:
        stream.seek(min(at, size))
        return struct.unpack(order + kind, stream.read(struct.calcsize(order + kind)))[0]

    pages, seen, cut_short = [], set[int](), False
    try:
        offset = read(pointer, 8 if big else 4)
        while offset and offset not in seen:
            check_pages(len(seen) + 1)
            first = offset + struct.calcsize(order + count)  # tags are sorted, so the subfile type comes first
            following = read(pointer, first + entry * read(count, offset))
            kind = read("H" if read("H", first + 2) == _SHORT else "I", first + (12 if big else 8))
            if read("H", first) != _SUBFILE_TYPE or not kind & _THUMBNAIL_OR_MASK:
                pages.append(len(seen))
            seen.add(offset)
            offset = following
    except struct.error:
        cut_short = True
    return pages or list(range(len(seen))), cut_short
