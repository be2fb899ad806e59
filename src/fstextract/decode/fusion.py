"""Rank a place's values by what all its views say of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from fstextract.core.images import Array
from fstextract.decode.evidence import Evidence
from fstextract.decode.habits import Counts, Habits
from fstextract.search import Candidate

WORST_COST = 14.0  # so that no one view has a veto
_SHORT_TEXT, _LETTER_ALLOWANCE = 12, 1.2  # a long text is rightly read with several letters misread
UNFITTED_WEIGHT = 0.4


@dataclass(frozen=True, slots=True)
class Ranked:
    candidate: Candidate
    costs: dict[str, float]  # by view
    share: float  # its probability, given that one of the ranked values is the one written


def rank(evidence: Evidence, weights: Mapping[str, float], priors: Array | float = 0.0) -> list[Ranked]:
    """Best first, by a weighted sum of the views' costs and the hand's. `priors` adds a cost to each value."""
    worst = worst_cost(evidence)
    costs = [{view: min(each[view], worst) for view in evidence.views} for each in evidence.costs.values()]
    scores = np.array([sum(weights.get(view, UNFITTED_WEIGHT) * cost for view, cost in c.items()) for c in costs])
    scores += [evidence.hand_costs.get(each, 0.0) + evidence.spelling_costs.get(each, 0.0) for each in evidence.costs]
    shares = np.exp(np.min(scores + priors) - (scores + priors))
    ranked = map(Ranked, evidence.costs, costs, (shares / shares.sum()).tolist())
    return sorted(ranked, key=lambda entry: -entry.share)


def worst_cost(evidence: Evidence) -> float:
    letters = max((sum(map(str.isalpha, candidate.spelling)) for candidate in evidence.costs), default=0)
    return WORST_COST + _LETTER_ALLOWANCE * max(letters - _SHORT_TEXT, 0)


def habit_costs(evidence: Evidence, habits: Mapping[str, Counts]) -> Array:
    """For each value, how unusual it is. Habits choose among a field's values, and never between fields."""
    costs = np.zeros(len(evidence.costs))
    for field in evidence.fields:
        if name := min(field.names & habits.keys(), default=None):
            is_own, learnt = [each.field is field for each in evidence.costs], Habits(habits[name])
            found = np.array(
                [learnt.cost(each.value.value, each.spelling) for each in compress(evidence.costs, is_own)]
            )
            costs[is_own] = found - found.min()
    return costs


def twins(ranked: list[Ranked], chosen: Ranked) -> list[Ranked]:
    """The values that the same written text can mean, in another field, region or case."""
    spelling = chosen.candidate.spelling
    return [
        entry
        for entry in ranked
        if entry.candidate.value.value.lower()
        in (each.value.lower() for each in entry.candidate.field.values(spelling))
    ]
