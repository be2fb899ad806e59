"""What may stand in and round a value on the page, and be no part of it."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE
from fstextract.fst.building import literal
from fstextract.fst.determinising import determinised
from fstextract.fst.packing import pack_arcs
from fstextract.search.line_model import TEXT_KINDS

STRAYS = TEXT_KINDS.separators  # what may stand round a field on a page
FIRST_MARK = 0xF0000  # private code points, which name the values
_MOST_STATES = 20_000
_SILENCED = [(ord(symbol), 0) for symbol in TEXT_KINDS.digits + TEXT_KINDS.letters + TEXT_KINDS.separators]


def marked(acceptors: Sequence[pynini.Fst], neighbours: tuple[str, str], strays: str = STRAYS) -> pynini.Fst:
    """Reads any of them with the separators round it, and writes only its mark. In the log semiring.

    It is deterministic, so a sum over it counts each lattice path once, and values that start alike share work.
    """
    marks = range(FIRST_MARK, FIRST_MARK + len(acceptors))
    union = pynini.union(*(each + literal(chr(mark)) for each, mark in zip(acceptors, marks, strict=True)))
    framed = pynini.compose(_marked_trimmer(*neighbours, strays, marks), union.rmepsilon().arcsort("ilabel"))
    # Past the budget it stays as it is, and a path that fits it in two ways counts twice.
    framed = determinised(framed.project("input"), _MOST_STATES) or framed
    framed.relabel_pairs(ipairs=[(mark, 0) for mark in marks], opairs=_SILENCED)
    return pynini.arcmap(framed, map_type="to_log").arcsort("ilabel")


@lru_cache(maxsize=2048)
def _marked_trimmer(left: str, right: str, strays: str, marks: range) -> pynini.Fst:
    any_mark = pack_arcs([(0, mark, mark, 0.0, 1) for mark in marks], [np.inf, 0.0])
    return (trimmer(left, right, strays) + any_mark).rmepsilon().arcsort("olabel")


@cache
def spacer() -> pynini.Fst:
    """Deletes spaces, two in a row at most: with a weighted cycle, a framed value might never determinise."""
    ink = [ord(symbol) for symbol in TEXT_KINDS.digits + TEXT_KINDS.letters + TEXT_KINDS.separators if symbol != SPACE]
    arcs = [(state, label, label, 0.0, 0) for state in range(3) for label in ink]
    arcs += [(state, ord(SPACE), 0, 0.0, state + 1) for state in range(2)]
    return pack_arcs(arcs, [0.0] * 3).arcsort("olabel")


@lru_cache(maxsize=2048)
def trimmer(left: str, right: str, strays: str = STRAYS) -> pynini.Fst:
    """Deletes the strays round a field, and what spills over from a neighbour's frames."""
    start, past_left, lead, inside, trail, past_right = range(6)
    separators = [ord(symbol) for symbol in strays]
    symbols = [ord(symbol) for symbol in TEXT_KINDS.separators + TEXT_KINDS.digits + TEXT_KINDS.letters]
    arcs = [(state, label, 0, 0.0, lead) for state in (start, past_left, lead) for label in separators]
    arcs += [(state, label, 0, 0.0, trail) for state in (inside, trail) for label in separators]
    entries = (lead, inside) if left else (start, lead, inside)
    arcs += [(state, label, label, 0.0, inside) for state in entries for label in symbols]
    arcs += [(start, ord(left), 0, 0.0, past_left)] if left else []
    arcs += [(trail, ord(right), 0, 0.0, past_right)] if right else []
    return pack_arcs(arcs, [np.inf, np.inf, np.inf, np.inf if right else 0.0, 0.0, 0.0])
