"""Hypotheses on what is marked, and not written: ticks, choices and signatures."""

import math

import numpy as np

from fstextract.core.reasons import Reason, Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode.hypothesis import Hypothesis, Kind, blank
from fstextract.decode.proposal import Marks, Proposal, Signature
from fstextract.recognise.ticks import EMPTY, SCRIBBLED, TICKED

YES, NO = "yes", "no"
SURELY_SCRIBBLED = 0.6  # above it, no value is offered
SIGNED = (0.5, 1.5, 4.0), (0.02, 0.5, 0.99)  # by the width of its writing; the confidence model corrects it


def decode_marks(marks: Marks) -> Hypothesis:
    kind, states = Kind.RING if marks.is_ringed else Kind.TICK, marks.states
    crossed = Why.CROSSED_OUT() if any(own[SCRIBBLED] > SURELY_SCRIBBLED for own in states.values()) else None
    if None in states:
        tick = _likeliest(marks, kind, {YES: float(states[None][TICKED]), NO: float(states[None][EMPTY])}, crossed)
        return tick.amended(value=None, confidence=0.0, alternatives=()) if crossed else tick
    marked = [each for each, own in states.items() if own[TICKED] > own[EMPTY] and own[SCRIBBLED] <= SURELY_SCRIBBLED]
    if not marked:
        unmarked = math.prod(1 - float(own[TICKED]) for own in states.values())
        return blank(marks.query.name, marks.box).amended(confidence=unmarked).doubted(crossed)
    # The chance that each is marked, and no other.
    alone = {
        str(value): float(own[TICKED] * math.prod(1 - each[TICKED] for other, each in states.items() if other != value))
        for value, own in states.items()
    }
    return _likeliest(marks, kind, alone, Why.SEVERAL_MARKED() if len(marked) > 1 else crossed)


def decode_signature(signature: Signature) -> Hypothesis:
    signed = float(np.interp(signature.width, *SIGNED))
    return _likeliest(signature, Kind.SIGNATURE, {YES: signed, NO: 1 - signed})


def _likeliest(proposal: Proposal, kind: Kind, chances: dict[str, float], doubt: Reason | None = None) -> Hypothesis:
    name, (best, *rest) = proposal.query.name, sorted(chances, key=lambda value: -chances[value])
    others = tuple(Alternative(name, value, chances[value]) for value in rest)
    result = FieldResult(name, best, "", chances[best], "review", doubt, False, proposal.box, others)
    return Hypothesis(result=result, kind=kind, ink=chances[best])
