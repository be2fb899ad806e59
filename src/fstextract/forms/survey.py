"""All that a sheet asks, where nobody has named its labels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile

import numpy as np

from fstextract.core.alphabet import fold
from fstextract.core.images import Box, overlap
from fstextract.forms.label_evidence import SHORT_LABEL
from fstextract.forms.structure.answers import Answer, Answers
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.pairing import RIGHT, Expectation
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.tick_boxes import LabelledBox, box_beside, boxes_on_row
from fstextract.forms.structure.words import Word
from fstextract.forms.topics import topics_of
from fstextract.readers.ticks import EMPTY, TickReader

MOST_WORDS = 12  # of a label that is not beside its answer
NAME_WORDS = 4
LEAST_PRESENCE = 0.7  # of a tick box that nobody has promised
PAGE_RULE = 0.7  # of the page's width: a longer line parts sections, unless a colon points to it
TITLE_SIZE = 1.25  # sizes of print


@dataclass(frozen=True, eq=False)
class Question:
    label: Block
    place: Answer | LabelledBox

    @property
    def box(self) -> Box:
        """Of its answer, on the layout's ink."""
        return self.place.rows[0].box if isinstance(self.place, Answer) else self.place.tick.box

    @property
    def text(self) -> str:
        """The label, up to its colon, and without its tick box where that was read as a letter."""
        left, _, right, _ = (0, 0, 0, 0) if isinstance(self.place, Answer) else self.box
        words = (zip(word.text, word.centres, strict=True) for word in up_to_colon(self.label.words))
        return " ".join("".join(mark for mark, x in word if not left < x < right) for word in words).strip(": ")


def answers_on(sheet: Sheet) -> Answers:
    return Answers(sheet, expected=_expected)


def questions_on(sheet: Sheet, answers: Answers, reader: TickReader) -> list[Question]:
    """In reading order."""
    ticks = list(_ticks(sheet, reader))
    options = {word for tick in ticks for word in tick.label.words}
    written = [
        Question(answer.label, answer)
        for answer in answers.all()
        if _is_question(sheet, answer) and not any(overlap(answer.rows[0].box, tick.box) > 0.5 for tick in ticks)
        if answer.label.has_colon or not options.issuperset(word for word in answer.label.words if not word.is_mark)
    ]
    return in_rows([*written, *ticks], sheet.size)


def in_rows(questions: Sequence[Question], size: float) -> list[Question]:
    rows: list[list[Question]] = []
    for question in sorted(questions, key=lambda each: each.label.middles[0]):
        if not rows or question.label.middles[0] - rows[-1][0].label.middles[0] > size:
            rows.append([])
        rows[-1].append(question)
    return [question for row in rows for question in sorted(row, key=lambda each: each.label.box[0])]


def up_to_colon(words: Sequence[Word]) -> Sequence[Word]:
    return words[: len(list(takewhile(lambda word: not word.ends_label, words))) + 1]


def names_for(labels: Sequence[str]) -> list[str]:
    """A name for each, made of its first words, and no two alike."""
    counts, names = dict[str, int](), []
    for label in labels:
        bare = re.sub(r"\(.*?(\)|$)|^\W*\d+[a-z]?[.)] |'", "", fold(label))
        name = "_".join((re.findall(r"[a-z\d]+", bare) or re.findall(r"[a-z\d]+", fold(label)))[:NAME_WORDS]) or "field"
        counts[name] = counts.get(name, 0) + 1
        names.append(name if counts[name] == 1 else f"{name}-{counts[name]}")
    return names


def _expected(phrase: Block) -> Expectation | None:
    """A short phrase that names a field is as surely a label as one that was asked for."""
    is_named = len(phrase.words) <= SHORT_LABEL and any(each.rank == 1 for each in topics_of(phrase.text))
    return Expectation() if is_named else None


def _is_question(sheet: Sheet, answer: Answer) -> bool:
    label, (left, _, right, _) = answer.label, answer.rows[0].box
    if label.characters < 2 or label.digit_share > 0.5:
        return False
    if label.has_colon or answer.rows[0].cell_count:
        return True
    is_heading = label.size > TITLE_SIZE * sheet.size or (answer.side != RIGHT and len(label.words) > MOST_WORDS)
    if answer.is_blank:
        return not is_heading and right - left < PAGE_RULE * sheet.drawn.shape[1]
    return not is_heading


def _ticks(sheet: Sheet, reader: TickReader) -> Iterator[Question]:
    found = list(_labelled_boxes(sheet, reader))
    empty = [each.tick.box for _, each in found if each.tick.states.argmax() == EMPTY]
    taken: list[Box] = []
    for label, labelled in sorted(found, key=lambda pair: -pair[1].tick.present):
        box = labelled.tick.box
        # A picture can pass for a marked box, but a real one has an empty twin on its row or in its column.
        has_twin = any(min(abs(box[0] - each[0]), abs(box[1] - each[1])) < sheet.size / 2 for each in empty)
        if has_twin and not any(overlap(box, each) for each in taken):
            taken.append(box)
            yield Question(label, labelled)


def _labelled_boxes(sheet: Sheet, reader: TickReader) -> Iterator[tuple[Block, LabelledBox]]:
    """The words between the boxes of a row are its labels."""
    for run in sheet.runs:
        if not (words := [word for word in run if not word.is_mark and word in sheet.own]):
            continue
        boxes = [each for each in boxes_on_row(sheet, reader, Block.of(words)) if each.present > LEAST_PRESENCE]
        # A letter or a digit alone may be a word, as in `Needs a locker` and `Type 2`.
        marks = [
            word for word in run[run.index(words[0]) :] if word.is_mark and word.text.isalnum() and word in sheet.own
        ]
        marks = [word for word in marks if not any(overlap(word.box, each.box) for each in boxes)]
        words = [word for word in run if word in words or word in marks]
        edges = [(each.box[0] + each.box[2]) / 2 for each in boxes]
        places = {word: np.searchsorted(edges, word.centres.mean()) for word in words}
        for _, group in groupby(words if boxes else (), places.__getitem__):
            label = _after_question(tuple(group))
            found = None if all(word.is_mark for word in label) else box_beside(sheet, Block.of(label), boxes)
            # A question that ends in a colon may stand just before its first option's box.
            is_question = label[-1].ends_label and words[-1] is not label[-1]
            if found and found.chance > 0.5 and not (is_question and found.tick.box[0] > label[-1].centres[-1]):
                yield Block.of(label), found


def _after_question(words: tuple[Word, ...]) -> tuple[Word, ...]:
    return words[max((number + 1 for number, word in enumerate(words[:-1]) if word.ends_label), default=0) :]
