"""Rank a place's values by what all its views say of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fstextract.search import Candidate, Reading

WORST_COST = 14.0  # of a value that a view didn't find, so that no one view has a veto
UNFITTED_WEIGHT = 0.4


@dataclass(frozen=True, slots=True)
class Ranked:
    candidate: Candidate
    view: str  # the first view that found it
    costs: dict[str, float]  # by view
    share: float  # its probability, given that one of the ranked values is the one written


def rank(views: Mapping[str, Reading], weights: Mapping[str, float]) -> list[Ranked]:
    """Best first, by a weighted sum of costs."""
    pooled: dict[tuple[str, str], Ranked] = {}
    for view, reading in views.items():
        for candidate in reading.candidates:
            entry = pooled.setdefault(candidate.key, Ranked(candidate, view, dict.fromkeys(views, WORST_COST), 0.0))
            entry.costs[view] = min(candidate.cost, WORST_COST)
    if not pooled:
        return []
    entries = list(pooled.values())
    scores = np.array([sum(weights.get(v, UNFITTED_WEIGHT) * cost for v, cost in e.costs.items()) for e in entries])
    shares = np.exp(scores.min() - scores)
    ranked = [replace(entry, share=float(share)) for entry, share in zip(entries, shares / shares.sum(), strict=True)]
    return sorted(ranked, key=lambda entry: -entry.share)


def twins(ranked: list[Ranked], chosen: Ranked) -> list[Ranked]:
    """The values that the same written text can mean, in another field or region. No reader can part them."""
    spelling = chosen.candidate.spelling
    return [
        entry
        for entry in ranked
        if any(value.value == entry.candidate.value.value for value in entry.candidate.field.values(spelling))
    ]
