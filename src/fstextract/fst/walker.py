"""Walk an automaton from Python: along one string, or along all of them with a memory of the way.

Composing with pynini and listing distinct outputs takes several times longer than this walk, and the search
asks for the values of up to a hundred readings a candidate.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import TypeVar

import pynini

Step = tuple[int, str, float]  # the state reached, the output on the way, the cost
Paths = dict[tuple[int, str], float]  # the lowest cost of each state and output so far
States = frozenset[int]
Memory = TypeVar("Memory", bound=Hashable)

# An ambiguous pattern such as `(a|A)+` has exponentially many outputs. The cheapest few are enough.
_OUTPUTS_PER_STATE = 8
_CROWD = 64


@dataclass(frozen=True, slots=True)
class _Exits:
    """The ways out of a state, with arcs that read nothing already followed."""

    steps: dict[str, list[Step]]
    endings: list[tuple[str, float]]


@dataclass(frozen=True, slots=True)
class Onward:
    """What may follow a text, whatever it outputs or costs."""

    states: dict[str, States]  # by symbol
    may_end: bool


class Walker:
    """Copies a state's arcs into Python when it first gets there. Racing threads only repeat that work."""

    def __init__(self, fst: pynini.Fst) -> None:
        self._fst = fst
        self._exits: dict[int, _Exits] = {}
        self._onward: dict[States, Onward] = {}
        self.start: States = frozenset([fst.start()])

    def onward(self, states: States) -> Onward:
        if (onward := self._onward.get(states)) is None:
            exits = [self._exits_of(state) for state in states]
            reached: dict[str, set[int]] = defaultdict(set)
            for symbol, steps in (pair for each in exits for pair in each.steps.items()):
                reached[symbol].update(target for target, _, _ in steps)
            by_symbol = {symbol: frozenset(targets) for symbol, targets in reached.items()}
            onward = self._onward[states] = Onward(by_symbol, any(each.endings for each in exits))
        return onward

    def after(self, states: States, text: str) -> States | None:
        """Where the text leads from these states, or None if it leads nowhere."""
        for symbol in text:
            if (reached := self.onward(states).states.get(symbol)) is None:
                return None
            states = reached
        return states

    def accepts(self, text: str) -> bool:
        return (states := self.after(self.start, text)) is not None and self.onward(states).may_end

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


def unfold(
    fst: pynini.Fst,
    memory: Memory,
    step: Callable[[Memory, str, str, int], Iterable[tuple[Memory, str, str]]],
    most_states: int,
    may_end: Callable[[Memory], bool] = lambda _: True,
) -> tuple[pynini.Fst, bool]:
    """A copy with a state for each state and memory that can be reached, and whether the budget sufficed for all.

    `step` takes the memory and an arc's input, output and target. It gives each way to take that arc: the new memory,
    and the texts to read and write instead.
    """
    unfolded = pynini.Fst()
    unfolded.set_start(unfolded.add_state())
    queue = [(fst.start(), memory)]
    numbers = {queue[0]: 0}
    arcs_of = cache(lambda state: [(_text(a.ilabel), _text(a.olabel), a.weight, a.nextstate) for a in fst.arcs(state)])
    for state, memory in queue:
        source = numbers[state, memory]
        if float(fst.final(state)) < math.inf and may_end(memory):
            unfolded.set_final(source, fst.final(state))
        for read, written, cost, target in arcs_of(state) if len(queue) < most_states else ():
            for remembered, new_read, new_written in step(memory, read, written, target):
                if (key := (target, remembered)) not in numbers:
                    numbers[key] = unfolded.add_state()
                    queue.append(key)
                _add_path(unfolded, source, new_read, new_written, cost, numbers[key])
    return unfolded.connect(), len(queue) < most_states


def _text(label: int) -> str:
    return chr(label) if label else ""


def _add_path(fst: pynini.Fst, source: int, read: str, written: str, cost: pynini.Weight, target: int) -> None:
    *firsts, last = zip_longest(map(ord, read or "\0"), map(ord, written), fillvalue=0)
    for labels in firsts:
        fst.add_arc(source, pynini.Arc(*labels, 0, between := fst.add_state()))
        source = between
    fst.add_arc(source, pynini.Arc(*last, cost, target))


def _thinned(paths: Paths) -> Paths:
    kept: Paths = {}
    counts: Counter[int] = Counter()
    for (state, output), cost in sorted(paths.items(), key=lambda path: path[1]):
        counts[state] += 1
        if counts[state] <= _OUTPUTS_PER_STATE:
            kept[state, output] = cost
    return kept
