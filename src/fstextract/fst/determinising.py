"""Determinise within a budget. Budgets are in states and arcs, so that no result depends on the machine's speed."""

import heapq

import pynini

from fstextract.fst.building import arc_count
from fstextract.fst.walker import Walker

# Determinisation may not end for weighted loops, and is exponential for `.*a.{20}`. It gets this many states more
# than it was given, or this many times as many.
_SPARE_STATES, _MOST_GROWTH = 2_000, 2.5
# In `(.?){60}` every new state costs a pass over most of the arcs, and OpenFst can't be interrupted. So an automaton
# with more than a few arcs is first probed for a text that leads to a crowd of them.
_FEW_ARCS, _CROWD, _PROBED_ARCS = 25_000, 2_500, 60_000


def determinised(acceptor: pynini.Fst, most_states: int | None = None) -> pynini.Fst | None:
    """None if it takes more than the budget. The acceptor must be free of epsilons."""
    size = acceptor.num_states()
    budget = most_states or max(size + _SPARE_STATES, int(_MOST_GROWTH * size))
    deterministic = pynini.determinize(acceptor, nstate=budget)
    return deterministic if deterministic.num_states() < budget else None


def compact(acceptor: pynini.Fst) -> pynini.Fst:
    """An epsilon-free, sorted equivalent: deterministic and minimal if the budget allows."""
    acceptor = pynini.rmepsilon(acceptor)
    is_crowded = arc_count(acceptor) > _FEW_ARCS and _has_crowd(acceptor)
    if is_crowded or (deterministic := determinised(acceptor)) is None:
        return acceptor.arcsort("ilabel")
    return deterministic.minimize().rmepsilon().arcsort("ilabel")


def _has_crowd(acceptor: pynini.Fst) -> bool:
    """Follows the texts that keep the most arcs in play."""
    walker, visited = Walker(acceptor), 0
    queue, seen = [(-acceptor.num_arcs(acceptor.start()), 0, walker.start)], {walker.start}
    while queue and visited < _PROBED_ARCS:
        negated_arcs, _, states = heapq.heappop(queue)
        if -negated_arcs > _CROWD:
            return True
        visited -= negated_arcs
        for reached in walker.onward(states).states.values():
            if reached not in seen:
                seen.add(reached)
                heapq.heappush(queue, (-sum(map(acceptor.num_arcs, reached)), len(seen), reached))
    return False
