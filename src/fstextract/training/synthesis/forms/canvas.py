"""One sheet while it is printed and filled in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Box, Ink, enclose
from fstextract.recognise.ticks import EMPTY, TICKED
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.forms.questions import Question, in_parts
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.phrase import HEIGHT, SIZE
from fstextract.training.synthesis.placed import flatten
from fstextract.training.synthesis.ticks import TickMaker

WIDTH, MOST_HEIGHT = 1400, 2400
_CURSIVE = 0.4  # of the writers: no hand joins its letters, so a font writes their words
_TYPED = 0.3  # of the forms
_FONTS_TRIED = 200
_LEAST_SQUEEZE = 0.72  # writing that still doesn't fit its place runs over its end


@dataclass(frozen=True, slots=True)
class Filled:
    """A question with what was written, and where."""

    question: Question
    layout: str
    box: Box | None  # None if it is blank
    label: Box | None = None
    place: Box | None = None
    rows: tuple[Box, ...] = ()  # if it takes several

    def moved(self, move: Callable[[Box], Box]) -> "Filled":
        box, label, place = (each and move(each) for each in (self.box, self.label, self.place))
        return replace(self, box=box, label=label, place=place, rows=tuple(map(move, self.rows)))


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
        self._label: Box | None = None
        self.is_typed, self._typewriter = rng.random() < _TYPED, rng.choice((self._font, rng.random(), rng.random()))
        self.writing_size = self.size * rng.uniform(0.95, 1.2) if self.is_typed else self.writing_size

    def width_of(self, text: str, scale: float = 1.0) -> int:
        return self._typeset(text, scale).shape[1]

    def print(self, text: str, x: float, y: float, scale: float = 1.0, is_reversed: bool = False) -> Box:
        ink, size = self._typeset(text, scale), self.size * scale
        top = y - len(ink) / 2 - size * (0.36 if any(map(str.islower, text)) else 0.5)
        return _paste(self.printed, ink, x, top, is_reversed)

    def ask(self, label: str, x: float, y: float, scale: float = 1.0) -> Box:
        """Print the label of the next answer."""
        self._label = self.print(label, x, y, scale)
        return self._label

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
        box = self._write(question, left, right, y) if question.text else None
        self._note(question, layout, box, (left, y - 1.3 * self.writing_size, right, y))

    def write_in_parts(self, question: Question, layout: str, places: Sequence[tuple[float, float, float]]) -> None:
        """Each place is a left, a right and a y: the boxes of a date, say, or the lines of an address."""
        question, parts = in_parts(question, len(places))
        boxes = [self._write(replace(question, text=part), *place) for part, place in zip(parts, places, strict=False)]
        (left, _, y), (_, right, last) = places[0], places[-1]
        place = left, y - 1.3 * self.writing_size, right, y
        self._note(question, layout, enclose(boxes) if boxes else None, place, tuple(boxes) if last > y else ())

    def _write(self, question: Question, left: float, right: float, y: float) -> Box:
        rng, ink = self._rng, self._signature(question) if question.kind == "signature" else self._handwritten(question)
        squeeze = float(np.clip((right - left - self.size) / ink.shape[1], _LEAST_SQUEEZE, 1))
        ink = _scaled(ink, squeeze, squeeze**0.5)
        spare = max(right - left - self.size - ink.shape[1], 0) * rng.betavariate(1, 25 if self.is_typed else 5)
        middle = y - self.writing_size * (0.5 + (self._lift / 2 if self.is_typed else rng.gauss(self._lift, 0.1)))
        return _paste(self.written, ink, left + self.size / 2 + spare, middle - len(ink) / 2)

    def _note(
        self, question: Question, layout: str, box: Box | None, place: tuple[float, ...], rows: tuple[Box, ...] = ()
    ) -> None:
        left, top, right, bottom = map(round, place)
        self.filled.append(Filled(question, layout, box, self._label, (left, top, right, bottom), rows))

    def can_box(self, question: Question) -> bool:
        return bool(question.boxed) and not self.is_typed and self._hand.can_write(question.boxed)

    def write_in_cells(self, question: Question, layout: str, left: float, y: float, pitch: float) -> None:
        box, scale = None, min(self.writing_size / self._hand.size, pitch / (1.3 * self._hand.size))
        if question.text:
            question = replace(question, text=question.boxed)
            placed = self._hand.place(question.text, pitch / scale)
            ink, x = _scaled(flatten(placed)[0], scale, scale), left + scale * min(each.left for each in placed)
            box = _paste(self.written, ink, x, y - 0.6 * pitch - len(ink) / 2)
        self._note(question, layout, box, (left, y - 1.2 * pitch, left + pitch * len(question.boxed), y))

    def ring(self, question: Question) -> None:
        """Round the label that was just printed, if it is chosen."""
        left, top, right, bottom = box = self._label or (0, 0, 0, 0)
        if question.text == "yes":
            rng, middle = self._rng, ((left + right) // 2, (top + bottom) // 2)
            radii = [round(side / 2 + self.size * rng.uniform(0.4, 0.9)) for side in (right - left, bottom - top)]
            start = rng.randrange(360)
            cv2.ellipse(self.written, middle, radii, rng.gauss(0, 4), start, start + rng.randint(330, 360), 255, 2)
        self._note(question, "ringed", box, box)

    def tick_box(self, question: Question, layout: str, left: float, y: float, side: float) -> None:
        ink, middle = np.zeros((2 * HEIGHT, 2 * HEIGHT), np.uint8), y - self.size / 2
        self._ticks.box(ink, np.full(2, HEIGHT), side, TICKED if question.text == "yes" else EMPTY)
        _paste(self.printed, _scaled(ink, 0.5, 0.5), left + (side - HEIGHT) / 2, middle - HEIGHT / 2)
        box = round(left), round(middle - side / 2), round(left + side), round(middle + side / 2)
        self._note(question, layout, box, box)

    def _typeset(self, text: str, scale: float) -> Ink:
        return _scaled(self._in_font(text, True, self._font), scale * self.size / SIZE, scale * self.size / SIZE)

    def _signature(self, question: Question) -> Ink:
        """A scrawled name or initials; or what says that nobody signed."""
        rng, size = self._rng, self.writing_size
        if question.text == "no" and rng.random() < 0.5:
            return self._handwritten(replace(question, text="N/A"))
        ink = np.zeros((round(4 * size), round(size * rng.uniform(3, 11))), np.uint8)
        along = np.linspace(0, 1, 2 if question.text == "no" else 120)
        turns = along * rng.uniform(2, 5) * ink.shape[1] / size + rng.random()
        swing = (0.25 + 0.6 * np.exp(-6 * along) + 0.15 * np.sin(turns / 2.7)) * (len(along) > 2)
        xs = along * (ink.shape[1] - 2 * size) + size * (1 + 0.6 * swing * np.cos(turns))
        ys = size * (2 + swing * np.sin(turns) - (along - 0.5) * rng.uniform(0, 1))
        return cv2.polylines(ink, [np.column_stack([xs, ys]).astype(np.int32)], False, 255, 2, cv2.LINE_AA)

    def _handwritten(self, question: Question) -> Ink:
        if self.is_typed:
            scale = self.writing_size / SIZE
            return _scaled(self._in_font(question.text, True, self._typewriter), scale, scale)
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
