"""Open whatever the caller has: a path, bytes, a PIL image or an array."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, Protocol

import numpy as np
from PIL import Image

from fstextract.core.errors import FileError
from fstextract.core.images import Array, Grey
from fstextract.files.images import ImageDocument

Source = str | os.PathLike[str] | bytes | Image.Image | Array


class Document(Protocol):
    @property
    def page_count(self) -> int: ...

    def page(self, number: int) -> Grey:
        """The page as a viewer shows it, counting from 1."""


@contextmanager
def open_document(source: Source) -> Iterator[Document]:
    """Raises FileError, without the file's name, which the caller knows better. Content decides the format."""
    with ExitStack() as stack:
        if isinstance(source, np.ndarray):
            yield ImageDocument.from_array(source)
        elif isinstance(source, Image.Image):
            yield ImageDocument(source, whole_file=False)
        else:
            stream = io.BytesIO(source) if isinstance(source, bytes) else stack.enter_context(_opened(Path(source)))
            head = stream.read(1024)
            stream.seek(0)
            if not head:
                raise FileError("The file is empty. Scan or copy it again.")
            if head.lstrip().startswith(b"%PDF") or b"\n%PDF-" in head:
                from fstextract.files.pdf import PdfDocument  # PDFium takes a while to load

                yield stack.enter_context(PdfDocument(stream))
            else:
                yield ImageDocument.from_stream(stream)


def _opened(path: Path) -> BinaryIO:
    try:
        stream = path.open("rb")
    except FileNotFoundError:
        raise FileError("There is no such file. Check the path.") from None
    except IsADirectoryError:
        raise FileError("This is a folder. Name the files in it, as in scans/*.png.") from None
    except OSError as error:
        raise FileError(f"{error.strerror}. Check the path and its permissions.") from None
    if stream.seekable():
        return stream
    with stream:
        return io.BytesIO(stream.read())
