"""One person with one pen, who writes words, numbers and marks on a sheet."""

from functools import cached_property
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.segment.channels import Area
from fstextract.segment.ink import remove_paper
from fstextract.segment.strip import follow, window
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.pages.real_pages import RealPage
from fstextract.training.synthesis.pages.sheet import STROKE, Piece, Plate, Sheet, in_a_row
from fstextract.training.synthesis.pages.stock import Stock
from fstextract.training.synthesis.pen import inked
from fstextract.training.synthesis.phrase import SIZE
from fstextract.training.synthesis.strings import amount, field_like, fill

_WORD_SOURCES = {"page": 3.0, "pen": 3.0, "street": 1.5, "glyphs": 2.0, "font": 1.0}
_KINDS = {"words": 5.0, "field": 5.0, "short": 2.0, "one": 1.5, "address": 1.0, "email": 0.5, "spaced": 1.0}
_SHORT = "99 999 9.9 99.9 .99 A9 AA AA9 N/A -9 9/9 A+ 9999-99-99 9-9 (99) 11 111 1.1".split()  # noqa: SIM905
_STRUCK = 0.025
_STROKES_SIZE = 60  # of a capital in the stroke files


class Scribe:
    def __init__(self, stock: Stock, rng: Random, size: float) -> None:
        self._stock, self._rng, self.size = stock, rng, size
        self._hand, self._font = Hand(stock.glyphs, rng), rng.random()
        self._source = rng.choices(list(_WORD_SOURCES), list(_WORD_SOURCES.values()))[0]
        self._pen_words = rng.choice(stock.pen_writers)
        self.pen = float(np.clip(size * rng.uniform(0.04, 0.13), 0.9, 6))
        self._slope, self._gap = rng.gauss(0, 0.012), rng.uniform(0.3, 1.2)
        self._capitals = rng.random() < 0.5
        self._spelt: dict[str, Piece] = {}

    def spell(self, text: str) -> Piece:
        if text not in self._spelt:
            if self._source == "font" and (phrase := self._stock.fonts.write(text, False, Random(self._font))):
                ink, scale = phrase.ink, self.size / SIZE
            else:
                known = "".join(each for each in text if self._hand.can_write(each)).strip() or "1"
                ink, scale = self._hand.write(known).ink, self.size / self._hand.size
            self._spelt[text] = _full_strength(Piece.of(ink, text).scaled(scale, scale))
        return self._spelt[text]

    def words(self, room: float, numbers: float = 0.0) -> Piece:
        """As many as fit, and one at least. That share of them are numbers."""
        pieces, gaps, rng = list[Piece](), list[float](), self._rng
        while (left := room - sum(piece.width for piece in pieces) - sum(gaps)) > 1.5 * self.size or not pieces:
            piece = self._number() if rng.random() < numbers else self._word()
            pieces.append(_cut_to(piece, max(left, 1.5 * self.size)))
            gaps.append(self.size * self._gap * rng.uniform(0.7, 1.4))
        return in_a_row(pieces, gaps)

    def answer(self, room: float) -> Piece:
        rng = self._rng
        kind = (
            rng.choices(list(_KINDS), list(_KINDS.values()))[0]
            if room > 4 * self.size
            else rng.choice(("short", "one"))
        )
        if kind in ("words", "address"):
            piece = self.words(
                min(room * rng.uniform(0.3, 1.05), rng.uniform(4, 22) * self.size), 0.3 * (kind == "address")
            )
        elif kind == "one":
            piece = self.spell(fill(rng.choice("99991AAX"), rng))
        elif kind == "spaced":  # as if there were a comb
            letters = [self.spell(fill(form, rng)) for form in rng.choice("AA9") * rng.randint(3, 10)]
            gap = self.size * rng.uniform(0.15, 0.9)
            piece = in_a_row(letters, [gap * rng.uniform(0.7, 1.3) for _ in letters])
        elif kind == "short":
            piece = self.spell(fill(rng.choice(_SHORT), rng))
        else:
            text = self._stock.words.email(rng) if kind == "email" else field_like(rng, raised_cents=True)
            piece = self.spell(rng.choices((text, f"- {amount(rng)}", text.replace("/", " / ")), (12, 1, 1))[0])
            if rng.random() < 0.06:  # a date's slashes may be far taller than its digits, and nearly upright
                slash = self.spell("/").scaled(rng.uniform(0.3, 1), rng.uniform(1.4, 2.8))
                parts = [part for _ in range(3) for part in (slash, self.spell(fill("99", rng)))][1:]
                piece = in_a_row(parts, [rng.uniform(0.05, 0.4) * self.size] * len(parts))
            if rng.random() < 0.06:
                piece = in_a_row([self.spell("-"), piece], [rng.uniform(0.4, 1.3) * self.size])
        squeeze = float(np.clip(room / piece.width, 0.7, 1))
        return _cut_to(piece.scaled(squeeze, squeeze**0.5), room + 2 * self.size)

    def write(self, sheet: Sheet, piece: Piece, left: float, middle: float) -> Box | None:
        rng = self._rng
        ink = cv2.convertScaleAbs(piece.ink, alpha=rng.uniform(0.75, 1.1))
        slope = (self._slope + rng.gauss(0, 0.02)) * min(10 * self.size / piece.width, 1)
        box = sheet.write(Piece(ink, piece.digits), left, middle, self.size, slope)
        if box and piece.width > self.size and rng.random() < _STRUCK:
            self._strike(sheet, box, middle, slope)
        return box

    def tick(self, sheet: Sheet, x: float, y: float, side: float) -> None:
        """A mark is handwriting, and in no line."""
        rng, turns = self._rng, np.arange(0, 40, 0.5)
        fill_in = 0.45 * np.column_stack([np.sin(turns) * np.cos(turns / 7), np.sin(turns + 1.4) * np.cos(turns / 5)])
        tick, slash = (
            [(-0.4, 0), (-0.1, 0.4), (rng.uniform(0.4, 1.2), -rng.uniform(0.4, 1.2))],
            [(0.5, -0.5), (-0.5, 0.5)],
        )
        centre, reach = np.array([x, y]) + [rng.gauss(0, 0.12 * side) for _ in "xy"], side * rng.uniform(0.7, 1.5)
        for stroke in rng.choices(([tick], [slash, [(-0.5, -0.5), (0.5, 0.5)]], [slash], [fill_in]), (5, 5, 0.5, 3))[0]:
            shaken = np.array(stroke) + [(rng.gauss(0, 0.06), rng.gauss(0, 0.06)) for _ in stroke]
            sheet.stroke(Plate.HAND, centre + reach * shaken, self.pen)

    def ring(self, sheet: Sheet, box: Box) -> None:
        rng, (left, top, right, bottom) = self._rng, box
        turns = rng.uniform(0, 7) + np.linspace(0, rng.uniform(5.8, 7.5), 40)
        radii = np.array([right - left, bottom - top]) / 2 + (bottom - top) * rng.uniform(0.1, 0.6)
        points = (
            np.column_stack([np.cos(turns), np.sin(turns)])
            * radii
            * np.linspace(1, rng.uniform(0.85, 1.2), 40)[:, None]
        )
        sheet.stroke(Plate.HAND, np.add(points, ((left + right) / 2, (top + bottom) / 2)), self.pen)

    def flourish(self, sheet: Sheet, left: float, right: float, y: float, rise: float = 0.0) -> None:
        """A long stroke: it underlines, fills the rest of a blank, or voids it."""
        along = np.linspace(0, 1, 12)
        ys = y - rise * along + self._rng.gauss(0, 0.015) * (right - left) * np.sin(np.pi * along)
        sheet.stroke(Plate.HAND, np.column_stack([left + (right - left) * along, ys]), self.pen)

    def ditto(self) -> Piece:
        rng, ink = self._rng, np.zeros((round(2 * self.size), round(self.size)), np.uint8)
        stroke = np.array([(0.3, 1 - (half := rng.uniform(0.12, 0.25))), (rng.uniform(0.2, 0.35), 1 + half)])
        strokes = [(self.size * np.add(stroke, (aside, 0))).astype(np.int32) for aside in (0, rng.uniform(0.2, 0.35))]
        return Piece.of(cv2.polylines(ink, strokes, False, 255, max(round(self.pen - 0.6), 1), cv2.LINE_AA), "")

    def signature(self, room: float) -> Piece:
        rng, word = self._rng, self._inked(self._rng.choice(self._rng.choice(self._stock.pen_writers)).strokes, "")
        ink = word.scaled(min(rng.uniform(0.8, 1.6), room / word.width), rng.uniform(1, 1.9)).ink
        turns = np.linspace(0, rng.uniform(4, 16), 60)
        loops = np.column_stack(
            [0.5 + 0.48 * np.sin(turns * rng.uniform(0.3, 1)), 0.5 + 0.25 * np.sin(turns + rng.random())]
        )
        cv2.polylines(
            ink, [(loops * ink.shape[::-1]).astype(np.int32)], False, 255, max(round(self.pen - 0.6), 1), cv2.LINE_AA
        )
        return Piece.of(ink, "")

    def _strike(self, sheet: Sheet, box: Box, middle: float, slope: float) -> None:
        """Through some of it, with a line or a scribble; or a blot on one character."""
        rng, size, (left, _, right, _) = self._rng, self.size, box
        is_blot = rng.random() < 0.25
        length = 0.6 * size if is_blot else min(right - left, rng.uniform(4, 14) * size)
        start = rng.uniform(left, right - length)
        middle += slope * (start + length / 2 - (left + right) / 2)
        if is_blot or rng.random() < 0.35:
            count = 22 if is_blot else round(length / size * rng.uniform(2, 6)) + 3
            xs = np.linspace(start, start + length, count) + [rng.gauss(0, 0.15 * size) for _ in range(count)]
            ys = middle + size * np.array([(-1) ** n * rng.uniform(0.2, 0.55) for n in range(count)])
            sheet.stroke(Plate.HAND, np.column_stack([xs, ys]), self.pen)
        else:
            for _ in range(rng.choice((1, 1, 2, 3))):
                rise = rng.gauss(0, 0.2 * size) - slope * length
                over = rng.uniform(0, 0.4) * size
                self.flourish(
                    sheet, start - over, start + length + over, middle + rise / 2 + rng.gauss(0, 0.1 * size), rise
                )
        sheet.fill(sheet.areas[Area.STRUCK], (start, middle - 0.5 * size, start + length, middle + 0.5 * size))

    def _number(self) -> Piece:
        """Among words, it may be smaller or larger than they are."""
        scale = self._rng.choice((1, self._rng.uniform(0.55, 1.25)))
        return _full_strength(self.spell(field_like(self._rng)).scaled(scale, scale))

    def _word(self) -> Piece:
        rng = self._rng
        if self._source == "page" and self._real_lines:
            piece, size = rng.choice(self._real_lines)
            start = rng.choice([0, *_gaps_in(piece.ink[:, : piece.width * 2 // 3])])
            return Piece(piece.ink[:, start:], piece.digits[start:]).scaled(self.size / size, self.size / size)
        if self._source == "street" and self._stock.streets:
            path, text = rng.choice(self._stock.streets)
            return self._centred(cv2.subtract(remove_paper(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)), 20), text)
        if self._source in ("glyphs", "font"):
            text = self._stock.words.some(rng, 1)
            return self.spell(text.upper() if self._capitals else text)
        sample = rng.choice(self._pen_words)
        return self._inked(sample.strokes, sample.text)

    def _inked(self, strokes: list[Array], text: str) -> Piece:
        scale = self.size / _STROKES_SIZE
        return self._centred(inked([stroke * scale for stroke in strokes], self.pen)[0], text, 0.5)

    def _centred(self, ink: Ink, text: str, pull: float = 1.0) -> Piece:
        """Brought towards this writer's size."""
        ink = _full_strength(Piece.of(ink, text)).ink
        ys, xs = np.nonzero(ink > STROKE)
        if len(xs) < 8:
            return self.spell("A")
        track = follow(xs, ys)
        middle, reach, scale = round(track.centre.mean()), round(1.8 * track.size), (self.size / track.size) ** pull
        return Piece.of(window(ink, track.left, middle - reach, track.right, middle + reach), text).scaled(scale, scale)

    @cached_property
    def _real_lines(self) -> list[tuple[Piece, float]]:
        return RealPage(self._rng.choices(self._stock.pages, self._stock.page_weights)[0], self.size).pieces()


def write_in_cells(scribe: Scribe, sheet: Sheet, cells: list[Box], rng: Random) -> Box | None:
    """A character a cell. They are one line."""
    side = min(cells[0][3] - cells[0][1], 1.35 * (cells[0][2] - cells[0][0]))
    size, form, care = side * rng.uniform(0.36, 0.92), rng.choice("999AAX"), rng.uniform(0.015, 0.14)
    ink = np.zeros((round(3 * size), cells[-1][2] - cells[0][0] + 2 * round(size)), np.uint8)
    for left, _, right, _ in cells[: rng.choice((len(cells), rng.randint(1, len(cells))))]:
        if form != "A" or left == cells[0][0] or rng.random() < 0.88:
            piece = scribe.spell(fill(form, rng))
            glyph = piece.scaled(min(size / scribe.size, (right - left) * 1.05 / piece.width), size / scribe.size).ink
            x = round((left + right - glyph.shape[1]) / 2 - cells[0][0] + size + rng.gauss(0, care * side))
            y = round((len(ink) - len(glyph)) / 2 + rng.gauss(0, 0.6 * care * side))
            np.maximum(ink, window(glyph, -x, -y, ink.shape[1] - x, len(ink) - y), out=ink)
    middle = cells[0][3] - side * rng.gauss(0.52, 0.07)
    return sheet.write(
        Piece.of(ink, "9" if form == "9" else "A" if form == "A" else "AA9"), cells[0][0] - size, middle, size
    )


def _full_strength(piece: Piece) -> Piece:
    """Thin strokes pale as they shrink, and how pale ink is, is for the capture to decide."""
    darkest = np.percentile(piece.ink.max(axis=0), 75)
    return Piece(cv2.convertScaleAbs(piece.ink, alpha=240 / max(darkest, 60)), piece.digits)


def _gaps_in(ink: Ink) -> list[int]:
    """The columns at which ink starts again."""
    return (1 + np.flatnonzero(np.diff((ink.max(axis=0) > STROKE).view(np.int8)) > 0)).tolist()


def _cut_to(piece: Piece, room: float) -> Piece:
    if piece.width <= room:
        return piece
    end = max((gap for gap in _gaps_in(piece.ink[:, : round(room)]) if gap > room / 3), default=round(room) + 1) - 1
    return Piece(piece.ink[:, :end], piece.digits[:end])
