"""Propose one field of a form on one page: by its label, or else in its zone."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from fstextract.core.images import Box, enclose
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import PRINTED
from fstextract.decode import Query
from fstextract.decode.context import Context
from fstextract.decode.proposal import Along, Proposal, Unread, Whole
from fstextract.forms.answers import Answer
from fstextract.forms.blocks import Block
from fstextract.forms.kinds import TEXT
from fstextract.forms.label_search import Match
from fstextract.forms.printed_parts import PrintedParts
from fstextract.forms.template import Slot
from fstextract.forms.wording import nearest_labels
from fstextract.forms.words import box_of
from fstextract.forms.writing import Writing, writing_among
from fstextract.grammar.values.field import SIGNATURE, SPELLING, TICK
from fstextract.propose.answers import AnswerProposer
from fstextract.propose.form_page import FormPage
from fstextract.propose.marks import MarkProposer
from fstextract.propose.proposals import Place, Question
from fstextract.propose.zones import whole_zone, writing_in


@dataclass(frozen=True, slots=True)
class _ByLabel:
    match: Match
    place: Place
    blank: Proposal
    boxes: list[Box]  # of the label and its answer
    is_field: bool  # there is handwriting or a place for it, which the same words in a letterhead lack


class SlotProposer:
    def __init__(self, slot: Slot, query: Query, occurrences: int) -> None:
        """`query` has its field alone. `occurrences` of its anchor are what the template counts on."""
        self.slot, self._query, self._occurrences = slot, query, occurrences
        self._writing = AnswerProposer(query, slot.years)
        self._marks = MarkProposer(slot, query) if slot.options or slot.field.reader in (TICK, SIGNATURE) else None

    def __call__(self, page: FormPage) -> Question:
        slot, found = self.slot, [self._by_label(page, match) for match in page.labels[self.slot]]
        if zone := slot.zone:
            found = [each for each in found if any(page.frame.holds(zone, box) for box in each.boxes)]
        if len(found) > (self._occurrences if slot.occurrence else 1):
            found = [each for each in found if each.is_field] or found
        if not (chosen := found[slot.occurrence - 1 : slot.occurrence] if slot.occurrence else found):
            return self._without_label(page)
        match, count = chosen[0].match, len(found)
        repeated = (Why.LABEL_REPEATED if count > 1 else Why.LABEL_ONCE)(label=match.label, count=count)
        other = next((each.match for each in chosen if each.match.meant < 1), None)
        # Where one of several is unread, there is no telling which this is.
        doubt = (
            Why.OTHER_WORDING(text=_text(match)) if match is other else repeated if count < self._occurrences else None
        )
        return Question(
            slot.name, [each.place for each in chosen], chosen[0].blank, slot,
            Why.OUTRANKED(text=_text(other)) if other else repeated, doubt,
            None if match.is_sure else Why.LABEL_UNSURE(text=match.block.text),
        )  # fmt: skip

    def _by_label(self, page: FormPage, match: Match) -> _ByLabel:
        label, parts, is_inked = match.block.box, None, False
        rows: Sequence[Proposal]
        if self._marks:
            mark, place = self._marks.by_label(page, match)
            rows, blank, is_field = [mark], Unread(query=self._query, box=mark.box), place is not None
        else:
            answer = page.answers.to(match)
            doubt, parts = self._other_comb(answer.rows[0]), PrintedParts(page.sheet, answer.rows[0])
            rows = own = [replace(row, doubt=doubt) for row in self._writing.rows(page.sheet, answer, match.label)]
            blank, place = self._writing.blank(page.sheet, answer), answer.box if answer.has_place else None
            # Neat figures can pass for print to one network.
            is_print = answer.is_typed and all(page.reading.first_pass(each.region).printed > PRINTED for each in own)
            is_field, is_inked = answer.has_place and not is_print, not answer.is_blank
        rows = [replace(row, link=(row.link or 1) * match.meant) if match.meant < 1 else row for row in rows]
        answered = Place(rows or [replace(blank)], _text(match), page.scan_box(label), parts, is_inked)
        return _ByLabel(match, answered, blank, [label, *filter(None, [place])], is_field)

    def _without_label(self, page: FormPage) -> Question:
        slot, places, doubt = self.slot, list[Place](), None
        stray = page.sheet.stray_in(page.frame.box_of(slot.zone)) if slot.zone else 0.0
        otherwise = Unread(query=self._query, box=page.whole_box(slot), stray=stray)
        if self._marks:
            places = [Place([self._marks.in_zone(page)])] if slot.zone or not slot.anchors else []
        elif slot.zone and (slot.is_whole or slot.field.is_phrase):
            places = [Place([each]) for each in whole_zone(page, slot.zone, self._query)]
            words = () if places else writing_in(page, slot.zone, self._query)
            if own := [w for w in words if w not in page.sheet.own and w.letters + w.digits > 1]:
                otherwise = replace(otherwise, box=page.scan_box(box_of(own)), text=Block.of(own).text)
        elif not slot.is_asked:
            places, unread = self._search(page)
            if unread and slot.zone and self._query.wants(False):
                box = page.scan_box(enclose(each.box for each in unread))
                otherwise = replace(otherwise, box=box, text=" ".join(each.text for each in unread))
        if slot.anchors and not slot.zone:
            doubt = Why.LABEL_NOT_FOUND(label=slot.anchors[0])
            printed = (each.text.rstrip(": ") for each in page.answers.phrases) if slot.is_asked else ()
            if nearest := nearest_labels(slot.anchors[0], printed):
                doubt = Reason(doubt.why, Why.NEAREST_LABELS(reason=doubt, labels=", ".join(map(repr, nearest))))
        return Question(slot.name, places, otherwise, slot, doubt=doubt)

    def _search(self, page: FormPage) -> tuple[list[Place], list[Writing]]:
        """With no label, the field is whatever fits in its zone, or on the page. Also gives the writing there."""
        slot, sheet = self.slot, page.sheet
        written, typed = (
            writing_among(self._in_zone(page, each), sheet) for each in (page.answers.entries, page.answers.typed)
        )
        combs = [each for each in written if each.cell_count == slot.cells]
        if slot.field.reader == SPELLING:
            filled = combs or ((written or typed) if slot.zone and not slot.cells else written if slot.zone else [])
            filled = [*filled, *self._overflow(page, filled[-1])] if filled and slot.field_name == TEXT else filled
            return [Place([row for each in filled if (row := self._proposal(page, each, True))])], []
        # A field that is said to be in a comb is never the form's own print.
        typed = [each for each in typed if not slot.cells and re.search(r"[\d@]", each.text)]
        places = combs or written + typed
        # Ink in a zone should be the field only where the zone is drawn round one thing.
        filled = [each for each in combs or written if each.line]
        filled = filled or [each for each in typed if "@" in each.text or each.parts[0].digit_share > 0.5]
        alone = filled[0] if len(filled) == 1 and (slot.zone or combs) else None
        found = (self._proposal(page, each, each is alone) for each in places)
        return [Place([each]) for each in found if each], filled

    def _overflow(self, page: FormPage, last: Writing) -> Iterator[Writing]:
        """A text may go on under its zone, as far as the next one."""
        zones = [slot.zone for slot in page.labels if slot.zone]
        heads = (each for each in page.answers.blocks if each.words and each.words[0] in last.words[:1])
        rows = (row for head in heads for row in page.answers.rows_under(head))
        return takewhile(lambda row: not any(page.frame.holds(zone, row.box) for zone in zones), rows)

    def _in_zone(self, page: FormPage, blocks: Sequence[Block]) -> list[Block]:
        if (zone := self.slot.zone) is None:
            return list(blocks)
        parts = ([word for word in block.words if page.frame.holds(zone, word.box)] for block in blocks)
        combs = [block for block in blocks if block.comb and page.frame.holds(zone, block.box)]
        return [Block.of(words) for words in parts if words] + combs

    def _proposal(self, page: FormPage, writing: Writing, is_whole: bool) -> Proposal | None:
        if not (region := writing.region(page.sheet)):
            return None
        slot, box, context = self.slot, page.scan_box(writing.box), Context(zoned=bool(self.slot.zone))
        lacks_comb = slot.cells and not writing.cell_count and not slot.zone
        doubt = Why.NO_COMB(wanted=slot.cells) if lacks_comb else self._other_comb(writing)
        query = self._writing.hinted(page.sheet, Answer(writing.parts[0], (writing,), 1.0)) or self._query
        if is_whole:
            return Whole(query=query, box=box, region=region, context=context, doubt=doubt, text=writing.text)
        return Along(query=query, box=box, region=region, context=context, doubt=doubt)

    def _other_comb(self, writing: Writing) -> Reason | None:
        wanted, cells = self.slot.cells, writing.cell_count
        return Why.OTHER_COMB(cells=cells, wanted=wanted) if wanted and cells and cells != wanted else None


def _text(match: Match) -> str:
    return match.block.text.rstrip(": ")
