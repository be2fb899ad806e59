"""One sheet while it is printed and filled in."""

from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Box, Ink
from fstextract.readers.ticks import EMPTY, TICKED
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.forms.questions import Question
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.phrase import HEIGHT, SIZE
from fstextract.training.synthesis.placed import flatten
from fstextract.training.synthesis.ticks import TickMaker

WIDTH, MOST_HEIGHT = 1400, 2400
_CURSIVE = 0.4  # of the writers: no hand joins its letters, so a font writes their words
_FONTS_TRIED = 200
_LEAST_SQUEEZE = 0.72  # writing that still doesn't fit its place runs over its end


@dataclass(frozen=True, slots=True)
class Filled:
    """A question with what was written, and where."""

    question: Question
    layout: str
    box: Box | None  # None if it is blank


class Canvas:
    """It has one font, one kind of line and one writer. A `y` is a baseline."""

    def __init__(self, fonts: Fonts, ticks: TickMaker, hand: Hand, rng: Random) -> None:
        self._fonts, self._ticks, self._hand, self._rng = fonts, ticks, hand, rng
        self.printed, self.written = np.zeros((2, MOST_HEIGHT, WIDTH), np.uint8)
        self.filled: list[Filled] = []
        self.size = rng.uniform(13, 21)  # of the print's capitals
        self.writing_size = min(self.size * rng.uniform(1.15, 2.0), SIZE * 1.1)
        self._font, self._cursive_font, self._is_cursive = rng.random(), rng.random(), rng.random() < _CURSIVE
        self._darkness, self._thickness = rng.choice((255, 255, rng.randint(70, 200))), rng.choice((1, 1, 2, 2, 3))
        self._dots = rng.choice((0, 0, 0, rng.randint(5, 9)))  # their pitch, on lines to write on
        self._lift = rng.uniform(-0.05, 0.3)  # of the writing, over its line

    def width_of(self, text: str, scale: float = 1.0) -> int:
        return self._typeset(text, scale).shape[1]

    def print(self, text: str, x: float, y: float, scale: float = 1.0, is_reversed: bool = False) -> Box:
        ink, size = self._typeset(text, scale), self.size * scale
        top = y - len(ink) / 2 - size * (0.36 if any(map(str.islower, text)) else 0.5)
        return _paste(self.printed, ink, x, top, is_reversed)

    def rule(self, left: float, right: float, y: float) -> None:
        """A line to write on."""
        for x in range(round(left), round(right), self._dots) if self._dots else ():
            cv2.circle(self.printed, (x, round(y)), 1, self._darkness, cv2.FILLED)
        if not self._dots:
            self.frame(left, y, right, y)

    def frame(self, left: float, top: float, right: float, bottom: float) -> None:
        area = self.printed[round(top) : round(bottom) + self._thickness, round(left) : round(right) + self._thickness]
        for side in np.s_[: self._thickness], np.s_[-self._thickness :]:
            area[side] = area[:, side] = self._darkness

    def shade(self, left: float, top: float, right: float, bottom: float, darkness: int) -> None:
        area = self.printed[round(top) : round(bottom), round(left) : round(right)]
        np.maximum(area, darkness, out=area)

    def write(self, question: Question, layout: str, left: float, right: float, y: float) -> None:
        """Somewhere between two x, more often near the start."""
        box, rng = None, self._rng
        if question.text:
            ink = self._handwritten(question)
            squeeze = float(np.clip((right - left - self.size) / ink.shape[1], _LEAST_SQUEEZE, 1))
            ink = _scaled(ink, squeeze, squeeze**0.5)
            x = left + self.size / 2 + max(right - left - self.size - ink.shape[1], 0) * rng.betavariate(1, 5)
            middle = y - self.writing_size * (0.5 + rng.gauss(self._lift, 0.1))
            box = _paste(self.written, ink, x, middle - len(ink) / 2)
        self.filled.append(Filled(question, layout, box))

    def can_box(self, question: Question) -> bool:
        return bool(question.boxed) and self._hand.can_write(question.boxed)

    def write_in_cells(self, question: Question, layout: str, left: float, y: float, pitch: float) -> None:
        box, scale = None, min(self.writing_size / self._hand.size, pitch / (1.3 * self._hand.size))
        if question.text:
            question = replace(question, text=question.boxed)
            placed = self._hand.place(question.text, pitch / scale)
            ink, x = _scaled(flatten(placed)[0], scale, scale), left + scale * min(each.left for each in placed)
            box = _paste(self.written, ink, x, y - 0.6 * pitch - len(ink) / 2)
        self.filled.append(Filled(question, layout, box))

    def tick_box(self, question: Question, layout: str, left: float, y: float, side: float) -> None:
        ink, middle = np.zeros((2 * HEIGHT, 2 * HEIGHT), np.uint8), y - self.size / 2
        self._ticks.box(ink, np.full(2, HEIGHT), side, TICKED if question.text == "yes" else EMPTY)
        _paste(self.printed, _scaled(ink, 0.5, 0.5), left + (side - HEIGHT) / 2, middle - HEIGHT / 2)
        box = round(left), round(middle - side / 2), round(left + side), round(middle + side / 2)
        self.filled.append(Filled(question, layout, box))

    def _typeset(self, text: str, scale: float) -> Ink:
        return _scaled(self._in_font(text, True, self._font), scale * self.size / SIZE, scale * self.size / SIZE)

    def _handwritten(self, question: Question) -> Ink:
        is_cursive = self._is_cursive and question.kind in ("name", "text") and not question.text.isupper()
        if self._hand.can_write(question.text) and not is_cursive:
            ink, scale = self._hand.write(question.text).ink, self.writing_size / self._hand.size
        else:
            ink, scale = self._in_font(question.text, False, self._cursive_font), self.writing_size / SIZE
        return _scaled(ink, scale, scale)

    def _in_font(self, text: str, is_printed: bool, seed: float) -> Ink:
        """The seed chooses the font. One that lacks a character gives way to another."""
        phrases = (self._fonts.write(text, is_printed, Random(seed + attempt)) for attempt in range(_FONTS_TRIED))
        return next(filter(None, phrases)).ink


def _scaled(ink: Ink, wide: float, tall: float) -> Ink:
    shape = max(round(ink.shape[1] * wide), 1), round(len(ink) * tall)
    return cv2.resize(ink, shape, interpolation=cv2.INTER_AREA)


def _paste(sheet: Ink, ink: Ink, left: float, top: float, is_reversed: bool = False) -> Box:
    """Returns the box of the strokes. What runs off the sheet's right edge is moved back onto it."""
    x, y = max(min(round(left), WIDTH - ink.shape[1] - 4), 0), round(top)
    area, ink = sheet[y : y + len(ink), x : x + ink.shape[1]], ink[:, :WIDTH]
    area[:] = cv2.subtract(area, ink) if is_reversed else cv2.max(area, ink)
    first, highest, width, height = cv2.boundingRect(ink)
    return x + first, y + highest, x + first + width, y + highest + height
