"""Registers, bills and score sheets: ruled, shaded or borderless, with printed or written headings."""

from collections.abc import Callable
from itertools import pairwise

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.segment.channels import Area, Shape
from fstextract.training.synthesis.pages.press import DARK, Press
from fstextract.training.synthesis.pages.sheet import Piece, Plate
from fstextract.training.synthesis.strings import fill

# What a column holds, and its width in writing sizes.
_COLUMNS = {
    "9": 1.1, "99": 1.8, "999": 2.5, "99.9": 2.8, "9.9": 2.1, ".99": 2.1, "999.9": 3.5, "9.99": 2.8, "9999": 3.3,
    "99/99/99": 6.0, "999.99": 4.3, "AX9": 2.7, "A": 1.3, "99:99": 3.6, "words": 7.0, "99 AAA 9999": 8.5, "(999)": 3.4,
    "AAX9": 4.0, "9999-99-99": 7.0,
}  # fmt: skip
_RULINGS = {"both": 9.0, "level": 1.5, "upright": 3.5, "none": 2.5, "shaded": 0.7}
_VARIETY = 7  # different entries in a column: writing each anew would take most of a page's time


def table(press: Press, left: float, right: float, y: float, bottom: float = 0.0) -> float:
    """It has a few rows, or runs down to `bottom`."""
    rng, sheet, scribe = press.rng, press.sheet, press.scribe
    ruling = rng.choices(list(_RULINGS), list(_RULINGS.values()))[0]
    has_walls, has_rules = ruling in ("both", "upright"), ruling in ("both", "level", "shaded")
    is_printed = rng.random() < 0.15
    size = press.size if is_printed else scribe.size
    forms, xs = _columns(press, left, right, size, has_walls)
    if len(forms) < 2:
        return y
    height = size * rng.choice((rng.uniform(0.95, 1.6), rng.uniform(1.4, 2.6))) * (1.3 if is_printed else 1)
    wraps = has_rules and not is_printed and rng.random() < 0.2
    height = rng.uniform(2.6, 3.6) * size if wraps else height
    count = max(int((bottom - y) / height) - 1, 3) if bottom else rng.randint(3, 8)
    heading = rng.choices(("", "print", "hand"), (2, 5, 1.5))[0]
    group = rng.choice((0, 0, 5))  # so many rows stand between two rules, or two gaps
    heights = [height * (rng.uniform(1, 1.7) if group and row % (group + 1) == group else 1) for row in range(count)]
    heights = [max(height, press.size * rng.uniform(2, 4.2))] * bool(heading) + heights
    ys = y + np.cumsum([0, *heights])
    ys = ys[: max(np.searchsorted(ys, bottom), 4)] if bottom else ys
    is_sparse = ruling == "both" and rng.random() < 0.5
    full = rng.uniform(0.25, 0.9) if is_sparse or (has_walls and rng.random() < 0.3) else rng.uniform(0.9, 1.1)
    last = rng.randint(2, len(ys)) if is_sparse else len(ys)
    numbering = rng.choice(("", "", "own", "inside")) if heading != "hand" else ""
    checking, lean = rng.choice((0, 0, 0.1)), rng.choice((0, 0, rng.uniform(0.1, 0.4)))
    numbered, figures = rng.choice((2, 3, 99, 99)), min(rng.uniform(0.35, 0.6) * height / press.size, 1.6)
    wrapping, dittos = rng.uniform(0.3, 1), rng.choice((0, 0, 0, 0.25)) * (not is_printed)
    extents, care = np.array([xs[1:], xs[:-1]], float), rng.uniform(0.03, 0.17)
    sag = rng.choice((0.08, 0.08, max(height / size / 2 - 0.5, 0) + rng.gauss(0, 0.1))) * (not wraps)  # or on the rule
    for column, (form, (start, end)) in enumerate(zip(forms, pairwise(xs), strict=True)):
        entries = _entries(press, form, end - start, is_printed, lean)
        at, is_empty = rng.choice((0.1, 0.5, 0.5, 0.9)), is_sparse and rng.random() < 0.15
        for row, (top, floor) in enumerate(pairwise(ys)):
            middle, box, inner = (top + floor) / 2, None, start
            if heading and not row:
                box = _heading(press, heading, (start, top, end, floor))
            elif numbering and column % numbered == 0:
                box = press.print_in(
                    str(row + 1 + 15 * column), start + 2, end, middle, figures, 0.5 * (numbering == "own")
                )
                inner = box[2] + 2 if numbering == "inside" and end - box[2] > 2 * size else end
            if (row or not heading) and inner < end and not is_empty and row < last:
                if rng.random() < full:
                    for line in (-0.62, 0.62) if wraps and rng.random() < wrapping else (0,):
                        piece = scribe.ditto() if rng.random() < dittos else entries()
                        x = (
                            inner
                            + (end - inner - piece.width) * at
                            + rng.gauss(0, 1.5 * care * size) * (not is_printed)
                        )
                        if is_printed:
                            box = sheet.print(piece, x, middle, size)
                        else:
                            box = scribe.write(sheet, piece, x, middle + size * (line + rng.gauss(sag, care)))
                    if box and rng.random() < checking:  # whoever checks a register ticks or underlines its entries
                        if rng.random() < 0.6:
                            scribe.tick(sheet, box[2], box[3] + 0.3 * size, 0.4 * size)
                        else:
                            scribe.flourish(sheet, box[0], box[2], box[3] + 1)
                elif full > 0.6 and rng.random() < 0.5:  # a dash
                    scribe.flourish(sheet, (inner + end - size) / 2, (inner + end + size) / 2, middle, rng.gauss(0, 1))
            if box and (row or not heading):
                extents[:, column] = min(extents[0, column], box[0]), max(extents[1, column], box[2])
    _rule(press, xs, ys, ruling, group, bool(heading))
    gutters = [xs[0], *((extents[1, :-1] + extents[0, 1:]) / 2), xs[-1]]
    edges = xs if has_walls else [max(extents[0, 0] - size, xs[0]), *gutters[1:-1], min(extents[1, -1] + size, xs[-1])]
    edges = [xs[0], *edges[1:-1], xs[-1]] if has_rules else edges
    for x in edges[1:-1]:
        sheet.trace(Shape.COLUMN_EDGE, np.array([(x, ys[0]), (x, ys[-1])]), size * (0.3 if has_walls else 0.6))
    for level in ys[1:-1]:
        sheet.trace(Shape.ROW_EDGE, np.array([(edges[0], level), (edges[-1], level)]), 0.28 * size)
    box = round(edges[0]), round(ys[0]), round(edges[-1]), round(ys[-1])
    sheet.fill(sheet.areas[Area.TABLE], box)
    sheet.tables.append((box, len(ys) - 1, len(forms)))
    return float(ys[-1]) + 1.5 * size


def _columns(press: Press, left: float, right: float, size: float, has_walls: bool) -> tuple[list[str], list[float]]:
    rng, forms, xs = press.rng, list[str](), [left]
    choices = rng.sample(list(_COLUMNS), rng.choice((1, 1, 2, 6))) + ["words"] * (rng.random() < 0.15)
    room = (
        rng.choice((rng.uniform(0.9, 1.3), rng.uniform(1.2, 2.2), rng.uniform(1.5, 3.6)))
        if has_walls
        else rng.uniform(1.15, 2)
    )
    for _ in range(rng.choice((rng.randint(2, 6), 40, 40))):
        form = rng.choice(choices)
        if (x := xs[-1] + size * (_COLUMNS[form] * room + (0.3 if has_walls else 1.3))) > right:
            break
        forms.append(form)
        xs.append(x)
    return forms, xs


def _entries(press: Press, form: str, room: float, is_printed: bool, lean: float) -> Callable[[], Piece]:
    rng, scribe, made = press.rng, press.scribe, list[Piece]()

    def entry() -> Piece:
        if len(made) < _VARIETY:
            text = (
                press.text(1)[:8]
                if form == "words"
                else fill(form[rng.random() < 0.2 and len(form) > 1 :], rng).strip("/: ")
            )
            if is_printed:
                piece = press.face.set(text, press.size)
            else:
                piece = (
                    scribe.words(min(room, 7 * scribe.size) * rng.uniform(0.5, 1))
                    if form == "words"
                    else scribe.spell(text)
                )
            widest = min(
                room * rng.uniform(0.85, 1.05), 1.15 * _COLUMNS[form] * (press.size if is_printed else scribe.size)
            )
            piece = piece if is_printed else Piece(_leaning(piece.ink, lean), piece.digits)
            made.append(piece.scaled(min(widest / piece.width, 1), 1))
            return made[-1]
        return rng.choice(made)

    return entry


def _leaning(ink: Ink, lean: float) -> Ink:
    """As a clerk's figures do, and with a heavier pen."""
    if not lean:
        return ink
    shear = np.array([[0.9, -lean, lean * len(ink) / 2 + 0.05 * ink.shape[1]], [0, 1, 0]])
    return cv2.convertScaleAbs(cv2.warpAffine(ink, shear, ink.shape[::-1]), alpha=1 + 3 * lean)


def _heading(press: Press, kind: str, box: tuple[float, ...]) -> tuple[int, int, int, int] | None:
    rng, (left, top, right, bottom) = press.rng, box
    if kind == "hand":
        piece = press.scribe.words(0.85 * (right - left))
        piece = piece.scaled(min(0.9 * (right - left) / piece.width, 1), 1)
        return press.scribe.write(press.sheet, piece, (left + right - piece.width) / 2, (top + bottom) / 2)
    found, lines = None, (-0.8, 0.8) if bottom - top > 3.3 * press.size and rng.random() < 0.6 else (0,)
    for line in lines:
        at = rng.choice((0.5, 0.5, rng.random()))
        found = press.print_in(press.text(1), left + 3, right - 3, (top + bottom) / 2 + line * press.size, 0.95, at)
    return found


def _rule(press: Press, xs: list[float], ys: np.ndarray, ruling: str, group: int, has_heading: bool) -> None:
    rng, sheet = press.rng, press.sheet
    is_open, dots, width, level = rng.random() < 0.3, press.dots * (rng.random() < 0.4), press.width, press.level
    is_by_hand, faint = rng.random() < 0.15, rng.choice((level, level, rng.randint(45, 120)))

    def line(start: tuple[float, float], end: tuple[float, float], is_main: bool, dots: float) -> None:
        press.width, press.level = (width * rng.choice((1, 1, 2)), level) if is_main else (width, faint)
        if is_by_hand:
            points = np.linspace(start, end, 6) + [(rng.gauss(0, 0.9), rng.gauss(0, 0.9)) for _ in range(6)]
            sheet.stroke(Plate.RULES, points, press.scribe.pen, press.level)
            sheet.trace(Shape.WALL if start[0] == end[0] else Shape.RULE, points)
        else:
            press.rule(start, end, 0 if is_main else dots)

    for row, y in enumerate(ys):
        is_end = row in (0, len(ys) - 1)
        is_main = (
            is_end or (has_heading and row == 1) or bool(group and (row - has_heading) % (group + 1) in (0, group))
        )
        if (ruling in ("both", "level") or (is_main and ruling == "upright")) and not (is_end and is_open):
            line((xs[0], y), (xs[-1], y), is_main, dots)
        if ruling == "shaded" and row % 2 and not is_end:
            sheet.shade((xs[0], y, xs[-1], ys[row + 1]), 45)
    for column, x in enumerate(xs) if ruling in ("both", "upright") else ():
        is_end = column in (0, len(xs) - 1)
        if not (is_end and is_open):
            line((x, ys[0]), (x, ys[-1]), is_end or rng.random() < 0.6, dots)
            if rng.random() < 0.06:
                line((x + 4, ys[0]), (x + 4, ys[-1]), False, 0)
    if ruling != "none" and has_heading and rng.random() < 0.35:
        sheet.shade((xs[0], ys[0], xs[-1], ys[1]), rng.choice((DARK, rng.randint(25, 100))))
    if ruling == "both" and rng.random() < 0.15:
        sheet.shade((xs[0], ys[1], xs[1], ys[-1]), rng.randint(25, 80))
    press.width, press.level = width, level
