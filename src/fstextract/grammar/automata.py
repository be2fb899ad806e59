"""The automaton operations that every field shares: gaps, determinisation and the shape level."""

import time
from collections.abc import Iterable
from functools import cache

import pynini

from fstextract.core.alphabet import (
    ALPHABET,
    DIGIT_SHAPE,
    DIGITS,
    DOUBLE_SHAPE,
    PUNCTUATION,
    SEPARATOR_SHAPE,
    SHAPES,
    SPACE,
)

EXTRA_SPACE_COST = 1.0
ABSENT_SPACE_COST = 1.5

# Determinisation may not end for weighted loops, and is exponential for `.*a.{20}`. It gets this many
# states more than it was given.
_SPARE_STATES = 2_000
# In `(.?){60}` every new state costs a pass over all the arcs, which no count of states foretells and OpenFst
# can't interrupt. So a large automaton gets growing trials. The language is the same wherever they stop.
_FEW_ARCS = 25_000
_FIRST_TRIAL_STATES = 8
_SLOW_TRIAL_SECONDS = 0.4
_INK = ALPHABET.replace(SPACE, "")

ArcSpec = tuple[int, str, str, float, int]  # source, input, output, cost, target; "" is epsilon


def from_arcs(arcs: Iterable[ArcSpec], finals: Iterable[int]) -> pynini.Fst:
    """A transducer that starts at state 0."""
    fst = pynini.Fst()
    fst.set_start(fst.add_state())
    for source, read, written, cost, target in arcs:
        fst.add_states(max(0, max(source, target) + 1 - fst.num_states()))
        fst.add_arc(source, pynini.Arc(ord(read or "\0"), ord(written or "\0"), cost, target))
    for state in finals:
        fst.set_final(state)
    return fst


def literal(text: str) -> pynini.Fst:
    """An acceptor of this text alone."""
    return pynini.accep(pynini.escape(text), token_type="utf8")


def copying(symbols: str, sources: Iterable[int], target: int) -> list[ArcSpec]:
    return [(source, symbol, symbol, 0.0, target) for source in sources for symbol in symbols]


@cache
def single_gaps(extra_space_cost: float | None) -> pynini.Fst:
    """Written text in, a pattern's text out. The input starts and ends with ink and has no two spaces together.

    A space may be deleted at `extra_space_cost`, unless that is None.
    """
    start, after_ink, after_space = range(3)
    arcs = copying(_INK, (start, after_ink, after_space), after_ink)
    arcs.append((after_ink, SPACE, SPACE, 0.0, after_space))
    if extra_space_cost is not None:
        arcs.append((after_ink, SPACE, "", extra_space_cost, after_space))
    return from_arcs(arcs, [after_ink]).arcsort("olabel")


@cache
def absent_spaces() -> pynini.Fst:
    """Copies text, and supplies spaces at a cost."""
    return from_arcs([*copying(ALPHABET, [0], 0), (0, "", SPACE, ABSENT_SPACE_COST, 0)], [0]).arcsort("olabel")


@cache
def _repeated_spaces(cost: float) -> pynini.Fst:
    arcs = [*copying(_INK + "".join(SHAPES), (0, 1), 0), (0, SPACE, SPACE, 0.0, 1), (1, SPACE, "", cost, 1)]
    return from_arcs(arcs, [0]).arcsort("olabel")


def with_repeated_spaces(acceptor: pynini.Fst, cost: float) -> pynini.Fst:
    """Let each space repeat at a cost. This comes after determinisation, which such loops can keep from ending."""
    return pynini.compose(_repeated_spaces(cost), acceptor).project("input").arcsort("ilabel")


def compact(acceptor: pynini.Fst) -> pynini.Fst:
    """An epsilon-free, sorted equivalent: deterministic and minimal if the state budget allows."""
    acceptor = pynini.rmepsilon(acceptor)
    budget = acceptor.num_states() + _SPARE_STATES
    allowed = budget if sum(map(acceptor.num_arcs, acceptor.states())) <= _FEW_ARCS else _FIRST_TRIAL_STATES
    while True:
        started = time.thread_time()
        deterministic = pynini.determinize(acceptor, nstate=allowed)
        if deterministic.num_states() < allowed:
            return deterministic.minimize().rmepsilon().arcsort("ilabel")
        if allowed == budget or time.thread_time() - started > _SLOW_TRIAL_SECONDS:
            return acceptor.arcsort("ilabel")
        allowed = min(budget, 4 * allowed)


def lowest_cost(fst: pynini.Fst) -> float:
    """The input must accept something."""
    return float(pynini.shortestdistance(fst, reverse=True)[fst.start()])


@cache
def _characters_to_shapes() -> pynini.Fst:
    arcs: list[ArcSpec] = [(0, SPACE, SPACE, 0.0, 0)]
    arcs += [(0, mark, SEPARATOR_SHAPE, 0.0, 0) for mark in PUNCTUATION]
    for digit in DIGITS:
        arcs += [(0, digit, DIGIT_SHAPE, 0.0, 0), (0, digit, DOUBLE_SHAPE, 0.0, 1), (1, digit, "", 0.0, 0)]
    return from_arcs(arcs, [0]).arcsort("ilabel")


def shapes_of(acceptor: pynini.Fst) -> pynini.Fst | None:
    """The acceptor's letter-free strings as a shape reader sees them, or None if it has none."""
    shapes = pynini.compose(acceptor, _characters_to_shapes())
    return compact(shapes.project("output")) if shapes.num_states() else None
