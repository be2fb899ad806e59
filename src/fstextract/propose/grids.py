"""A page's tables: their cells as regions, and which rows are headings."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import median

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import PRINTED
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.lines import Line
from fstextract.segment.tables import Cell, Table, find_tables

MOST_HEADING_ROWS = 3
# The chances that a heading is, or is not, print and a word.
HEADING_STYLES = {(True, True): 0.6, (False, True): 0.25, (True, False): 0.1, (False, False): 0.05}
SHORTEST_WORD = 2  # letters
TALLEST_DITTO = 0.6  # of the table's usual cell: at full height, two strokes are 11
THINNEST = 0.12  # of its length: a straight stroke is no thicker
LEANS = 0.65, 8.0  # of a stroke that cancels a cell: a 1 is more upright, and a dash flatter
SOLID = 0.62  # of the square round it, which no character fills
AS_A_TICK = re.compile(r"[xvy/+*]?", re.IGNORECASE)  # how a tick or a cross reads
_TWO_STROKES = re.compile(r"""\W*["=]\W*|[1il!/',()]\ ?[1il!/',()]|[nu4]""", re.IGNORECASE)


class CellRegion(Region):
    """Its ink is a small image of its own."""

    def __init__(self, cell: Cell) -> None:
        super().__init__(cell.ink, cell.line)
        self.cell = cell

    def on_page(self, box: Box) -> tuple[Box, ...]:
        return (self.cell.box,)

    @property
    def struck(self) -> Array:
        return self.cell.struck


@dataclass(frozen=True)
class Grid:
    """One table, with its cells as regions."""

    page: PageReading
    table: Table
    number: int  # on its page

    @cached_property
    def rows(self) -> list[list[CellRegion]]:
        """Those that hold writing."""
        regions = (CellRegion(cell) for cell in self.table.cells)
        return [list(row) for _, row in groupby(regions, key=lambda region: region.cell.row)]

    @cached_property
    def heading_rows(self) -> int:
        """The first rows, while their cells are likelier as headings than as more of what their columns hold."""
        first = self.rows[: min(len(self.rows) // 2, MOST_HEADING_ROWS)]
        later = [(region.cell.column, self._style(region)) for row in self.rows[len(first) :] for region in row]
        cells, alike = Counter(column for column, _ in later), Counter(later)

        def log_odds(region: CellRegion) -> float:
            column, style = region.cell.column, self._style(region)
            usual = (alike[column, style] + 1 / len(HEADING_STYLES)) / (cells[column] + 1)
            return math.log(HEADING_STYLES[style] / usual)

        def is_heading(number: int, row: list[CellRegion]) -> bool:
            """Handwritten words under a heading are more often entries, such as NIL, and would be lost."""
            return sum(map(log_odds, row)) > 0 and (not number or 2 * sum(map(self.is_printed, row)) > len(row))

        return next((number for number, row in enumerate(first) if not is_heading(number, row)), len(first))

    def labels(self, rows: int) -> dict[int, str]:
        """By column, what so many rows say above it."""
        texts: dict[int, list[str]] = {}
        for region in (region for row in self.rows[:rows] for region in row if self.page.text(region)):
            for column in range(region.cell.column, region.cell.column + region.cell.span):
                texts.setdefault(column, []).append(self.page.text(region))
        return {column: " ".join(each) for column, each in texts.items()}

    def written(self, heading_rows: int) -> dict[tuple[int, int], tuple[Box, bool]]:
        return {
            (region.cell.row, region.cell.column): (self.page.scan_box(region), number < heading_rows)
            for number, row in enumerate(self.rows)
            for region in row
        }

    def is_ditto(self, region: CellRegion) -> bool:
        is_low = region.cell.box[3] - region.cell.box[1] < TALLEST_DITTO * self._usual_height
        return is_low and bool(_TWO_STROKES.fullmatch(self.page.text(region)))

    def doubt_of(self, region: CellRegion, is_tick: bool) -> Reason | None:
        """The tick network takes any writing for a tick, and a number's grammar a stroke for a 1 or a blot for a 0."""
        if is_tick:
            return None if AS_A_TICK.fullmatch(self.page.text(region)) else Why.MISFIT()
        if len(self.page.text(region)) > 1:
            return None
        return Why.CROSSED_OUT() if _is_diagonal(region.line) else Why.OVERWRITTEN() if _is_blot(region.line) else None

    @cached_property
    def _usual_height(self) -> float:
        written = [cell for cell in self.table.cells if cell.print_share < PRINTED] or self.table.cells
        return median(cell.box[3] - cell.box[1] for cell in written)

    def is_printed(self, region: CellRegion) -> bool:
        return (2 * region.cell.print_share + self.page.first_pass(region).printed) / 3 > PRINTED

    def _style(self, region: CellRegion) -> tuple[bool, bool]:
        text = self.page.text(region)
        return self.is_printed(region), sum(map(str.isalpha, text)) >= max(SHORTEST_WORD, len(text) / 2)


def _is_diagonal(line: Line) -> bool:
    (thickness, length), (_, (across, down)) = (each.T for each in np.linalg.eigh(np.cov(line.xs, line.ys)))
    return bool(thickness < THINNEST**2 * length and LEANS[0] * abs(down) < abs(across) < LEANS[1] * abs(down))


def _is_blot(line: Line) -> bool:
    left, top, right, bottom = line.box
    return len(line.xs) > SOLID * max(right - left, bottom - top) ** 2


def grids_on(page: PageReading, hand_only: bool = False) -> list[Grid]:
    return [Grid(page, table, number) for number, table in enumerate(find_tables(page.layout, hand_only), 1)]
