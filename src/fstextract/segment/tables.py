"""Tables: where the network sees edges between rows and columns, ruled or not, and the entries between them."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink, enclose
from fstextract.core.reading_order import in_rows
from fstextract.segment.channels import Area, Layer, Shape
from fstextract.segment.entries import Entry
from fstextract.segment.graph import PageGraph
from fstextract.segment.joining import line_of
from fstextract.segment.lines import SAME_ROW, Line
from fstextract.segment.maps import LIKELY, grouped, numbered

LEAST_COVER = 0.3  # of a table's width or height, by an edge
PROSE = 0.7  # of a table's width
NARROWEST_RIM = 0.7  # of its usual row or column: an empty one at its end is no narrower
# In sizes of the writing.
NARROWEST_CELL = 0.75
RIM = 0.6  # round the area that the network marked
OVERRUN = 1.3  # how far an entry may run into the next cell, and stay whole
EDGE_GAP, TOUCHING = 0.45, 0.25
LINE_GAP = 0.3  # between a cell's lines, set end to end
_STIFFNESS = 0.03  # of the fit to the edges' bends, which one edge alone would leave free to fold


@dataclass(frozen=True, slots=True)
class Cell:
    row: int  # both from 1
    column: int
    span: int  # columns: a heading may stand over several
    ink: Ink  # its writing alone, with its lines set end to end
    line: Line  # in `ink`
    struck: Array  # for each pixel of that line, the chance that it is crossed out
    box: Box  # of its writing, on the page's ink
    print_share: float


@dataclass(frozen=True, slots=True)
class Table:
    box: Box  # on the page's ink
    rows: int
    columns: int
    cells: list[Cell]  # those that hold writing, row by row
    entries: list[Entry]  # that those are made of


class _Edges:
    """A table's edges in one direction. They bend alike, as a photographed sheet does."""

    def __init__(self, plane: Array, inside: Array, size: float) -> None:
        """The edges run along the rows of `plane`. All is in its pixels."""
        self._middle, self._side = np.array(plane.shape) / 2, max(plane.shape) / 2
        across, along = np.nonzero((plane > LIKELY) & inside)
        numbers = numbered(plane > LIKELY)[across, along]
        terms = np.column_stack([self._terms(along, across), across])
        for term in terms.T:  # each edge has a level of its own
            term -= (np.bincount(numbers, term) / np.bincount(numbers).clip(1))[numbers]
        moments = terms.T @ terms / max(len(terms), 1)
        self._bend = np.linalg.solve(moments[:-1, :-1] + _STIFFNESS**2 * np.eye(len(moments) - 1), moments[:-1, -1])
        across, along = np.nonzero(inside)
        levels = self.level(along, across).round().astype(int)
        first, widths = levels.min(), np.bincount(levels - levels.min())
        cover = np.bincount(levels - first, plane[across, along] / 255) / np.maximum(widths, widths.max() / 2)
        cover, reach = cv2.GaussianBlur(cover[None], (3, 1), 0)[0], max(round(NARROWEST_CELL * size), 2)
        found: list[int] = []
        for level in np.argsort(-cover)[: (cover > LEAST_COVER).sum()].tolist():
            is_peak = cover[level] == cover[max(level - reach, 0) : level + reach + 1].max()
            if is_peak and all(abs(level - each) > reach for each in (*found, 0, len(cover))):
                found.append(level)
        self.levels, self._ends = np.sort(found) + first, (first, first + len(cover))

    def trim(self, written: Array) -> None:
        """A table's own border may pass for an edge: beyond it is a narrow rim. `written` are the entries' levels."""
        if len(self.levels) > 1:
            least = NARROWEST_RIM * np.median(np.diff(self.levels))
            first = self.levels[0] - self._ends[0] < least and written.min() > self.levels[0]
            last = self._ends[1] - self.levels[-1] < least and written.max() < self.levels[-1]
            self.levels = self.levels[int(first) : len(self.levels) - int(last)]

    def level(self, along: Array, across: Array) -> Array:
        return across - self._terms(along, across) @ self._bend

    def _terms(self, along: Array, across: Array) -> Array:
        x, y = (along - self._middle[1]) / self._side, (across - self._middle[0]) / self._side
        return np.column_stack([x, x * y, x * x, x * x * y, x * x * x])


def find_tables(page: PageGraph, hand_only: bool = False) -> list[Table]:
    """From the top of the page down. A table has two rows and two columns at least.

    With `hand_only`, print that shares a cell with handwriting is left out of it.
    """
    loose, tables = [entry for entry in page.entries if not entry.turns], list[Table]()
    if not loose or not page.maps:
        return []
    step, edges = 2 * page.scale, [page.maps.shapes[shape] for shape in (Shape.ROW_EDGE, Shape.COLUMN_EDGE)]
    area = cv2.resize(page.maps.area(Area.TABLE), edges[0].shape[::-1])
    marked = cv2.morphologyEx(
        (cv2.max(area, cv2.max(*edges)) > LIKELY).view(np.uint8), cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8)
    )
    for contour in sorted(cv2.findContours(marked, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)[
        ::-1
    ]:
        hull = cv2.convexHull(contour)
        own = [e for e in loose if cv2.pointPolygonTest(hull, tuple(_middle(e) / step), True) * step > -RIM * e.size]
        left, top, width, height = cv2.boundingRect(hull)
        if len(own := _without_prose(own, PROSE * width * step)) < 2:
            continue
        inside = cv2.fillConvexPoly(np.zeros((height, width), np.uint8), hull - (left, top), 1) > 0
        size, (level, upright) = (
            np.median([e.size for e in own]) / step,
            (each[top:, left:][:height, :width] for each in edges),
        )
        rows, columns = _Edges(level, inside, size), _Edges(cv2.transpose(upright), inside.T, size)
        xs, ys = (np.array([_middle(entry) for entry in own]) / step - (left, top)).T
        rows.levels = rows.levels[rows.levels > rows.level(xs, ys).min()]  # no table starts with an empty row
        rows.trim(rows.level(xs, ys))
        columns.trim(columns.level(ys, xs))
        if len(rows.levels) and len(columns.levels):
            cells = _cells(page, own, rows, columns, np.array([left, top]) * step, hand_only)
            box = tuple(round(step * edge) for edge in (left, top, left + width, top + height))
            tables.append(Table(box, len(rows.levels) + 1, len(columns.levels) + 1, cells, own))
            taken = set(own)
            loose = [entry for entry in loose if entry not in taken]
    return sorted(tables, key=lambda table: (table.box[1] // (2 * page.size), table.box[0]))


def _without_prose(entries: list[Entry], widest: float) -> list[Entry]:
    """Lines of print that are so wide, over or under all the rest, are a title or a note."""
    levels = [entry.ys.mean() for entry in entries if entry.layer == Layer.HAND or np.ptp(entry.xs) < widest]
    top, bottom = min(levels, default=np.inf), max(levels, default=0)
    return [entry for entry in entries if top <= entry.ys.mean() <= bottom]


def _middle(entry: Entry) -> Array:
    return np.array([(entry.box[0] + entry.box[2]) / 2, entry.ys.mean()])


def _cells(
    page: PageGraph, entries: list[Entry], rows: _Edges, columns: _Edges, corner: Array, hand_only: bool
) -> list[Cell]:
    step, found, spans = 2 * page.scale, dict[tuple[int, int], list[Entry]](), dict[tuple[int, int], int]()
    for entry in _touching_joined(entries):
        xs, ys = (entry.xs - corner[0]) / step, (entry.ys - corner[1]) / step
        row, across = int(np.searchsorted(rows.levels, np.median(rows.level(xs, ys)))), columns.level(ys, xs)
        overrun = OVERRUN * entry.size / step
        crossed = columns.levels[(columns.levels > across.min() + overrun) & (columns.levels < across.max() - overrun)]
        is_heading = row < 2 and entry.layer == Layer.PRINT
        cuts = [] if is_heading else _cuts(across, crossed, columns.levels, entry.size / step)
        for _, pixels in grouped(np.searchsorted(cuts, across)):
            start = crossed[0] - 1 if is_heading and len(crossed) else (across[pixels].min() + across[pixels].max()) / 2
            place = row + 1, int(np.searchsorted(columns.levels, start)) + 1
            found.setdefault(place, []).extend(entry.part(pixels))
            spans[place] = max(spans.get(place, 1), 1 + is_heading * len(crossed))
    cells = []
    for place, own in sorted(found.items()):
        written = [entry for entry in own if entry.layer == Layer.HAND]
        if own := written if hand_only and written else own:
            box, printed = enclose(each.box for each in own), np.mean([page.print_share(e.xs, e.ys) for e in own])
            (row, column), (ink, line, struck) = place, _end_to_end(page, own)
            cells.append(Cell(row, column, spans[place], ink, line, struck, box, float(printed)))
    return cells


def _touching_joined(entries: list[Entry]) -> list[Entry]:
    """The network parts writing at a wall, even through a character."""
    joined, ends = list[Entry](), np.empty((len(entries), 3))
    for entry in sorted(entries, key=lambda entry: entry.box[0]):
        rights, levels, layers = ends[: len(joined)].T
        is_level = np.abs(levels - entry.ys.mean()) < SAME_ROW / 2 * entry.size
        touched = np.flatnonzero(is_level & (entry.box[0] - rights < TOUCHING * entry.size) & (layers == entry.layer))
        if (number := touched[0] if len(touched) else len(joined)) < len(joined):
            xs, ys = np.append(joined[number].xs, entry.xs), np.append(joined[number].ys, entry.ys)
            joined[number] = replace(entry, xs=xs, ys=ys)
        else:
            joined.append(entry)
        ends[number] = joined[number].box[2], entry.ys.mean(), entry.layer
    return joined


def _cuts(across: Array, crossed: Array, edges: Array, size: float) -> list[float]:
    """At the widest gap near each edge. What would fit one cell needs a clear one."""
    inked, cuts = np.unique(across.round()), []
    middles, gaps = (inked[1:] + inked[:-1]) / 2, np.diff(inked)
    least = EDGE_GAP * size * (np.ptp(across) < np.diff(edges).min(initial=np.ptp(across) + 1))
    for edge in crossed:
        scores = np.where(np.abs(middles - edge) < size + gaps / 2, gaps - np.abs(middles - edge) / size, -np.inf)
        if scores.max() > least or not least:
            cuts.append(middles[scores.argmax()])
    return sorted(cuts)


def _end_to_end(page: PageGraph, entries: list[Entry]) -> tuple[Ink, Line, Array]:
    size = max(entry.size for entry in entries)
    rows = in_rows(entries, lambda entry: (entry.box[0], entry.ys.mean(), SAME_ROW * size))
    lines, gap, x, inks, pixels = [line_of(row) for row in rows], round(LINE_GAP * size) + 2, 0, [], []
    half = max(line.box[3] - line.box[1] for line in lines) + 2
    for line in lines:
        left, top = line.box[0] - gap, round(line.ys.mean()) - half
        inks.append(page.own_ink(line, (left, top, line.box[2] + gap, top + 2 * half)))
        pixels.append([line.xs - left + x, line.ys - top])
        x += inks[-1].shape[1]
    struck = [page.chances_of(Area.STRUCK, line.xs, line.ys) for line in lines]
    return np.hstack(inks), Line.of(*np.hstack(pixels)), np.hstack(struck)
