"""Decode each proposal in the way that it asks for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from fstextract.core.images import SAME_INK, Box, overlap
from fstextract.core.reasons import Why, why_of
from fstextract.core.results import PRINTED, Alternative
from fstextract.decode.findings import Findings
from fstextract.decode.hypothesis import Hypothesis, Verified, blank, misfit
from fstextract.decode.marks import decode_marks, decode_signature
from fstextract.decode.places import search_place, verify
from fstextract.decode.proposal import Along, Fallback, Inked, Marks, Proposal, Signature, Unread, Whole
from fstextract.decode.spelling import read_spelling
from fstextract.recognise.corrections import uncrossed
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.lines import Line, ink_in

LIKELY = 0.5  # a reading of all the ink that is this sure needs no second way of reading
SURE_WHOLE, SURE_COMB = 0.8, 0.995
STRAY_CHARACTERS = 3  # that a frame or a hint may add to an answer

Decoded = Mapping[Proposal, Sequence[Hypothesis]]


@dataclass
class Decoder:
    """Of one page. It notes every search and every scored place, which only the trace reads."""

    page: PageReading
    findings: list[Findings] = field(default_factory=list)
    verified: list[Verified] = field(default_factory=list)

    def __call__(self, proposals: Iterable[Proposal]) -> Decoded:
        decoded: dict[Proposal, Sequence[Hypothesis]] = {}
        for each in proposals:
            is_settled = isinstance(each, Inked) and self._is_settled(each, decoded)
            found = () if is_settled else self._decode(each)
            decoded[each] = [replace(one, link=each.link, extent=each.extent).doubted(each.doubt) for one in found]
        return decoded

    def _is_settled(self, place: Inked, decoded: Decoded) -> bool:
        if not (again := place.second_try):
            return False
        boxes, names = self.page.scan_boxes(place.region, place.region.line.box), place.query.syntax.names
        return any(
            each.result.field in names and each.result.confidence >= again.sureness and not each.dropped
            and sum(map(str.isalnum, each.result.text)) >= again.characters and isinstance(each, Verified)
            and any(overlap(each.result.box, box) > SAME_INK for box in boxes)
            for found in decoded.values() for each in found
        )  # fmt: skip

    def _decode(self, proposal: Proposal) -> Sequence[Hypothesis]:
        match proposal:
            case Along():
                return self._search(proposal, is_whole=False)[1]
            case Whole():
                return [self._of_any_kind(proposal)]
            case Marks():
                return [decode_marks(proposal)]
            case Signature():
                return [decode_signature(proposal)]
        assert isinstance(proposal, Unread)
        name, box = proposal.query.name, proposal.box
        return [misfit(name, proposal.text, box) if proposal.text else blank(name, box, proposal.stray)]

    def _search(self, place: Inked, is_whole: bool) -> tuple[Findings, list[Verified]]:
        findings = search_place(self.page, place, is_whole)
        found = [verify(self.page, place, evidence) for evidence in findings.places]
        self.findings.append(findings)
        self.verified += found
        return findings, found

    def _of_any_kind(self, place: Whole) -> Hypothesis:
        """As the first kind that reads it well, or else as the one that reads it best."""
        readings: list[tuple[tuple[bool, bool, float], Hypothesis]] = []
        for each in Fallback(place.query), *place.fallbacks:
            found = self._answer(replace(place, query=each.query))
            is_all, result = not _leaves_out(found, place.text or ""), found.result
            is_rival = bool(readings) and readings[0][0][1] >= is_all and result.value is not None
            rank = result.value is not None, is_all, result.confidence * each.odds
            readings.append((rank, found.doubted(each.doubt) if is_rival else found))
            if (is_all and result.confidence > LIKELY) or found.dropped or found.is_blank:
                break
        return max(readings, key=lambda each: each[0])[1]

    def _answer(self, place: Whole) -> Hypothesis:
        found = self._corrected(place, self._whole(place))
        may_be_part = place.text is not None and not place.query.reader and found.result.confidence < LIKELY
        if may_be_part and (part := self._within(place)):
            is_part, is_read = why_of(part.result.reason) is Why.PART_OF_ANSWER, found.result.value is not None
            found = found if is_read and (is_part or found.result.confidence >= part.result.confidence) else part
        if found.result.value is None and not found.is_blank and place.query.writing != "any":
            found = found.amended(printed=self.page.first_pass(place.region).printed > PRINTED)
        is_wanted = found.is_blank or place.query.wants(found.result.printed)
        return found if is_wanted else found.withdrawn(Why.OTHER_WRITING(writing=place.query.writing))

    def _corrected(self, place: Whole, found: Hypothesis) -> Hypothesis:
        """Bold writing can pass for struck, so a person confirms what is left out."""
        if found.result.confidence > SURE_WHOLE or not (rest := uncrossed(place.region)):
            return found
        part = self._whole(replace(place, region=rest))
        is_better = part.result.confidence > max(found.result.confidence, LIKELY)
        return part.doubted(Why.CORRECTED_BESIDE()) if is_better else found

    def _whole(self, place: Whole) -> Hypothesis:
        page, region, line = self.page, place.region, place.region.line
        if place.query.reader:
            self.findings.append(Findings(region, page.first_pass(region).lattice))
            return read_spelling(page, region, place.query)
        found = self._as_one(place)
        if page.readers.reads_cells(region) and found.result.confidence < SURE_COMB:  # writers may ignore cells
            plain = Region(region.ink, Line(line.track, line.xs, line.ys, line.components))
            return max(found, self._as_one(replace(place, region=plain)), key=lambda each: each.result.confidence)
        return found

    def _as_one(self, place: Whole) -> Hypothesis:
        findings, found = self._search(place, is_whole=True)
        if found and not found[0].dropped:
            return found[0]
        name, box = place.query.name, self.page.scan_box(place.region)
        if not (text := findings.lattice.best_path.text.strip()):
            return blank(name, box, ink_in(place.region.line))
        return _unfit(found[0], name, text, box) if found else misfit(name, text, box)

    def _within(self, place: Whole) -> Hypothesis | None:
        """The field among other words, as a postcode is after its town."""
        if not (found := [each for each in self._search(place, is_whole=False)[1] if not each.dropped]):
            return None
        if len(found) > 1:
            return first_of(found).doubted(Why.SEVERAL_FIT())
        read, text = found[0].result.text, place.text or ""
        left_out = _figures(text) - _figures(read)
        # Any part of a number is a number, and of an address an address.
        is_loose = "@" in read or place.query.fields[0].values("7")
        if is_loose and left_out > 1:
            return None
        is_part = left_out > 1 or (is_loose and sum(map(str.isalnum, text)) > sum(map(str.isalnum, read)))
        return found[0].doubted(Why.PART_OF_ANSWER() if is_part else None)


def _unfit(found: Hypothesis, name: str, text: str, box: Box) -> Hypothesis:
    """Its value is too unlikely to report, and becomes the first alternative."""
    result = found.result
    own = (Alternative(result.field, result.value, result.confidence),) if result.value is not None else ()
    unread = misfit(name, text, box, result.printed).amended(alternatives=own + result.alternatives)
    return replace(unread, nearest=found if isinstance(found, Verified) else None)


def first_of(rivals: Sequence[Hypothesis]) -> Hypothesis:
    """The first that has a value. It shares its posterior with the others, which become its alternatives."""
    valued = {each.result.value: each.result for each in reversed(rivals) if each.result.value is not None}
    chosen = next((each for each in rivals if each.result.value is not None), rivals[0])
    first, count = chosen.result, max(len(valued), 1)
    others = [
        Alternative(each.field, value, min(each.confidence, first.confidence) / count)
        for value, each in reversed(valued.items())
        if value != first.value
    ]
    return chosen.amended(confidence=first.confidence / count, alternatives=(*others, *first.alternatives))


def _figures(text: str) -> int:
    """With the slashes, which one reading may take for ones."""
    return sum(map(str.isdigit, text)) + text.count("/")


def _leaves_out(found: Hypothesis, text: str) -> bool:
    """As a postcode does its town. `text` is all that is written."""
    is_part = why_of(found.result.reason) in (Why.PART_OF_ANSWER, Why.SEVERAL_FIT)
    return is_part or sum(map(str.isalnum, text)) > sum(map(str.isalnum, found.result.text)) + STRAY_CHARACTERS
