"""Read a place that has no grammar."""

import re

import numpy as np

from fstextract.core.alphabet import DIGITS, LETTERS
from fstextract.core.images import Array
from fstextract.fst import Lattice

LOOKALIKE_COST = 3.5


def free_text(lattice: Lattice) -> tuple[str, float]:
    """The reading, and the product of its characters' probabilities."""
    reading = lattice.free_reading
    arcs = reading.arcs.copy()
    # A cell is read alone, so the rest of its word says whether a ring is an O or a 0.
    for word in re.finditer(r"[a-z\d]{2,}", reading.symbols) if not lattice.framewise else ():
        own = arcs[word.start() : word.end()]
        kind = min((LETTERS, DIGITS), key=lambda kind: _like(lattice, own, kind)[1])
        arcs[word.start() : word.end()] = _like(lattice, own, kind)[0]
    text = " ".join("".join(map(chr, lattice.written[arcs])).split())
    return text, float(np.exp(-lattice.costs[arcs].sum()))


def _like(lattice: Lattice, arcs: Array, kind: str) -> tuple[list[int], float]:
    """For each arc, its cell's best of one kind if that is nearly as good; and what they cost together."""
    costs = np.where(lattice.holds(kind), lattice.costs, lattice.costs + LOOKALIKE_COST)
    chosen = [int(np.where(lattice.sources == lattice.sources[arc], costs, np.inf).argmin()) for arc in arcs]
    return chosen, float(costs[chosen].sum())
