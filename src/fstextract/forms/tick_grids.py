"""Rows of bare tick boxes, whose question is on their left and whose options head their columns."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from fstextract.forms.answers import LIKELY, Answer, Answers
from fstextract.forms.blocks import Block
from fstextract.forms.writing import Writing

LONGEST_HEADING = 3  # words


def ticks_under_headings(linked: Answers) -> Iterator[Answer]:
    """The linker gives a label one box, and these share theirs."""
    boxes = [each for each in linked.blocks if each.tick and each.tick.present > LIKELY]
    phrases = [each for each in linked.phrases if each.characters > 1]
    for question in phrases if len(boxes) > 1 else ():
        row = [each for each in boxes if _follows(each, question)]
        row = sorted([*row, *(each for each in phrases if row and _follows(each, question))], key=lambda b: b.centre)
        bare = list(takewhile(lambda each: each.tick, row))
        headings = [_heading(each, phrases) for each in bare]
        if len(bare) > 1 and None not in headings and len(set(headings)) == len(bare):
            for box, heading in zip(bare, headings, strict=True):
                yield Answer(question, (Writing((box,)),), box.tick.present if box.tick else 0, heading=heading)


def _follows(block: Block, question: Block) -> bool:
    top, bottom = min(question.middles) - question.size, max(question.middles) + question.size
    return block.box[0] > question.box[2] and top < block.middle < bottom


def _heading(box: Block, phrases: Sequence[Block]) -> Block | None:
    over = (each for each in phrases if each.box[3] < box.middle and each.box[0] - each.size < box.centre)
    nearest = max((each for each in over if box.centre < each.box[2] + each.size), key=lambda b: b.middle, default=None)
    return nearest if nearest and len(nearest.words) <= LONGEST_HEADING else None
