"""Run one string through a transducer.

Composing with pynini and listing distinct outputs takes several times longer than this walk, and the search
asks for the values of up to a hundred readings a candidate.
"""

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import pynini

Step = tuple[int, str, float]  # the state reached, the output on the way, the cost
Paths = dict[tuple[int, str], float]  # the lowest cost of each state and output so far

# An ambiguous pattern such as `(a|A)+` has exponentially many outputs. The cheapest few are enough.
_OUTPUTS_PER_STATE = 8
_CROWD = 64


@dataclass(frozen=True, slots=True)
class _Exits:
    """The ways out of a state, with arcs that read nothing already followed."""

    steps: dict[str, list[Step]]
    endings: list[tuple[str, float]]


class Walker:
    """Copies a state's arcs into Python when it first gets there. Racing threads only repeat that work."""

    def __init__(self, fst: pynini.Fst) -> None:
        self._fst = fst
        self._exits: dict[int, _Exits] = {}

    def outputs(self, text: str) -> dict[str, float]:
        """Each output for the text, with its lowest cost."""
        outputs: dict[str, float] = {}
        for (state, output), cost in self._walk(text).items():
            for ending, final_cost in self._exits_of(state).endings:
                outputs[output + ending] = min(cost + final_cost, outputs.get(output + ending, math.inf))
        return outputs

    def _walk(self, text: str) -> Paths:
        paths: Paths = {(self._fst.start(), ""): 0.0}
        for symbol in text:
            longer: Paths = {}
            for (state, output), cost in paths.items():
                for target, more, step_cost in self._exits_of(state).steps.get(symbol, ()):
                    key = (target, output + more)
                    if cost + step_cost < longer.get(key, math.inf):
                        longer[key] = cost + step_cost
            paths = _thinned(longer) if len(longer) > _CROWD else longer
            if not paths:
                break
        return paths

    def _exits_of(self, state: int) -> _Exits:
        if (exits := self._exits.get(state)) is None:
            exits = self._exits[state] = self._find_exits(state)
        return exits

    def _find_exits(self, origin: int) -> _Exits:
        steps: dict[str, list[Step]] = defaultdict(list)
        endings = []
        seen: dict[int, set[str]] = defaultdict(set)
        queue = [(0.0, "", origin)]
        while queue:
            cost, output, state = heapq.heappop(queue)
            if output in seen[state] or len(seen[state]) == _OUTPUTS_PER_STATE:
                continue
            seen[state].add(output)
            if (final_cost := float(self._fst.final(state))) < math.inf:
                endings.append((output, cost + final_cost))
            for arc in self._fst.arcs(state):
                longer, total = output + chr(arc.olabel) if arc.olabel else output, cost + float(arc.weight)
                if arc.ilabel:
                    steps[chr(arc.ilabel)].append((arc.nextstate, longer, total))
                else:
                    heapq.heappush(queue, (total, longer, arc.nextstate))
        return _Exits(dict(steps), endings)


def _thinned(paths: Paths) -> Paths:
    kept: Paths = {}
    counts: Counter[int] = Counter()
    for (state, output), cost in sorted(paths.items(), key=lambda path: path[1]):
        counts[state] += 1
        if counts[state] <= _OUTPUTS_PER_STATE:
            kept[state, output] = cost
    return kept
