"""The one way from ink to a claim, whoever proposed the place."""

import re
from dataclasses import replace
from functools import partial

from fstextract.core.images import Box, enclose
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import Alternative
from fstextract.decode.comb_search import CombSearch, fills_exactly
from fstextract.decode.cut_offs import FORCED_VALUE
from fstextract.decode.findings import Findings
from fstextract.decode.letter_case import with_cases
from fstextract.decode.line_search import LineSearch
from fstextract.decode.marks import read_tick, signature_claim
from fstextract.decode.page_reading import PageReading
from fstextract.decode.region import Region
from fstextract.decode.spelling import address_costs, read_spelling
from fstextract.decode.target import Place, Target
from fstextract.grammar import Field
from fstextract.grammar.values.field import SIGNATURE, SPELLING, TICK
from fstextract.layout.combs import CombLine
from fstextract.layout.lines import Line
from fstextract.search import Candidate
from fstextract.verify.claim import Claim, Judgement, blank, misfit
from fstextract.verify.context import Context
from fstextract.verify.damage import damage
from fstextract.verify.evidence import Evidence, middles

DIGIT_REACH = 0.3  # writing sizes by which the frame that reads a digit may lie beside its ink
SURE_COMB = 0.995  # a confidence
GROUP_GAP = 0.8  # writing sizes: the widest between the groups of one amount
_CURRENCY = re.compile(r"(?=.*[€$£₹]).*\d.*\d")  # any two strokes of another script can pass for a sign and a digit
_LEADING_SIGN = re.compile(r"\D*([€$£₹]) *(?=\d)")
_TRAILING_SIGN = re.compile(r"\d *([€$£₹])\D*$")


def read_place(page: PageReading, place: Place, target: Target) -> list[Judgement]:
    """Search a place and judge what is there, dropped claims too. The page remembers both, for the trace."""
    findings = search_place(page, place, target)
    judgements = [_judge(page, place, target, evidence) for evidence in findings.places]
    page.findings.append(findings)
    page.judgements += judgements
    return judgements


def read_whole(page: PageReading, place: Place, target: Target, field: str) -> Claim:
    """Exactly one claim for ink that should be a field. `field` names it if it is blank, or nothing fits."""
    if (reader := target.reader) == SPELLING:
        return read_spelling(page, place.region, target)
    if reader == TICK:
        return read_tick(page, target, _with_margin(page.scan_box(place.region)))
    if reader == SIGNATURE:
        line = place.region.line
        return signature_claim(page, target, 2 * len(line.track.centre) / line.track.size, page.scan_box(place.region))
    claim, line = _read_as_one(page, place, target, field), place.region.line
    if page.readers.reads_cells(place.region) and claim.result.confidence < SURE_COMB:  # writers may ignore cells
        plain = Region(place.region.ink, Line(line.track, line.xs, line.ys, line.components))
        other = _read_as_one(page, replace(place, region=plain), target, field)
        return other if other.result.confidence > claim.result.confidence else claim
    return claim


def _read_as_one(page: PageReading, place: Place, target: Target, field: str) -> Claim:
    judgements = read_place(page, replace(place, is_whole=True), target)
    if judgements and not judgements[0].dropped:
        return judgements[0]
    if not (text := page.findings[-1].lattice.free_reading.text.strip()):
        return blank(field, page.scan_box(place.region))
    claim = misfit(field, text, page.scan_box(place.region))
    if judgements and (nearest := judgements[0].result).value is not None:
        alternatives = (Alternative(nearest.field, nearest.value, nearest.confidence), *nearest.alternatives)
        return claim.amended(printed=nearest.printed, alternatives=alternatives)
    return claim


def _with_margin(box: Box) -> Box:
    margin = (box[3] - box[1]) // 3
    return max(box[0] - margin, 0), max(box[1] - margin, 0), box[2] + margin, box[3] + margin


def search_place(page: PageReading, place: Place, target: Target) -> Findings:
    """All the evidence that there is to judge, each with its context."""
    is_comb = page.readers.reads_cells(place.region)
    search = (CombSearch if is_comb else LineSearch)(page, place.region, target)
    findings = search.whole() if place.is_whole else search.along()
    places = [
        replace(
            evidence,
            lexicon_size=len(target.lexicon or ()),
            hand_costs={} if is_comb else _hand_costs(page, place.region, evidence),
            spelling_costs=address_costs(target.judge.model, evidence.costs),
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


def _context(page: PageReading, place: Place, evidence: Evidence, field: Field) -> Context:
    box, best = evidence.place.box, next(each for each in evidence.costs if each.field is field)
    is_part = evidence.spot is not None and evidence.spot.neighbours[1].isdigit()
    x, y = page.layout.upright_centre(page.scan_box(place.region, box))
    is_inside = (at := field.position) is not None and at[0] <= x <= at[2] and at[1] <= y <= at[3]
    return replace(
        place.context,
        labelled=place.context.labelled or place.is_labelled(field, place.region.on_page(box)[0]),
        full_comb=isinstance(evidence.line, CombLine) and fills_exactly(best),
        currency_sign=bool(_CURRENCY.match(best.spelling)) and not is_part,
        set_off=evidence.spot is not None and evidence.spot.is_set_off,
        in_position=is_inside,
        out_of_position=field.position is not None and not is_inside,
    )


def _judge(page: PageReading, place: Place, target: Target, evidence: Evidence) -> Judgement:
    boxes = page.scan_boxes(place.region, evidence.place.box)

    judgement = target.judge.judge(evidence, enclose(boxes), partial(damage_at, page, place.region, evidence))
    if evidence.spot and judgement.result.status == "accepted" and judgement.ranked[0].candidate.field.is_phrase:
        judgement = judgement.doubted(Why.PART_OF_PHRASE())
    if judgement.result.status == "accepted" and _runs_on(evidence, judgement.ranked[0].candidate.spelling):
        judgement = judgement.doubted(Why.PART_OF_ANSWER())
    if len(boxes) > 1:
        judgement = judgement.amended(boxes=boxes)
    if target.is_strict and target.judge.policy.min_confidence is None and _is_forced(judgement):
        return replace(judgement, dropped=Why.MISFIT())
    if not target.wants(judgement.result.printed):
        return judgement.withdrawn(Why.OTHER_WRITING(writing=target.writing))
    return judgement


def _runs_on(evidence: Evidence, spelling: str) -> bool:
    """A sum of money with digits close behind it is often the first group of a larger one."""
    is_followed = evidence.spot is not None and evidence.spot.neighbours[1].isdigit()
    return is_followed and bool(_LEADING_SIGN.match(spelling)) and evidence.outer_gaps[1] < GROUP_GAP


def damage_at(page: PageReading, region: Region, evidence: Evidence) -> Reason | None:
    """Without a currency sign at either end, which has bars or is printed in bold, and would pass for a blot."""
    box, free = evidence.place.box, next(iter(evidence.views.values())).lattice.free_reading
    if sign := _LEADING_SIGN.match(free.symbols):
        xs = middles(free.boxes)
        box = (
            max(box[0], min(round(evidence.place.widest_gap(xs[sign.start(1)], xs[sign.end()])[0]), box[2] - 1)),
            *box[1:],
        )
    if sign := _TRAILING_SIGN.search(free.symbols):
        xs = middles(free.boxes)
        end = round(evidence.place.widest_gap(xs[sign.start()], xs[sign.start(1)])[0])
        box = (*box[:2], min(box[2], max(end, box[0] + 1)), box[3])
    return next(filter(None, (damage(page.grey, each) for each in page.scan_boxes(region, box))), None)


def _is_forced(judgement: Judgement) -> bool:
    best = judgement.ranked[0]
    cost = min(best.costs.values()) - best.candidate.value.cost
    return cost > FORCED_VALUE(len(judgement.result.text))
