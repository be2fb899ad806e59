"""Read one field of a form from one page: by its label, or else in its zone."""

from collections.abc import Sequence
from dataclasses import dataclass

from fstextract.core.images import Box
from fstextract.core.reasons import Reason, Why
from fstextract.decode import Target
from fstextract.decode.findings import Link
from fstextract.forms.answer_reading import AnswerReader, first_of, joined, weighed_by
from fstextract.forms.form_page import FormPage
from fstextract.forms.mark_reading import MarkReader
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.label_search import Match
from fstextract.forms.structure.words import TYPED
from fstextract.forms.structure.writing import Writing, writing_among
from fstextract.forms.template import Slot
from fstextract.forms.usual_values import with_usual
from fstextract.forms.wording import nearest_labels
from fstextract.forms.zone_reading import read_zone
from fstextract.grammar.values.field import SIGNATURE, SPELLING, TICK
from fstextract.verify.claim import Claim, blank
from fstextract.verify.context import Context


@dataclass(frozen=True, slots=True)
class _ByLabel:
    match: Match
    boxes: list[Box]  # of the label and its answer
    claim: Claim
    is_field: bool  # there is handwriting or a place for it, which the same words in a letterhead lack
    is_inked: bool


class SlotReader:
    def __init__(self, slot: Slot, target: Target, occurrences: int) -> None:
        """`target` has its field alone. `occurrences` of its anchor are what the template counts on."""
        self.slot, self._occurrences = slot, occurrences
        self._writing = AnswerReader(target, slot.years)
        self._marks = MarkReader(slot, target) if slot.options or slot.field.reader in (TICK, SIGNATURE) else None

    def read(self, page: FormPage) -> Claim:
        slot = self.slot
        found = [self._by_label(page, match) for match in page.labels[slot]]
        if zone := slot.zone:
            found = [each for each in found if any(page.frame.holds(zone, box) for box in each.boxes)]
        if len(found) > (self._occurrences if slot.occurrence else 1):
            found = [each for each in found if each.is_field] or found
        chosen = found[slot.occurrence - 1 : slot.occurrence] if slot.occurrence else found
        claim = self._settled(chosen, len(found)) if chosen else self._without_label(page)
        page.reading.links += self._links(page, chosen)
        if slot.usual:
            claim = with_usual(page.reading, self._writing.target, claim, slot.usual)
        return claim.amended(name=slot.name)

    def _links(self, page: FormPage, chosen: Sequence[_ByLabel]) -> list[Link]:
        name, zone = self.slot.name, page.whole_box(self.slot) if self.slot.zone else None
        links = [Link(name, page.scan_box(each.boxes[0]), each.claim.result.box, each.is_inked) for each in chosen]
        return links or [Link(name, None, zone)]

    def _settled(self, chosen: Sequence[_ByLabel], count: int) -> Claim:
        claim, match = first_of([each.claim for each in chosen]), chosen[0].match
        differ = len({each.claim.result.value for each in chosen}) > 1
        if match.meant < 1:
            return weighed_by(claim, match.meant).doubted(Why.OTHER_WORDING(text=_text(match)))
        if differ and (other := next((each.match for each in chosen if each.match.meant < 1), None)):
            return claim.doubted(Why.OUTRANKED(text=_text(other)))
        # Where one of several is unread, there is no telling which this is.
        if differ or count < self._occurrences:
            return claim.doubted((Why.LABEL_REPEATED if count > 1 else Why.LABEL_ONCE)(label=match.label, count=count))
        if not match.is_sure and claim.result.status != "review":
            return claim.doubted(Why.LABEL_UNSURE(text=match.block.text))
        return claim

    def _by_label(self, page: FormPage, match: Match) -> _ByLabel:
        boxes, is_inked = [match.block.box], False
        if self._marks:
            claim, place = self._marks.by_label(page, match)
            boxes, is_field = [*boxes, *filter(None, [place])], place is not None
        else:
            answer = page.answers.to(match)
            boxes, is_inked = boxes + [answer.rows[0].box] * answer.has_place, not answer.is_blank
            read = self._writing.answer(page.reading, page.sheet, answer, match.label)
            # The next label is print too, so print that doesn't fit is no answer.
            if read is None or (
                answer.is_typed and read.result.value is None and answer.rows[0].parts[0].typed_share < TYPED
            ):
                read = blank(self.slot.field_name, page.scan_box(answer.rows[0].box))
            claim, is_field = self._in_its_comb(read, answer.rows[0]), answer.has_place and not answer.is_typed
        return _ByLabel(match, boxes, claim.amended(label=_text(match)), is_field, is_inked)

    def _without_label(self, page: FormPage) -> Claim:
        slot, claim = self.slot, None
        if self._marks:
            claim = self._marks.in_zone(page) if slot.zone or not slot.anchors else None
        elif not slot.is_asked:
            claim = self._search(page)
        claim = claim or blank(slot.field_name, page.whole_box(slot))
        if not slot.anchors or slot.zone:
            return claim
        reason = Why.LABEL_NOT_FOUND(label=slot.anchors[0])
        printed = (each.text.rstrip(": ") for each in page.answers.phrases) if slot.is_asked else ()
        if nearest := nearest_labels(slot.anchors[0], printed):
            reason = Reason(reason.why, Why.NEAREST_LABELS(reason=reason, labels=", ".join(map(repr, nearest))))
        return claim.doubted(reason)

    def _search(self, page: FormPage) -> Claim | None:
        """With no label to go by, the field is whatever fits in its zone, or on the page."""
        slot, context = self.slot, Context(zoned=bool(self.slot.zone))
        if slot.zone and (slot.is_whole or slot.field.is_phrase):
            return read_zone(page, slot.zone, self._writing.target)
        written, typed = (
            writing_among(self._in_zone(page, each), page.sheet) for each in (page.answers.entries, page.answers.typed)
        )
        combs = [each for each in written if each.cell_count == slot.cells]
        if slot.field.reader == SPELLING:
            filled = combs or ((written or typed) if slot.zone and not slot.cells else written if slot.zone else [])
            return joined([claim for each in filled if (claim := self._read(page, each, context, True))])
        # A field that is said to be in a comb is never the form's own print.
        places = combs or (
            written if slot.cells else written + [each for each in typed if any(map(str.isdigit, each.text))]
        )
        # Ink in a zone should be the field only where the zone is drawn round one thing.
        filled = [each for each in combs or written if each.line]
        alone = filled[0] if len(filled) == 1 and (slot.zone or combs) else None
        found = (self._read(page, place, context, place is alone) for place in places)
        claims = sorted(filter(None, found), key=lambda claim: -claim.result.confidence)
        if len({claim.result.value for claim in claims if claim.result.value}) > 1:
            return first_of(claims).doubted(Why.SEVERAL_FIT())
        if claims or not slot.zone:
            return next(iter(claims), None)
        unread = joined([claim for place in filled if (claim := self._read(page, place, context, True))])
        return unread and unread.amended(value=None, confidence=0.0).doubted(Why.MISFIT())

    def _in_zone(self, page: FormPage, blocks: Sequence[Block]) -> list[Block]:
        if (zone := self.slot.zone) is None:
            return list(blocks)
        parts = ([word for word in block.words if page.frame.holds(zone, word.box)] for block in blocks)
        combs = [block for block in blocks if block.comb and page.frame.holds(zone, block.box)]
        return [Block.of(words) for words in parts if words] + combs

    def _read(self, page: FormPage, writing: Writing, context: Context, is_whole: bool) -> Claim | None:
        claim = self._writing.writing(page.reading, page.sheet, writing, context, is_whole)
        if claim and self.slot.cells and not writing.cell_count and not self.slot.zone:
            return claim.doubted(Why.NO_COMB(wanted=self.slot.cells))
        return claim and self._in_its_comb(claim, writing)

    def _in_its_comb(self, claim: Claim, writing: Writing) -> Claim:
        wanted, cells = self.slot.cells, writing.cell_count
        is_other = wanted and cells and cells != wanted and claim.result.status != "missing"
        return claim.doubted(Why.OTHER_COMB(cells=cells, wanted=wanted)) if is_other else claim


def _text(match: Match) -> str:
    return match.block.text.rstrip(": ")
