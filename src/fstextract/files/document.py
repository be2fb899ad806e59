"""Open whatever the caller has: a path, bytes, a PIL image or an array."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array
from fstextract.files.folders import Stamp, stamp_of
from fstextract.files.images import ImageDocument, WebPDocument, format_of, open_image, unknown_format
from fstextract.files.scan import Document
from fstextract.files.tiff import TiffDocument

Source = str | os.PathLike[str] | bytes | Image.Image | Array
_PDF, _HEAD = b"%PDF-", 1024  # viewers allow a kilobyte of anything before a PDF


@contextmanager
def open_document(source: Source) -> Iterator[Document]:
    """Raises FileError, without the file's name, which the caller knows better. Content decides the format."""
    if isinstance(source, np.ndarray):
        yield ImageDocument.from_array(source)
    elif isinstance(source, Image.Image):
        yield ImageDocument(source)
    else:
        with ExitStack() as stack:
            try:
                document = _document_in(_stream(source, stack), stack)
            except FileNotFoundError:
                raise FileError("There is no such file. Check the path.") from None
            except IsADirectoryError:
                raise FileError("This is a folder. Name a file in it.") from None
            except OSError as error:
                raise FileError(f"{error.strerror}. Check the path and its permissions.") from None
            yield document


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


def _document_in(stream: BinaryIO, stack: ExitStack) -> Document:
    head = stream.read(_HEAD)
    if not head:
        raise FileError("The file is empty. Scan or copy it again.")
    if (kind := format_of(head)) == "TIFF":
        return TiffDocument(stream)
    if kind == "WebP":
        return WebPDocument(stream)
    if kind:
        return ImageDocument(open_image(stream, kind), kind)
    if _PDF in head:
        from fstextract.files.pdf import PdfDocument  # PDFium takes a while to load

        return stack.enter_context(closing(PdfDocument(stream)))
    raise unknown_format()


class LastDocument:
    """Keeps a file open from one page to the next: opening it afresh for each would take quadratic time."""

    def __init__(self) -> None:
        self._stack, self._open = ExitStack(), dict[tuple[str, Stamp | None], Document]()

    def open(self, path: str) -> Document:
        if (key := (path, stamp_of(path))) not in self._open:  # a scanner may use a name again
            self.close()
            self._open[key] = self._stack.enter_context(open_document(path))
        return self._open[key]

    def close(self) -> None:
        self._open.clear()
        self._stack.close()
