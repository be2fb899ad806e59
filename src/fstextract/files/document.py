"""Open whatever the caller has: a path, bytes, a PIL image or an array."""

import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array
from fstextract.files.folders import Stamp, stamp_of
from fstextract.files.images import FramesDocument, ImageDocument, JpegDocument, format_of, open_image, unknown_format
from fstextract.files.scan import Document, Scan
from fstextract.files.segmentations import Segmentation, read_segmentation
from fstextract.files.tiff import TiffDocument

Source = str | os.PathLike[str] | bytes | Image.Image | Array
_PDF, _HEAD = b"%PDF-", 1024  # viewers allow a kilobyte of anything before a PDF


class ScanChanged(FileError):
    """A path now holds other content than was read there."""


@dataclass
class ScanFile:
    document: Document
    stream: BinaryIO | None = None  # for PAGE and ALTO, the image's; None for pixels in memory

    @cached_property
    def digest(self) -> str | None:
        """Of the very file that is open, whatever its path holds by now."""
        if self.stream is None:
            return None
        position, _ = self.stream.tell(), self.stream.seek(0)
        digest = hashlib.file_digest(self.stream, "sha256").hexdigest()  # type: ignore[call-overload]
        self.stream.seek(position)
        return digest


@contextmanager
def open_document(source: Source, alone: bool = False, digest: str | None = None) -> Iterator[Document]:
    """Raises FileError, without the file's name, which the caller knows better. Content decides the format.

    A file that is `alone`, as an upload is, can't have another opened, as PAGE and ALTO do.
    With a result's `digest`, any other scan than that result's raises ScanChanged.
    """
    with open_scan_file(source, alone, digest) as file:
        yield file.document


@contextmanager
def open_scan_file(source: Source, alone: bool = False, digest: str | None = None) -> Iterator[ScanFile]:
    if isinstance(source, np.ndarray):
        yield ScanFile(ImageDocument.from_array(source))
    elif isinstance(source, Image.Image):
        yield ScanFile(ImageDocument(source))
    else:
        with ExitStack() as stack:
            try:
                path = None if alone or isinstance(source, bytes) else Path(source)
                document = _document_in(stream := _stream(source, stack), path, stack)
                file = ScanFile(document, document.image_stream if isinstance(document, SegmentedDocument) else stream)
                if digest and digest != file.digest:
                    raise ScanChanged("The file has changed since it was read. Put it back, or read it again.")
            except FileNotFoundError:
                raise FileError("There is no such file. Check the path.") from None
            except IsADirectoryError:
                raise FileError("This is a folder. Name a file in it.") from None
            except OSError as error:
                raise FileError(f"{error.strerror}. Check the path and its permissions.") from None
            yield file


def is_document(path: Path) -> bool:
    """Whether it starts as an image or a PDF does. Nothing is decoded."""
    with suppress(OSError), path.open("rb") as stream:
        return bool(format_of(head := stream.read(_HEAD))) or _PDF in head
    return False


def _stream(source: str | os.PathLike[str] | bytes, stack: ExitStack) -> BinaryIO:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    stream = stack.enter_context(Path(source).open("rb"))  # noqa: SIM115 (the stack closes it)
    return stream if stream.seekable() else io.BytesIO(stream.read())


def _document_in(stream: BinaryIO, path: Path | None, stack: ExitStack) -> Document:
    head = stream.read(_HEAD)
    if not head:
        raise FileError("The file is empty. Scan or copy it again.")
    if (kind := format_of(head)) == "TIFF":
        return TiffDocument(stream)
    if kind == "JPEG":
        return JpegDocument(stream)
    if kind:
        return FramesDocument(open_image(stream, kind), kind)
    if _PDF in head:
        from fstextract.files.pdf import PdfDocument  # PDFium takes a while to load

        return stack.enter_context(closing(PdfDocument(stream)))
    if not (segmentation := read_segmentation(stream)):
        raise unknown_format()
    if path is None:
        raise FileError("This is PAGE or ALTO, whose image can't be looked for here. Give the image itself.")
    return SegmentedDocument(segmentation, segmentation.image_beside(path), stack)


class SegmentedDocument(Document):
    """The image that a PAGE or ALTO file names, with that file's lines."""

    def __init__(self, segmentation: Segmentation, image_path: Path, stack: ExitStack) -> None:
        try:
            file = stack.enter_context(open_scan_file(image_path, alone=True))
        except FileError as error:
            raise type(error)(f"Its image, {image_path.name}, can't be read. {error}") from None
        self.image, self.image_stream = file.document, file.stream
        self.image_path, self._pages = image_path, segmentation.pages
        self.page_count = len(self._pages)

    def image_page(self, number: int) -> int:
        if self.page_count == self.image.page_count == 1:  # its number is then its place in a book
            return 1
        if not 1 <= (wanted := self._pages[number - 1].number) <= self.image.page_count:
            raise FileError(f"Its image, {self.image_path.name}, has no page {wanted}. Export a file a page.")
        return wanted

    def scan(self, number: int) -> Scan:
        scan = self.image.scan(self.image_page(number))
        height, width = scan.grey.shape
        orientation = self.image.orientation if isinstance(self.image, JpegDocument) else None
        return replace(scan, lines=self._pages[number - 1].lines_on(width, height, orientation))


class LastDocument:
    """Keeps a file open from one page to the next: opening it afresh for each would take quadratic time."""

    def __init__(self) -> None:
        self._stack, self._open = ExitStack(), dict[tuple[str, Stamp | None, str | None], Document]()

    def open(self, path: str, alone: bool = False, digest: str | None = None) -> Document:
        if (key := (path, stamp_of(path), digest)) not in self._open:  # a scanner may use a name again
            self.close()
            self._open[key] = self._stack.enter_context(open_document(path, alone, digest))
        return self._open[key]

    def close(self) -> None:
        self._open.clear()
        self._stack.close()
