"""Propose a template's fields from one page of a blank or filled form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.alphabet import ALPHABET, PUNCTUATION, fold
from fstextract.core.images import Box, overlap
from fstextract.forms.answers import ABOVE, BELOW, Answer
from fstextract.forms.blocks import Block
from fstextract.forms.registration import Frame
from fstextract.forms.sheet import Sheet
from fstextract.forms.survey import label_of, survey
from fstextract.forms.topics import topics_of
from fstextract.recognise.page_reading import PageReading

ZONE_MARGIN = 0.01  # of the page
MOST_WORDS = 12  # of an anchor
TITLE_SIZE = 1.25  # sizes of print
_TRIMMED = " " + "".join(mark for mark in PUNCTUATION if mark not in "()#")

Keys = dict[str, str | int | list[float] | list[str]]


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
    linked, answers = survey(sheet := Sheet(page), page.readers)
    fields = [field for answer in answers if (field := _labelled(sheet, answer))]
    combs = [each for each in sheet.combs if not any(overlap(each.box, field.box) > 0.5 for field in fields)]
    fields += [_unlabelled(Frame.of_page(page.layout), comb) for comb in combs]
    fields.sort(key=lambda field: (round(field.box[3] / (2 * sheet.size)), field.box[0]))
    headings = [each for each in linked.phrases if each.size > TITLE_SIZE * sheet.size and len(each.words) > 1]
    title = anchor_of(max(headings, key=lambda each: each.size).text) if headings else None
    written = (each for each in answers if not each.is_blank)
    return ProposedPage(fields, title, any(each.rows[0].is_by_hand for each in written))


def _labelled(sheet: Sheet, answer: Answer) -> ProposedField | None:
    keys = {} if answer.heading else _anchor_keys(sheet, answer)
    if answer.head.tick and (keys or answer.heading):
        return ProposedField({"grammar": "tick"} | (keys or _zone(Frame.of_page(sheet.layout), answer.box)), answer.box)
    if not keys or answer.is_typed:
        return None
    writing = answer.rows[0]
    has_digits = not answer.is_blank and writing.parts[0].digit_share > 0.8
    kind = next((topic.kind for topic in topics_of(answer.label.text)), "number" if has_digits else "text")
    keys |= {"side": answer.side} if answer.side in (BELOW, ABOVE) else {}
    keys |= {"cells": writing.cell_count} if writing.cell_count else {}
    return ProposedField({"grammar": kind} | keys, writing.box)


def _unlabelled(frame: Frame, comb: Block) -> ProposedField:
    assert comb.comb
    return ProposedField({"grammar": "text", **_zone(frame, comb.box), "cells": len(comb.comb.cells)}, comb.box)


def _zone(frame: Frame, box: Box) -> Keys:
    corners = np.array([frame.fractions(*box[:2]), frame.fractions(*box[2:])])
    zone = np.concatenate([corners.min(axis=0) - ZONE_MARGIN, corners.max(axis=0) + ZONE_MARGIN]).clip(0, 1)
    return {"zone": zone.round(3).tolist()}


def _anchor_keys(sheet: Sheet, answer: Answer) -> Keys:
    """Empty if the anchor would not be found again."""
    anchor, words, is_option = anchor_of(label_of(answer)), answer.label.words, bool(answer.head.tick)
    matches = sheet.find([anchor], is_option=is_option) or sheet.find([anchor], may_be_part=True) if anchor else []
    number = next((number for number, match in enumerate(matches, 1) if not set(match.words).isdisjoint(words)), None)
    if number is None:
        return {}
    return {"anchor": anchor, "occurrence": number} if len(matches) > 1 else {"anchor": anchor}


def anchor_of(label: str) -> str:
    text = " ".join(label.split()[-MOST_WORDS:])
    text = "".join(mark for mark in text if fold(mark) in ALPHABET).strip(_TRIMMED)
    return text if re.search(r"[A-Za-z]{2}", text) else ""
