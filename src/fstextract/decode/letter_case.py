"""Where a grammar allows the same letters in either case, the ink decides. Where it allows one, case costs nothing."""

from dataclasses import replace

import numpy as np

from fstextract.core.alphabet import fold
from fstextract.decode.evidence import Evidence
from fstextract.recognise.methods import CLOSE_UP, LINE
from fstextract.search import Candidate, View

MOST_CASES = 3  # of one value
_VIEW_WEIGHTS = {CLOSE_UP: 0.7, LINE: 0.3}
_LEAST_CHANCE = 0.002  # of the other case, however sure a recogniser is


def with_cases(evidence: Evidence) -> Evidence:
    """Add each value in its other cases. They share its probability, as the ink and the grammar's weights have it."""
    costs, priors, by_hand = {}, dict(evidence.spelling_costs), dict(evidence.hand_costs)
    views = [(weight, evidence.views[name]) for name, weight in _VIEW_WEIGHTS.items() if name in evidence.views]
    for candidate, by_view in evidence.costs.items():
        if not candidate.value.recased or all(view.lattice.capitals is None for _, view in views):
            costs[candidate] = by_view
            continue
        values = [candidate.value, *candidate.value.recased]
        fits = np.array(
            [sum(w * _fit(view, candidate, each.value) for w, view in views) - each.cost for each in values]
        )
        for index in np.argsort(-fits, kind="stable")[:MOST_CASES]:
            cased = replace(candidate, value=replace(values[index], cost=candidate.value.cost)) if index else candidate
            costs[cased], by_hand[cased] = by_view, evidence.hand_costs.get(candidate, 0.0)
            priors[cased] = evidence.spelling_costs.get(candidate, 0.0) + np.logaddexp.reduce(fits) - fits[index]
    return replace(evidence, costs=costs, spelling_costs=priors, hand_costs=by_hand)


def _fit(view: View, candidate: Candidate, value: str) -> float:
    """The log probability that the candidate's letters have this value's case. Zero where the view can't tell."""
    path, letters = view.path_of(candidate), [each for each in value if each.isalpha()]
    if path is None or (capitals := path.lattice.capitals) is None:
        return 0.0
    path = path[np.array([symbol.isalpha() for symbol in path.symbols], bool)]
    if [*map(fold, letters)] != [*path.symbols]:
        return 0.0
    chances = np.where([letter.isupper() for letter in letters], capitals[path.arcs], 1 - capitals[path.arcs])
    return float(np.log(np.maximum(chances, _LEAST_CHANCE)).sum())
