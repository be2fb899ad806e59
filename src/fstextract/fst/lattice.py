"""A weighted acceptor whose arcs carry a symbol, a cost and a part of the image."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
import pynini

from fstextract.core.alphabet import ALPHABET, UNKNOWN, without_ligatures
from fstextract.core.images import Array
from fstextract.fst.packing import pack, pack_arcs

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
    capitals: Array | None = None  # for each arc, the probability that its letter is a capital, if the reader can tell

    @property
    def end(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def fst(self) -> pynini.Fst:
        """Arc numbers in, symbols out."""
        return self._fst_of(np.ones(len(self.costs), bool))

    def fst_for(self, symbols: str, or_best_of: Iterable[str] = (), beam: Array | float = np.inf) -> pynini.Fst:
        """`fst` with only these symbols, and of each group in `or_best_of` the cheapest arc between two states.

        A search that can't tell one letter from another runs several times faster without the rest.
        So does one that leaves out the arcs whose `excess` is over `beam`.
        """
        kept = self.holds(BLANK + "\0" + symbols)
        for group in or_best_of:
            kept[self._cheapest(self.holds(group))] = True
        return self._fst_of(kept & (self.excess <= beam))

    def holds(self, symbols: str) -> Array:
        """Which arcs have one of these symbols."""
        return _membership(symbols)[self.symbols]

    @cached_property
    def excess(self) -> Array:
        """How much more each arc costs than the cheapest that leaves its state."""
        least = np.full(len(self.edges), np.inf)
        np.minimum.at(least, self.sources, self.costs.astype(float))  # unlike types take a slow path
        return self.costs - least[self.sources]

    @cached_property
    def total_cost(self) -> float:
        """-log of the probabilities of all paths, added up."""
        if self.framewise:  # every path takes one arc from each state
            return float(-np.log(np.bincount(self.sources, np.exp(-self.costs))).sum())
        return total_cost(pynini.arcmap(self._packed(np.ones(len(self.costs), bool)), map_type="to_log"))

    def between(self, start: int, end: int) -> "Lattice":
        """The part from one state to another."""
        kept = (self.sources >= start) & (self.targets <= end)
        return Lattice(
            self.sources[kept] - start, self.targets[kept] - start, self.symbols[kept], self.written[kept],
            self.costs[kept], self.boxes[kept], self.edges[start : end + 1], self.framewise,
            None if self.capitals is None else self.capitals[kept],
        )  # fmt: skip

    def crowded_out(self, most: Mapping[str, int]) -> Array:
        """Which arcs are not among the `most` cheapest of their group of symbols, between their two states."""
        surplus = np.zeros(len(self.costs), bool)
        for group, count in most.items():
            surplus[members := self.holds(group)] = True
            surplus[self._cheapest(members, count)] = False
        return surplus

    def _cheapest(self, among: Array, count: int = 1) -> Array:
        order, steps = self._by_step
        arcs, steps = order[kept := among[order]], steps[kept]
        return arcs[np.append(np.ones(count, bool), steps[count:] != steps[:-count])[: len(arcs)]]

    @cached_property
    def _by_step(self) -> tuple[Array, Array]:
        """The arcs by their two states and then by cost, and a number for each one's pair of states."""
        steps = self.sources * len(self.edges) + self.targets
        order = np.lexsort((self.costs, steps))
        return order, steps[order]

    def _packed(self, kept: Array) -> pynini.Fst:
        finals = np.full(len(self.edges), np.inf)
        finals[-1] = 0
        arcs = np.flatnonzero(kept)
        return pack(self.sources[arcs], arcs + 1, self.symbols[arcs], self.costs[arcs], self.targets[arcs], finals)

    def _fst_of(self, kept: Array) -> pynini.Fst:
        fst = self._packed(kept)
        return (pynini.compose(fst, _ctc_transducer()) if self.framewise else fst).arcsort("olabel")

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
    def best_path(self) -> "Path":
        """The best path when no grammar constrains it."""
        best = self._cheapest(np.ones(len(self.costs), bool))
        if self.framewise:
            symbols = self.symbols[best]
            starts = (symbols != ord(BLANK)) & (np.diff(symbols, prepend=0) != 0)
            return Path(self, best[starts], symbols[starts], float(self.costs[best].sum()))
        cheapest = self._fst_of(np.bincount(best, minlength=len(self.costs)) > 0)
        return next(self.paths(cheapest), Path(self, best[:0], best[:0], 0.0))


@dataclass(frozen=True, slots=True)
class Path:
    lattice: Lattice
    arcs: Array  # one for each character
    outputs: Array  # what the composed FST emitted for each
    cost: float

    @property
    def text(self) -> str:
        """With case and accents, and a character for each arc."""
        return without_ligatures(self.spelt_out)

    @property
    def spelt_out(self) -> str:
        return "".join(map(chr, self.lattice.written[self.arcs]))

    @property
    def symbols(self) -> str:
        return "".join(map(chr, self.lattice.symbols[self.arcs]))

    @property
    def boxes(self) -> Array:
        return self.lattice.boxes[self.arcs]

    def __getitem__(self, part: slice | Array) -> "Path":
        return replace(self, arcs=self.arcs[part], outputs=self.outputs[part])


def total_cost(fst: pynini.Fst) -> float:
    """The sum over all paths, in the FST's own semiring."""
    return float(pynini.shortestdistance(fst, reverse=True)[fst.start()]) if fst.num_states() else np.inf


@lru_cache(maxsize=64)
def _membership(symbols: str) -> Array:
    table = np.zeros(ord(UNKNOWN) + 1, bool)
    table[list(map(ord, symbols))] = True
    return table


@cache
def _ctc_transducer() -> pynini.Fst:
    """State 0 follows a blank; each other state follows its symbol, whose repeats emit nothing."""
    labels = [ord(symbol) for symbol in ALPHABET + UNKNOWN]
    arcs = []
    for state in range(len(labels) + 1):
        arcs.append((state, ord(BLANK), 0, 0.0, 0))
        arcs += [(state, label, 0 if after == state else label, 0.0, after) for after, label in enumerate(labels, 1)]
    return pack_arcs(arcs, [0.0] * (len(labels) + 1))
