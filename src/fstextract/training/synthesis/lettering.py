"""Hands that write letters as people do on forms: accented, joined up, or with small letters as tall as capitals."""

from random import Random

import cv2
import numpy as np

from fstextract.core.alphabet import accent_of, unaccented
from fstextract.core.images import Ink
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.pen import Pen
from fstextract.training.synthesis.placed import Placed
from fstextract.training.synthesis.traces import EXTENTS

# Paths, as in `strokes.py`. An accent's is moved to its letter.
_ABOVE = {
    "\u0300": ["0,0 1,1 1.8,2.2", "0,0 1.3,.6 2.6,1.6"],
    "\u0301": ["1.8,0 1,1 0,2.2", "2.6,0 1.3,.7 0,1.6", "1,0 .6,1 0,2.4"],
    "\u0302": ["0,2 .9,1 1.7,0|1.7,0 2.5,1 3.4,2", "0,1.8 1.7,0 3.4,1.8"],
    "\u0303": ["0,1.3 1.2,0 2.8,1.2 4.2,0", "0,.8 1.3,.1 2.8,.6 4.4,0"],
    "\u0304": ["0,.1 2,0 4,0"],
    "\u0306": ["0,0 .8,1.4 2.4,1.5 3.3,0"],
    "\u0307": ["0,0 .2,.3 .3,.1"],
    "\u0308": ["0,0 .2,.4 .3,.1|2.6,0 2.8,.4 2.9,.1", "0,0 0,.5 0,1|2.2,0 2.2,.5 2.2,1",
               "0,0 .4,.2 .6,.3|3,0 3.3,.1 3.6,.3"],
    "\u030a": ["1,0 0,1 1,2 2,1 .9,0", "1.2,0 0,.7 .8,1.7 1.8,.9 .6,.1"],
    "\u030b": ["1.2,0 .6,1.2 0,2.6|3.2,0 2.6,1.2 2,2.6"],
    "\u030c": ["0,0 .8,1 1.5,2|1.5,2 2.3,1 3.2,0", "0,.3 1.2,1.9 3.2,0"],
}  # fmt: skip
_BELOW = {
    "\u0326": ["1,.8 .8,1.8 0,3"],
    "\u0327": ["1,0 .8,1 1.8,1.8 1.2,3 0,3", "1.2,0 1,1.6 0,3.2"],
    "\u0328": ["1.2,0 0,1.6 .6,2.8 2,2.4", "0,0 .3,1.5 1.2,2.8"],
}
_OWN_SHAPES = {
    "ß": ["0,13 .3,6 .6,1.5 2.6,0 4.3,1.8 2.2,4.4|2.2,4.4 5,6.3 4.4,9.3 1.6,9.8",
          ".4,0 .3,6 0,13|.4,1.6 2.8,0 4.3,2 2,4.5|2,4.5 5,6.5 4,9.5 1.3,9.3"],
    "þ": [".3,0 .2,7 0,13.5|.3,5.3 2.8,4 4.6,6.5 3,9.6 .3,9.3"],
    "Þ": [".3,0 .2,5 0,10|.3,2.5 3.6,2.3 5.3,4.8 3.4,7.3 .2,7.4"],
    "ð": ["1,0 3.8,2.6 4.8,7 2.6,10 .2,8 1.6,4.6 4.4,5|1.3,2.8 3,1.8 4.8,.8"],
}  # fmt: skip
_BARS = {"ø": (0, 1.1, 1, -0.1), "Ø": (0, 1.1, 1, -0.1), "ł": (-0.3, 0.6, 1.3, 0.35), "Ł": (-0.3, 0.65, 0.6, 0.35),
         "đ": (0.5, 0.22, 1.25, 0.18), "Đ": (-0.2, 0.5, 0.45, 0.5), "Ð": (-0.2, 0.5, 0.45, 0.5)}  # fmt: skip
_LOWER_HALF_FIRST = "acdegoq"  # a join meets these at their top, and other letters at their left


class LetteringHand(Hand):
    def __init__(self, bank: GlyphBank, rng: Random) -> None:
        super().__init__(bank, rng)
        self._marks = Pen(rng, rng.uniform(0.5, 1.4), None, _ABOVE | _BELOW | _OWN_SHAPES)
        self._x_height = rng.choice((1, rng.uniform(0.8, 1.2), rng.uniform(1.1, 1.55)))
        self._letter_unevenness = rng.choice((0.03, 0.08, 0.16))
        self._lifts_descenders = rng.choice((0, 0, rng.random()))
        self._small_capitals = rng.uniform(0.65, 0.9) if rng.random() < 0.15 else 1
        self._joins_letters = rng.choice((0, 0, 0, 0.4, 0.9))
        self._accent_size, self._accent_lag = rng.uniform(0.8, 1.5), rng.gauss(0.05, 0.08)

    def can_write(self, text: str) -> bool:
        return super().can_write(unaccented("".join(c for c in text if c not in _OWN_SHAPES)))

    def place(self, text: str, pitch: float = 0) -> list[Placed]:
        placed = super().place(text, pitch)
        for index in range(1, 0 if pitch else len(placed)):
            before, letter = placed[index - 1 : index + 1]
            is_close = letter.left - before.right < 0.3 * self.size and before.character + letter.character in text
            if is_close and (before.character + letter.character).isalpha() and letter.character.islower():
                placed[index] = self._joined(before, letter) if self._rng.random() < self._joins_letters else letter
        return placed

    def _joined(self, before: Placed, letter: Placed) -> Placed:
        lifted = before.furthest((1, -0.6) if before.character in "orvw" else (1, 0.4))
        landed = letter.furthest((-1, -0.5 if letter.character in _LOWER_HALF_FIRST else 0))
        sag = (lifted + landed) / 2 + self._rng.uniform(0, 0.07) * self.size
        return letter.with_stroke(np.array([lifted, sag, landed]), 0.8 * self._pen_width, self._rng.uniform(0.6, 1))

    def _in_context(self, before: str, character: str, after: str) -> tuple[Ink, float]:
        if character in _OWN_SHAPES:
            return self._marks.draw(character, self.size, self._pen_width, self._narrowing)
        if not character.isalpha():
            return super()._in_context(before, character, after)
        first, *second = list(unaccented(character))
        glyph = self._letter(first, is_initial=not before[-1:].isalpha())
        if second:
            tail = self._letter(second[0], is_initial=False)
            glyph = glyph.with_ink(tail.ink, round(0.75 * glyph.right), tail.top)
        elif first != character:
            glyph = self._accented(glyph, character)
        return glyph.ink, glyph.top

    def _letter(self, letter: str, is_initial: bool) -> Placed:
        top, bottom = EXTENTS.get(letter, (0, 1))
        scale = self._x_height if top > 0.3 else self._small_capitals if letter.isupper() and not is_initial else 1
        scale *= float(np.clip(self._rng.gauss(1, self._letter_unevenness), 0.7, 1.3))
        scale = min(scale, 1.3 / (bottom - top))
        ink, y = self._glyph(letter, scale, self._pen_width)
        y += ((1 - scale) / 2 - self._lifts_descenders * (bottom - 1) * scale) * self.size
        return Placed(letter, self._roughened(ink), 0, round(y))

    def _accented(self, glyph: Placed, character: str) -> Placed:
        rng, (rows, columns) = self._rng, glyph.ink.shape
        if character in _BARS:
            ends = np.reshape(_BARS[character], (2, 2)) * (max(columns, 0.25 * self.size), rows) + (0, glyph.top)
            return glyph.with_stroke(ends + rng.gauss(0, 0.8), self._pen_width)
        if glyph.character == "i" and accent_of(character) not in _BELOW:
            glyph = _without_dot(glyph)
        if (accent := accent_of(character)) not in _ABOVE | _BELOW:
            return glyph
        is_apostrophe = character in "ďľĽť"
        mark, _ = self._marks.draw(
            "\u0326" if is_apostrophe else accent, self._accent_size * self.size, self._pen_width
        )
        ys = glyph.top + np.flatnonzero(glyph.ink.max(axis=1) >= glyph.ink.max() // 2)
        middle = columns * (1 if is_apostrophe or accent == "\u0328" else 0.5)
        if is_apostrophe:
            top = ys[0] - 2
        elif accent in _BELOW:
            top = ys[-1] - self._pen_width
        else:
            top = (
                ys[0]
                - len(mark)
                + self._pen_width
                - rng.uniform(0.02, 0.14 if character.isupper() else 0.3) * self.size
            )
            middle += rng.gauss(self._accent_lag, 0.05) * self.size
        return glyph.with_ink(mark, round(middle - mark.shape[1] / 2), round(top))


def _without_dot(glyph: Placed) -> Placed:
    _, labels, stats, _ = cv2.connectedComponentsWithStats((glyph.ink > 30).view(np.uint8))
    if len(stats) < 3:
        return glyph
    stem = 1 + stats[1:, cv2.CC_STAT_HEIGHT].argmax()
    return Placed(glyph.character, glyph.ink * (labels == stem), glyph.left, glyph.top)
