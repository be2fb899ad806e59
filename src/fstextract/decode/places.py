"""Search one region, and have the verifier score each place that is found in it."""

import re
from dataclasses import replace

from fstextract.core.images import enclose
from fstextract.core.reasons import Why
from fstextract.decode.comb_search import CombSearch, fills_exactly
from fstextract.decode.context import Context
from fstextract.decode.cut_offs import FORCED_VALUE
from fstextract.decode.evidence import Evidence
from fstextract.decode.findings import Findings
from fstextract.decode.hypothesis import Verified
from fstextract.decode.letter_case import with_cases
from fstextract.decode.line_search import LineSearch
from fstextract.decode.proposal import Inked
from fstextract.decode.spelling import address_costs
from fstextract.grammar import Field
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.search import Candidate
from fstextract.segment.combs import CombLine

DIGIT_REACH = 0.3  # writing sizes by which the frame that reads a digit may lie beside its ink
GROUP_GAP = 0.8  # writing sizes: the widest between the groups of one amount
LEADING_SIGN = re.compile(r"\D*([€$£₹]) *(?=\d)")
_FIRST_NAME = re.compile(r"\w[._] ?")  # its last letter
_CURRENCY = re.compile(r"(?=.*[€$£₹]).*\d.*\d")  # any two strokes of another script can pass for a sign and a digit


def search_place(page: PageReading, place: Inked, is_whole: bool) -> Findings:
    """All the evidence that there is to score, each with its context."""
    is_comb, query = page.readers.reads_cells(place.region), place.query
    search = (CombSearch if is_comb else LineSearch)(page, place.region, query)
    findings = search.whole() if is_whole else search.along()
    places = [
        replace(
            evidence,
            lexicon_size=len(query.lexicon or ()),
            hand_costs={} if is_comb else _hand_costs(page, place.region, evidence),
            spelling_costs=address_costs(query.rescorer.model, evidence.costs),
            contexts={field: _context(page, place, evidence, field) for field in evidence.fields},
        )
        for evidence in findings.places
    ]
    return replace(findings, places=list(map(with_cases, places)))


def _hand_costs(page: PageReading, region: Region, evidence: Evidence) -> dict[Candidate, float]:
    """Of the values that have as many digits as the line network saw there."""
    if evidence.adapted or not (digits := page.digits.get(region)):
        return {}
    left, _, right, _ = evidence.place.box
    reach = DIGIT_REACH * evidence.place.track.size
    costs = page.hand.costs(digits[(digits.xs > left - reach) & (digits.xs < right + reach)], region.line.track.size)
    written = {each: [*map(int, filter(str.isdecimal, each.spelling))] for each in evidence.costs}
    return {
        candidate: float(costs[range(len(costs)), classes].sum())
        for candidate, classes in written.items()
        if classes and len(classes) == len(costs)
    }


def _context(page: PageReading, place: Inked, evidence: Evidence, field: Field) -> Context:
    box, best = evidence.place.box, next(each for each in evidence.costs if each.field is field)
    is_part = evidence.spot is not None and evidence.spot.neighbours[1].isdigit()
    x, y = page.layout.upright_centre(page.scan_box(place.region, box))
    is_inside = (at := field.position) is not None and at[0] <= x <= at[2] and at[1] <= y <= at[3]
    return replace(
        place.context,
        labelled=place.context.labelled or place.is_labelled(field, place.region.on_page(box)[0]),
        broken=place.context.broken and not field.has_check_digit,
        full_comb=isinstance(evidence.line, CombLine) and fills_exactly(best),
        currency_sign=bool(_CURRENCY.match(best.spelling)) and not is_part,
        set_off=evidence.spot is not None and evidence.spot.is_set_off,
        in_position=is_inside,
        out_of_position=field.position is not None and not is_inside,
    )


def verify(page: PageReading, place: Inked, evidence: Evidence) -> Verified:
    boxes, query = page.scan_boxes(place.region, evidence.place.box), place.query
    found = query.rescorer.verified(evidence, place.region, enclose(boxes))
    best = found.ranked[0]
    if evidence.spot and not found.result.reason:
        doubt = Why.PART_OF_ANSWER() if _runs_on(evidence, best.candidate.spelling) else None
        found = found.doubted(Why.PART_OF_PHRASE() if best.candidate.field.is_phrase else doubt)
    found = found.amended(boxes=boxes) if len(boxes) > 1 else found
    is_forced = min(best.costs.values()) - best.candidate.value.cost > FORCED_VALUE(len(found.result.text))
    if query.is_strict and query.rescorer.policy.min_confidence is None and is_forced:
        return replace(found, dropped=Why.MISFIT())
    return found if query.wants(found.result.printed) else found.withdrawn(Why.OTHER_WRITING(writing=query.writing))


def _runs_on(evidence: Evidence, spelling: str) -> bool:
    """A sum with digits close behind is often the first group of a larger one, and an address after `john.` its end."""
    if (spot := evidence.spot) is None:
        return False
    is_grouped = spot.neighbours[1].isdigit() and evidence.outer_gaps[1] < GROUP_GAP and LEADING_SIGN.match(spelling)
    return bool(is_grouped or ("@" in spelling and _FIRST_NAME.fullmatch(spot.lead)))
