"""A field as a shape reader sees it: digits, pairs of digits and separators."""

from functools import cache

import pynini

from fstextract.core.alphabet import DIGIT_SHAPE, DIGITS, DOUBLE_SHAPE, PUNCTUATION, SEPARATOR_SHAPE, SPACE
from fstextract.fst.building import ArcSpec, from_arcs
from fstextract.fst.determinising import compact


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
