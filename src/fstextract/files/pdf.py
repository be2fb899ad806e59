"""PDF pages, rendered by PDFium."""

import io
import re
import threading
from contextlib import closing
from typing import BinaryIO

import pypdfium2
from pypdfium2 import raw

from fstextract.core.errors import FileError
from fstextract.files.limits import check_pages, check_pixels
from fstextract.files.pdf_images import is_damaged
from fstextract.files.pixels import scan_of
from fstextract.files.scan import Document, Scan

DPI = 200
MOST_DRAWN = 16e6  # pixels: A2 fits, and a page declared metres wide is drawn smaller
ENOUGH_DRAWN = 1e6  # a scan on a page declared tiny is drawn larger, up to this
_PAGES_AN_OPENING = 32  # PDFium keeps every stream that it has read until the document closes
_TAIL = 1 << 16  # bytes
PDFIUM = threading.Lock()  # it may only be in one thread at a time, even on different documents
_DAMAGED = "The PDF is damaged. Export or scan it again."
_REFUSALS = {
    raw.FPDF_ERR_PASSWORD: "The PDF needs a password. Save a copy without one.",
    raw.FPDF_ERR_SECURITY: "The PDF is locked by a certificate or a rights server. Save an unprotected copy.",
}


class PdfDocument(Document):
    """Everything of PDFium's is closed under the lock, since the garbage collector would close it outside."""

    def __init__(self, stream: BinaryIO) -> None:
        if _is_cut_short(stream):
            raise FileError("The PDF is truncated. Copy or scan it again.")
        self._stream, self._drawn = stream, 0
        with PDFIUM:
            self._pdf = self._open()
            self.page_count = len(self._pdf)
        try:
            check_pages(self.page_count)
        except FileError:
            self.close()
            raise

    def close(self) -> None:
        with PDFIUM:
            self._pdf.close()

    def scan(self, number: int) -> Scan:
        with PDFIUM:
            self._drawn += 1
            if self._drawn % _PAGES_AN_OPENING == 0:
                used, self._pdf = self._pdf, self._open()
                used.close()
            try:
                with closing(self._pdf[number - 1]) as page:
                    return _drawn(page)
            except (pypdfium2.PdfiumError, ValueError, ArithmeticError):
                raise FileError(f"Page {number} of the PDF is damaged. Export or scan it again.") from None

    def _open(self) -> pypdfium2.PdfDocument:
        try:
            pdf = pypdfium2.PdfDocument(self._stream)
            if pdf.init_forms():  # or values typed into a form are not drawn
                raw.FPDF_RemoveFormFieldHighlight(pdf.formenv)
        except pypdfium2.PdfiumError as error:
            raise FileError(_REFUSALS.get(error.err_code, _DAMAGED)) from None
        return pdf


def _is_cut_short(stream: BinaryIO) -> bool:
    """PDFium would rebuild such a file, and draw the missing scans as blank pages."""
    end, tail = stream.seek(0, io.SEEK_END), b""
    while end and not tail:  # some scanners pad a file with zeros
        start = max(end - _TAIL, 0)
        stream.seek(max(start - _TAIL, 0))
        tail, end = stream.read(min(end, 2 * _TAIL)).rstrip(b"\0"), max(start - _TAIL, 0)
    last = max(tail.rfind(b"startxref"), tail.rfind(b"%%EOF"))
    return last < 0 or re.search(rb"\d\s+obj\b", tail[last:]) is not None


def _drawn(page: pypdfium2.PdfPage) -> Scan:
    images = []
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        images.append(size := image.get_px_size())
        check_pixels(*size)
        if is_damaged(image):
            raise FileError("An image in the PDF is damaged. Export or scan it again.")
    width, height = (max(side * DPI / 72, 1) for side in page.get_size())
    scanned = max((across * down for across, down in images), default=0)
    pixels = min(width * height, MOST_DRAWN)
    if min(scanned, ENOUGH_DRAWN) > 2 * pixels:
        pixels = min(scanned, ENOUGH_DRAWN)
    scale = max((width * height / pixels) ** 0.5, max(width, height) / 30_000)
    # The size is rounded up, and one pixel too many would blur a scan made at 200 dpi.
    with closing(page.render(scale=DPI / 72 / scale * (1 - 1e-6))) as bitmap:
        return scan_of(bitmap.to_pil(), scale)
