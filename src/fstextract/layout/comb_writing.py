"""Erase a comb, and share out the writing in it among its cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.layout.combs import Comb
from fstextract.layout.components import find_components
from fstextract.layout.erasing import erase_line, leaning
from fstextract.layout.ink import binarise
from fstextract.layout.lines import Line
from fstextract.layout.strip import follow

PLACEHOLDER_SHARE = 0.45  # of the writing's darkness: what is fainter was printed in the cell as a hint
MOST_SHARED = 0.6  # of the ink: where more lies in strokes that join three cells, the writer ignored them


@dataclass(frozen=True, slots=True)
class Cell:
    box: Box  # of its writing, or its own if it is empty
    ink: Ink | None  # the writing alone, the size of the box
    is_gap: bool = False  # between two groups of cells, where a separator may be printed


@dataclass(frozen=True)
class CombLine(Line):
    comb: Comb
    cells: tuple[Cell, ...]


def lift_combs(ink: Ink, strokes: Array, combs: Sequence[Comb]) -> list[CombLine]:
    """Erase combs in place, and take the writing in them out of `strokes`, as lines of their own."""
    for comb in combs:
        erase_comb(ink, comb)
    return [line for comb in combs if (line := take_writing(ink, strokes, comb))]


def erase_comb(ink: Ink, comb: Comb) -> None:
    """In place. Strokes that cross it are joined up again."""
    for group in comb.groups:
        xs = np.arange(
            round(group.walls[0] + group.wall_spans[0, 0]) - 4, round(group.walls[-1] + group.wall_spans[-1, 1]) + 5
        )
        for top, bottom in filter(None, (group.floor_span, group.roof_span)):
            erase_line(ink, xs, np.polyval(group.floor, xs) + (top + bottom) / 2, (bottom - top) // 2 + 2)
        for x, (first, last) in zip(group.walls, group.wall_spans, strict=True):
            floor = float(np.polyval(group.floor, x))
            ys = np.arange(round(floor) - group.wall_height - 2, round(floor) + group.floor_span[1] + 2)
            middles, reach = x + group.slope * (floor - ys) + (first + last) / 2, round(last - first) // 2 + 3
            erase_line(ink.T, ys, leaning(ink.T, ys, middles, reach), reach)


def take_writing(ink: Ink, strokes: Array, comb: Comb) -> CombLine | None:
    """The writing in an erased comb, which leaves `strokes`. None if there is none, or it ignores the cells."""
    left, top, right, bottom = comb.box
    margin = round(0.6 * comb.pitch)
    left, top = max(left - margin, 0), max(top - margin, 0)
    area = np.s_[top : bottom + margin, left : right + margin]
    strokes[area] &= binarise(ink[area])
    xs, ys, owners = _pixels_in(comb, strokes[area], left, top)
    if not len(xs):
        return None
    faint = ink[ys, xs] < PLACEHOLDER_SHARE * np.percentile(ink[ys, xs], 97)
    dark = np.zeros_like(strokes[area])
    dark[ys[~faint] - top, xs[~faint] - left] = 1
    hints = cv2.dilate(dark, np.ones((5, 5), np.uint8))[ys - top, xs - left] == 0
    strokes[ys[hints], xs[hints]] = ink[ys[hints], xs[hints]] = 0
    xs, ys, owners = xs[~hints], ys[~hints], owners[~hints]
    slots, gaps = _slots(comb)
    numbers = _cell_numbers(comb, slots, xs, ys, owners)
    if numbers is None:
        return None
    strokes[ys, xs] = 0
    cells = [
        _cell(ink, comb, slot, gap, xs[numbers == number], ys[numbers == number])
        for number, (slot, gap) in enumerate(zip(slots, gaps, strict=True))
    ]
    kept = np.array([cell.ink is not None for cell in cells])[numbers]
    boxes = np.array([cell.box for cell in cells if cell.ink is not None])
    if not len(boxes) or (boxes[:, 3] - boxes[:, 1]).max() < 0.28 * min(comb.height, 1.3 * comb.pitch):
        return None
    return CombLine(follow(xs[kept], ys[kept]), xs[kept], ys[kept], boxes, comb, tuple(cells))


def _pixels_in(comb: Comb, strokes: Array, left: int, top: int) -> tuple[Array, Array, Array]:
    """The x, the y and the component of each pixel of the components that stand in a comb."""
    parts = find_components(np.ascontiguousarray(strokes))
    owners = np.repeat(np.arange(len(parts)), np.diff(parts.starts))
    xs, ys = parts.xs + left, parts.ys + top
    rise = comb.floor_at(xs) - ys
    inside = (rise > 0) & (rise < comb.height) & (xs > comb.cells[0, 0]) & (xs < comb.cells[-1, 1])
    shares = np.bincount(owners, inside, len(parts)) / np.diff(parts.starts)
    # One that runs on into a label or the next row is cut off at the comb.
    kept = (shares[owners] > 0.6) | (inside & (shares[owners] > 0.25))
    return xs[kept], ys[kept], owners[kept]


def _slots(comb: Comb) -> tuple[Array, list[bool]]:
    """The cells and the gaps between their groups, and which are gaps."""
    slots, gaps = [comb.cells[0]], [False]
    for cell in comb.cells[1:]:
        if cell[0] - slots[-1][1] > 0.3 * comb.pitch:
            slots, gaps = [*slots, np.array([slots[-1][1], cell[0]])], [*gaps, True]
        slots, gaps = [*slots, cell], [*gaps, False]
    return np.array(slots), gaps


def _cell_numbers(comb: Comb, slots: Array, xs: Array, ys: Array, owners: Array) -> Array | None:
    """A component is cut at a wall only if there is a character's worth of it on both sides."""
    numbers = np.searchsorted((slots[:-1, 1] + slots[1:, 0]) / 2, xs)
    joined = 0
    for owner in np.unique(owners):
        own = np.flatnonzero(owners == owner)
        counts = np.bincount(numbers[own])
        homes = [
            number
            for number in np.flatnonzero(counts >= 0.3 * counts.max())
            if counts[number] == counts.max() or _is_character(comb, xs[own], ys[own], numbers[own] == number)
        ]
        numbers[own] = np.array(homes)[np.abs(xs[own, None] - slots[homes].mean(axis=1)).argmin(axis=1)]
        joined += len(own) * (len(homes) > 2)
    return numbers if joined <= MOST_SHARED * len(xs) else None


def _is_character(comb: Comb, xs: Array, ys: Array, part: Array) -> bool:
    is_wide = np.ptp(xs) > 0.95 * comb.pitch and np.ptp(xs[part]) > 0.35 * comb.pitch
    return bool(is_wide and np.ptp(ys[part]) > 0.45 * np.ptp(ys))


def _cell(ink: Ink, comb: Comb, slot: Array, is_gap: bool, xs: Array, ys: Array) -> Cell:
    floor = float(comb.floor_at(slot).mean())
    empty = Cell((round(slot[0]), round(floor - comb.height), round(slot[1]), round(floor)), None, is_gap)
    if not len(xs):
        return empty
    left, top = max(int(xs.min()) - 1, 0), max(int(ys.min()) - 1, 0)
    patch = ink[top : ys.max() + 2, left : xs.max() + 2]
    mask = np.zeros_like(patch)
    mask[ys - top, xs - left] = 1
    _, labels, stats, centres = cv2.connectedComponentsWithStats(mask)
    areas, rise = stats[:, cv2.CC_STAT_AREA], floor - (centres[:, 1] + top)
    # Crumbs along the edge are what is left of the comb, or of a neighbour.
    edge = np.minimum(np.abs(centres[:, :1] + left - slot).min(axis=1), np.minimum(rise, np.abs(comb.height - rise)))
    is_slight = stats[:, 2:4].max(axis=1) < 0.4 * min(comb.pitch, comb.height)
    crumbs = (edge < 0.13 * comb.pitch) & (is_slight | (areas < max(0.2 * areas[1:].max(), 0.025 * comb.pitch**2)))
    mask[(crumbs | (areas < 0.004 * comb.pitch**2))[labels]] = 0
    if not mask.any():
        return empty
    mask = cv2.dilate(mask, np.ones((3, 3), np.uint8))
    x, y, width, height = cv2.boundingRect(mask)
    box = left + x, top + y, left + x + width, top + y + height
    return Cell(box, (patch * mask)[y : y + height, x : x + width], is_gap)
