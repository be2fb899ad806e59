"""The N best ways to place fields on a line. Its N best paths would be one placement, read in N ways."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pynini

from fstextract.fst import Lattice, Path
from fstextract.fst.packing import pack_arcs

FILLER, FIELD_START, FIELD_REST = 1, 2, 3  # a line model's output labels
_FIELD_END = 4  # a FIELD_REST that is the last
_FIRST_BOUNDARY = 5  # from here on, two labels for each state of the lattice: a field starts there, or ends
_BEAM = 5.0  # nats above the best path


def best_placements(lattice: Lattice, tagged: pynini.Fst, count: int) -> Iterator[Path]:
    """The best path of each, cheapest first. `tagged` is the lattice composed with a line model."""
    if count == 1:
        yield from lattice.paths(tagged)
        return
    marked = _with_boundaries(lattice, pynini.prune(tagged, weight=_BEAM))
    boundaries = marked.copy().relabel_pairs(opairs=[(FILLER, 0), (FIELD_REST, 0)]).project("output").rmepsilon()
    if not boundaries.num_states():
        return
    best, placements = pynini.shortestpath(boundaries, nshortest=count, unique=True).paths(), []
    while not best.done():
        placements.append((float(best.weight()), [label for label in best.olabels() if label]))
        best.next()
    for _, labels in sorted(placements):
        path = next(lattice.paths(pynini.compose(marked, _only(labels))))
        tags = np.where((path.outputs - _FIRST_BOUNDARY) % 2, FIELD_REST, FIELD_START)
        yield replace(path, outputs=np.where(path.outputs < _FIRST_BOUNDARY, path.outputs, tags))


def _with_boundaries(lattice: Lattice, tagged: pynini.Fst) -> pynini.Fst:
    """Each field's first and last symbol write where on the lattice they are."""
    outside, started, inside = range(3)
    moves = [(state, FILLER, FILLER, outside) for state in (outside, started)]
    moves += [(outside, FIELD_START, FIELD_START, started)]
    moves += [(state, FIELD_REST, FIELD_REST, inside) for state in (started, inside)]
    moves += [(state, FIELD_REST, _FIELD_END, outside) for state in (started, inside)]
    ends = pack_arcs([(source, read, written, 0.0, target) for source, read, written, target in moves], [0, 0, np.inf])
    marked = pynini.compose(tagged, ends)
    for state in marked.states():
        arcs = marked.mutable_arcs(state)
        for arc in arcs:
            if arc.olabel in (FIELD_START, _FIELD_END):
                is_end = arc.olabel == _FIELD_END
                place = (lattice.targets if is_end else lattice.sources)[arc.ilabel - 1]
                arc.olabel = _FIRST_BOUNDARY + 2 * int(place) + is_end
                arcs.set_value(arc)
    return marked


def _only(boundaries: list[int]) -> pynini.Fst:
    """Accepts these boundaries in order, with any other symbols between."""
    arcs = [(state, tag, tag, 0.0, state) for state in range(len(boundaries) + 1) for tag in (FILLER, FIELD_REST)]
    arcs += [(state, label, label, 0.0, state + 1) for state, label in enumerate(boundaries)]
    return pack_arcs(arcs, [np.inf] * len(boundaries) + [0.0])
