"""Read the writing that a label or a zone has picked out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fstextract.core.images import enclose
from fstextract.core.reasons import Why, why_of
from fstextract.core.results import Alternative
from fstextract.decode import PageReading, Place, Region, Target, read_place, read_whole
from fstextract.decode.spelling import read_spelling
from fstextract.forms.printed_parts import with_printed_parts
from fstextract.forms.structure.answers import Answer
from fstextract.forms.structure.hints import DAY_FIRST, MONTH_FIRST, date_order
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.writing import Writing
from fstextract.grammar import load_fields
from fstextract.verify.claim import Claim
from fstextract.verify.context import Context

LIKELY = 0.5  # a reading of all the ink that is this sure needs no second way of reading
SURE_OWNER = 0.85  # the chance that a label and its answer go together, above which it counts as certain
HINT_REACH = 2.5  # sizes of the writing
# A hint of a date's order, a region that writes so, and what that makes of the sample.
_SAMPLE_DATE = "01/02/2003"
_ORDERS = {DAY_FIRST: ("GB", "2003-02-01"), MONTH_FIRST: ("US", "2003-01-02")}


@dataclass(frozen=True)
class AnswerReader:
    target: Target  # of one field
    years: str | None = None  # as its dates were loaded with

    @property
    def field(self) -> str:
        return self.target.fields[0].name

    def answer(self, page: PageReading, sheet: Sheet, answer: Answer, label: str = "") -> Claim | None:
        """None if it is blank. `label` is the label as the user spells it."""
        context, rows = Context(anchored=True, labelled=True), answer.rows
        if self.field == "text":
            claim = joined([claim for row in rows if (claim := self.writing(page, sheet, row, context))])
        elif hinted := self._hinted(sheet, answer, label):
            claim = hinted.writing(page, sheet, rows[0], context)
            if claim and claim.result.value is None and (own := self.writing(page, sheet, rows[0], context)):
                claim = own.doubted(Why.AGAINST_HINT()) if own.result.value else own
        else:
            claim = self.writing(page, sheet, rows[0], context)
            claim = claim and with_printed_parts(claim, self.target.fields[0], sheet, rows[0])
        return claim and owned(claim, answer.chance)

    def writing(
        self, page: PageReading, sheet: Sheet, writing: Writing, context: Context, is_whole: bool = True
    ) -> Claim | None:
        """`is_whole` says that this ink should be the field, so that it is reported even if it doesn't fit."""
        if (line := writing.line) is None:
            return None
        place = Place(Region(writing.alone(sheet), line), context=context)
        if self.target.reader:
            claims = [read_spelling(page, place.region, self.target)]
        elif is_whole:
            claims = [read_whole(page, place, self.target, self.field)]
            if max(claim.result.confidence for claim in claims) < LIKELY and (
                part := self._within(page, place, writing.text)
            ):
                is_part = why_of(part.result.reason) is Why.PART_OF_ANSWER
                claims += [] if is_part and any(claim.result.value for claim in claims) else [part]
        else:
            claims = [*filter(None, [self._within(page, place, "")])]
        best = max(claims, key=lambda claim: (claim.result.value is not None, claim.result.confidence), default=None)
        if best is None or best.result.status == "missing":
            return None
        printed = best.result.printed if best.result.value else page.overview(place.region).printed > 0.5
        return best.amended(printed=printed) if self.target.wants(printed) else None

    def _within(self, page: PageReading, place: Place, text: str) -> Claim | None:
        """The field among other words, as a postcode is after its town. `text` is all that is written there."""
        if not (claims := [claim for claim in read_place(page, place, self.target) if not claim.dropped]):
            return None
        if len(claims) > 1:
            return first_of(claims).doubted(Why.SEVERAL_FIT())
        read = claims[0].result.text
        left_out = _figures(text) - _figures(read)
        # Any part of a number is a number, and of an address an address.
        is_loose = "@" in read or self.target.fields[0].values("7")
        if is_loose and left_out > 1:
            return None
        is_part = left_out > 1 or (is_loose and sum(map(str.isalnum, text)) > sum(map(str.isalnum, read)))
        return claims[0].doubted(Why.PART_OF_ANSWER()) if is_part else claims[0]

    def _hinted(self, sheet: Sheet, answer: Answer, label: str) -> "AnswerReader | None":
        """The reader of the date order that the form asks for, if that is not already the only one."""
        if self.field != "date":
            return None
        (left, top, right, bottom), reach = answer.rows[0].box, HINT_REACH * answer.rows[0].parts[0].size
        around = [
            word
            for word in sheet.words
            if left - reach < word.box[0] < right and top - reach < word.middle < bottom + reach
        ]
        texts = (
            label,
            answer.label.text,
            "".join(word.text for word in around if len(word.text) < 3 or "/" in word.text),
        )
        if not (order := next(filter(None, map(date_order, texts)), None)):
            return None
        region, value = _ORDERS[order]
        is_own = [each.value for each in self.target.fields[0].values(_SAMPLE_DATE)] == [value]
        return None if is_own else self._in_order_of(region)

    def _in_order_of(self, region: str) -> "AnswerReader":
        if region not in self._by_region:
            fields = load_fields(["date"], region=region, years=self.years)
            self._by_region[region] = AnswerReader(replace(self.target, fields=fields))
        return self._by_region[region]

    @cached_property
    def _by_region(self) -> dict[str, "AnswerReader"]:
        return {}


def _figures(text: str) -> int:
    """With the slashes, which one reading may take for ones."""
    return sum(map(str.isdigit, text)) + text.count("/")


def owned(claim: Claim, chance: float) -> Claim:
    """With the chance that it is its label's own."""
    if chance > SURE_OWNER or claim.result.value is None:
        return claim
    return weighed_by(claim, chance).doubted(Why.OTHER_OWNER())


def weighed_by(claim: Claim, chance: float) -> Claim:
    confidence = round(claim.result.confidence * chance, 4)
    others = tuple(replace(each, confidence=min(each.confidence, confidence)) for each in claim.result.alternatives)
    return claim.amended(confidence=confidence, alternatives=others)


def first_of(claims: Sequence[Claim]) -> Claim:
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


def joined(claims: Sequence[Claim]) -> Claim | None:
    """Several lines of text as one. A person checks where it ends."""
    if len(claims) < 2:
        return next(iter(claims), None)
    parts = [claim.result for claim in claims]
    text, confidence = " ".join(part.text for part in parts), math.prod(part.confidence for part in parts)
    box = enclose(part.box for part in parts)
    claim = Claim(parts[0]).amended(
        value=text, text=text, confidence=round(confidence, 4), box=box, alternatives=(), known=None
    )
    return claim.doubted(Why.FREE_TEXT())
