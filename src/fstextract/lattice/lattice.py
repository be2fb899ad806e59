"""A weighted acceptor whose arcs carry a symbol, a cost and a part of the image."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import pynini

from fstextract.core.alphabet import ALPHABET, UNKNOWN
from fstextract.core.images import Array
from fstextract.lattice.packing import from_arcs, pack

BLANK = "\x01"  # a frame in which no new character starts


@dataclass(frozen=True)
class Lattice:
    """States are numbered from left to right; 0 starts and the last one ends. Arcs are sorted by source.

    OpenFst arcs have no room for a box, so in `fst` an input label is 1 + the index into these arrays.
    """

    sources: Array
    targets: Array
    symbols: Array  # folded code points; 0 is no symbol
    written: Array  # the code point to show, with its case
    costs: Array  # -log p
    boxes: Array  # left, top, right, bottom, on the cleaned page
    edges: Array  # the x of each state
    framewise: bool = False  # arcs are CTC frames: repeats merge and blanks vanish

    @property
    def end(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def fst(self) -> pynini.Fst:
        """Arc numbers in, symbols out."""
        finals = np.full(len(self.edges), np.inf)
        finals[-1] = 0
        fst = pack(self.sources, np.arange(1, len(self.costs) + 1), self.symbols, self.costs, self.targets, finals)
        return (pynini.compose(fst, _ctc_transducer()) if self.framewise else fst).arcsort("olabel")

    def between(self, start: int, end: int) -> "Lattice":
        """The part from one state to another."""
        part = self._keep((self.sources >= start) & (self.targets <= end))
        edges = self.edges[start : end + 1]
        return replace(part, sources=part.sources - start, targets=part.targets - start, edges=edges)

    def _keep(self, kept: Array) -> "Lattice":
        names = ("sources", "targets", "symbols", "written", "costs", "boxes")
        columns: dict[str, Any] = {name: getattr(self, name)[kept] for name in names}
        return replace(self, **columns)

    def paths(self, composed: pynini.Fst, count: int = 1) -> Iterator["Path"]:
        """The best paths of this lattice composed with something, cheapest first."""
        found, best = [], pynini.shortestpath(composed, nshortest=count)
        if best.num_states():
            paths = best.paths()
            while not paths.done():
                steps = [pair for pair in zip(paths.ilabels(), paths.olabels(), strict=True) if all(pair)]
                arcs, outputs = np.array(steps, int).reshape(-1, 2).T
                found.append(Path(self, arcs - 1, outputs, float(paths.weight())))
                paths.next()
        return iter(sorted(found, key=lambda path: path.cost))

    @cached_property
    def free_reading(self) -> "Path":
        """The best path when no grammar constrains it."""
        nothing = np.zeros(0, int)
        return next(self.paths(self.fst), Path(self, nothing, nothing, 0.0))


@dataclass(frozen=True, slots=True)
class Path:
    lattice: Lattice
    arcs: Array  # one for each character
    outputs: Array  # what the composed FST emitted for each
    cost: float

    @property
    def text(self) -> str:
        return "".join(map(chr, self.lattice.written[self.arcs]))

    @property
    def symbols(self) -> str:
        return "".join(map(chr, self.lattice.symbols[self.arcs]))

    @property
    def boxes(self) -> Array:
        return self.lattice.boxes[self.arcs]

    def __getitem__(self, part: slice | Array) -> "Path":
        return replace(self, arcs=self.arcs[part], outputs=self.outputs[part])


@cache
def _ctc_transducer() -> pynini.Fst:
    """State 0 follows a blank; each other state follows its symbol, whose repeats emit nothing."""
    labels = [ord(symbol) for symbol in ALPHABET + UNKNOWN]
    arcs = []
    for state in range(len(labels) + 1):
        arcs.append((state, ord(BLANK), 0, 0.0, 0))
        arcs += [(state, label, 0 if after == state else label, 0.0, after) for after, label in enumerate(labels, 1)]
    return from_arcs(arcs, [0.0] * (len(labels) + 1))
