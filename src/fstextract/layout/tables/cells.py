"""Share a table's writing out among its cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink, enclose
from fstextract.layout.components import find_components
from fstextract.layout.lines import Line
from fstextract.layout.rules import level_runs
from fstextract.layout.strip import follow, window
from fstextract.layout.tables.flattening import Warp
from fstextract.layout.tables.grid import Grid, Wall
from fstextract.layout.tables.marks import BODY, LOWEST_CHARACTER, Marks, nearest, runs_of

# In sizes of the writing.
WORD_GAP = 0.4  # a wall that stands in so wide a gap parts the writing there
OVERRUN = 1.5  # how far writing may run past its wall
SHARED_HEIGHT, SHARED_WIDTH = 0.15, 0.55  # a mark is cut in two if it passes two lines' middles, or a wall, by so much
TALLEST_TICK = 0.85
UNDERLINE = 1.25  # no digit has so long a level stroke
MARK_REACH = 0.62  # from the writing's middle: smaller marks beyond are ticks, underlines and dirt
WALL_DISTANCE, WORST_GAP, GAP_INSET = 0.6, -0.15, 0.2  # a gap scores its width, less so much of its way from a wall
SPAN_REACH = 0.6  # a heading has ink this near on both sides of the wall that it spans
THINNEST_CHARACTER, SMALLEST_MARK = 0.6, 0.004  # their pixels: the first for each pixel of size, the second squared
LOW_MARK, LOWEST_MARK = 0.2, 0.5  # under the writing's middle: a point's middle, and the top of any mark
LINE_GAP = 0.3  # between a cell's lines, set end to end

MOST_HEADING_LINES = 2
LEAST_HOME = 0.1  # of its largest part: less of a component is no character
GUIDING = 0.3  # of the tallest component: lower ones say nothing of where the line runs
# A line of ticks is closer under the last than this share of the usual step, or so many sizes, and has this much ink.
TICK_STEP, TICK_DROP, TICK_INK = 0.85, 1.3, 0.45


@dataclass(frozen=True, slots=True)
class Cell:
    row: int  # both from 1
    column: int
    span: int  # columns: a heading may stand over several
    ink: Ink  # its writing alone, with its lines set end to end
    line: Line  # in `ink`
    box: Box  # of its writing, on the page's ink


@dataclass(frozen=True, slots=True)
class Table:
    box: Box  # on the page's ink
    rows: int
    columns: int
    cells: list[Cell]  # those that hold writing, row by row


@dataclass(frozen=True, slots=True)
class _Writing:
    """One line of one cell."""

    ink: Ink
    mask: Array
    box: Box  # on the flat page


def fill_table(ink: Ink, marks: Marks, grid: Grid, box: Box, warp: Warp) -> Table:
    found: dict[tuple[int, int], list[_Writing]] = {}
    spans = {}
    row_of = {line: row for row, lines in enumerate(grid.rows, 1) for line in lines}
    for number, (xs, ys, owners) in enumerate(_by_line(marks)):
        if not len(xs) or _holds_only_ticks(marks, number, ys, owners):
            continue
        y = float(marks.lines[number])
        standing = [n for n, wall in enumerate(grid.walls) if not _is_spanned(wall, marks, number)]
        gaps = runs_of(~marks.inked[number])
        cuts = np.sort([_cut(gaps, grid.walls[n].at(y), marks.size) for n in standing])
        places = _share(np.searchsorted(cuts, xs), xs, owners, lambda _, part: np.ptp(part) > SHARED_WIDTH * marks.size)
        firsts = [1, *(n + 2 for n in standing), len(grid.walls) + 2]
        for place, own in _grouped(places):
            if writing := _cleaned(ink, xs[own], ys[own], marks.size):
                found.setdefault((row_of[number], firsts[place]), []).append(writing)
                spans[row_of[number], firsts[place]] = firsts[place + 1] - firsts[place]
    cells = [_cell(key, spans[key], lines, marks.size, warp) for key, lines in sorted(found.items())]
    return Table(warp.source_box(box), len(grid.rows), len(grid.walls) + 1, cells)


def _by_line(marks: Marks) -> Iterator[tuple[Array, Array, Array]]:
    """The x, the y and the component of each line's pixels."""
    xs, ys = marks.components.pixels(marks.members.tolist())
    owners = np.repeat(np.arange(len(marks.members)), np.diff(marks.components.starts)[marks.members])

    def fills_line(line: int, part: Array) -> bool:  # a tail from the line above does not
        return bool(min(marks.lines[line] - part.min(), part.max() - marks.lines[line]) > SHARED_HEIGHT * marks.size)

    numbers = _share(nearest(marks.lines, ys), ys, owners, fills_line)
    groups = dict(_grouped(numbers))
    for number in range(len(marks.lines)):
        own = groups.get(number, np.zeros(0, int))
        yield xs[own], ys[own], owners[own]


def _grouped(keys: Array) -> Iterator[tuple[int, Array]]:
    order = np.argsort(keys, kind="stable")
    values, starts = np.unique(keys[order], return_index=True)
    return zip(values.tolist(), np.split(order, starts[1:]), strict=True)


def _share(places: Array, coordinates: Array, owners: Array, is_character: Callable[[int, Array], bool]) -> Array:
    """Give each component whole to the place that holds most of it, unless it has a character in another too."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    straddles = np.minimum.reduceat(places, starts) != np.maximum.reduceat(places, starts)
    for start, end in zip(starts[straddles], np.append(starts[1:], len(owners))[straddles], strict=True):
        own, along = places[start:end], coordinates[start:end]
        counts = np.bincount(own)
        homes = np.flatnonzero(counts >= LEAST_HOME * counts.max())
        homes = np.array([n for n in homes if counts[n] == counts.max() or is_character(int(n), along[own == n])])
        own[:] = homes[nearest(homes, own)]
    return places


def _holds_only_ticks(marks: Marks, line: int, ys: Array, owners: Array) -> bool:
    """Whoever checks a table puts small marks close under its entries."""
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    if (np.maximum.reduceat(ys, firsts) - np.minimum.reduceat(ys, firsts)).max() > TALLEST_TICK * marks.size:
        return False
    steps, runs = np.diff(marks.lines), runs_of(marks.inked[line])
    is_squeezed = line > 0 and steps[line - 1] < min(TICK_STEP * np.median(steps), TICK_DROP * marks.size)
    starts = runs[np.diff(runs[:, 0], prepend=-np.inf) > marks.size, 0]
    is_narrow = (runs[:, 1] - starts[np.searchsorted(starts, runs[:, 0], "right") - 1] < marks.size).all()
    return bool(is_squeezed and is_narrow and marks.inked[line].sum() < TICK_INK * marks.inked[line - 1].sum())


def _is_spanned(wall: Wall, marks: Marks, line: int) -> bool:
    """A heading over several columns runs through the place where their rule stops."""
    y, reach = marks.lines[line], round(SPAN_REACH * marks.size)
    if line >= MOST_HEADING_LINES or not wall.rule or wall.rule.start < y:
        return False
    x = round(wall.x)
    return bool(marks.inked[line, max(x - reach, 0) : x].any() and marks.inked[line, x : x + reach].any())


def _cut(gaps: Array, x: float, size: float) -> float:
    """Where the writing of one line parts, near a wall: a number that overruns its cell is not cut short."""
    near = gaps[(gaps[:, 1] > x - OVERRUN * size) & (gaps[:, 0] < x + OVERRUN * size)]
    if not len(near):
        return x
    widths, distances = near[:, 1] - near[:, 0], np.maximum(near[:, 0] - x, x - near[:, 1]).clip(0)
    scores = np.minimum(widths, size) - WALL_DISTANCE * distances
    scores[(distances == 0) & (widths > WORD_GAP * size)] = np.inf
    if scores.max() < WORST_GAP * size:
        return x
    start, end = near[scores.argmax()]
    inset = min((end - start) / 2, GAP_INSET * size)
    return float(np.clip(x, start + inset, end - inset))


def _cleaned(ink: Ink, xs: Array, ys: Array, size: float) -> _Writing | None:
    """None if it holds no character: a dash or a speck leaves a cell empty."""
    left, top = int(xs.min()) - 2, int(ys.min()) - 2
    mask = np.zeros((int(ys.max()) + 3 - top, int(xs.max()) + 3 - left), np.uint8)
    mask[ys - top, xs - left] = 1
    _erase_underlines(mask, size)
    parts = find_components(mask)
    areas = np.diff(parts.starts)
    is_character = (parts.heights >= LOWEST_CHARACTER * size) & (areas > THINNEST_CHARACTER * size)
    if not is_character.any():
        return None
    middle = np.average(parts.middle[is_character], weights=areas[is_character])
    first, last = parts.boxes[is_character, 0].min(), parts.boxes[is_character, 2].max()
    is_near = (parts.boxes[:, 2] > first - size) & (parts.boxes[:, 0] < last + size)
    is_near &= (parts.boxes[:, 1] < middle + LOWEST_MARK * size) & (parts.boxes[:, 3] > middle - MARK_REACH * size)
    is_near &= areas > SMALLEST_MARK * size**2
    is_low = parts.middle > middle + LOW_MARK * size
    for is_outside in parts.boxes[:, 2] <= first, parts.boxes[:, 0] >= last:
        dots = is_outside & is_low  # several there are a dotted rule, and one may be a decimal point
        is_near &= ~(dots & ((dots.sum() > 1) | (parts.widths > 2 * parts.heights)))
    kept = np.flatnonzero(is_character | is_near)
    mask[:] = 0
    mask[parts.pixels(kept.tolist())[::-1]] = 1
    x, y, width, height = cv2.boundingRect(mask)
    patch = window(ink, left, top, left + mask.shape[1], top + len(mask)) * cv2.dilate(mask, np.ones((3, 3), np.uint8))
    area = np.s_[y - 1 : y + height + 1, x - 1 : x + width + 1]
    return _Writing(patch[area], mask[area], (left + x, top + y, left + x + width, top + y + height))


def _erase_underlines(mask: Array, size: float) -> None:
    """In place. Those of the cell above too."""
    runs = level_runs(cv2.dilate(mask, np.ones((2, 1), np.uint8)), round(UNDERLINE * size))
    if not runs.any():
        return
    offsets = (
        np.abs(np.arange(len(mask)) - np.nonzero(mask > runs)[0].mean()) if (mask > runs).any() else np.zeros(len(mask))
    )
    runs[offsets < BODY * size] = 0  # a line through the writing must stay, to be seen
    mask[cv2.dilate(runs, np.ones((2, 1), np.uint8)) > 0] = 0


def _cell(place: tuple[int, int], span: int, lines: list[_Writing], size: float, warp: Warp) -> Cell:
    height, gap = max(len(line.ink) for line in lines), round(LINE_GAP * size)

    def in_line(images: list[Array]) -> Array:
        tops = [(len(image) - height + 1) // 2 for image in images]
        return np.hstack([window(i, -gap, y, i.shape[1] + gap, y + height) for i, y in zip(images, tops, strict=True)])

    parts = find_components(in_line([line.mask for line in lines]))
    track = follow(*parts.pixels(np.flatnonzero(parts.heights > GUIDING * parts.heights.max()).tolist()))
    track = track.reaching(parts.xs, parts.ys)
    line, box = Line(track, parts.xs, parts.ys, parts.boxes), enclose(line.box for line in lines)
    return Cell(*place, span, in_line([line.ink for line in lines]), line, warp.source_box(box))
