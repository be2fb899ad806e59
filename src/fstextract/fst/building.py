"""Build small automata over characters, and measure them."""

from collections.abc import Iterable
from typing import Literal

import pynini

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


def lowest_cost(fst: pynini.Fst) -> float:
    """The input must accept something."""
    return float(pynini.shortestdistance(fst, reverse=True)[fst.start()])


def arc_count(fst: pynini.Fst) -> int:
    return sum(map(fst.num_arcs, fst.states()))


def symbols_on(fst: pynini.Fst, side: Literal["input", "output"]) -> str:
    labels = {arc.ilabel if side == "input" else arc.olabel for state in fst.states() for arc in fst.arcs(state)}
    return "".join(map(chr, sorted(labels - {0})))
