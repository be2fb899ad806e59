"""Look inside a field: the size, alphabet and sample strings of its automata."""

import math
import random
from collections import defaultdict
from dataclasses import dataclass

import pynini

from fstextract.core.alphabet import SPACE
from fstextract.core.errors import UsageError
from fstextract.fst.determinising import compact
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.shape_level import shapes_of

_ATTEMPTS = 400  # enough for most check digits to come right by luck
_SPACE_COST = 1.5  # keeps samples legible where any gap is free
_LONGEST_WANDER = 60  # symbols after which a sample heads for the nearest end


@dataclass(frozen=True, slots=True)
class Summary:
    states: int
    arcs: int
    is_deterministic: bool
    alphabet: str
    samples: tuple[str, ...]


def summarise(field: GrammarField, *, shapes: bool = False, samples: int = 5) -> Summary:
    """The figures are those of the automaton that is searched. The samples are strict, and pass the check if any do."""
    searched = acceptor_of(field, shapes=shapes)
    sampler = _Sampler(acceptor_of(field, shapes=shapes, strict=True))
    valid: dict[str, None] = {}
    drawn: dict[str, None] = {}
    for _ in range(_ATTEMPTS):
        if len(valid) >= samples:
            break
        text = sampler.draw()
        if text and text == text.strip():
            drawn[text] = None
            if shapes or any(not value.fault for value in field.values(text)):
                valid[text] = None
    labels = [arc.ilabel for state in searched.states() for arc in searched.arcs(state)]
    return Summary(
        states=searched.num_states(),
        arcs=len(labels),
        is_deterministic=searched.properties(pynini.I_DETERMINISTIC, True) == pynini.I_DETERMINISTIC,
        alphabet="".join(map(chr, sorted(set(labels)))),
        samples=tuple(valid or drawn)[:samples],
    )


def acceptor_of(field: GrammarField, *, shapes: bool = False, strict: bool = False) -> pynini.Fst:
    """A strict acceptor is the pattern alone, with no tolerance of gaps."""
    if strict:
        characters = compact(pynini.union(*(form.strict_acceptor() for form in field.forms)))
        acceptor = shapes_of(characters) if shapes else characters
    else:
        acceptor = field.shapes if shapes else field.acceptor
    if acceptor is None:
        raise UsageError(f"Every form of {field.name!r} has a letter, so it has no shape level. Leave out --shapes.")
    return acceptor


class _Sampler:
    """A seeded random walk that favours cheap paths. pynini's own would pick a ten-arc class ten times as often."""

    def __init__(self, acceptor: pynini.Fst) -> None:
        self._acceptor = acceptor
        self._random = random.Random(0)
        self._cost_to_end = [float(cost) for cost in pynini.shortestdistance(acceptor, reverse=True)]
        unweighted = pynini.arcmap(acceptor, map_type="rmweight")
        one_per_arc = pynini.arcmap(unweighted, map_type="times", weight=1)
        self._steps_to_end = [float(steps) for steps in pynini.shortestdistance(one_per_arc, reverse=True)]

    def draw(self) -> str:
        text, state = "", self._acceptor.start()
        while True:
            ways: dict[tuple[int | None, float], list[str]] = defaultdict(list)
            if (final_cost := float(self._acceptor.final(state))) < math.inf:
                ways[None, final_cost].append("")
            for arc in self._acceptor.arcs(state):
                if len(text) < _LONGEST_WANDER or self._steps_to_end[arc.nextstate] < self._steps_to_end[state]:
                    cost = float(arc.weight) + self._cost_to_end[arc.nextstate]
                    ways[arc.nextstate, cost + _SPACE_COST * (arc.ilabel == ord(SPACE))].append(chr(arc.ilabel))
            lowest = min(cost for _, cost in ways)
            [way] = self._random.choices(list(ways), [math.exp(2 * (lowest - cost)) for _, cost in ways])
            if way[0] is None:
                return text
            text, state = text + self._random.choice(ways[way]), way[0]
