"""Ink belongs to one field."""

from collections.abc import Sequence
from itertools import permutations

from fstextract.core.images import SAME_INK, overlap
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode.hypothesis import Hypothesis, Verified


def settle(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The same hypotheses in the same order, with those that overlap dropped or doubted."""
    settled = list(hypotheses)
    live = {
        number: hypothesis
        for number, hypothesis in enumerate(hypotheses)
        if not hypothesis.dropped and not hypothesis.result.table
    }
    judged = {number: hypothesis for number, hypothesis in live.items() if isinstance(hypothesis, Verified)}
    # Of fields that were only sought, the surer keeps the ink.
    kept: list[int] = []
    for number in sorted((n for n in judged if not judged[n].result.name), key=lambda n: -judged[n].verdict.right):
        result = hypotheses[number].result
        if (holder := next((n for n in kept if share_ink(hypotheses[n].result, result)), None)) is None:
            kept.append(number)
            continue
        held = hypotheses[holder].result
        settled[holder] = _also_fitting(settled[holder], result)
        settled[number] = hypotheses[number].withdrawn(Why.INK_TAKEN(field=held.field, text=held.text))
    # A form asks for each of its fields, so none is dropped, and a person decides.
    for number, rival in permutations([n for n in live if live[n].result.name], 2):
        one, other = live[number].result, live[rival].result
        if one.value and not one.reason and rival in judged and other.value and share_ink(one, other):
            settled[number] = live[number].doubted(Why.SHARED_INK(name=other.name))
    return settled


def share_ink(one: FieldResult, other: FieldResult) -> bool:
    return any(overlap(a, b) > SAME_INK for a in one.boxes or [one.box] for b in other.boxes or [other.box])


def _also_fitting(hypothesis: Hypothesis, other: FieldResult) -> Hypothesis:
    """If two fields read the same text there, no reader can choose."""
    kept = hypothesis.result
    if kept.field == other.field or kept.text != other.text or other.value is None or kept.value is None:
        return hypothesis
    alternatives = (Alternative(other.field, other.value, other.confidence / 2), *kept.alternatives)
    halved = hypothesis.amended(confidence=kept.confidence / 2, alternatives=alternatives)
    return halved.doubted(Why.ALSO_FITS(field=other.field))
