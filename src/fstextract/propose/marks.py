"""Propose the fields of a form that are marked, and not written: ticks, choices and signatures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Box, enclose, overlap
from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.proposal import Marks, Proposal, Signature, Unread
from fstextract.forms.answers import Answer
from fstextract.forms.blocks import Block
from fstextract.forms.label_search import Match
from fstextract.forms.sheet import Sheet
from fstextract.forms.template import Slot
from fstextract.forms.tick_boxes import is_ringed, states_in
from fstextract.grammar.values.field import SIGNATURE
from fstextract.propose.form_page import FormPage
from fstextract.recognise.ticks import TickBox
from fstextract.segment.channels import Layer
from fstextract.segment.ink import binarise
from fstextract.segment.strip import window

RINGED, UNRINGED = np.array([0.02, 0.98, 0.0]), np.array([0.98, 0.02, 0.0])  # the confidence model corrects these
STROKED, LEAST_STROKE = np.array([0.4, 0.6, 0.0]), 0.1  # the second in squares of the print's size
ROW_WEIGHT = 6.0  # an option on another row is this much further from its question
# In sizes of print.
SIGNATURE_REACH = 2.0  # how far over its line a signature may float
WIDEST_MARK = 9.0  # a blank or a cell that serves as a tick box
NOT_SIGNED = re.compile(r"\W*(n ?[/.1il] ?[a4]|none|nil|n[eé]ant|entf[aä]llt)\W*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class _Mark:
    tick: TickBox
    chance: float = 1.0  # that it is this label's
    is_ring: bool = False


def signature(query: Query, sheet: Sheet, answer: Answer) -> Signature:
    """Few of its strokes read as words, so all those in its place are measured."""
    left, top, right, bottom = answer.box
    if answer.is_blank or answer.is_typed:
        box, link = (left, top - round(SIGNATURE_REACH * sheet.size), right, bottom), None
        width = sheet.unprinted_width(box, (word for word in sheet.words if word.middle < top))
    else:
        strokes = (
            each.box
            for each in sheet.layout.entries
            if each.layer == Layer.HAND and overlap(each.box, answer.box) > 0.5
        )
        box, link = enclose([answer.box, *strokes]), answer.chance
        width = 0 if NOT_SIGNED.fullmatch(answer.rows[0].text) else box[2] - box[0]
    return Signature(query=query, box=sheet.layout.scan_box(box), width=width / sheet.size, link=link)


@dataclass(frozen=True)
class MarkProposer:
    slot: Slot
    query: Query

    def by_label(self, page: FormPage, match: Match) -> tuple[Proposal, Box | None]:
        """With the label's place to mark, if it has one."""
        if self.slot.options:
            return self._choice(page, match), match.block.box
        if self.slot.field.reader == SIGNATURE:
            answer = page.answers.to(match)
            return signature(self.query, page.sheet, answer), answer.box if answer.has_place else None
        mark = _box_of(page, match) or _ring(page.sheet, match)
        if mark.is_ring and mark.tick.states is UNRINGED:
            return Unread(query=self.query, box=page.scan_box(match.block.box), doubt=Why.NO_TICK_BOX()), None
        tick, box = mark.tick, page.scan_box(mark.tick.box)
        return Marks(
            query=self.query, box=box, states={None: tick.states}, is_ringed=mark.is_ring, link=mark.chance
        ), tick.box

    def in_zone(self, page: FormPage) -> Proposal:
        slot, reader = self.slot, page.reading.readers.ticks
        if slot.options:
            return self._choice(page, None)
        zone, (left, top, right, bottom) = page.frame.box_of(slot.zone or (0, 0, 1, 1)), (box := page.whole_box(slot))
        if slot.field.reader == SIGNATURE:
            return Signature(query=self.query, box=box, width=page.sheet.unprinted_width(zone) / page.sheet.size)
        if page.frame.preprint is None:
            states = reader.read_crop(page.reading.grey[top : max(bottom, top + 1), left : max(right, left + 1)])
        else:  # a copy that was matched to its sample may lie any way up on the scan
            states = states_in(page.sheet, reader, zone)
        return Marks(query=self.query, box=box, states={None: states})

    def _choice(self, page: FormPage, question: Match | None) -> Proposal:
        marks, unseen, whole = dict[str | None, _Mark](), [], page.whole_box(self.slot)
        for value, label in self.slot.options:
            matches = [each for each in page.options[label] if self._may_be_option(page, each, question)]
            if len(matches) > 1 and question is None:
                return Unread(query=self.query, box=whole, doubt=Why.LABEL_REPEATED(label=label, count=len(matches)))
            if found := _mark_among(page, matches, question):
                marks[value] = found
            else:
                unseen.append(label)
        if question and (bubbles := _bubbles(page, question.block, [label for _, label in self.slot.options])):
            marks, unseen = {value: each for (value, _), each in zip(self.slot.options, bubbles, strict=True)}, []
        doubt = Why.LABEL_NOT_FOUND(label=unseen[0]) if unseen else None
        if not marks:
            return Unread(query=self.query, box=whole, doubt=doubt)
        box = page.scan_box(enclose(each.tick.box for each in marks.values()))
        surest, states = (
            max(marks.values(), key=lambda each: -each.tick.states[0]),
            {k: v.tick.states for k, v in marks.items()},
        )
        return Marks(
            query=self.query, box=box, states=states, is_ringed=surest.is_ring, link=surest.chance, doubt=doubt
        )

    def _may_be_option(self, page: FormPage, option: Match, question: Match | None) -> bool:
        if question:
            return set(option.words).isdisjoint(question.words)
        return self.slot.zone is None or page.frame.holds(self.slot.zone, option.block.box)


def _box_of(page: FormPage, match: Match) -> _Mark | None:
    """A short line beside the label, or the next cell of its table, serves as a box."""
    answer, size = page.answers.to(match), page.sheet.size
    if tick := answer.head.tick:
        return _Mark(tick, answer.chance)
    left, top, right, bottom = answer.box
    if not answer.has_place or right - left > WIDEST_MARK * size or answer.head.characters > 2:
        return None
    box = left - round(size / 2), top - round(size / 2), right + round(size / 2), bottom + round(size / 2)
    return _Mark(TickBox(box, 1.0, states_in(page.sheet, page.reading.readers.ticks, box)), answer.chance)


def _ring(sheet: Sheet, match: Match) -> _Mark:
    return _Mark(TickBox(match.block.box, 1.0, RINGED if is_ringed(sheet, match.block) else UNRINGED), is_ring=True)


def _ring_or_stroke(sheet: Sheet, match: Match) -> _Mark:
    """A stroke on a word or over it may choose it or cancel it, so a person looks."""
    ring, (left, top, right, bottom) = _ring(sheet, match), match.block.box
    near = window(sheet.layout.ink, left, max(top - round(sheet.size), 0), right, bottom)
    ys, xs = np.nonzero(binarise(near))
    by_hand = len(xs) * (1 - sheet.layout.print_share(xs + left, ys + bottom - len(near)))
    is_stroked = ring.tick.states is UNRINGED and by_hand > LEAST_STROKE * sheet.size**2
    return _Mark(TickBox(match.block.box, 1.0, STROKED), is_ring=True) if is_stroked else ring


def _on_row(page: FormPage, question: Block) -> list[TickBox]:
    level = (each for each in page.ticks if question.is_level_with(sum(each.box[1::2]) / 2) and each.present > 0.5)
    return sorted((each for each in level if each.box[0] > question.centre), key=lambda each: each.box)


def _bubbles(page: FormPage, question: Block, labels: Sequence[str]) -> list[_Mark]:
    """Letters that are printed in their bubbles are hidden by a mark, so these go by their order."""
    boxes = _on_row(page, question)
    beside = (
        each
        for label in labels
        for each in page.options[label]
        if abs(each.block.middle - question.middle) < question.size
    )
    is_bare = all(any(overlap(each.block.box, box.box) > 0.5 for box in boxes) for each in beside)
    return [*map(_Mark, boxes)] if is_bare and len(boxes) == len(labels) and max(map(len, labels)) == 1 else []


def _mark_among(page: FormPage, matches: Sequence[Match], question: Match | None) -> _Mark | None:
    """An option stands on its question's row or under it; or it heads a column of boxes."""
    if question:
        asked = question.block
        over = [each for each in matches if each.block.middle < min(asked.middles) - asked.size]
        matches = _nearest_first(page, [each for each in matches if each not in over], question)
        if over and not any(abs(each.block.middle - asked.middle) < 1.5 * asked.size for each in matches):
            left, _, right, _ = (heading := max(over, key=lambda each: each.block.middle).block).box
            for tick in _on_row(page, asked):
                if left - heading.size < (tick.box[0] + tick.box[2]) / 2 < right + heading.size:
                    return _Mark(tick)
    return (_box_of(page, matches[0]) or _ring_or_stroke(page.sheet, matches[0])) if matches else None


def _nearest_first(page: FormPage, options: Sequence[Match], question: Match) -> list[Match]:
    """The nearest may be the last of the question before, or lie under a long question, after a short one."""
    asked, anchors = question.block, {each.words[-1] for own in page.labels.values() for each in own}
    ends = [word for word in page.sheet.words if (word.ends_label or word in anchors) and word not in question.words]

    def is_on_row(option: Match) -> bool:
        return asked.is_level_with(option.block.middle)

    def is_after_another(option: Match) -> bool:
        left, middle = option.block.box[0], option.block.middle
        start = asked.box[2] if is_on_row(option) and left > asked.centre else -np.inf
        return any(start < word.box[2] < left and abs(word.middle - middle) < asked.size for word in ends)

    def distance(option: Match) -> float:
        return abs(option.block.box[0] - asked.box[0]) + ROW_WEIGHT * abs(option.block.middle - asked.middle)

    options = sorted(options, key=distance)
    if not options or not is_after_another(options[0]):
        return options
    own = [each for each in options if is_on_row(each) and each.block.box[0] > asked.centre]
    is_before = is_on_row(options[0]) and options[0] not in own
    return [each for each in own if not is_after_another(each)] or (own if is_before else options)
