"""One form, filled in by many hands and photographed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

import cv2
import numpy as np

from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.forms.canvas import Canvas, Filled
from fstextract.training.synthesis.forms.capture import captured, moved_box
from fstextract.training.synthesis.forms.maker import Form, set_out
from fstextract.training.synthesis.forms.questions import Question, Questionnaire, languages
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.ticks import TickMaker

_TICKED, _BLANK = 0.35, 0.1  # shares of the boxes, and of the other places
_MARKS = [[(0.15, 0.5), (0.4, 0.85), (1.2, -0.2)]], [[(0.1, 0.05), (0.95, 1)], [(1, 0), (0.05, 0.9)]]  # tick, cross
_TRIES = 30  # at an answer that fits its place
_LONGER = 2  # characters by which it may outrun the one that its place was made for


class _Blank(Canvas):
    """It is only printed on, and notes where each answer would go."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.places: dict[Filled, tuple[Callable[..., None], tuple[Any, ...]]] = {}

    def write(self, question: Question, *place: Any) -> None:
        self._defer(Canvas.write, question, place)

    def write_in_cells(self, question: Question, *place: Any) -> None:
        self._defer(Canvas.write_in_cells, question, place)

    def write_in_parts(self, question: Question, *place: Any) -> None:
        self._defer(Canvas.write_in_parts, question, place)

    def ring(self, question: Question) -> None:
        """Only a template that is written by hand can say that a word is an option."""

    def tick_box(self, question: Question, *place: Any) -> None:
        super().tick_box(replace(question, text="no"), *place)

    def _defer(self, fill: Callable[..., None], question: Question, place: tuple[Any, ...]) -> None:
        self.filled.append(Filled(question, place[0], None))
        self.places[self.filled[-1]] = fill, place


class PileMaker:
    def __init__(self, hand: Callable[[Random], Hand]) -> None:
        self._hand, self._fonts, self._words = hand, Fonts(), Words()

    def pile(self, seed: int, copies: int) -> list[Form]:
        rng = Random(seed)
        texts = Questionnaire(region := rng.choice(list(languages())), self._words, rng)
        blank = _Blank(self._fonts, ticks := TickMaker(self._words.english, rng), self._hand(rng), rng)
        height, _ = set_out(blank, texts, rng)
        canvases = (Canvas(self._fonts, ticks, self._hand(rng), rng) for _ in range(copies))
        return [self._copy(blank, canvas, height, texts, region, rng) for canvas in canvases]

    def _copy(self, blank: _Blank, canvas: Canvas, height: int, texts: Questionnaire, region: str, rng: Random) -> Form:
        canvas.is_typed = blank.is_typed
        canvas.size, canvas.writing_size = blank.size, blank.writing_size * rng.uniform(0.85, 1.1)
        for each in blank.filled:
            if each in blank.places:
                fill, place = blank.places[each]
                fill(canvas, _answered(each.question, fill is Canvas.write_in_cells, canvas, texts, rng), *place)
            else:
                canvas.filled.append(_ticked(each, canvas, rng) if rng.random() < _TICKED else each)
        written = cv2.convertScaleAbs(canvas.written, alpha=rng.uniform(0.6, 1))
        grey, homography = captured(cv2.max(blank.printed, written)[:height], "photo", rng)
        answers = [each.moved(partial(moved_box, homography=homography)) for each in canvas.filled]
        return Form(grey, region, "photo", answers, None)


def _ticked(empty: Filled, canvas: Canvas, rng: Random) -> Filled:
    left, top, right, _ = empty.box or (0, 0, 0, 0)
    for stroke in rng.choice(_MARKS):
        points = (left, top) + (right - left) * np.array([[rng.gauss(each, 0.1) for each in point] for point in stroke])
        cv2.polylines(canvas.written, [points.round().astype(np.int32)], False, 255, 2, cv2.LINE_AA)
    return replace(empty, question=replace(empty.question, text="yes"))


def _answered(question: Question, is_boxed: bool, canvas: Canvas, texts: Questionnaire, rng: Random) -> Question:
    for _ in range(_TRIES * (rng.random() > _BLANK)):
        text, boxed = texts.answer(question.kind)
        other = replace(question, text=text, boxed=boxed)
        if is_boxed and canvas.can_box(other) and len(boxed) <= len(question.boxed):
            return other
        if not is_boxed and len(text) <= max(len(question.text or question.boxed), 8) + _LONGER:
            return other
    return replace(question, text="")
