"""Keep a doubtful line from costing a hundred times what a clear one does.

Composition is eager: where every frame offers many symbols, it reaches all of a large grammar's states at each.
"""

from dataclasses import dataclass

import numpy as np

from fstextract.core import alphabet
from fstextract.core.images import Array
from fstextract.fst import Lattice

_KINDS = alphabet.DIGITS, alphabet.LETTERS + alphabet.UNKNOWN, alphabet.SPACE + alphabet.PUNCTUATION


@dataclass(frozen=True, slots=True)
class Allowance:
    """How many arcs a frame may keep."""

    by_kind: tuple[int, int, int]  # digits, letters and separators, in any one frame
    mean: float  # of all kinds and the blank, over the lattice

    def beams(self, lattice: Lattice, beam: Array | float = np.inf) -> Array | float:
        """`beam`, narrowed for each arc so that only the likeliest are left."""
        if not lattice.framewise:
            return beam
        beams = np.where(lattice.crowded_out(dict(zip(_KINDS, self.by_kind, strict=True))), -1, beam)
        kept, most = lattice.excess[lattice.excess <= beams], int(self.mean * lattice.end)
        return np.minimum(beams, np.partition(kept, most)[most]) if len(kept) > most else beams
