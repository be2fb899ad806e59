"""Search a lattice for the values of a grammar."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fstextract import fst
from fstextract.core.errors import UsageError
from fstextract.core.images import Array, Box, enclose
from fstextract.decode.cut_offs import HOPELESS_FRAMES
from fstextract.fst import Path
from fstextract.pipeline import Options
from fstextract.search import Candidate, View
from fstextract.search.line_model import Spot
from fstextract.search.posteriors import MOST_RIVALS, affordable_beams, best_values
from fstextract.search.values import BEAM
from fstextract.toolkit.grammars import Grammar
from fstextract.toolkit.lattices import Lattice

_PAST_READING = 100.0  # nats for a place's best path: no value there is likely, and its near ties are endless


@dataclass(frozen=True, slots=True)
class Reading:
    value: str
    text: str  # as written
    probability: float  # of all the value's spellings and their alignments, times the grammar's weights
    spans: tuple[tuple[int, int], ...]  # where each character of `text` starts and ends: in frames, or in pixels
    box: Box | None = None  # in pixels, for a lattice from `read_lines`
    doubt: str | None = None  # the grammar's reason to have a person look, as at a date in the future
    alternatives: tuple["Reading", ...] = ()  # from `spot`: the other values of the same place


def decode(lattice: Lattice, grammar: Grammar, nbest: int = 5) -> list[Reading]:
    """Read the whole lattice as one value. The likeliest come first, and there are none if nothing fits."""
    _check(lattice, grammar, nbest)
    found = best_values(lattice.arcs, grammar.syntax, nbest)
    return [_reading(lattice, each.view, each.candidate, each.probability) for each in found]


def spot(lattice: Lattice, grammar: Grammar, nbest: int = 5) -> list[Reading]:
    """Find the fields among other text: the best value of each place, from the line's start to its end."""
    _check(lattice, grammar, nbest)
    arcs, fields = lattice.arcs, []
    kept = np.flatnonzero(affordable_beams(arcs, rivals=MOST_RIVALS + arcs.end) > 0)
    beam = min(BEAM, arcs.excess[kept].max(initial=0))
    for place in _places(arcs, kept, grammar):
        if (window := place.window()).best_path.cost > _PAST_READING:
            continue
        view = View(window, grammar.syntax.symbols, place.neighbours, beam=np.minimum(affordable_beams(window), beam))
        candidates = [each for each in grammar.syntax.candidates(view, max(nbest, 5)) if not each.value.fault]
        ranked = sorted(zip(view.costs_of(candidates), candidates, strict=True), key=lambda pair: pair[0])[:nbest]
        if ranked and ranked[0][0] < HOPELESS_FRAMES + ranked[0][1].value.cost:
            best, *others = (_reading(lattice, view, each, math.exp(-cost)) for cost, each in ranked if cost < math.inf)
            fields.append(replace(best, alternatives=tuple(others)))
    return fields


def _places(arcs: fst.Lattice, kept: Array, grammar: Grammar) -> list[Spot]:
    """They are sought among the `kept` arcs alone, and then lie in the whole lattice."""
    by_arc = ("sources", "targets", "symbols", "written", "costs", "boxes")
    places = grammar.line_model.locate(replace(arcs, **{name: getattr(arcs, name)[kept] for name in by_arc}))

    def in_whole(path: Path) -> Path:
        return replace(path, lattice=arcs, arcs=kept[path.arcs])

    return [Spot(in_whole(at.before), in_whole(at.inside), in_whole(at.after), at.kinds, at.rank) for at in places]


def _check(lattice: object, grammar: object, nbest: int) -> None:
    if not isinstance(lattice, Lattice):
        raise UsageError(f"A {type(lattice).__name__} is no lattice. Give a line's `lattice`, or use lattice_from_ctc.")
    if not isinstance(grammar, Grammar):
        raise UsageError(f"A {type(grammar).__name__} is no grammar yet. Compile it once, with toolkit.grammar.")
    Options(nbest=nbest)


def _reading(lattice: Lattice, view: View, candidate: Candidate, probability: float) -> Reading:
    path = view.path_of(candidate)
    assert path, "a value with a probability has a path"
    boxes = _character_boxes(path)
    if lattice.to_image:
        boxes = list(map(lattice.to_image, boxes))
    spans = tuple((round(left), round(right)) for left, _, right, _ in boxes)
    box = enclose(boxes) if lattice.to_image else None
    return Reading(candidate.value.value, path.text, probability, spans, box, candidate.value.doubt)


def _character_boxes(path: Path) -> list[Box]:
    """A path holds each character's first frame. The character lasts while it is the next frames' best symbol."""
    arcs, boxes = path.lattice, path.boxes.copy()
    if arcs.framewise:
        is_best = arcs.excess == 0
        best = dict(zip(arcs.sources[is_best].tolist(), is_best.nonzero()[0].tolist(), strict=True))
        starts = arcs.sources[path.arcs].tolist()
        for box, arc, start, end in zip(boxes, path.arcs, starts, [*starts[1:], arcs.end], strict=True):
            for frame in range(start + 1, end):
                if arcs.symbols[best[frame]] != arcs.symbols[arc]:
                    break
                box[2] = arcs.boxes[best[frame], 2]
    return list(map(tuple, boxes.tolist()))
