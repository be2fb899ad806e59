"""Real blank forms, taken apart into print, rules and tints, and filled in."""

import ctypes
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import Any

import cv2
import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from fstextract.core.images import Array, Box, Grey
from fstextract.segment.channels import Area, Shape
from fstextract.segment.strip import Track, window
from fstextract.training.synthesis.pages.press import DARK, Press
from fstextract.training.synthesis.pages.sheet import Plate, Sheet, Unknown
from fstextract.training.synthesis.pages.stock import Stock

_LEADERS = "._…"
_LIGHTEST_DARK = 135  # of a tint that has light print on it


def fill_blank_form(stock: Stock, sheet: Sheet, rng: Random, scale: float) -> Press:
    """`scale` is pixels a point. A sheet that is smaller than the page gets a part of it."""
    row = rng.choices(stock.forms, stock.form_weights)[0]
    with pdfium.PdfDocument(stock.form_folder / row["file"]) as document:
        page = document[row["page"] - 1]
        spare = (
            round(side * scale) - room for side, room in zip(page.get_size(), (sheet.width, sheet.height), strict=True)
        )
        corner = np.array([rng.randint(*sorted((0, each))) for each in spare])
        characters = list(_characters(page, scale, corner))
        whole = _rendered(page, scale, corner, sheet)
        for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
            raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
        pictures = [each.get_bounds() for each in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE], 1)]
        _separate(sheet, whole, _rendered(page, scale, corner, sheet))
        for left, bottom, right, top in pictures:
            box = np.array([left, page.get_height() - top, right, page.get_height() - bottom]) * scale - np.tile(
                corner, 2
            )
            sheet.doubt(~Unknown(0), tuple(box))
    _label_print(sheet, characters)
    _label_rules(sheet, scale)
    sheet.unknown |= np.uint8(Unknown.TABLES | Unknown.BOXES)
    sheet.unknown[sheet.shapes[Shape.PRINT_LINE] > 0] &= np.uint8(~Unknown.BOXES)
    press = Press(stock, sheet, rng, 6.5 * scale, scale * rng.uniform(7.5, 15))
    for field in row["fields"]:
        left, top, right, bottom = box = tuple(
            (np.array(field["box"]) * scale - np.tile(corner, 2)).round().astype(int).tolist()
        )
        if (
            right > 0
            and left < sheet.width
            and top > 0
            and bottom < sheet.height
            and min(right - left, bottom - top) > 4
        ):
            sheet.label = f"{field['tooltip'] or ''} {field['name'] or ''}"
            _fill(press, field, box)
    return press


def _rendered(page: Any, scale: float, corner: Array, sheet: Sheet) -> Grey:
    ink = 255 - page.render(scale, grayscale=True, may_draw_forms=False, draw_annots=False).to_numpy()
    return 255 - window(ink.reshape(ink.shape[:2]), *corner, *np.add(corner, (sheet.width, sheet.height)))


def _characters(page: Any, scale: float, corner: Array) -> Iterator[tuple[str, Array, float, bool]]:
    """Each with its box, the y of its baseline, and whether it is upright."""
    text, (x0, _, _, y0) = page.get_textpage(), page.get_cropbox()
    x, y = ctypes.c_double(), ctypes.c_double()
    for index in range(text.count_chars()):
        if not (character := chr(raw.FPDFText_GetUnicode(text, index))).isspace():
            left, bottom, right, top = text.get_charbox(index)
            raw.FPDFText_GetCharOrigin(text, index, x, y)
            box = np.array([left - x0, y0 - top, right - x0, y0 - bottom]) * scale - np.tile(corner, 2)
            is_upright = not page.get_rotation() and np.cos(raw.FPDFText_GetCharAngle(text, index)) > 0.9
            yield character, box, (y0 - y.value) * scale - corner[1], is_upright


def _separate(sheet: Sheet, whole: Grey, bare: Grey) -> None:
    """`bare` is the page without its text."""
    tint = cv2.morphologyEx(255 - bare, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
    lighter, darker = cv2.subtract(whole, bare), cv2.subtract(bare, whole)
    is_dark = (tint > _LIGHTEST_DARK) | ((tint > 60) & (cv2.dilate(lighter, np.ones((41, 121), np.uint8)) > 50))
    sheet.plates[Plate.PRINT] = cv2.max(
        cv2.divide(darker, cv2.max(bare, 60), scale=255), cv2.divide(lighter, cv2.max(tint, 60), scale=255)
    )
    sheet.plates[Plate.RULES] = cv2.subtract(255 - bare, tint)
    sheet.plates[Plate.TINT] = np.where(is_dark, np.maximum(tint, DARK), np.minimum(tint, 110))


def _label_print(sheet: Sheet, characters: list[tuple[str, Array, float, bool]]) -> None:
    """Leaders and box-like signs go to the rules. The rest is joined into lines."""
    runs: list[list[tuple[str, Array, float]]] = []
    for index, (character, box, baseline, is_upright) in enumerate(characters):
        neighbours = [each[0] for each in characters[max(index - 2, 0) : index + 3]]
        is_leader = character == "_" or (character in _LEADERS and neighbours.count(character) > 2)
        if box[2] < 0 or box[3] < 0 or box[0] > sheet.width or box[1] > sheet.height:
            continue
        if is_leader or ord(character) > 0x2400:
            _to_rules(sheet, tuple(np.add(box, (-1, -1, 1, 1))))
        elif not is_upright:
            sheet.doubt(Unknown.LINES, tuple(np.add(box, (-4, -4, 4, 4))))
        else:
            size = max((each[2] - each[1][1] for each in runs[-1][-6:]), default=0) if runs else 0
            if (
                not runs
                or abs(baseline - runs[-1][-1][2]) > 0.5 * size + 1
                or not -size < box[0] - runs[-1][-1][1][2] < 1.3 * size + 2
            ):
                runs.append([])
            runs[-1].append((character, box, baseline))
            if character.isdigit():
                sheet.fill(sheet.areas[Area.DIGITS], tuple(np.add(box, (-2, -2, 2, 2))))
    for run in runs:
        left, right = round(run[0][1][0]), round(run[-1][1][2])
        size, baseline = np.percentile([each[2] - each[1][1] for each in run], 90), np.median([each[2] for each in run])
        if (
            size > 2
            and right > left
            and window(sheet.plates[Plate.PRINT], left, round(baseline - size), right, round(baseline)).any()
        ):
            sheet.line(Shape.PRINT_LINE, Track(left, np.full(right - left, baseline - 0.43 * size), size))


def _label_rules(sheet: Sheet, scale: float) -> None:
    marks = (sheet.plates[Plate.RULES] > 30).view(np.uint8)
    dotted = cv2.morphologyEx(marks, cv2.MORPH_CLOSE, np.ones((1, round(4 * scale) | 1), np.uint8))
    level = cv2.morphologyEx(dotted, cv2.MORPH_OPEN, np.ones((1, round(18 * scale) | 1), np.uint8))
    upright = cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones((round(11 * scale) | 1, 1), np.uint8))
    for shape, runs in (Shape.RULE, level), (Shape.WALL, upright):
        sheet.shapes[shape] = 255 * cv2.dilate(runs, np.ones((3, 3), np.uint8))[::2, ::2]
    # Lettering that was drawn as outlines is among what is left.
    rest = (
        cv2.blur(255 * (marks > cv2.dilate(level | upright, np.ones((3, 3), np.uint8))).view(np.uint8), (21, 11)) > 45
    )
    sheet.unknown[cv2.dilate(rest.view(np.uint8), np.ones((11, 15), np.uint8))[::2, ::2] > 0] |= np.uint8(~Unknown(0))


def _to_rules(sheet: Sheet, box: tuple[float, ...]) -> None:
    left, top, right, bottom = (max(round(edge), 0) for edge in box)
    printed, rules = (sheet.plates[plate, top:bottom, left:right] for plate in (Plate.PRINT, Plate.RULES))
    np.maximum(rules, printed, out=rules)
    printed[:] = 0


def _fill(press: Press, field: dict[str, Any], box: Box) -> None:
    sheet, (left, top, right, bottom) = press.sheet, box
    near = left - 3, top - 3, right + 3, bottom + 3
    walls = np.linspace(left, right, (field["cells"] or 1) + 1).round().astype(int).tolist()
    is_drawn = [
        window(sheet.plates[Plate.RULES], x - 2, top + 3, x + 3, bottom - 2).max(initial=0) > 30 for x in walls[1:-1]
    ]
    if field["kind"] == "tick" and 0.7 < (right - left) / (bottom - top) < 1.4:
        _to_rules(sheet, near)
        if not window(sheet.plates[Plate.RULES], *near).any():
            press.frame(box, is_traced=False)
        for shape in Shape.WALL, Shape.PRINT_LINE:
            sheet.fill(sheet.shapes[shape], near, 0)
        press.tick(box)
    elif field["kind"] == "comb" and len(is_drawn) > 1 and np.mean(is_drawn) > 0.7:
        cells = [(start, top, end, bottom) for start, end in pairwise(walls)]
        for shape in Shape.WALL, Shape.RULE:
            sheet.fill(sheet.shapes[shape], near, 0)
        for cell in cells:
            sheet.middle_of(Shape.COMB_CELL, cell)
        press.fill_cells(cells)
    elif field["kind"] != "tick":
        press.fill_in((left, max(top, bottom - 3 * press.scribe.size), right, bottom), field["kind"] == "signature")
        if (
            right - left < 4 * (bottom - top)
            or window(sheet.plates[Plate.RULES], left + 4, top + 4, right - 4, max(bottom - 3, top + 5)).any()
        ):
            return
    else:
        return
    sheet.unknown[max(top - 3, 0) // 2 : bottom // 2 + 2, max(left - 3, 0) // 2 : right // 2 + 2] &= np.uint8(
        ~Unknown.BOXES
    )
