"""See whether a value leaves out a small mark that would change it, or is itself only a row of marks.

The verifier weighs the readings that fit, so it never hears of a comma that the grammar has no place for.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.core.reasons import Reason, Why
from fstextract.decode.evidence import Evidence, middles
from fstextract.fst import Lattice
from fstextract.search import Candidate

LIKELY_COST = 3.0  # the views' mean. The line network learns to read through dust, and so makes little of any mark.
UNSEEN_COST = 7.0
LEADING_REACH = 2.5  # writing sizes before the first digit
SHORTEST_ROW = 4
_NAMES = {".": "point", ",": "comma", "-": "minus"}


def doubt_of_marks(evidence: Evidence, candidate: Candidate) -> Reason | None:
    symbols = evidence.path_of(candidate).symbols
    row = symbols.replace(SPACE, "")
    if evidence.spot and len(row) >= SHORTEST_ROW and set(row) in ({"0"}, {"1"}):
        return Why.ROW_OF_MARKS()
    for at, mark in _likely_marks(evidence, candidate):
        meanings = [each.value for each in candidate.field.values(symbols[:at].rstrip(SPACE) + mark + symbols[at:])]
        # Punctuation may touch a field, so one in front counts only where the grammar has a use for it.
        if candidate.value.value not in meanings and (at or meanings):
            return Why.MARK_LEFT_OUT(mark=_NAMES[mark])
    return None


def _likely_marks(evidence: Evidence, candidate: Candidate) -> Iterator[tuple[int, str]]:
    """Between two digits or before the first, each with the number of the character that it precedes."""
    path = evidence.path_of(candidate)
    symbols, xs = path.symbols, middles(path.boxes)
    digits = [number for number, symbol in enumerate(symbols) if symbol.isdigit()]
    gaps = [(at, xs[last], ",.") for last, at in pairwise(digits) if not symbols[last + 1 : at].strip(SPACE)]
    if digits[:1] == [0]:
        gaps.append((0, xs[0] - LEADING_REACH * evidence.place.track.size, ",.-"))
    for at, left, marks in gaps:
        for mark in marks:
            if np.mean([_cost(view.lattice, mark, left, xs[at]) for view in evidence.views.values()]) < LIKELY_COST:
                yield at, mark


def _cost(lattice: Lattice, mark: str, left: float, right: float) -> float:
    xs = middles(lattice.boxes)
    return float(lattice.costs[lattice.holds(mark) & (xs > left) & (xs < right)].min(initial=UNSEEN_COST))
