"""Look for given texts anywhere in a lattice, with no grammar weights and no rule on what may touch them."""

import math
from dataclasses import astuple, dataclass
from functools import cache

import pynini

from fstextract.core.alphabet import SPACE
from fstextract.decode.spotter import extent
from fstextract.fst import Lattice, Path, packing, total_cost
from fstextract.fst.building import copying, from_arcs, literal
from fstextract.fst.determinising import compact
from fstextract.search.line_model import TEXT_KINDS, Kinds, symbols_of
from fstextract.segment.lines import Line

ABSENT_COST = 10.0  # past the readers' beams, so an arc that exists is preferred
SURPLUS_COST = 5.0

# Output labels. A matched character is its own label, and an absent one is its label plus _ABSENT.
_OUTSIDE, _SURPLUS, _ABSENT = 1, 2, 0x110000


@dataclass(frozen=True, slots=True)
class Sighting:
    before: Path
    inside: Path
    after: Path
    cost: float  # above the free reading's, edits included
    wanted: str  # the text that came nearest
    absent: tuple[int, ...]  # the characters of `wanted` that had no arc
    surplus: str  # what had to be read in between

    @property
    def is_exact(self) -> bool:
        return not self.absent and not self.surplus

    def span_on(self, line: Line) -> tuple[float, float]:
        """Its two x, with room for the absent characters at its ends."""
        left, right = extent(line, self.before, self.inside, self.after)
        present = [index for index in range(len(self.wanted)) if index not in self.absent] or [0]
        pitch = (right - left) / len(self.inside.arcs)
        left, right = left - pitch * present[0], right + pitch * (len(self.wanted) - 1 - present[-1])
        return max(left, line.box[0]), min(right, line.box[2])


class Seeker:
    def __init__(self, texts: pynini.Fst, kinds: Kinds = TEXT_KINDS, *, with_edits: bool = False) -> None:
        """`texts` is an epsilon-free acceptor that accepts something."""
        self._kinds, self._symbols = kinds, symbols_of(texts)
        anything = [ord(symbol) for symbol in "".join(astuple(kinds))]
        # State 0 comes before the text and state 1 after it.
        arcs = [(state, label, _OUTSIDE, 0.0, state) for state in (0, 1) for label in anything]
        arcs.append((0, 0, 0, 0.0, texts.start() + 2))
        for state in texts.states():
            here = state + 2
            for arc in texts.arcs(state):
                arcs.append((here, arc.ilabel, arc.ilabel, 0.0, arc.nextstate + 2))
                arcs += [(here, 0, arc.ilabel + _ABSENT, ABSENT_COST, arc.nextstate + 2)] * with_edits
            arcs += [(here, label, _SURPLUS, SURPLUS_COST, here) for label in anything if with_edits]
            arcs += [(here, 0, 0, 0.0, 1)] * (float(texts.final(state)) < math.inf)
        self._fst = packing.pack_arcs(arcs, [math.inf, 0.0] + [math.inf] * texts.num_states())

    def distance(self, text: str) -> float:
        """The cost of finding one of the texts in plain text."""
        return total_cost(pynini.compose(literal(text), self._fst))

    def find(self, lattice: Lattice) -> Sighting | None:
        fst = lattice.fst_for(self._symbols + SPACE, or_best_of=astuple(self._kinds))
        best = pynini.shortestpath(pynini.compose(fst, self._fst))
        path = next(lattice.paths(best), None)
        if path is None or not len(inside := (path.outputs != _OUTSIDE).nonzero()[0]):
            return None
        labels = [label for label in best.paths().olabels() if label > _SURPLUS]
        return Sighting(
            before=path[: inside[0]],
            inside=path[inside],
            after=path[inside[-1] + 1 :],
            cost=max(path.cost - lattice.best_path.cost, 0.0),
            wanted="".join(chr(label % _ABSENT) for label in labels),
            absent=tuple(index for index, label in enumerate(labels) if label > _ABSENT),
            surplus=path[path.outputs == _SURPLUS].text,
        )


def loosened(texts: pynini.Fst) -> pynini.Fst:
    """The same digits and letters, with any separators between them."""
    bare = compact(pynini.compose(texts, _separator_eraser()).project("output"))
    ink, anything = TEXT_KINDS.digits + TEXT_KINDS.letters, TEXT_KINDS.separators
    ending_in_ink = from_arcs([*copying(ink, (0, 1, 2), 1), *copying(anything, (1, 2), 2)], [1])
    return pynini.compose(ending_in_ink, pynini.compose(_separator_eraser(), bare)).project("input")


@cache
def _separator_eraser() -> pynini.Fst:
    erased = [(0, symbol, "", 0.0, 0) for symbol in TEXT_KINDS.separators]
    return from_arcs(copying(TEXT_KINDS.digits + TEXT_KINDS.letters, [0], 0) + erased, [0])
