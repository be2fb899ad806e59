"""Forms that are set out as blocks, and never drawn or read. That is far faster."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Box, overlap
from fstextract.forms.blocks import Block, Role, blanks
from fstextract.recognise.ticks import TickBox
from fstextract.segment.ruling import ruling_in
from fstextract.training.links.examples import SKETCH, LinkedSheet, some_of
from fstextract.training.links.pages import truths_of, with_truth
from fstextract.training.links.phrasebook import Phrasebook, RealQuestionnaire
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.forms.canvas import MOST_HEIGHT, WIDTH, Canvas
from fstextract.training.synthesis.forms.maker import set_out
from fstextract.training.synthesis.forms.questions import Question, languages
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.ticks import TickMaker

_TYPED, _PARTED, _UNSEEN_BOXES = 0.55, 0.2, 0.04  # of the forms, of the gaps in answers, and of the tick boxes
_MOST_NOTES = 8


def sketched_sheets(book: Phrasebook, seeds: range) -> Iterator[LinkedSheet]:
    fonts, words = Fonts(), Words()
    ticks, hand = TickMaker(words.english, Random(0)), Hand(GlyphBank(), Random(0))
    for seed in seeds:
        sketch = _Sketch(fonts, ticks, hand, rng := Random(seed))
        height, _ = set_out(sketch, RealQuestionnaire(book, rng.choice(list(languages())), words, rng), rng)
        for _ in range(rng.randrange(_MOST_NOTES)):
            sketch.note(rng.choice((book.label, book.answer))(rng), height)
        yield sketch.linked()


class _Sketch(Canvas):
    """Its rows are closed up or spread out, while its letters keep their size."""

    def __init__(self, fonts: Fonts, ticks: TickMaker, hand: Hand, rng: Random) -> None:
        super().__init__(fonts, ticks, hand, rng)
        self.is_typed, self._pitch = rng.random() < _TYPED, rng.choice((1, rng.uniform(0.75, 1.3)))
        self.writing_size = self.size * (rng.uniform(0.9, 1.2) if self.is_typed else rng.uniform(1.1, 2.2))
        self._lift = rng.choice((0.1, rng.gauss(0.1, 0.25)))
        self._breadth, self._least_scale = rng.uniform(0.6, 0.9), rng.choice((0, 1))
        self._typed_share = rng.choice((0, 0.02, 0.2, 1))
        self._planes = np.zeros((2, MOST_HEIGHT // 2, WIDTH // 2), np.uint8)  # of rules and of walls
        self._blocks: list[Block] = []

    def width_of(self, text: str, scale: float = 1.0) -> int:
        return round(len(text) * self.size * max(scale, self._least_scale) * self._breadth * (1 + text.isupper() / 4))

    def print(self, text: str, x: float, y: float, scale: float = 1.0, is_reversed: bool = False) -> Box:
        size = self.size * max(scale, self._least_scale)
        return self._add(Role.PHRASE, text, x, self.width_of(text, scale), y - size / 2, size)

    def rule(self, left: float, right: float, y: float) -> None:
        self.frame(left, y, right, y)

    def frame(self, left: float, top: float, right: float, bottom: float) -> None:
        x0, y0, x1, y1 = (round(each / 2) for each in (left, top * self._pitch, right, bottom * self._pitch))
        for y in y0, y1:
            cv2.line(self._planes[0], (x0, y), (x1, y), 255)
        for x in (x0, x1) if y1 > y0 else ():
            cv2.line(self._planes[1], (x, y0), (x, y1), 255)

    def can_box(self, question: Question) -> bool:
        return False

    def tick_box(self, question: Question, layout: str, left: float, y: float, side: float) -> None:
        rng, middle = self._rng, (y - self.size / 2) * self._pitch
        box = round(left), round(middle - side / 2), round(left + side), round(middle + side / 2)
        if rng.random() > _UNSEEN_BOXES:
            tick = TickBox(box, 1 - rng.random() ** 6 / 2, np.zeros(3))
            self._blocks.append(Block.at(Role.TICK_BOX, box, self.size, tick=tick))
        super()._note(question, layout, box, box)

    def note(self, text: str, height: int) -> None:
        """A title, a stamp or a remark, which answers nothing."""
        rng, size = self._rng, self.size * self._rng.uniform(0.8, 1.7)
        role, text = rng.choices((Role.PHRASE, Role.WRITING), (4, 1))[0], rng.choice((text, text.upper()))
        x = rng.choice((rng.uniform(0, 0.8) * WIDTH, rng.choice(self._blocks).box[0]))
        left, top, right, bottom = self._add(role, text, x, 0.8 * size * len(text), rng.uniform(0, height), size)
        around, places = (left - 30, top - 4, right + 30, bottom + 4), (each.place for each in self.filled)
        if any(box and overlap(around, box) for box in (*places, *(each.box for each in self._blocks[:-1]))):
            self._blocks.pop()

    def linked(self) -> LinkedSheet:
        ruling = ruling_in(self._planes[0], self._planes[1], 2, self.size)
        blocks = [each for each in self._blocks if each.characters or each.tick]
        phrases, written = ([each for each in blocks if each.role is role] for role in (Role.PHRASE, Role.WRITING))
        blocks += blanks(ruling, phrases, written, self.size)
        truths, sheet = truths_of(self.filled), LinkedSheet(SKETCH, blocks, ruling, self.size, (), frozenset())
        return with_truth(sheet, {each: each.box for each in blocks}, truths, some_of(truths, self._rng))

    def _write(self, question: Question, left: float, right: float, y: float) -> Box:
        rng, is_typed = self._rng, self.is_typed and question.kind != "signature"
        text, size = "Mnuh" if question.kind == "signature" else question.text, self.writing_size
        step = np.clip((right - left - self.size) / len(text), size / 2, size * rng.uniform(0.7, 0.9))
        x = (
            left
            + self.size / 2
            + max(right - left - step * len(text) - size, 0) * rng.betavariate(1, 5 + 20 * is_typed)
        )
        middle, first = y - size * (0.5 + rng.gauss(self._lift, 0.12 - is_typed / 10)), len(self._blocks)
        for part in "".join("\n" if each == " " and rng.random() < _PARTED else each for each in text).split("\n"):
            self._add(Role.PHRASE if is_typed else Role.WRITING, part, x, step * len(part), middle, size, is_typed)
            x += step * len(part) + size * rng.uniform(0.7, 1.6)
        (start, top, _, bottom), end = self._blocks[first].box, self._blocks[-1].box[2]
        return start, top, end, bottom

    def _note(
        self, question: Question, layout: str, box: Box | None, place: tuple[float, ...], rows: tuple[Box, ...] = ()
    ) -> None:
        pitch = 1 if layout == "ringed" else self._pitch  # a ring's place is its label's box
        super()._note(question, layout, box, tuple(np.multiply(place, (1, pitch, 1, pitch))), rows)

    def _add(self, role: Role, text: str, x: float, width: float, y: float, size: float, is_typed: bool = False) -> Box:
        rng, middle = self._rng, y * self._pitch + self._rng.gauss(0, 0.05 * size)
        size *= rng.gauss(1 if text.isupper() else 0.93, 0.05 if role is Role.PHRASE else 0.12)
        box = round(x), round(middle - 0.6 * size), round(x + width) + 1, round(middle + 0.6 * size)
        block = Block.at(role, box, size, text=text, print_share=abs((role is Role.PHRASE) - rng.random() ** 8 / 8))
        typed = max(self._typed_share * is_typed * rng.random(), rng.random() ** 12 / 4)
        self._blocks.append(replace(block, typed_share=typed))
        return box
