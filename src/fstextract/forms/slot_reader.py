"""Read one field of a template from one page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from fstextract.core.images import Box, Grey, enclose
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode.spotter import LineFindings, Spotter
from fstextract.forms.free_text import free_text
from fstextract.forms.places import Place, place_by, places_among
from fstextract.forms.registration import Frame
from fstextract.forms.template import Slot
from fstextract.forms.words import Word
from fstextract.layout.page import Layout
from fstextract.locate.odds import field_odds
from fstextract.locate.page_reader import BLANK, MISFIT
from fstextract.verify.damage import damage
from fstextract.verify.judge import Judge, Judgement

ANCHOR_ODDS, ZONE_ODDS = 20.0, 6.0
FORCED_COST, FORCED_CHARACTER_COST = 4.0, 0.4  # a value that no view reads for less was not written
FREE_TEXT = "free text has no grammar to check it"
OTHER_WRITING = "left out by --writing, or by the template's writing"


@dataclass(frozen=True)
class FormPage:
    grey: Grey
    layout: Layout
    frame: Frame
    words: Sequence[Word]
    # What has been read on it, for the trace.
    findings: list[LineFindings] = field(default_factory=list)
    judgements: list[Judgement] = field(default_factory=list)


@dataclass(frozen=True)
class SlotReader:
    slot: Slot
    spotter: Spotter  # of this slot's field alone
    judge: Judge
    writing: str
    occurrences: int  # of its anchor, that the template counts on

    def read(self, page: FormPage) -> FieldResult | None:
        """None for an optional field that is blank."""
        slot, labels = self.slot, self._anchors(page)
        anchors = labels[slot.occurrence - 1 : slot.occurrence] if slot.occurrence else labels
        if not anchors:
            result = self._search(page)
            if slot.anchors and not slot.zone:
                reason = f"its label {slot.anchors[0]!r} was not found"
                result = _doubted(result or self._empty(page, anchors), reason)
        else:
            results = [result for anchor in anchors if (result := self._by_anchor(page, anchor))]
            result = _first_of(results) if results else None
            # Where one of several is unread, there is no telling which this is.
            if len(anchors) > 1 or len(labels) < self.occurrences:
                reason = f"its label {anchors[0].anchor!r} is there {len(labels)} time{'s' * (len(labels) > 1)}"
                result = _doubted(result or self._empty(page, anchors), reason)
        result = result or (self._empty(page, anchors) if slot.required else None)
        return result and replace(result, name=slot.name)

    def _anchors(self, page: FormPage) -> list[Word]:
        """The labels that could be this field's."""
        slot = self.slot
        anchors = [word for word in page.words if word.anchor in slot.anchors]
        if zone := slot.zone:
            boxes = {anchor: [anchor.box, *(each.box for each in self._places(page, anchor))] for anchor in anchors}
            anchors = [anchor for anchor in anchors if any(page.frame.holds(zone, box) for box in boxes[anchor])]
        return anchors

    def _places(self, page: FormPage, anchor: Word) -> list[Place]:
        places = [place for side in self.slot.sides if (place := place_by(anchor, side, page.words))]
        # A comb beside the label is the field's place even if it is empty.
        return places[:1] if places and places[0].comb else places

    def _by_anchor(self, page: FormPage, anchor: Word) -> FieldResult | None:
        places = self._places(page, anchor)
        places = [place for place in places if place.cell_count == self.slot.cells] or places
        results = [result for place in places if (result := self._at(page, place, ANCHOR_ODDS, is_whole=True))]
        return min(results, key=lambda result: (result.value is None, result.printed), default=None)

    def _search(self, page: FormPage) -> FieldResult | None:
        """With no label to go by, the field is whatever fits in its zone, or on the page."""
        slot = self.slot
        places = places_among(word for word in page.words if not slot.zone or page.frame.holds(slot.zone, word.box))
        combs = [place for place in places if place.cell_count == slot.cells]
        if slot.field is None:
            found = [self._at(page, place, 1, is_whole=True) for place in combs or (places if slot.zone else ())]
            return _joined([*filter(None, found)])
        places = combs or places
        filled = [place for place in places if not _may_be_label(page, place)]
        # Ink in a zone should be the field only where the zone is drawn round one thing.
        alone = filled[0] if len(filled) == 1 and (slot.zone or combs) else None
        found = [self._at(page, place, ZONE_ODDS if slot.zone else 1, is_whole=place is alone) for place in places]
        results = sorted(filter(None, found), key=lambda result: -result.confidence)
        if len({result.value for result in results if result.value}) > 1:
            return _doubted(_first_of(results), "several values fit it")
        if results or not slot.zone:
            return next(iter(results), None)
        unread = _joined([result for place in filled if (result := self._text_at(page, place))])
        return unread and replace(unread, value=None, confidence=0.0, reason=MISFIT)

    def _at(self, page: FormPage, place: Place, odds: float, is_whole: bool) -> FieldResult | None:
        """`is_whole` says that this ink should be the field, so that it is reported even if it doesn't fit."""
        if (line := place.line()) is None:
            return None
        if self.slot.field is None:
            return self._text_at(page, place)
        ink = page.layout.ink if place.comb else place.alone(page.layout.ink)
        result = self._best(page, self.spotter.search_line(ink, line), odds)
        if result is None and is_whole and not place.comb:
            result = self._best(page, self.spotter.read_crop(ink, line), 1)
        if result is None and is_whole and not _may_be_label(page, place) and (text := self._text_at(page, place)):
            result = replace(text, value=None, confidence=0.0, reason=MISFIT)
        if result and self.slot.cells and place.comb and place.cell_count != self.slot.cells:
            result = _doubted(result, f"its comb has {place.cell_count} cells, not {self.slot.cells}")
        return result

    def _best(self, page: FormPage, findings: LineFindings, odds: float) -> FieldResult | None:
        kept = []
        for evidence in findings.places:
            box = page.layout.scan_box(evidence.place.box)
            around = partial(field_odds, (), evidence, page.layout.upright_centre(box), prior=odds)
            judgement = self.judge.judge(evidence, box, around, partial(damage, page.grey, box))
            cost = min(judgement.ranked[0].costs.values()) - judgement.ranked[0].candidate.value.cost
            if cost > FORCED_COST + FORCED_CHARACTER_COST * len(judgement.result.text):
                judgement = replace(judgement, dropped=MISFIT)
            elif not judgement.dropped and not self._is_wanted(judgement.result.printed):
                judgement = replace(judgement, dropped=OTHER_WRITING)
            page.judgements.append(judgement)
            if not judgement.dropped:
                kept.append(judgement.result)
        page.findings.append(findings)
        return _doubted(_first_of(kept), "several values fit it") if len(kept) > 1 else next(iter(kept), None)

    def _text_at(self, page: FormPage, place: Place) -> FieldResult | None:
        if (line := place.line()) is None:
            return None
        lattice, printed = self.spotter.read_freely(place.alone(page.layout.ink), line)
        text, confidence = free_text(lattice)
        if not text or not self._is_wanted(printed > 0.5):
            return None
        box = page.layout.scan_box(place.box)
        return FieldResult(
            self.slot.field_name, text, text, round(confidence, 4), "review", FREE_TEXT, printed > 0.5, box
        )

    def _is_wanted(self, printed: bool) -> bool:
        return (self.slot.writing or self.writing) != ("hand" if printed else "print")

    def _empty(self, page: FormPage, anchors: list[Word]) -> FieldResult:
        """Its box shows where to look."""
        places = self._places(page, anchors[0]) if anchors else []
        box: Box = page.frame.box_of(self.slot.zone or (0, 0, 1, 1))
        if places and places[0].comb:
            box = places[0].box
        elif anchors and not self.slot.zone:
            left, top, right, bottom = anchors[0].box
            box = left, top - (bottom - top), right + round(12 * anchors[0].size), bottom + (bottom - top)
        return FieldResult(self.slot.field_name, None, "", 0.0, "missing", BLANK, False, page.layout.scan_box(box))


def _may_be_label(page: FormPage, place: Place) -> bool:
    return page.frame.preprint is None and place.is_like_a_label


def _doubted(result: FieldResult, reason: str) -> FieldResult:
    return replace(result, status="review", reason=reason)


def _first_of(results: list[FieldResult]) -> FieldResult:
    """The first that has a value. It shares its confidence with the others, which become its alternatives."""
    valued = {result.value: result for result in reversed(results) if result.value is not None}
    first = next((result for result in results if result.value is not None), results[0])
    count = max(len(valued), 1)
    others = [
        Alternative(each.field, value, round(min(each.confidence, first.confidence) / count, 4))
        for value, each in reversed(valued.items())
        if value != first.value
    ]
    return replace(
        first,
        confidence=round(first.confidence / count, 4),
        alternatives=(*others, *first.alternatives),
    )


def _joined(parts: list[FieldResult]) -> FieldResult | None:
    """Several lines of free text as one."""
    if not parts:
        return None
    text, confidence = " ".join(part.text for part in parts), math.prod(part.confidence for part in parts)
    return replace(
        parts[0], value=text, text=text, confidence=round(confidence, 4), box=enclose(part.box for part in parts)
    )
