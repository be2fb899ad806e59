"""What we add to a PDF's page: each value as invisible text on its ink, under a highlight; or a notice."""

import textwrap
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

from pikepdf import Array, Dictionary, Matrix, Name, Page, Pdf

from fstextract.core.images import Box
from fstextract.core.results import FieldResult
from fstextract.output.archive.pdf_pages import listed
from fstextract.output.archive.sheets import CREATOR
from fstextract.output.formats import printable

SURE_COLOUR, DOUBTFUL_COLOUR = (150, 240, 160), (255, 205, 120)
_LAYER = "/FstextractText"
_ADVANCE, _DESCENT = 0.6, 0.2  # of Courier at size 1
_WIDTH, _GLYPH_BOX = 600, (0, -200, 600, 800)  # the same, in a font's thousandths
_SIDEWAYS = 1.5  # a value this much taller than wide is on a page that was fed sideways
_CORNER = 0, 0, 200, 32  # for a field that a person added, and drew no box for
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Block def /CMapType 2 def
1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfrange <00> <ff> <{}> endbfrange
endcmap CMapName currentdict /CMap defineresource pop end end"""


class Marker:
    """Marking a page again replaces its marks."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf, self._font = pdf, cache(self._new_font)
        self._before, self._after = pdf.make_stream(b"q\n"), pdf.make_stream(f"\nQ {_LAYER} Do".encode())

    def mark(self, page: Page, fields: Sequence[FieldResult], to_page: Matrix) -> None:
        texts, notes = [], []
        for field in fields:
            for index, box in enumerate(field.boxes or [field.box]):
                start, end, above_end, above_start = (complex(*to_page.transform(xy)) for xy in _ring(box, field))
                if text := "" if index else printable(field.value or ""):
                    along, up = (end - start) / (_ADVANCE * len(text)), above_start - start
                    texts.append((text, (along, up, start + _DESCENT * up)))
                notes.append(_highlight(field, [above_start, above_end, start, end]))
        self._lay(page, texts, notes, is_visible=False)

    def notice(self, page: Page, message: str) -> None:
        """Also as a note, which a viewer shows in a font of its own, for letters that its Courier lacks."""
        top, message = float(page.mediabox[3]) - 80, printable(message)
        lines = [(line, (10, 10j, complex(60, top - 15 * n))) for n, line in enumerate(textwrap.wrap(message, 80))]
        note = Dictionary(Subtype=Name.Text, Rect=[60, top + 20, 80, top + 40], Contents=message)
        self._lay(page, lines, [note], is_visible=True)

    def _lay(self, page: Page, texts: list[tuple[str, Any]], notes: list[Dictionary], is_visible: bool) -> None:
        fonts, code = {}, [f"BT {0 if is_visible else 3} Tr"]
        for text, axes in texts:
            code.append(" ".join(f"{each.real:f} {each.imag:f}" for each in axes) + " Tm")
            for block, run in groupby(map(ord, text), lambda point: point >> 8):
                fonts[f"/F{block}"] = self._font(block, is_blank=block > 0 and not is_visible)
                code.append(f"/F{block} 1 Tf <{bytes(point & 255 for point in run).hex()}> Tj")
        layer = self._pdf.make_stream(
            "\n".join([*code, "ET"]).encode(), Type=Name.XObject, Subtype=Name.Form, BBox=list(page.mediabox),
            Resources=Dictionary(Font=Dictionary(fonts)),
        )  # fmt: skip
        resources = _own(page.obj.get("/Resources"))  # pages may share them
        if _LAYER not in (drawn := _own(resources.get("/XObject"))):
            page.Contents = Array([self._before, *listed(page.obj.get("/Contents")), self._after])
        page.Resources = Dictionary(resources | {"/XObject": Dictionary(drawn | {_LAYER: layer})})
        others = [each for each in listed(page.obj.get("/Annots")) if _own(each).get("/T") != CREATOR]
        for note in notes:
            note.Type, note.T = Name.Annot, CREATOR
        page.Annots = Array([*others, *map(self._pdf.make_indirect, notes)])

    def _new_font(self, block: int, is_blank: bool) -> Any:
        """Of 256 characters of Unicode. A blank one has its own glyphs: PDFium drops those that its Courier lacks."""
        first = block << 8
        names = [Name(f"/u{point:X}" if point >> 16 else f"/uni{point:04X}") for point in range(first, first + 256)]
        font = Dictionary(
            Type=Name.Font, FirstChar=0, LastChar=255, Widths=[_WIDTH] * 256,
            Encoding=Dictionary(Type=Name.Encoding, Differences=[0, *names]) if block else Name.WinAnsiEncoding,
            ToUnicode=self._pdf.make_stream(_TO_UNICODE.format(chr(first).encode("utf-16-be").hex()).encode()),
        )  # fmt: skip
        if is_blank:
            glyph = self._pdf.make_stream(f"{_WIDTH} 0 {' '.join(map(str, _GLYPH_BOX))} d1".encode())
            font.Subtype, font.FontBBox, font.FontMatrix = Name.Type3, _GLYPH_BOX, [0.001, 0, 0, 0.001, 0, 0]
            font.CharProcs = Dictionary({str(name): glyph for name in names})
        else:
            font.Subtype, font.BaseFont = Name.Type1, Name.Courier
        return self._pdf.make_indirect(font)


def _ring(box: Box, field: FieldResult) -> list[tuple[float, float]]:
    """From the start of the baseline, along it and round."""
    left, top, right, bottom = box if box[0] < box[2] and box[1] < box[3] else _CORNER
    ring: list[tuple[float, float]] = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return ring[1:] + ring[:1] if bottom - top > _SIDEWAYS * (right - left) and len(field.text) > 2 else ring


def _highlight(field: FieldResult, quad: list[complex]) -> Dictionary:
    xs, ys = [point.real for point in quad], [point.imag for point in quad]
    return Dictionary(
        Subtype=Name.Highlight,
        Rect=[min(xs), min(ys), max(xs), max(ys)],
        QuadPoints=[number for point in quad for number in (point.real, point.imag)],
        C=[level / 255 for level in (DOUBTFUL_COLOUR if field.status == "review" else SURE_COLOUR)],
        Contents=printable(f"{field.name or field.field}: {field.value or '?'} ({field.status})"),
    )


def _own(entry: Any) -> dict[str, Any]:
    return dict(entry.items()) if isinstance(entry, Dictionary) else {}
