"""The scans as one PDF, with each value as invisible text on its ink, under a highlight."""

import ctypes
import io
import textwrap
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

import pypdfium2
from pypdfium2 import PdfDocument, PdfMatrix, PdfPage, raw

from fstextract.core.alphabet import unaccented
from fstextract.core.images import Box
from fstextract.core.results import FieldResult, PageResult
from fstextract.files import pdf as scanned
from fstextract.files.scan import Picture
from fstextract.output.archive.originals import Copies, Original, by_file, original_of
from fstextract.output.archive.sheets import archived_fields
from fstextract.output.formats import printable
from fstextract.output.guarding import OUR_PDF

SURE_COLOUR, DOUBTFUL_COLOUR = (150, 240, 160), (255, 205, 120)
JPEG_QUALITY = 95
_A4 = 595, 842  # points
_GRID = 10**6  # PDFium maps whole device pixels only
_DESCENT, _BODY = 0.2, 1.0  # of Helvetica at size 1
_SIDEWAYS = 1.5  # a value this much taller than wide is on a page that was fed sideways
_TRAILER = 64  # bytes, which hold the last `startxref`


def write_pdf(results: Iterable[PageResult], copies: Copies, path: Path) -> None:
    with scanned.PDFIUM:
        pdf = PdfDocument.new()
    try:
        for pages in by_file(results):
            if pages[0].error:
                _add_notices(pdf, [_failure(page) for page in pages])
            else:
                with original_of(pages, copies) as original:
                    _add_document(pdf, original, pages)
        if not len(pdf):
            _add_notices(pdf, ["No page was read."])
        with scanned.PDFIUM:
            pdf.save(whole := io.BytesIO())  # PDFium would swallow a full disk's error
    finally:
        with scanned.PDFIUM:
            pdf.close()
    # PDFium can't set a producer. A comment here moves nothing that the file points to.
    data = whole.getbuffer()
    before, keyword, after = bytes(data[-_TRAILER:]).rpartition(b"startxref")
    with path.open("wb") as stream:
        stream.writelines([data[:-_TRAILER], before, OUR_PDF, keyword, after])


def _add_document(pdf: PdfDocument, original: Original, pages: list[PageResult]) -> None:
    first, document = len(pdf), original.document
    if isinstance(document, scanned.PdfDocument):
        document.copy_pages(original.numbers, pdf)
    for index, (result, number) in enumerate(zip(pages, original.numbers, strict=True), first):
        picture = None if isinstance(document, scanned.PdfDocument) else document.picture(number)
        with scanned.PDFIUM:
            if picture:
                _add_picture(pdf, picture, original.path)
            with closing(pdf[index]) as page:
                width, height = picture.image.size if picture else (side * scanned.DPI / 72 for side in page.get_size())
                for field in archived_fields(result):
                    for index, box in enumerate(field.boxes or [field.box]):
                        _mark(page, field, box, None if index else field.value, (width, height))
                page.gen_content()


def _add_picture(pdf: PdfDocument, picture: Picture, path: Path) -> None:
    image, dpi = picture.image, picture.dpi or scanned.DPI
    if image.mode == "1":  # Pillow packs it as a fax, where PDFium would make it grey
        image.save(packed := io.BytesIO(), "PDF", resolution=dpi)
        with closing(PdfDocument(packed)) as fax:
            pdf.import_pages(fax)
        return
    width, height = (side * 72 / dpi for side in image.size)
    with closing(pdf.new_page(width, height)) as page:
        drawn = pypdfium2.PdfImage.new(pdf)
        if image.format in ("JPEG", "MPO"):
            drawn.load_jpeg(path, inline=True)
        elif picture.is_photograph:
            image.save(jpeg := io.BytesIO(), "JPEG", quality=JPEG_QUALITY)
            drawn.load_jpeg(io.BytesIO(jpeg.getvalue()), inline=True)
        else:
            with closing(pypdfium2.PdfBitmap.from_pil(image)) as bitmap:
                drawn.set_bitmap(bitmap)
        drawn.set_matrix(PdfMatrix().scale(width, height))
        page.insert_obj(drawn)
        page.gen_content()


def _mark(page: PdfPage, field: FieldResult, box: Box, value: str | None, size: tuple[float, float]) -> None:
    """`size` is the page's, in the units of the box."""
    (left, top, right, bottom), (width, height) = box, size
    if right <= left or bottom <= top:  # a person added it, and drew no box
        left, top, right, bottom = 0, 0, round(width / 8), round(width / 50)
    ring = [(left, bottom), (right, bottom), (right, top), (left, top)]
    if bottom - top > _SIDEWAYS * (right - left) and len(field.text) > 2:
        ring = ring[1:] + ring[:1]
    start, end, above_end, above_start = (_on_page(page, x / width, y / height) for x, y in ring)
    if value:
        text = _text(page, value)
        raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
        bounds = [ctypes.c_float() for _ in range(4)]
        raw.FPDFPageObj_GetBounds(text, *bounds)
        along, up = (end - start) / max(bounds[2].value, 0.1), (above_start - start) / _BODY
        origin = start + _DESCENT * up
        raw.FPDFPageObj_Transform(text, along.real, along.imag, up.real, up.imag, origin.real, origin.imag)
        raw.FPDFPage_InsertObject(page, text)
    _highlight(page, field, [above_start, above_end, start, end])


def _highlight(page: PdfPage, field: FieldResult, quad: list[complex]) -> None:
    note = raw.FPDFPage_CreateAnnot(page, raw.FPDF_ANNOT_HIGHLIGHT)
    xs, ys = [point.real for point in quad], [point.imag for point in quad]
    raw.FPDFAnnot_SetRect(note, raw.FS_RECTF(min(xs), max(ys), max(xs), min(ys)))
    raw.FPDFAnnot_AppendAttachmentPoints(
        note, raw.FS_QUADPOINTSF(*(n for each in quad for n in (each.real, each.imag)))
    )
    colour = DOUBTFUL_COLOUR if field.status == "review" else SURE_COLOUR
    raw.FPDFAnnot_SetColor(note, raw.FPDFANNOT_COLORTYPE_Color, *colour, 255)
    raw.FPDFAnnot_SetStringValue(
        note, b"Contents", _wide(f"{field.name or field.field}: {field.value or '?'} ({field.status})")
    )
    raw.FPDFPage_CloseAnnot(note)


def _failure(result: PageResult) -> str:
    return f"{result.file}{f', page {result.page}' if result.page else ''}: {result.error}"


def _add_notices(pdf: PdfDocument, messages: list[str]) -> None:
    """A page in the place of each that failed, so that no letter vanishes from the archive unseen."""
    for message in messages:
        with scanned.PDFIUM, closing(pdf.new_page(*_A4)) as page:
            for number, line in enumerate(textwrap.wrap(message, 80)):
                raw.FPDFPageObj_Transform(text := _text(page, line), 11, 0, 0, 11, 60, _A4[1] - 80 - 16 * number)
                raw.FPDFPage_InsertObject(page, text)
            page.gen_content()


def _text(page: PdfPage, text: str) -> Any:
    """A standard font has the characters of Windows-1252 alone."""
    spelt = "".join(each if each.encode("cp1252", "ignore") else unaccented(each) for each in printable(text))
    written = raw.FPDFPageObj_NewTextObj(page.pdf, b"Helvetica", 1.0)
    raw.FPDFText_SetText(written, _wide(spelt.encode("cp1252", "replace").decode("cp1252") or "?"))
    return written


def _wide(text: str) -> Any:
    data = (printable(text) + "\0").encode("utf-16-le")
    return (ctypes.c_ushort * (len(data) // 2)).from_buffer_copy(data)


def _on_page(page: PdfPage, across: float, down: float) -> complex:
    """From fractions of the page as it is shown, whatever its /Rotate and crop box."""
    x, y = ctypes.c_double(), ctypes.c_double()
    raw.FPDF_DeviceToPage(page, 0, 0, _GRID, _GRID, 0, round(across * _GRID), round(down * _GRID), x, y)
    return complex(x.value, y.value)
