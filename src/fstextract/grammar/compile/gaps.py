"""The tolerance of gaps: writers add spaces, repeat them and leave them out."""

from functools import cache

import pynini

from fstextract.core.alphabet import ALPHABET, SHAPES, SPACE
from fstextract.fst.building import copying, from_arcs

EXTRA_SPACE_COST = 1.0
ABSENT_SPACE_COST = 1.5

_INK = ALPHABET.replace(SPACE, "")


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
def repeated_spaces(cost: float) -> pynini.Fst:
    arcs = [*copying(_INK + "".join(SHAPES), (0, 1), 0), (0, SPACE, SPACE, 0.0, 1), (1, SPACE, "", cost, 1)]
    return from_arcs(arcs, [0]).arcsort("olabel")


def with_repeated_spaces(acceptor: pynini.Fst, cost: float) -> pynini.Fst:
    """Let each space repeat at a cost. This comes after determinisation, which such loops can keep from ending."""
    return pynini.compose(repeated_spaces(cost), acceptor).project("input").arcsort("ilabel")
