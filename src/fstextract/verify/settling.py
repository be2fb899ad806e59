"""Ink belongs to one field."""

from collections.abc import Sequence
from itertools import permutations

from fstextract.core.images import overlap
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.verify.claim import Claim, Judgement

SAME_INK = 0.5  # of the smaller box


def settle(claims: Sequence[Claim]) -> list[Claim]:
    """The same claims in the same order, with those that overlap dropped or doubted."""
    settled = list(claims)
    live = {number: claim for number, claim in enumerate(claims) if not claim.dropped and not claim.result.table}
    judged = {number: claim for number, claim in live.items() if isinstance(claim, Judgement)}
    # Of fields that were only sought, the surer keeps the ink.
    kept: list[int] = []
    for number in sorted((n for n in judged if not judged[n].result.name), key=lambda n: -judged[n].verdict.right):
        result = claims[number].result
        if (holder := next((n for n in kept if share_ink(claims[n].result, result)), None)) is None:
            kept.append(number)
            continue
        held = claims[holder].result
        settled[holder] = _also_fitting(settled[holder], result)
        settled[number] = claims[number].withdrawn(Why.INK_TAKEN(field=held.field, text=held.text))
    # A form asks for each of its fields, so none is dropped, and a person decides.
    for number, rival in permutations([n for n in live if live[n].result.name], 2):
        one, other = live[number].result, live[rival].result
        if one.status == "accepted" and rival in judged and other.value and share_ink(one, other):
            settled[number] = live[number].doubted(Why.SHARED_INK(name=other.name))
    return settled


def share_ink(one: FieldResult, other: FieldResult) -> bool:
    return any(overlap(a, b) > SAME_INK for a in one.boxes or [one.box] for b in other.boxes or [other.box])


def _also_fitting(claim: Claim, other: FieldResult) -> Claim:
    """If two fields read the same text there, no reader can choose."""
    kept = claim.result
    if kept.field == other.field or kept.text != other.text or other.value is None or kept.value is None:
        return claim
    alternatives = (Alternative(other.field, other.value, round(other.confidence / 2, 4)), *kept.alternatives)
    halved = claim.amended(confidence=round(kept.confidence / 2, 4), alternatives=alternatives)
    return halved.doubted(Why.ALSO_FITS(field=other.field))
