"""PDF pages, rendered by PDFium."""

import threading
from typing import BinaryIO, Self

import numpy as np
import pypdfium2

from fstextract.core.errors import FileError
from fstextract.core.images import Grey

DPI = 200
MOST_PIXELS = 36_000_000  # a page declared metres wide is rendered smaller
_PDFIUM = threading.Lock()  # it may only be in one thread at a time, even on different documents


class PdfDocument:
    def __init__(self, stream: BinaryIO) -> None:
        with _PDFIUM:
            try:
                self._pdf = pypdfium2.PdfDocument(stream)
                self._pdf.init_forms()  # or values typed into a form are not drawn
                self.page_count = len(self._pdf)
            except pypdfium2.PdfiumError as error:
                if "password" in str(error).lower():
                    raise FileError("The PDF needs a password. Save a copy without one.") from None
                raise FileError("The PDF is damaged or truncated. Export or scan it again.") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with _PDFIUM:
            self._pdf.close()

    def page(self, number: int) -> Grey:
        with _PDFIUM:
            try:
                page = self._pdf[number - 1]
                width, height = page.get_size()
                bitmap = page.render(scale=min(DPI / 72, (MOST_PIXELS / max(width * height, 1)) ** 0.5))
                grey = np.array(bitmap.to_pil().convert("L"))
                bitmap.close()
                page.close()
            except (pypdfium2.PdfiumError, ValueError):
                raise FileError(f"Page {number} of the PDF is damaged. Export or scan it again.") from None
        return grey
