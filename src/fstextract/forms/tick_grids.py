"""Tick boxes that share the question on their left: under headings, or beside a Yes and a No."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from fstextract.forms.answers import LIKELY, Answer, Answers
from fstextract.forms.blocks import Block
from fstextract.forms.label_search import key_of
from fstextract.forms.writing import Writing

LONGEST_HEADING = 3  # words
_YES_OR_NO = frozenset(map(key_of, ("yes", "no", "y", "n", "oui", "non", "ja", "nein", "si")))


def bare_rows(linked: Answers) -> Iterator[Answer]:
    """The linker gives a label one box, and these share theirs."""
    boxes = {each: each.tick for each in linked.blocks if each.tick and each.tick.present > LIKELY}
    phrases = [each for each in linked.phrases if each.characters]
    for question in phrases if len(boxes) > 1 else ():
        row = [each for each in boxes if _follows(each, question)]
        row = sorted([*row, *(each for each in phrases if row and _follows(each, question))], key=lambda b: b.centre)
        if len(bare := list(takewhile(lambda each: each.tick, row))) < 2:
            continue
        headings = [_heading(each, phrases) for each in bare]
        if None not in headings and len(set(headings)) == len(bare):
            for box, heading in zip(bare, headings, strict=True):
                yield Answer(question, (Writing((box,)),), boxes[box].present, heading=heading)


def with_questions(answers: Sequence[Answer], phrases: Sequence[Block]) -> Iterator[Answer]:
    """A Yes or a No says nothing by itself."""
    options = {each.label for each in answers if each.head.tick}
    questions = [each for each in phrases if each.characters > 1 and each not in options]
    questions = [each for each in questions if key_of(each.text) not in _YES_OR_NO]
    for answer in answers:
        is_bare = answer.head.tick and not answer.heading and key_of(answer.label.text) in _YES_OR_NO
        before = (each for each in (questions if is_bare else ()) if _follows(answer.label, each))
        question = max(before, key=lambda each: each.centre, default=None)
        yield replace(answer, label=question, heading=answer.label) if question else answer


def _follows(block: Block, question: Block) -> bool:
    return block.box[0] > question.box[2] and question.is_level_with(block.middle)


def _heading(box: Block, phrases: Sequence[Block]) -> Block | None:
    over = (each for each in phrases if each.box[3] < box.middle and each.box[0] - each.size < box.centre)
    nearest = max((each for each in over if box.centre < each.box[2] + each.size), key=lambda b: b.middle, default=None)
    return nearest if nearest and len(nearest.words) <= LONGEST_HEADING else None
