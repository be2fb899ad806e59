"""A form's house style: how its text, rules, combs and tick boxes are printed, and who fills it in."""

from itertools import pairwise
from random import Random

import numpy as np

from fstextract.core.images import Box
from fstextract.segment.channels import Shape
from fstextract.training.synthesis.pages.scribe import Scribe, write_in_cells
from fstextract.training.synthesis.pages.sheet import Piece, Plate, Sheet, in_a_row
from fstextract.training.synthesis.pages.stock import Stock
from fstextract.training.synthesis.strings import field_like, fill, preprint

COMBS = ("boxes", "boxes", "separate", "ticks", "trays", "dashes", "dotted", "white")
DARK = 215  # a tint on which print is light
_TYPED_FORMS = 0.2


class Press:
    def __init__(self, stock: Stock, sheet: Sheet, rng: Random, size: float, hand_size: float) -> None:
        """`size` is that of the print."""
        self.stock, self.sheet, self.rng, self.size = stock, sheet, rng, size
        self._is_typed = rng.random() < _TYPED_FORMS
        self.face = stock.typeface(rng, self._is_typed and rng.random() < 0.4)
        self._typewriter = self.face if rng.random() < 0.2 else stock.typeface(rng, rng.random() < 0.6)
        self._scribes = [Scribe(stock, rng, hand_size * rng.uniform(0.85, 1.2)) for _ in range(rng.choice((1, 1, 2)))]
        self.width = max(size * rng.uniform(0.04, 0.16), 0.7) * rng.choice((1, 1, 1, 2))  # of a rule
        self.level = rng.choice((255, 255, rng.randint(60, 255), rng.randint(60, 160)))
        self.dots = rng.choice((0, 0, max(size * rng.uniform(0.25, 0.7), 3)))  # their pitch, on lines to write on
        self._dash = rng.choice((0.1, 0.1, 0.55, 0.8))
        self._blanks, self._care = rng.uniform(0.02, 0.35), rng.uniform(0.06, 0.28)
        self._is_shouting, self._is_round = rng.random() < 0.25, rng.random() < 0.25

    @property
    def scribe(self) -> Scribe:
        return self._scribes[-1] if self.rng.random() < 0.25 else self._scribes[0]

    def text(self, words: int) -> str:
        text = self.stock.words.some(self.rng, words).capitalize()
        return text.upper() if self._is_shouting else text

    def print(self, text: str, left: float, middle: float, scale: float = 1.0) -> Box:
        return self.sheet.print(self.face.set(text, self.size * scale), left, middle, self.size * scale)

    def print_in(self, text: str, left: float, right: float, middle: float, scale: float = 1.0, at: float = 0.5) -> Box:
        """Shortened to fit. `at` is 0 on the left, and 1 on the right."""
        while (piece := self.face.set(text, self.size * scale)).width > right - left and len(text) > 1:
            text = text[: max(min(int(len(text) * (right - left) / piece.width), len(text) - 1), 1)]
        return self.sheet.print(piece, left + (right - left - piece.width) * at, middle, self.size * scale)

    def rule(
        self, start: tuple[float, float], end: tuple[float, float], dots: float = 0, is_traced: bool = True
    ) -> None:
        ends = np.array([start, end], float).round()
        if dots:
            steps = np.arange(0, 1, dots / max(np.abs(ends[1] - ends[0]).max(), 1))
            for along in steps[:-1]:
                dash = np.array([[along], [along + self._dash * steps[1]]])
                self.sheet.stroke(Plate.RULES, ends[0] + dash * (ends[1] - ends[0]), max(self.width, 1.2), self.level)
        else:
            self.sheet.stroke(Plate.RULES, ends, self.width, self.level)
        if is_traced:
            self.sheet.trace(Shape.WALL if start[0] == end[0] else Shape.RULE, ends)

    def frame(self, box: tuple[float, ...], is_traced: bool = True, dots: float = 0) -> None:
        left, top, right, bottom = box
        for start, end in pairwise([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]):
            self.rule(start, end, dots, is_traced)

    def fill_in(self, box: tuple[float, ...], is_signature: bool = False) -> None:
        """An answer stands on the floor of its box, or strays; or it is left blank."""
        rng, scribe, sheet, (left, top, right, bottom) = self.rng, self.scribe, self.sheet, box
        room, written = right - left, None
        if rng.random() < self._blanks or room < 0.7 * scribe.size:
            if rng.random() < 0.03:
                scribe.flourish(sheet, left + 0.1 * room, right - 0.3 * room, bottom - 2, rng.random() * (bottom - top))
                return
        elif self._is_typed and not is_signature and rng.random() < 0.9:
            size = self.size * rng.uniform(0.95, 1.25)
            text = rng.choice(
                (field_like(rng), self.text(rng.randint(1, 4)), fill(rng.choice(("9", "99", "A", "9.9")), rng))
            )
            piece = self._typewriter.set(text[: max(int(room / size / 0.9), 1)], size)
            x = left + 0.3 * size + max(room - piece.width - size, 0) * rng.betavariate(1, 4)
            written = sheet.print(piece, x, bottom - size * rng.gauss(0.8, 0.15), size, is_typed=True)
        else:
            piece = scribe.signature(room) if is_signature else scribe.answer(room)
            x = left + max(room - piece.width, 0) * rng.betavariate(1, 3) + rng.gauss(0.3, 2 * self._care) * scribe.size
            lift = rng.uniform(0.5, max(0.5 * (bottom - top) / scribe.size, 0.65)) + rng.gauss(0, self._care)
            written = scribe.write(sheet, piece, x, bottom - lift * scribe.size)
            if written and right - written[2] > 4 * scribe.size and rng.random() < 0.05:
                scribe.flourish(sheet, written[2] + scribe.size, right, bottom - lift * scribe.size)
        sheet.add_field(box, written)

    def fill_around_signs(self, box: tuple[float, ...]) -> None:
        """The form prints a date's slashes or an area code's brackets, and the digits go between them."""
        rng, scribe, (left, _, right, bottom) = self.rng, self.scribe, box
        forms, signs = rng.choice(
            ((("99", "99", "9999"), "//"), (("99", "99", "99"), "//"), (("999", "999", "9999"), ")-"))
        )
        pieces, is_blank = [scribe.spell(fill(form, rng)) for form in forms], rng.random() < self._blanks
        gap, x = self.size * rng.uniform(0.9, 1.8), left + self.size
        if sum(piece.width + gap for piece in pieces) > right - x:
            return self.fill_in(box)
        if signs[0] == ")":
            self.print("(", left, bottom - 0.7 * self.size)
        for piece, sign in zip(pieces, signs, strict=False):
            self.print(sign, x + piece.width + 0.3 * gap, bottom - 0.7 * self.size, rng.uniform(1, 1.3))
            x += piece.width + gap
        row, middle = in_a_row(pieces, [gap] * 2), bottom - 0.62 * scribe.size
        return self.sheet.add_field(box, None if is_blank else scribe.write(self.sheet, row, left + self.size, middle))

    def fill_cells(self, cells: list[Box]) -> None:
        rng, box, written = self.rng, (*cells[0][:2], *cells[-1][2:]), None
        if rng.random() < 0.06:  # the writer ignores them
            return self.fill_in(box)
        if rng.random() > self._blanks and self._is_typed:
            size, form = min(0.55 * (box[3] - box[1]), 0.75 * (cells[0][2] - cells[0][0])), rng.choice("9A")
            middle, used = (box[1] + box[3]) / 2, cells[: rng.randint(len(cells) // 2 + 1, len(cells))]
            for left, _, right, _ in used:
                ink = self._typewriter.set(fill(form, rng), size).ink
                self.sheet.paste(Plate.PRINT, ink, (left + right - ink.shape[1]) / 2, middle - len(ink) / 2)
            spaced = Piece.of(np.zeros((2, max(round(used[-1][2] - box[0] - size / 2), 2)), np.uint8), form)
            written = self.sheet.print(spaced, box[0] + size / 4, middle, size, is_typed=True)
        elif rng.random() > self._blanks:
            written = write_in_cells(self.scribe, self.sheet, cells, rng)
        self.sheet.add_field(box, written)
        return None

    def comb(self, left: float, bottom: float, groups: list[int], pitch: float, height: float, style: str) -> float:
        """Returns where it ends."""
        rng, cells, top, x = self.rng, list[Box](), bottom - height, left
        gap, between = pitch * rng.uniform(0.1, 0.25), pitch * rng.choice((0.4, 0.7, 1))
        tick, hints, sign = bottom - height * rng.uniform(0.2, 0.6), rng.random() < 0.25, rng.choice("  /-.")
        has_captions = rng.random() < 0.08 and self.size < 0.8 * pitch
        if style == "white":
            self.sheet.shade(
                (left - 8, top - 8, left + sum(groups) * pitch + len(groups) * between, bottom + 8), rng.randint(25, 90)
            )
        for number, count in enumerate(groups):
            if style in ("boxes", "dotted"):
                self.frame((x, top, x + count * pitch, bottom), False)
            for cell in range(count):
                start, end = (
                    x + cell * pitch,
                    x + (cell + 1) * pitch - gap * (style not in ("boxes", "ticks", "dotted")),
                )
                if style == "separate":
                    self.frame((start, top, end, bottom), False)
                elif style == "white":
                    self.sheet.shade((start, top, end, bottom), 0)
                elif style in ("boxes", "dotted"):
                    self.rule(
                        (start, top if style == "dotted" or sign != "." else tick),
                        (start, bottom),
                        3 * (style == "dotted"),
                        False,
                    )
                else:
                    self.rule((start, bottom), (end, bottom), 0, False)
                    for wall in (start, end) if style != "dashes" else ():
                        self.rule((wall, tick), (wall, bottom), 0, False)
                if hints:
                    ink = self.face.set(rng.choice("DMY"), 0.5 * min(height, 1.2 * pitch)).ink // (2 + groups[0] % 3)
                    self.sheet.paste(
                        Plate.CLUTTER, ink, (start + end - ink.shape[1]) / 2, (top + bottom - len(ink)) / 2
                    )
                if has_captions:
                    self.print_in(rng.choice("DDMMYYjma"), start, end, bottom + 0.9 * self.size)
                cells.append((round(start), round(top), round(end), round(bottom)))
                self.sheet.middle_of(Shape.COMB_CELL, cells[-1])
            x += count * pitch + between
            if sign != " " and number < len(groups) - 1 and between > self.size:
                self.print_in(sign, cells[-1][2], x, (top + bottom) / 2)
        self.fill_cells(cells)
        return x

    def tick_box(self, left: float, middle: float, side: float, letter: str = "") -> None:
        box, turns = (left, middle - side / 2, left + side, middle + side / 2), np.linspace(0, 2 * np.pi, 24)
        if self._is_round or letter:
            ring = np.column_stack([np.cos(turns), np.sin(turns)]) * side / 2 + (left + side / 2, middle)
            self.sheet.stroke(Plate.RULES, ring, self.width, self.level)
        else:
            self.frame(box, False)
        if letter:
            self.print_in(letter, box[0], box[2], middle, 0.5 * side / self.size)
        self.tick(box)

    def tick(self, box: tuple[float, ...]) -> None:
        self.sheet.middle_of(Shape.TICK_BOX, box)
        self.sheet.add_field(box, None, is_tick=True)
        x, y, side = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, box[3] - box[1]
        if self.rng.random() < 0.35 and self._is_typed:
            ink = self._typewriter.set("X", 0.7 * side).ink
            self.sheet.paste(Plate.PRINT, ink, x - ink.shape[1] / 2, y - len(ink) / 2)
        elif self.rng.random() < 0.35:
            self.scribe.tick(self.sheet, x, y, side)

    def sign_before(self, left: float, middle: float) -> float:
        """Such as a currency's. Returns where the blank starts."""
        size = self.size * self.rng.uniform(1, 2.3)
        return self.sheet.print(self.stock.sign_face(self.rng).set(preprint(self.rng), size), left, middle, size)[2] + 2
