"""Put a form together: its language, its sections, its writer and its capture."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random

import cv2

from fstextract.core.images import Box, Grey
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.forms.canvas import MOST_HEIGHT, Canvas, Filled
from fstextract.training.synthesis.forms.capture import CAPTURES, captured, moved_box
from fstextract.training.synthesis.forms.layouts import Typesetter
from fstextract.training.synthesis.forms.questions import Questionnaire, languages
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.ticks import TickMaker

_QUESTIONS = 9  # a form ends with the section that reaches so many
_LETTERHEADS, _HEADINGS, _PROSE, _TICKS, _ADDRESSES = 0.3, 0.4, 0.35, 0.45, 0.1  # of the forms, then of the sections
_SAME_LAYOUT = 0.5  # that a section is set like the last


@dataclass(frozen=True, slots=True)
class Form:
    grey: Grey
    region: str
    capture: str
    answers: list[Filled]
    letterhead: tuple[str, Box] | None  # it has a printed postcode and phone


class FormMaker:
    def __init__(self, hand: Callable[[Random], Hand]) -> None:
        self._hand, self._fonts, self._words = hand, Fonts(), Words()

    def form(self, seed: int) -> Form:
        rng = Random(seed)
        region, capture = rng.choice(list(languages())), rng.choices(list(CAPTURES), list(CAPTURES.values()))[0]
        canvas = Canvas(self._fonts, TickMaker(self._words.english, rng), self._hand(rng), rng)
        height, letterhead = set_out(canvas, texts := Questionnaire(region, self._words, rng), rng)
        ink = cv2.max(canvas.printed, cv2.convertScaleAbs(canvas.written, alpha=rng.uniform(0.6, 1)))
        grey, homography = captured(ink[:height], capture, rng)
        answers = [each.moved(partial(moved_box, homography=homography)) for each in canvas.filled]
        printed = (texts.letterhead, moved_box(letterhead, homography)) if letterhead else None
        return Form(grey, region, capture, answers, printed)


def set_out(canvas: Canvas, texts: Questionnaire, rng: Random) -> tuple[int, Box | None]:
    """Returns the height of the sheet, and the box of its letterhead."""
    setter = Typesetter(canvas, texts, rng)
    letterhead = canvas.print(texts.letterhead, 100, 50, 0.85) if rng.random() < _LETTERHEADS else None
    layout = rng.choice(list(setter.layouts))
    while len(canvas.filled) < _QUESTIONS and setter.y < MOST_HEIGHT / 2:
        if rng.random() < _HEADINGS:
            setter.heading()
        setter.questions(layout, rng.randint(1, 3))
        if rng.random() < _TICKS:
            setter.ticks()
        if rng.random() < _ADDRESSES:
            setter.address()
        if rng.random() < _PROSE:
            setter.prose()
        layout = layout if rng.random() < _SAME_LAYOUT else rng.choice(list(setter.layouts))
    return round(setter.y) + 50, letterhead
