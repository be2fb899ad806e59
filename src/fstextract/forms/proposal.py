"""Propose a template's fields from one page of a blank or filled form."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile

import numpy as np

from fstextract.core.alphabet import ALPHABET, PUNCTUATION, fold
from fstextract.core.images import Box, overlap
from fstextract.decode import PageReading
from fstextract.decode.marks import tick_reader
from fstextract.forms.form_page import sheet_of
from fstextract.forms.registration import Frame
from fstextract.forms.structure.answers import Answer, Answers
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.pairing import RIGHT
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.tick_boxes import box_beside, boxes_on_row
from fstextract.forms.structure.words import Word
from fstextract.forms.topics import topics_of
from fstextract.readers.ticks import EMPTY, TickBox, TickReader

MOST_WORDS = 12  # of an anchor
LEAST_PRESENCE = 0.7  # of a tick box that nobody has promised
PAGE_RULE = 0.7  # of the page's width: a longer line parts sections, unless a colon points to it
TITLE_SIZE = 1.25  # sizes of print
ZONE_MARGIN = 0.01  # of the page
_TRIMMED = " " + "".join(mark for mark in PUNCTUATION if mark not in "()#")

Keys = dict[str, str | int | list[float]]


@dataclass(frozen=True)
class ProposedField:
    keys: Keys  # of its table in the template
    box: Box  # of its answer, on the layout's ink


@dataclass(frozen=True)
class ProposedPage:
    fields: Sequence[ProposedField]  # in reading order
    title: str | None
    is_filled: bool


def propose(page: PageReading) -> ProposedPage:
    sheet = sheet_of(page)
    ticks, answers = list(_ticks(sheet, tick_reader(page.readers.model))), Answers(sheet)
    found = [
        answer
        for answer in answers.all()
        if _is_question(sheet, answer) and not any(overlap(answer.rows[0].box, tick.box) > 0.5 for tick in ticks)
        if not any(tick.keys["anchor"] == _anchor(answer.label.words) for tick in ticks)
    ]
    fields = [field for answer in found if (field := _written(sheet, answer))] + ticks
    combs = [each for each in sheet.combs if not any(overlap(each.box, field.box) > 0.5 for field in fields)]
    fields += [_unlabelled(Frame.of_page(page.layout), comb) for comb in combs]
    fields.sort(key=lambda field: (round(field.box[3] / (2 * sheet.size)), field.box[0]))
    headings = [each for each in answers.phrases if each.size > TITLE_SIZE * sheet.size and len(each.words) > 1]
    title = _anchor(max(headings, key=lambda each: each.size).words) if headings else None
    return ProposedPage(fields, title, any(not each.is_blank and each.rows[0].is_by_hand for each in found))


def _is_question(sheet: Sheet, answer: Answer) -> bool:
    label, (left, _, right, _) = answer.label, answer.rows[0].box
    if answer.is_typed or label.characters < 2 or label.digit_share > 0.5:
        return False
    if label.has_colon or answer.rows[0].cell_count:
        return True
    is_heading = label.size > TITLE_SIZE * sheet.size or (answer.side != RIGHT and len(label.words) > MOST_WORDS)
    if answer.is_blank:
        return not is_heading and right - left < PAGE_RULE * sheet.drawn.shape[1]
    return not is_heading and len(answer.rows[0].text) > 1


def _written(sheet: Sheet, answer: Answer) -> ProposedField | None:
    writing = answer.rows[0]
    if not (keys := _anchor_keys(sheet, answer.label.words)):
        return None
    has_digits = not answer.is_blank and writing.parts[0].digit_share > 0.8
    kind = next((topic.kind for topic in topics_of(answer.label.text)), "number" if has_digits else "text")
    keys |= {} if answer.side == RIGHT else {"side": answer.side}
    keys |= {"cells": writing.cell_count} if writing.cell_count else {}
    return ProposedField({"grammar": kind} | keys, writing.box)


def _ticks(sheet: Sheet, reader: TickReader) -> Iterator[ProposedField]:
    found = list(_labelled_boxes(sheet, reader))
    empty = [box.box for _, box in found if box.states.argmax() == EMPTY]
    taken: list[Box] = []
    for label, box in sorted(found, key=lambda pair: -pair[1].present):
        # A picture can pass for a marked box, but a real one has an empty twin on its row or in its column.
        has_twin = any(min(abs(box.box[0] - each[0]), abs(box.box[1] - each[1])) < sheet.size / 2 for each in empty)
        is_new = not any(overlap(box.box, each) for each in taken)
        if has_twin and is_new and (keys := _anchor_keys(sheet, label, is_option=True)):
            taken.append(box.box)
            yield ProposedField({"grammar": "tick"} | keys, box.box)


def _labelled_boxes(sheet: Sheet, reader: TickReader) -> Iterator[tuple[tuple[Word, ...], TickBox]]:
    """The words between the boxes of a row are its labels."""
    for run in sheet.runs:
        if not (words := [word for word in run if not word.is_mark and word in sheet.own]):
            continue
        boxes = [each for each in boxes_on_row(sheet, reader, Block.of(words)) if each.present > LEAST_PRESENCE]
        edges = [(each.box[0] + each.box[2]) / 2 for each in boxes]
        places = {word: np.searchsorted(edges, word.centres.mean()) for word in words}
        for _, group in groupby(words if boxes else (), places.__getitem__):
            label = _after_question(tuple(group))
            found = box_beside(sheet, Block.of(label), boxes)
            # A question that ends in a colon may stand just before its first option's box.
            is_question = label[-1].ends_label and words[-1] is not label[-1]
            if found and found.chance > 0.5 and not (is_question and found.tick.box[0] > label[-1].centres[-1]):
                yield label, found.tick


def _after_question(words: tuple[Word, ...]) -> tuple[Word, ...]:
    return words[max((number + 1 for number, word in enumerate(words[:-1]) if word.ends_label), default=0) :]


def _unlabelled(frame: Frame, comb: Block) -> ProposedField:
    assert comb.comb
    corners = np.array([frame.fractions(*comb.box[:2]), frame.fractions(*comb.box[2:])])
    zone = np.concatenate([corners.min(axis=0) - ZONE_MARGIN, corners.max(axis=0) + ZONE_MARGIN]).clip(0, 1)
    return ProposedField({"grammar": "text", "zone": zone.round(3).tolist(), "cells": len(comb.comb.cells)}, comb.box)


def _anchor_keys(sheet: Sheet, words: Sequence[Word], is_option: bool = False) -> Keys:
    """Empty if the anchor would not be found again."""
    anchor = _anchor(words)
    matches = sheet.find([anchor], is_option=is_option) or sheet.find([anchor], may_be_part=True) if anchor else []
    number = next((number for number, match in enumerate(matches, 1) if not set(match.words).isdisjoint(words)), None)
    if number is None:
        return {}
    return {"anchor": anchor, "occurrence": number} if len(matches) > 1 else {"anchor": anchor}


def _anchor(words: Sequence[Word]) -> str:
    """Up to its colon."""
    count = len(list(takewhile(lambda word: not word.ends_label, words))) + 1
    text = " ".join(word.text for word in words[:count][-MOST_WORDS:])
    text = "".join(mark for mark in text if fold(mark) in ALPHABET).strip(_TRIMMED)
    return text if re.search(r"[A-Za-z]{2}", text) else ""
