"""Find where a page's tables are: first the networks of rules, then the lines of writing that share gutters."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.images import Array, Box
from fstextract.layout.components import find_components
from fstextract.layout.ink import binarise
from fstextract.layout.page import Layout
from fstextract.layout.tables.cells import Table, fill_table
from fstextract.layout.tables.flattening import flatten
from fstextract.layout.tables.frames import ruled_tables
from fstextract.layout.tables.grid import Grid, find_grid
from fstextract.layout.tables.marks import Marks, find_marks, runs_of
from fstextract.layout.tables.ruling import lift_ruling

# Distances are in sizes of the writing.
SHARED_GUTTERS = ((3, 0.9), (4, 0.45))  # so many lines in a row with a lane this wide through them are a table's
WIDEST_BREAK, BREAK_PITCHES = 3.5, 2.4  # between two lines of one table; the second is in its usual steps
MOST_CROSSED = 0.3  # of an unruled table's gutters, line by line: more are crossed in running text
GUTTER_REACH = 0.2  # on each side of one, where ink crosses it
LEAST_SPLIT = 0.5  # of its lines, which have writing in more than one column
# A line with such a gap, this much of its ink in the columns, and within so many lines of a table, is a row.
ROW_GAP, IN_COLUMNS, MOST_BRIDGED = 0.5, 0.6, 4
TITLE_GAP, NARROWEST_GAP = 0.5, 0.45  # a title has no gap of that share of the rows' usual one, nor one this wide
MARGIN = 0.8  # beside an unruled table


def find_tables(layout: Layout) -> list[Table]:
    """From the top of the page down. A table has two rows and two columns at least."""
    size = find_components(binarise(layout.ink)).typical_height
    if size is None or layout.drawn is None:
        return []
    ink, warp = flatten(layout.drawn, binarise(layout.drawn), size)
    ruling = lift_ruling(ink, size)
    loose, tables = find_marks(ink, ruling, size), []

    def take(box: Box, is_framed: bool) -> None:
        nonlocal loose
        if len((marks := loose.within(box)).lines):
            grid = find_grid(marks, ruling, box, is_framed)
            is_table = len(grid.rows) > 1 and grid.walls and (is_framed or _is_aligned(marks, grid))
            if is_table and (table := fill_table(ink, marks, grid, box, warp)).cells:
                tables.append(table)
                loose = loose.without(marks)

    for box in ruled_tables(loose, ruling, ink.shape):
        take(box, is_framed=True)
    for box in list(_aligned_blocks(loose)):
        take(box, is_framed=False)
    return sorted(tables, key=lambda table: (table.box[1] // (2 * size), table.box[0]))


def _is_aligned(marks: Marks, grid: Grid) -> bool:
    xs, reach = np.array([wall.x for wall in grid.walls]), GUTTER_REACH * marks.size
    near = (xs[:, None] + np.arange(-reach, reach)).astype(int).clip(0, marks.inked.shape[1] - 1)
    is_split = marks.inked[:, : round(xs[-1])].any(axis=1) & marks.inked[:, round(xs[0]) :].any(axis=1)
    return bool(marks.inked[:, near].any(axis=2).mean() < MOST_CROSSED and is_split.mean() > LEAST_SPLIT)


def _aligned_blocks(marks: Marks) -> Iterator[Box]:
    if len(lines := marks.lines) < SHARED_GUTTERS[0][0]:
        return
    size, steps = marks.size, np.diff(lines)
    widest = np.array([np.diff(np.flatnonzero(line)).max(initial=0) for line in marks.inked])  # gap
    is_linked = np.zeros(len(steps), bool)  # each line with the next
    for count, width in SHARED_GUTTERS:
        for first in range(len(lines) - count + 1):
            is_linked[first : first + count - 1] |= _has_gutter(marks.inked[first : first + count], width * size)
    is_near: Array = steps < max(WIDEST_BREAK * size, BREAK_PITCHES * np.median(steps))
    for first, last in runs_of(is_linked & is_near):  # a line of long totals may close every gutter
        usual = cv2.blur(marks.inked[first : last + 1].mean(axis=0)[None], (round(size) | 1, 1))[0]
        for end, step in (first, -1), (last, 1):
            for line in range(end + step, min(max(end + MOST_BRIDGED * step, -1), len(lines)), step):
                is_row = widest[line] > ROW_GAP * size and usual[marks.inked[line]].mean() > IN_COLUMNS * usual.max()
                if is_near[min(end, line) : max(end, line)].all() and is_row:
                    is_linked[min(end, line) : max(end, line)] = True
    is_linked &= is_near
    for first, last in runs_of(is_linked):
        least = np.clip(TITLE_GAP * np.median(widest[first : last + 1]), NARROWEST_GAP * size, size)
        while first < last and widest[first] < least:  # a title
            first += 1
        while first < last and widest[last] < least and marks.inked[last].sum() > marks.inked[last - 1].sum():
            last -= 1
        if last - first >= SHARED_GUTTERS[0][0] - 1:
            xs = np.flatnonzero(marks.inked[first : last + 1].any(axis=0))
            above, below = (min(steps[n] / 2, size) if 0 <= n < len(steps) else size for n in (first - 1, last))
            yield (
                round(xs[0] - MARGIN * size),
                round(lines[first] - above),
                round(xs[-1] + MARGIN * size),
                round(lines[last] + below),
            )


def _has_gutter(inked: Array, width: float) -> bool:
    """Whether a lane runs through all these lines, and two of them have writing on both its sides."""
    gaps = runs_of(inked.sum(axis=0) == 0)
    firsts, lasts = inked.argmax(axis=1), inked.shape[1] - inked[:, ::-1].argmax(axis=1)
    wide = gaps[gaps[:, 1] - gaps[:, 0] > width]
    return bool((((firsts < wide[:, :1]) & (lasts > wide[:, 1:]) & inked.any(axis=1)).sum(axis=1) >= 2).any())
