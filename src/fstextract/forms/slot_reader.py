"""Read one field of a template from one page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fstextract import decode
from fstextract.core.images import Box, enclose
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode import PageReading, Region, Target, read_place
from fstextract.forms.free_text import free_text
from fstextract.forms.places import Place, place_by, places_among
from fstextract.forms.registration import Frame
from fstextract.forms.template import Slot
from fstextract.forms.words import Word
from fstextract.verify.claim import Claim, blank
from fstextract.verify.context import Context


@dataclass(frozen=True)
class FormPage:
    reading: PageReading
    frame: Frame
    words: Sequence[Word]


@dataclass(frozen=True)
class SlotReader:
    slot: Slot
    target: Target  # this slot's field alone
    occurrences: int  # of its anchor, that the template counts on

    def read(self, page: FormPage) -> Claim | None:
        """None for an optional field that is blank."""
        slot, labels = self.slot, self._anchors(page)
        anchors = labels[slot.occurrence - 1 : slot.occurrence] if slot.occurrence else labels
        if not anchors:
            claim = self._search(page)
            if slot.anchors and not slot.zone:
                claim = (claim or self._empty(page, anchors)).doubted(Why.LABEL_NOT_FOUND(label=slot.anchors[0]))
        else:
            claims = [claim for anchor in anchors if (claim := self._by_anchor(page, anchor))]
            claim = _first_of(claims) if claims else None
            # Where one of several is unread, there is no telling which this is.
            if len(anchors) > 1 or len(labels) < self.occurrences:
                why = Why.LABEL_REPEATED if len(labels) > 1 else Why.LABEL_ONCE
                claim = (claim or self._empty(page, anchors)).doubted(why(label=anchors[0].anchor, count=len(labels)))
        claim = claim or (self._empty(page, anchors) if slot.required else None)
        return claim and claim.amended(name=slot.name)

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

    def _by_anchor(self, page: FormPage, anchor: Word) -> Claim | None:
        places = self._places(page, anchor)
        places = [place for place in places if place.cell_count == self.slot.cells] or places
        claims = [claim for place in places if (claim := self._at(page, place, Context(anchored=True), is_whole=True))]
        return min(claims, key=lambda claim: (claim.result.value is None, claim.result.printed), default=None)

    def _search(self, page: FormPage) -> Claim | None:
        """With no label to go by, the field is whatever fits in its zone, or on the page."""
        slot = self.slot
        places = places_among(word for word in page.words if not slot.zone or page.frame.holds(slot.zone, word.box))
        combs = [place for place in places if place.cell_count == slot.cells]
        if slot.field is None:
            found = [self._text_at(page, place) for place in combs or (places if slot.zone else ())]
            return _joined([*filter(None, found)])
        places = combs or places
        filled = [place for place in places if not _may_be_label(page, place)]
        # Ink in a zone should be the field only where the zone is drawn round one thing.
        alone = filled[0] if len(filled) == 1 and (slot.zone or combs) else None
        found = [self._at(page, place, Context(zoned=bool(slot.zone)), is_whole=place is alone) for place in places]
        claims = sorted(filter(None, found), key=lambda claim: -claim.result.confidence)
        if len({claim.result.value for claim in claims if claim.result.value}) > 1:
            return _first_of(claims).doubted(Why.SEVERAL_FIT())
        if claims or not slot.zone:
            return next(iter(claims), None)
        unread = _joined([claim for place in filled if (claim := self._text_at(page, place))])
        return unread and _unfitting(unread)

    def _at(self, page: FormPage, place: Place, context: Context, is_whole: bool) -> Claim | None:
        """`is_whole` says that this ink should be the field, so that it is reported even if it doesn't fit."""
        if (line := place.line()) is None:
            return None
        if self.slot.field is None:
            return self._text_at(page, place)
        ink = page.reading.layout.ink
        region = Region(ink if place.comb else place.alone(ink), line)
        claim = self._best(page, decode.Place(region, context=context))
        if claim is None and is_whole and not place.comb:
            claim = self._best(page, decode.Place(region, is_whole=True))
        if claim is None and is_whole and not _may_be_label(page, place) and (text := self._text_at(page, place)):
            claim = _unfitting(text)
        if claim and self.slot.cells and place.comb and place.cell_count != self.slot.cells:
            claim = claim.doubted(Why.OTHER_COMB(cells=place.cell_count, wanted=self.slot.cells))
        return claim

    def _best(self, page: FormPage, place: decode.Place) -> Claim | None:
        kept = [claim for claim in read_place(page.reading, place, self.target) if not claim.dropped]
        return _first_of(kept).doubted(Why.SEVERAL_FIT()) if len(kept) > 1 else next(iter(kept), None)

    def _text_at(self, page: FormPage, place: Place) -> Claim | None:
        if (line := place.line()) is None:
            return None
        layout = page.reading.layout
        overview = page.reading.overview(Region(place.alone(layout.ink), line))
        (text, confidence), printed = free_text(overview.lattice), overview.printed > 0.5
        if not text or not self.target.wants(printed):
            return None
        name, box = self.slot.field_name, layout.scan_box(place.box)
        return Claim(FieldResult(name, text, text, round(confidence, 4), "review", Why.FREE_TEXT(), printed, box))

    def _empty(self, page: FormPage, anchors: list[Word]) -> Claim:
        """Its box shows where to look."""
        places = self._places(page, anchors[0]) if anchors else []
        box: Box = page.frame.box_of(self.slot.zone or (0, 0, 1, 1))
        if places and places[0].comb:
            box = places[0].box
        elif anchors and not self.slot.zone:
            left, top, right, bottom = anchors[0].box
            box = left, top - (bottom - top), right + round(12 * anchors[0].size), bottom + (bottom - top)
        return blank(self.slot.field_name, page.reading.layout.scan_box(box))


def _may_be_label(page: FormPage, place: Place) -> bool:
    return page.frame.preprint is None and place.is_like_a_label


def _unfitting(text: Claim) -> Claim:
    return text.amended(value=None, confidence=0.0, reason=Why.MISFIT())


def _first_of(claims: Sequence[Claim]) -> Claim:
    """The first that has a value. It shares its confidence with the others, which become its alternatives."""
    valued = {claim.result.value: claim.result for claim in reversed(claims) if claim.result.value is not None}
    chosen = next((claim for claim in claims if claim.result.value is not None), claims[0])
    first, count = chosen.result, max(len(valued), 1)
    others = [
        Alternative(each.field, value, round(min(each.confidence, first.confidence) / count, 4))
        for value, each in reversed(valued.items())
        if value != first.value
    ]
    return chosen.amended(confidence=round(first.confidence / count, 4), alternatives=(*others, *first.alternatives))


def _joined(claims: list[Claim]) -> Claim | None:
    """Several lines of free text as one."""
    if not claims:
        return None
    parts = [claim.result for claim in claims]
    text, confidence = " ".join(part.text for part in parts), math.prod(part.confidence for part in parts)
    box = enclose(part.box for part in parts)
    return claims[0].amended(value=text, text=text, confidence=round(confidence, 4), box=box)
