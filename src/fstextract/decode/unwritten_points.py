"""Raised cents stand for a point that nobody wrote. The figures network has learnt to see it; the others miss it."""

import re
from itertools import permutations

from fstextract.recognise.methods import CLOSE_UP
from fstextract.search import Candidate

MISSED_POINT_COST = 1.5  # nats: the most that another view holds against it
_POINT = re.compile(r"(?<=\d)\.(?=\d\d\D*$)")

Costs = dict[Candidate, dict[str, float]]


def forgiving_missed_points(costs: Costs) -> Costs:
    """Where the close-up prefers a value with cents, the other views still judge its digits."""
    forgiven = {candidate: dict(by_view) for candidate, by_view in costs.items()}
    for pointed, whole in permutations(costs, 2):
        text = pointed.spelling.replace(" ", "")
        is_pair = _POINT.search(text) and _POINT.sub("", text) == whole.spelling.replace(" ", "")
        if is_pair and pointed.field is whole.field and costs[pointed][CLOSE_UP] < costs[whole][CLOSE_UP]:
            extra = MISSED_POINT_COST + pointed.value.cost - whole.value.cost
            for view, cost in costs[whole].items():
                forgiven[pointed][view] = min(forgiven[pointed][view], cost + extra)
    return forgiven
