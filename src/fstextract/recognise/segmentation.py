"""Every piece of ink on a line that may be one character. Recognition then chooses among them."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations

import numpy as np

from fstextract.core.images import Array
from fstextract.recognise.assembly import LEAVING, Step
from fstextract.recognise.drop_fall import cuts
from fstextract.recognise.pieces import SIZE, Piece, gaps_between, join

MOST_MERGED = 4
MOST_SLICES = 3  # that one character spans
# Pixels, at the pieces' standard size.
_WIDEST_CHARACTER = 1.6 * SIZE
_LOWEST_CUT = 0.4 * SIZE
_NARROWEST_HALVED, _WIDEST_HALVED = (0.6 * SIZE, 1.05 * SIZE), 3.2 * SIZE  # the first by depth
_PAIR_WIDTHS = 0.45 * SIZE, 2.2 * SIZE
_SLICED_WIDTHS = 1.1 * SIZE, 12 * SIZE
_NARROWEST_SLICE = 0.22 * SIZE
_DIP_REACH, _LEAST_DIP = int(0.35 * SIZE), 1.5
_SHARED = 1  # on each side of a straight cut, which both halves keep
_STRAIGHT_CUTS = (0.38, 0.0), (0.5, 0.0), (0.62, 0.0), (0.5, 0.3)  # at what share of the width, and at what slant
_WIDEST_BREAK = 0.3  # of a broken character, in writing sizes
# Where in a component each cut's state lies. The numbers are odd only so that no two cuts share one.
_HALF, _BY_VARIANT, _BY_DEPTH = 0.4, 0.0473, 0.0031
_STRAIGHT_HALF, _BY_STRAIGHT_CUT, _BY_SLICE = 0.50071, 0.00071, 0.0137


class Kind(IntEnum):
    WHOLE = 0
    MERGED = 1
    CUT = 2


@dataclass(frozen=True, slots=True)
class Segment:
    step: Step
    piece: Piece
    kind: Kind


def segments(components: list[Piece], clear: Container[int] = (), tangled: Container[int] = ()) -> Iterator[Segment]:
    """The components whose numbers are in `clear` are not cut, nor merged with each other.

    Those in `tangled` look like no one character, and are cut in more ways.
    """
    gaps = gaps_between(components)
    for first, component in enumerate(components):
        yield Segment(Step(first, first + LEAVING), component, Kind.WHOLE)
        if component.height > _LOWEST_CUT and first not in clear:
            yield from _halves(component, first, first + LEAVING, depth=0)
            yield from _slices(component, first)
            yield from _straight_halves(component, first) if first in tangled else ()
        yield from merges(components, first, gaps, clear)


def merges(components: list[Piece], first: int, gaps: Array, clear: Container[int]) -> Iterator[Segment]:
    """One component with those after it, as long as they might be one broken character."""
    for last in range(first + 1, min(first + MOST_MERGED, len(components))):
        if gaps[last - 1] > _WIDEST_BREAK or sum(number in clear for number in range(first, last + 1)) > 1:
            break
        if (merged := join(components[first : last + 1])).width > _WIDEST_CHARACTER:
            break
        yield Segment(Step(first, last + LEAVING), merged, Kind.MERGED)


def _halves(piece: Piece, start: float, end: float, depth: int) -> Iterator[Segment]:
    """What the drop-fall variants cut a piece into, and the halves of those that are still wide."""
    if depth < len(_NARROWEST_HALVED) and _NARROWEST_HALVED[depth] < piece.width < _WIDEST_HALVED:
        for number, (left, right) in enumerate(cuts(piece)[: 4 >> depth]):
            # Each variant gets a state of its own, so that one's left half never meets another's right.
            middle = start + (end - start) * (_HALF + _BY_VARIANT * number + _BY_DEPTH * depth)
            for half, step in ((left, Step(start, middle)), (right, Step(middle, end))):
                if half.width < _WIDEST_CHARACTER:
                    yield Segment(step, half, Kind.CUT)
                yield from _halves(half, step.source, step.target, depth + 1)


def _straight_halves(piece: Piece, number: int) -> Iterator[Segment]:
    """Where two digits overlap, a drop finds no way between them, and each needs the stroke that they share."""
    if not _PAIR_WIDTHS[0] < piece.width < _PAIR_WIDTHS[1]:
        return
    for variant, (share, slant) in enumerate(_STRAIGHT_CUTS):
        along = np.arange(piece.width) + slant * np.arange(piece.height)[:, None]
        along -= along[piece.mask].min() + share * np.ptp(along[piece.mask])
        left, right = piece.part(piece.mask & (along < _SHARED)), piece.part(piece.mask & (along > -_SHARED))
        middle = number + LEAVING * (_STRAIGHT_HALF + _BY_STRAIGHT_CUT * variant)  # a state of its own, as in `_halves`
        if left and right:
            yield Segment(Step(number, middle), left, Kind.CUT)
            yield Segment(Step(middle, number + LEAVING), right, Kind.CUT)


def _slices(piece: Piece, number: int) -> Iterator[Segment]:
    """Upright cuts, for runs of any length, such as zeros written in one stroke.

    Lethelier, Leroux and Gilloux, "Traitement des montants numériques de chèques postaux".
    """
    if not _SLICED_WIDTHS[0] < piece.width < _SLICED_WIDTHS[1]:
        return
    edges, columns = [0, *weak_columns(piece), piece.width], np.arange(piece.width)
    states = [number, *(number + LEAVING * (edge + _BY_SLICE) / piece.width for edge in edges[1:-1]), number + LEAVING]
    for first, last in combinations(range(len(edges)), 2):
        narrow = edges[last] - edges[first] < min(_WIDEST_CHARACTER, piece.width)
        if last - first <= MOST_SLICES and narrow:
            part = piece.part(piece.mask & (columns >= edges[first]) & (columns < edges[last]))
            yield from [Segment(Step(states[first], states[last]), part, Kind.CUT)] if part else ()


def weak_columns(piece: Piece) -> list[int]:
    """Where the upper contour dips, the lower one rises, or the two come closest. From left to right."""
    above, below = piece.mask.argmax(axis=0), piece.mask[::-1].argmax(axis=0)
    found: list[tuple[float, int]] = []
    reach = _DIP_REACH
    for profile in (above + below, above, below):
        smooth = np.convolve(np.pad(profile, 1, "edge"), [0.25, 0.5, 0.25], "valid")
        around = np.lib.stride_tricks.sliding_window_view(np.pad(smooth, reach, "edge"), 2 * reach + 1)
        depth = smooth - np.maximum(around[:, :reach].min(axis=1), around[:, reach + 1 :].min(axis=1))
        peaks = (smooth >= around[:, reach - 2 : reach + 3].max(axis=1)) & (depth > _LEAST_DIP)
        found += [(float(depth[column]), column) for column in np.flatnonzero(peaks).tolist()]
    kept = [0, piece.width]
    for _, column in sorted(found, reverse=True):
        if min(abs(column - other) for other in kept) >= _NARROWEST_SLICE:
            kept.append(column)
    return sorted(kept[2:])
