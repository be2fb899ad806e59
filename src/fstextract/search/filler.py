"""The filler that a keyword competes with: any text, weighed by an n-gram model of symbols."""

from functools import cached_property

import numpy as np
import pynini

from fstextract.core.alphabet import LETTERS, UNKNOWN
from fstextract.core.images import Array
from fstextract.fst import Lattice, total_cost
from fstextract.fst.packing import pack
from fstextract.search.line_model import TEXT_KINDS

# Each letter is a class; so are all separators together (class 0), and all other ink.
CLASSES = len(LETTERS) + 2
CLASS_OF = dict.fromkeys(TEXT_KINDS.separators, 0) | dict.fromkeys(TEXT_KINDS.digits + TEXT_KINDS.letters, CLASSES - 1)
CLASS_OF |= {letter: number for number, letter in enumerate(LETTERS, 1)}
WEIGHT = 0.5  # the line network already knows some spelling
_BEAM = 4.0  # spelling seldom makes up for more, and each letter kept multiplies the trigrams


def ngram_acceptor(costs: Array, class_of: dict[str, int]) -> pynini.Fst:
    """`costs` has an axis for each class of an n-gram. A state is the last n - 1 classes, all 0 at the start."""
    classes, states = len(costs), costs.size // len(costs)
    symbols = sorted(class_of)
    sources = np.repeat(np.arange(states), len(symbols))
    labels = np.tile([ord(symbol) for symbol in symbols], states)
    ngrams = sources * classes + np.tile([class_of[symbol] for symbol in symbols], states)
    return pack(sources, labels, labels, costs.ravel()[ngrams], ngrams % states, np.zeros(states)).arcsort("ilabel")


class Filler:
    def __init__(self, trigram_costs: Array) -> None:
        self._costs = WEIGHT * trigram_costs.astype(np.float32)

    @cached_property
    def _fst(self) -> pynini.Fst:
        costs = self._costs.copy()
        costs[:, 0] = costs[0, 0]  # a word doesn't depend on the one before it
        costs[:, 0, 0] = 0
        return ngram_acceptor(costs, CLASS_OF)

    def best_cost(self, lattice: Lattice) -> float:
        """The cost of the likeliest text in the lattice, spelling included."""
        fst = lattice.fst_for(LETTERS, (TEXT_KINDS.separators, TEXT_KINDS.digits + UNKNOWN), _BEAM)
        return next((path.cost for path in lattice.paths(pynini.compose(fst, self._fst))), 0.0)

    def spelling_cost(self, text: str) -> float:
        """What the filler would pay to write these words."""
        spelt = pynini.compose(pynini.accep(pynini.escape(text + " "), token_type="utf8"), self._fst)
        return total_cost(spelt)
