"""Combs: rows of cells that take one character each, and the writing in them."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.segment.channels import Layer, Shape
from fstextract.segment.entries import Entry
from fstextract.segment.lines import Line
from fstextract.segment.maps import Maps, blobs, grouped
from fstextract.segment.strip import follow, window

LEAST_CELLS, LIKELY_CELL = 4, 90  # the second of 255
# In pitches, between the middles of two cells.
NEW_GROUP, NEW_COMB, LEVEL = 1.25, 2.7, 0.35
SMALLEST_CELL = 0.3  # of the area of its comb's usual one
OVERRUN = 0.5  # pitches: how far writing may pass a comb's end
MOST_SHARED = 0.6  # of the ink: where more lies in strokes that join three cells, the writer ignored them
FAINTEST = 0.4  # of the darkest cell: a paler one has only its hint
DUST = 0.004  # of a cell's area


@dataclass(frozen=True, eq=False)
class Comb:
    cells: Array  # their boxes, from left to right

    @cached_property
    def pitch(self) -> float:
        return float(np.median(self.cells[:, 2] - self.cells[:, 0]))

    @cached_property
    def height(self) -> float:
        return float(np.median(self.cells[:, 3] - self.cells[:, 1]))

    @cached_property
    def box(self) -> Box:
        left, top, right, bottom = np.append(self.cells[:, :2].min(axis=0), self.cells[:, 2:].max(axis=0)).round()
        return int(left), int(top), int(right), int(bottom)

    @cached_property
    def groups(self) -> list[Array]:
        """The cells between two gaps, such as those of a date's day."""
        return np.split(self.cells, 1 + np.flatnonzero(self.cells[1:, 0] > self.cells[:-1, 2]))


@dataclass(frozen=True, slots=True)
class Cell:
    box: Box  # of its writing, or its own if it is empty
    ink: Ink | None  # the writing alone, the size of the box
    is_gap: bool = False  # between two groups of cells, where a separator may be printed


@dataclass(frozen=True)
class CombLine(Line):
    comb: Comb
    cells: tuple[Cell, ...]


def find_combs(maps: Maps, scale: float) -> list[Comb]:
    """`scale` is from the network's input to the page's ink."""
    rows: list[list[Array]] = []
    for left, top, width, height in blobs(maps.shapes[Shape.COMB_CELL] > LIKELY_CELL):
        cell = (
            2 * scale * np.array([left + width / 2, top + height / 2, 2 * width, 2 * height])
        )  # only its middle is marked
        row = next((row for row in reversed(rows) if _continues(row, cell)), None)
        row.append(cell) if row else rows.append([cell])
    return [
        comb for row in rows if len(row) >= LEAST_CELLS and len((comb := _comb(np.array(row))).cells) >= LEAST_CELLS
    ]


def _continues(row: list[Array], cell: Array) -> bool:
    if abs(cell[1] - row[-1][1]) > LEVEL * max(cell[3], row[-1][3]):
        return False
    pitch = np.median(np.diff([each[0] for each in row])) if len(row) > 1 else 0
    return bool(cell[0] - row[-1][0] < NEW_COMB * max(pitch, cell[2], row[-1][2]))


def _comb(found: Array) -> Comb:
    """From each cell's middle and size."""
    areas = found[:, 2] * found[:, 3]
    xs, ys, widths, heights = found[areas > SMALLEST_CELL * np.median(areas)].T
    steps = np.diff(xs)
    pitch, height = np.percentile(steps, 35) if len(steps) else widths[0], np.median(heights)
    halves = np.where(steps < NEW_GROUP * pitch, steps, pitch) / 2
    walls = np.append(xs[:-1] + halves, xs[-1] + pitch / 2)
    lefts = np.append(xs[0] - pitch / 2, np.where(steps < NEW_GROUP * pitch, walls[:-1], xs[1:] - halves))
    return Comb(np.column_stack([lefts, ys - height / 2, walls, ys + height / 2]))


def take_writing(comb: Comb, entries: list[Entry], ink: Ink, drawn: Ink) -> tuple[CombLine | None, list[Entry]]:
    """The writing in a comb, and the entries that are left. None if there is none, or it ignores the cells."""
    (left, top, right, bottom), reach, inside, rest = comb.box, OVERRUN * comb.pitch, [], []
    for entry in entries:
        if entry.box[0] < right and entry.box[2] > left and entry.box[1] < bottom and entry.box[3] > top:
            is_along = (entry.xs > left - reach) & (entry.xs < right + reach)
            x, y = (
                np.median(entry.xs[is_along]) if is_along.any() else left,
                entry.ys[is_along].sum() / max(is_along.sum(), 1),
            )
            if (
                left < x < right
                and abs(y - np.interp(x, comb.cells[:, 0], comb.cells[:, 1::2].mean(axis=1))) < comb.height / 2
            ):
                if entry.layer == Layer.HAND and np.ptp(entry.xs) > np.ptp(entry.xs[is_along]) + comb.pitch:
                    return None, entries  # it runs on, so these are not all its cells
                inside += entry.part(is_along)
                rest += entry.part(~is_along)
                continue
        rest.append(entry)
    slots, gaps = _slots(comb)
    if not (written := _without_hints(inside, slots)):
        return None, rest
    line = Line.of(np.concatenate([entry.xs for entry in written]), np.concatenate([entry.ys for entry in written]))
    if (numbers := _cell_numbers(comb, slots, line)) is None:
        return None, entries
    own = [(line.xs[numbers == number], line.ys[numbers == number]) for number in range(len(slots))]
    levels = [int(drawn[ys, xs].max(initial=0)) for xs, ys in own]
    own = [
        each if level > FAINTEST * max(levels) else (each[0][:0], each[1][:0])
        for each, level in zip(own, levels, strict=True)
    ]
    cells = tuple(_cell(ink, comb, *each) for each in zip(slots, gaps, own, strict=True))
    if not len(boxes := np.array([cell.box for cell in cells if cell.ink is not None])):
        return None, rest
    xs, ys = map(np.concatenate, zip(*own, strict=True))
    return CombLine(follow(xs, ys), xs, ys, boxes, comb, cells), rest


def _without_hints(entries: list[Entry], slots: Array) -> list[Entry]:
    """Print is a hint in a cell that has handwriting. Elsewhere it may be a preprinted century, or a neat digit."""
    numbers, inks = [np.searchsorted(slots[:-1, 2], entry.xs) for entry in entries], np.zeros((len(Layer), len(slots)))
    for entry, own in zip(entries, numbers, strict=True):
        inks[entry.layer] += np.bincount(own, minlength=len(slots))
    is_print = inks[Layer.HAND] < inks[Layer.PRINT] / 3
    parts = (each.part(is_print[own] | (each.layer == Layer.HAND)) for each, own in zip(entries, numbers, strict=True))
    return [part for each in parts for part in each]


def _slots(comb: Comb) -> tuple[Array, list[bool]]:
    """The boxes of the cells and of the gaps between their groups, and which are gaps."""
    slots, gaps = [*comb.groups[0]], [False] * len(comb.groups[0])
    for group in comb.groups[1:]:
        slots += [np.array([slots[-1][2], group[0, 1], group[0, 0], group[0, 3]]), *group]
        gaps += [True] + [False] * len(group)
    return np.array(slots), gaps


def _cell_numbers(comb: Comb, slots: Array, line: Line) -> Array | None:
    """A component is cut at a wall only if there is a character's worth of it on both sides."""
    (left, top, right, bottom), xs, ys = line.box, line.xs, line.ys
    marks = np.zeros((bottom - top, right - left), np.uint8)
    marks[ys - top, xs - left] = 1
    numbers, joined = np.searchsorted(slots[:-1, 2], xs), 0
    for _, own in grouped(cv2.connectedComponents(marks)[1][ys - top, xs - left]):
        counts = np.bincount(numbers[own])
        homes = [
            number
            for number in np.flatnonzero(counts >= 0.3 * counts.max())
            if counts[number] == counts.max() or _is_character(comb, xs[own], ys[own], numbers[own] == number)
        ]
        numbers[own] = np.array(homes)[np.abs(xs[own, None] - slots[homes, ::2].mean(axis=1)).argmin(axis=1)]
        joined += len(own) * (len(homes) > 2)
    return numbers if joined <= MOST_SHARED * len(xs) else None


def _is_character(comb: Comb, xs: Array, ys: Array, part: Array) -> bool:
    is_wide = np.ptp(xs) > 0.95 * comb.pitch and np.ptp(xs[part]) > 0.35 * comb.pitch
    return bool(is_wide and np.ptp(ys[part]) > 0.45 * np.ptp(ys))


def _cell(ink: Ink, comb: Comb, slot: Array, is_gap: bool, pixels: tuple[Array, Array]) -> Cell:
    xs, ys = pixels
    if len(xs) <= DUST * comb.pitch * comb.height:
        return Cell(tuple(slot.round().astype(int).tolist()), None, is_gap)
    left, top, right, bottom = box = int(xs.min()) - 1, int(ys.min()) - 1, int(xs.max()) + 2, int(ys.max()) + 2
    marks = np.zeros((bottom - top, right - left), np.uint8)
    marks[ys - top, xs - left] = 1
    return Cell(box, window(ink, *box) * cv2.dilate(marks, np.ones((3, 3), np.uint8)), is_gap)
