"""Imaginary writers, who write any string with real glyphs or drawn ones."""

import re
from collections.abc import Mapping
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.training.synthesis.glyph_bank import FONTS, Glyph, GlyphBank
from fstextract.training.synthesis.pen import Pen
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase
from fstextract.training.synthesis.placed import Placed, dragged, flatten, underlined
from fstextract.training.synthesis.strings import FRACTIONS, RAISED
from fstextract.training.synthesis.strokes import ALL_PATHS, PATHS
from fstextract.training.synthesis.traces import EXTENTS, LETTERING, PENDIGITS, UNIPEN, with_new_habits

DRAWN = "drawn"
HARVESTED = "harvested"
DIGIT_SOURCES = {
    UNIPEN: 28, PENDIGITS: 13, "swiss": 20, HARVESTED: 5, DRAWN: 15, "mnist-train": 9, "semeion": 4, "optdigits": 2,
    "usps-train": 1.5, FONTS: 2.5,
}  # fmt: skip
_STRETCHED_SETS = {"usps-train": 0.8, "semeion": 0.66}  # and the narrowing that gives their digits a natural width
_ALWAYS_REDRAWN = ("semeion", "optdigits")  # their pens are far thicker than any on paper
_TURNED_SIXES = 0.1  # the share of hands whose 9 is their 6 upside down: the European 9 with a curled tail
# The share of a source's hands whose 9 faces right, like a P, as in South America. A curled 9 would become a 2.
_MIRRORED_NINES = {"mnist-train": 0.3, "usps-train": 0.3}
_UNWRITTEN_POINT = re.compile(rf"(?<=\d){re.escape(RAISED)}(?=\d)")
_DRAGGING_HANDS = 0.12
_SPRAWLING_HANDS = 0.07
_CLERKS = 0.08  # the share of hands that are slanted, narrow and heavy all at once, as in old registers


class Hand:
    """A size, a slant, a pen and a source of glyphs, all kept for whatever this hand writes."""

    def __init__(
        self, bank: GlyphBank, rng: Random, sources: Mapping[str, float] = DIGIT_SOURCES, rough: bool = True
    ) -> None:
        """A hand that is not `rough` sets real glyphs side by side much as they were written."""
        self._rng, self._bank, self._is_rough = rng, bank, rough
        names = [name for name in sources if name == DRAWN or name in bank.sets or name in bank.scripts]
        source = rng.choices(names, [sources[name] for name in names])[0]
        self._digits = rng.choice(list(bank.sets[source].values())) if source in bank.sets else {}
        script = dict(rng.choice(bank.scripts[LETTERING])) if LETTERING in bank.scripts else {}
        script |= rng.choice(bank.scripts[source]) if source in bank.scripts else {}
        if source not in bank.scripts:
            script = {character: traces for character, traces in script.items() if not character.isdigit()}
        self._script = with_new_habits(script, rng) if rough else script
        self._turns_sixes = rough and rng.random() < _TURNED_SIXES
        self._mirrors_nines = rough and not self._turns_sixes and rng.random() < _MIRRORED_NINES.get(source, 0)
        self._traces_letters = source in bank.scripts or "emnist-letters" not in bank.sets or rng.random() < 0.5
        self._pen = Pen(rng, rng.uniform(0.5, 1.4) if rough else 0.3, self._script, ALL_PATHS if rough else PATHS)
        self.size = SIZE * rng.uniform(0.8, 1.25)
        self._pen_width = rng.choice((rng.uniform(1.2, 2.4), rng.uniform(1.5, 3.2), rng.uniform(2, 4.2)))
        self._redraws = source in _ALWAYS_REDRAWN or rng.random() < (0.85 if source in ("swiss", FONTS) else 0.55)
        self._narrowing = rng.uniform(0.68, 1.28) * _STRETCHED_SETS.get(source, 1)
        self._slant = rng.gauss(0.06, 0.15) if rng.random() < 0.9 else rng.uniform(0.25, 0.55)
        self.spacing = rng.choice((rng.uniform(-0.03, 0.12), rng.uniform(0.05, 0.35), rng.uniform(0.05, 0.3)))
        if rng.random() < 0.08:  # a fine pen can crowd its digits and stay legible
            self.spacing = rng.uniform(-0.1, 0) if self._pen_width < 2.2 else rng.uniform(0.3, 0.6)
        self._unevenness = rng.uniform(0.02, 0.13)
        self._wobble = rng.uniform(0, 0.055 if self._digits else 0.025)
        self._skips = rng.choice((0, 0, 0.1, 0.4))
        self._pressure_swing = rng.choice((0, rng.uniform(0.1, 0.35)))
        self._zero_size = rng.uniform(0.6, 0.9) if rng.random() < 0.2 else 1
        self._joins = rng.choice((0, 0, 0, 0, 0, 0.3, 0.9))  # how often a 0 or a 5 runs on into the next digit
        self._drags = rng.uniform(0.15, 0.7) if rough and rng.random() < _DRAGGING_HANDS else 0
        self._tucking = rng.choice((0, 0, rng.uniform(0.1, 0.35)))  # how far a digit slips under a slash
        self._cents_size = rng.uniform(0.38 if rough else 0.45, 0.7)
        self._underlines_cents = rng.choice((0, 0, 1, 2))
        self._cents_rise = rng.uniform(0.5, 1) if rough else 0.7
        self._stacks_cents = rough and self._underlines_cents == 1 and rng.random() < 0.4
        self._taper = rng.uniform(0.15, 0.5) if rough and rng.random() < 0.15 else 0
        self._tall_ones = rng.uniform(0.15, 0.5) if rough and rng.random() < 0.15 else 0
        self._initial = rng.uniform(1.1, 1.45) if rough and rng.random() < 0.12 else 1
        self._retraces = 0.15 if rough and rng.random() < 0.1 else 0
        if rough and rng.random() < _SPRAWLING_HANDS:
            self._narrowing *= rng.uniform(1.2, 1.5)
        if rough and rng.random() < _CLERKS:
            self._slant, self._pen_width = rng.uniform(0.25, 0.6), rng.uniform(2.2, 3.6)
            self._narrowing = rng.uniform(0.62, 0.9) * _STRETCHED_SETS.get(source, 1)
        if not rough:
            self._wobble = self._skips = self._pressure_swing = self._joins = self._tucking = 0
            self._redraws = source in _ALWAYS_REDRAWN  # thinning loses a faint stroke, and the label is then wrong
            self._narrowing, self._slant = self._narrowing**0.5, self._slant / 2
            self.spacing = max(self.spacing, 0.08)

    def can_write(self, text: str) -> bool:
        has_letters = "emnist-letters" in self._bank.sets
        known = {" ", RAISED, *FRACTIONS, *PATHS, *self._script}
        return all(character in known or (has_letters and character.isalpha()) for character in text)

    def write(self, text: str, pitch: float = 0) -> Phrase:
        """Raised cents are labelled with the decimal point that they stand for, and a fraction as it is typed."""
        label = _UNWRITTEN_POINT.sub(".", text).translate(str.maketrans({RAISED: "", **FRACTIONS}))
        return Phrase(flatten(self.place(text, pitch))[0], label)

    def place(self, text: str, pitch: float = 0) -> list[Placed]:
        """Set each character on a line HEIGHT pixels high; with a `pitch`, in cells of that width."""
        rng, placed, x = self._rng, list[Placed](), 0.0
        for index, character in enumerate(text):
            if character == RAISED:
                x += rng.uniform(0, 0.3) * self.size
                continue
            if character == " ":
                x += pitch or self.size * (rng.uniform(0.3, 0.75) + max(self.spacing, 0) * 0.7)
                continue
            ink, top = self._in_context(text[:index], character, text[index + 1 :])
            joined = character in "05" and text[index + 1 : index + 2].isdigit() and rng.random() < self._joins
            ink = self._with_tail(ink) if joined and not pitch else ink
            top += (HEIGHT - self.size) / 2 + rng.gauss(0, self._unevenness * self.size * 0.6)
            shift = self._slant * (HEIGHT / 2 - top - ink.shape[0] / 2)
            ink, lean = _slanted(ink, self._slant + rng.gauss(0, 0.03 + 0.6 * self._unevenness))
            if pitch:
                left, x = x + (pitch - ink.shape[1]) / 2 + rng.gauss(0, 0.06 * pitch), x + pitch
            else:
                gap = self.size * (self.spacing + rng.gauss(0, 0.05 + 0.2 * abs(self.spacing)))
                gap = -0.15 * self.size if joined else gap if character.isalnum() else max(gap, 2)
                gap = min(gap, rng.uniform(-1, 4)) if text[index - 1 : index] == RAISED else gap
                gap -= self._tucking * self.size * (character == "/")
                left, x = x + shift - lean / 2, x + max(ink.shape[1] - lean + gap, 0.6 * ink.shape[1], 0.25 * self.size)
                x += 0 if character.isalnum() else rng.uniform(0, 0.1) * self.size
            glyph = Placed(character, ink, round(left), round(top))
            follows_digit = character in "023456789" and text[index - 1 : index].isdigit()  # a 1 would become a 7
            drags = follows_digit and not pitch and rng.random() < self._drags
            glyph = dragged(placed[-1], glyph, self.size, rng) if drags else glyph
            if self._retraces and character.isdigit() and rng.random() < self._retraces:
                again = self._roughened(ink)
                glyph = glyph.with_ink(again, round(left + rng.gauss(0, 1.3)), round(top + rng.gauss(0, 1.3)))
            if text[:index][-2:-1] == RAISED and character.isdigit():
                glyph = underlined(placed[-1], glyph, self._underlines_cents, 0.75 * self._pen_width, rng)
                glyph = self._over_a_hundred(placed[-1], glyph) if self._stacks_cents else glyph
            placed.append(glyph)
        return placed

    def _in_context(self, before: str, character: str, after: str) -> tuple[Ink, float]:
        """A glyph, and its top. Zeros shrink, cents rise, and a last dash runs on to guard an amount."""
        if character in FRACTIONS:
            return self._fraction(*FRACTIONS[character].strip().split("/"))
        rng, raised = self._rng, RAISED in before[-2:]
        scale = self._cents_size if raised else self._scale_of(before, character, after)
        ink, top = self._glyph(character, scale, self._pen_width * scale**0.7 if raised else self._pen_width)
        if character == "9" and self._mirrors_nines:
            ink = _mirrored(ink)
        if character == "-" and not after and rng.random() < 0.5:
            ink, rise = _climbing(cv2.resize(ink, None, fx=rng.uniform(1, 4), fy=1), rng.uniform(0, 0.7) * self.size)
            top -= rise / 2
        if character in "-=" and not after and self._is_rough:
            top -= rng.choice((0, rng.uniform(0, 0.4))) * self.size
        top += (1 - scale) * self.size * (-self._cents_rise if raised else rng.uniform(-0.1, 0.5))
        return self._roughened(ink) if character.isalnum() else ink, top

    def _fraction(self, over: str, under: str) -> tuple[Ink, float]:
        """Two small digits about a stroke, which is anything from level to steep."""
        rng, scale = self._rng, self._rng.uniform(0.42, 0.62)
        upper, lower = (self._glyph(each, scale, self._pen_width * scale**0.5)[0] for each in (over, under))
        slope, half = rng.choice((rng.uniform(0, 0.4), rng.uniform(0.7, 1.25))), self.size * scale / 2
        along, across = np.array([np.cos(slope), -np.sin(slope)]), np.array([np.sin(slope), np.cos(slope)])
        middle, reach = np.full(2, self.size / 2), half * (0.9 + 1.1 * slope)
        (x0, y0), (x1, y1) = (
            (middle + side * across * half * rng.uniform(1.1, 1.4) - np.array(ink.shape[::-1]) / 2).astype(int)
            for side, ink in ((-1, upper), (1, lower))
        )
        bar = np.array([middle - reach * along, middle + reach * along])
        glyph = Placed(over, upper, x0, y0).with_ink(lower, x1, y1).with_stroke(bar, 0.8 * self._pen_width)
        return glyph.ink, glyph.top

    def _scale_of(self, before: str, character: str, after: str) -> float:
        """Some hands start large and dwindle, most of all in a run of zeros, and some make a 1 stand out."""
        if not character.isdigit():
            return 1
        scale = 1 + self._taper * (0.5 - len(before) / max(len(before) + len(after), 3))
        if character == "0":
            return max(scale * self._zero_size * (1 - self._taper / 4) ** (len(before) - len(before.rstrip("0"))), 0.45)
        if character == "1":
            scale *= 1 + self._tall_ones * self._rng.uniform(0.3, 1) if self._tall_ones else 1
        return min(scale * (1 if before else self._initial), 1.55)

    def _over_a_hundred(self, first: Placed, second: Placed) -> Placed:
        """The second of two underlined cents, with the rest of their fraction under both."""
        text = self._rng.choice(("100", "100", "100", "00", "xx"))
        if not self.can_write(text):
            return second
        ink = flatten(self.place(text))[0]
        x, y, width, height = cv2.boundingRect((ink > 40).view(np.uint8))
        shape = round((second.right - first.left) * self._rng.uniform(0.9, 1.3)), round(0.85 * len(first.ink))
        if not width or min(shape) < 2:
            return second
        small = cv2.resize(ink[y : y + height, x : x + width], shape, interpolation=cv2.INTER_AREA)
        return second.with_ink(cv2.convertScaleAbs(small, alpha=1.5), first.left - 2, second.bottom - 1)

    def _with_tail(self, ink: Ink) -> Ink:
        (rows, columns), rng = ink.shape, self._rng
        ink = np.pad(ink, ((0, 0), (0, int(self.size * rng.uniform(0.2, 0.45)))))
        row = int(rows * rng.uniform(0.1, 0.2))
        start = columns - 1 - int(ink[row, columns - 1 :: -1].argmax())
        tail = np.array([(start, row), (columns, rows * rng.uniform(0.1, 0.3)), (ink.shape[1], row)], np.int32)
        return cv2.polylines(ink, [tail], False, int(ink.max()), 1 + (self._pen_width > 3), cv2.LINE_AA)

    def _roughened(self, ink: Ink) -> Ink:
        """Bend a glyph, so that a few writers' digits stand for many, and let the pen fade and skip."""
        rng, (rows, columns) = self._rng, ink.shape
        if self._wobble > 0.015:
            ink = np.pad(ink, 2)
            shifts = np.array([rng.gauss(0, self._wobble) for _ in range(18)], np.float32).reshape(3, 3, 2)
            shifts = cv2.resize(
                shifts * np.array([columns, rows], np.float32), ink.shape[::-1], interpolation=cv2.INTER_CUBIC
            )
            shifts[..., 0] += np.arange(columns + 4)
            shifts[..., 1] += np.arange(rows + 4)[:, None]
            ink = cv2.remap(ink, shifts, None, cv2.INTER_LINEAR)[2:-2]
        if self._pressure_swing:
            pressure = np.array([rng.gauss(0.9, self._pressure_swing) for _ in range(12)], np.float32).clip(0.3, 1.1)
            ink = cv2.convertScaleAbs(ink * cv2.resize(pressure.reshape(4, 3), ink.shape[::-1]))
        if rng.random() < self._skips:
            centre = rng.randrange(ink.shape[1]), rng.randrange(rows)
            faded = cv2.circle(np.full_like(ink, 255), centre, rng.randint(2, 5), rng.randint(0, 110), -1)
            ink = cv2.multiply(ink, faded, scale=1 / 255)
        return ink

    def _glyph(self, character: str, scale: float, pen_width: float) -> tuple[Ink, float]:
        rng = self._rng
        size = scale * self.size * max(rng.gauss(1, self._unevenness), 0.7)
        is_turned = character == "9" and self._turns_sixes
        choices = self._real_glyphs("6" if is_turned else character)
        if not choices:
            pen_width *= 1.4 if character == "." else 1
            breadth = (self._narrowing + 0.12) * rng.gauss(1, self._unevenness) / scale**0.5
            ink, top = self._pen.draw(character, size, pen_width, breadth)
            return ink, top + (self.size - size) / 2
        glyph = rng.choice(choices)
        top, bottom = (0.2, 0.85) if character == "+" else EXTENTS.get(character, (0, 1))
        rows = 1.15 * size * (bottom - top)
        columns = min(rows * glyph.ink.shape[1] / glyph.ink.shape[0], 1.5 * size) * self._narrowing
        columns *= rng.gauss(1, self._unevenness) / scale**0.5
        ink = glyph.written(max(round(columns), 3), round(rows), pen_width if self._redraws else None)
        return cv2.flip(ink, -1) if is_turned else ink, (top - 0.07) * size + (self.size - size) / 2

    def _real_glyphs(self, character: str) -> list[Glyph]:
        if character.isdigit():
            return self._digits.get(character, [])
        if character in self._script and (self._traces_letters or not character.isalpha()):
            return []
        name = "emnist-letters" if character.isalpha() else "signs"
        if character in PATHS and (character not in "+/" or name not in self._bank.sets or self._rng.random() < 0.6):
            return []
        return self._bank.sets[name][name][character]


def _climbing(dash: Ink, rise: float) -> tuple[Ink, float]:
    """Tilt a dash upwards, but never so far that it is a slash."""
    rows, columns = dash.shape
    rise = min(rise, 0.55 * columns)
    matrix = np.array([[1, 0, 0], [-rise / columns, 1, rise]])
    return cv2.warpAffine(dash, matrix, (columns, rows + int(rise) + 1)), rise


def _mirrored(ink: Ink) -> Ink:
    """Left for right, and still leaning the way that it did."""
    moments = cv2.moments(ink)
    return _slanted(cv2.flip(ink, 1), float(np.clip(-2 * moments["mu11"] / max(moments["mu02"], 1), 0, 0.8)))[0]


def _slanted(ink: Ink, slant: float) -> tuple[Ink, float]:
    """Shear and trim a glyph. Also returns the width by which it can tuck under its neighbours."""
    rows, columns = ink.shape
    lean = abs(slant) * rows
    matrix = np.array([[1, -slant, max(slant, 0) * rows], [0, 1, 0]])
    sheared = cv2.warpAffine(ink, matrix, (columns + int(lean) + 1, rows))
    x, _, width, _ = cv2.boundingRect((sheared > 40).view(np.uint8))
    return (sheared[:, x : x + width], min(0.5 * lean, 0.4 * width)) if width else (sheared, 0)
