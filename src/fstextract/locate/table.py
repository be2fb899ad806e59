"""Each cell of each table is a field."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from fstextract.core.images import Box
from fstextract.core.reasons import Why
from fstextract.core.results import PRINTED
from fstextract.decode import PageReading, Place, Region, Target, read_whole
from fstextract.decode.findings import Link
from fstextract.layout.channels import Layer
from fstextract.layout.joining import join_entries
from fstextract.layout.lines import in_reading_order
from fstextract.layout.tables import Cell, Table, find_tables
from fstextract.locate.column_habits import by_their_columns
from fstextract.locate.dittos import with_dittos
from fstextract.verify.claim import Claim, misfit

MOST_HEADING_ROWS = 3
SHORTEST_WORD = 2  # letters


@dataclass(frozen=True, eq=False)
class CellRegion(Region):
    """Its ink is a small image of its own."""

    cell: Cell

    def on_page(self, box: Box) -> tuple[Box, ...]:
        return (self.cell.box,)


@dataclass(frozen=True)
class TableReading:
    """One table while it is being read."""

    page: PageReading
    table: Table
    number: int  # on its page

    @cached_property
    def rows(self) -> list[list[CellRegion]]:
        """Those that hold writing."""
        regions = (CellRegion(cell.ink, cell.line, cell) for cell in self.table.cells)
        return [list(row) for _, row in groupby(regions, key=lambda region: region.cell.row)]

    @cached_property
    def heading_rows(self) -> int:
        """The first rows, while most of their cells are words or print, in columns that hold neither."""
        first = self.rows[:-1][:MOST_HEADING_ROWS]
        later = [region for row in self.rows[len(first) :] for region in row]
        is_print_rare = sum(map(self.is_printed, later)) < len(later) / 2
        cells = Counter(region.cell.column for region in later)
        words = Counter(region.cell.column for region in later if self._is_word(region))
        wordless = {column for column, count in cells.items() if words[column] <= count / 2}

        def is_heading(region: CellRegion) -> bool:
            stands_out = region.cell.column in wordless and self._is_word(region)
            return stands_out or (is_print_rare and self.is_printed(region))

        for count, row in enumerate(first):
            telling = [region for region in row if region.cell.column in wordless] or row
            if sum(map(is_heading, telling)) <= len(telling) / 2:
                return count
        return len(first)

    def labels(self, rows: int) -> dict[int, str]:
        """By column, what so many rows say above it."""
        texts: dict[int, list[str]] = {}
        for region in (region for row in self.rows[:rows] for region in row if self.text(region)):
            for column in range(region.cell.column, region.cell.column + region.cell.span):
                texts.setdefault(column, []).append(self.text(region))
        return {column: " ".join(each) for column, each in texts.items()}

    def read(self, region: CellRegion, target: Target, field: str, label: str | None) -> Claim:
        claim = read_whole(self.page, Place(region), target, field)
        return claim.amended(table=self.number, row=region.cell.row, column=region.cell.column, label=label)

    def note_cells(self, heading_rows: int) -> None:
        for number, row in enumerate(self.rows):
            for region in row:
                place = self.number, region.cell.row, region.cell.column
                self.page.links.append(Link(place, None, self.page.scan_box(region), True, number < heading_rows))

    def text(self, region: CellRegion) -> str:
        """As it reads with no grammar."""
        return self.page.overview(region).lattice.free_reading.text.strip()

    def is_printed(self, region: CellRegion) -> bool:
        return (2 * region.cell.print_share + self.page.overview(region).printed) / 3 > PRINTED

    def _is_word(self, region: CellRegion) -> bool:
        text = self.text(region)
        return sum(map(str.isalpha, text)) >= max(SHORTEST_WORD, len(text) / 2)


def tables_on(page: PageReading, hand_only: bool = False) -> list[TableReading]:
    return [TableReading(page, table, number) for number, table in enumerate(find_tables(page.layout, hand_only), 1)]


@dataclass(frozen=True)
class TableLocator:
    target: Target
    field: str  # what a cell is reported as when nothing fits

    def find(self, page: PageReading) -> list[Claim]:
        tables = tables_on(page, self.target.writing == "hand")
        return [claim for table in tables for claim in self.claims_of(table)] + list(self._left_out(page, tables))

    def _left_out(self, page: PageReading, tables: list[TableReading]) -> Iterator[Claim]:
        """So that a table which was missed is never silent."""
        taken = {entry for table in tables for entry in table.table.entries}
        loose = [entry for entry in page.layout.entries if entry.layer == Layer.HAND and entry not in taken]
        for line in in_reading_order(join_entries(loose, page.layout.ruling)) if self.target.wants(False) else ():
            region = Region(page.layout.ink_of(line), line)
            if any(map(str.isalnum, text := page.overview(region).lattice.free_reading.text.strip())):
                yield misfit(self.field, text, page.scan_box(region)).doubted(Why.IN_NO_TABLE())

    def claims_of(self, table: TableReading) -> Iterator[Claim]:
        table.note_cells(table.heading_rows)
        cells = dict(self._claims(table))
        claims = list(by_their_columns(table.page, self.target, list(cells.values())))
        heights = [region.cell.box[3] - region.cell.box[1] for region in cells]
        return with_dittos(claims, heights, list(map(table.text, cells)))

    def targets_of(self, table: TableReading) -> Mapping[int, Target]:
        """What is sought in each column."""
        return {region.cell.column: self.cell_target for row in table.rows for region in row}

    def _claims(self, table: TableReading) -> Iterator[tuple[CellRegion, Claim]]:
        labels, targets = table.labels(table.heading_rows), self.targets_of(table)
        for number, row in enumerate(table.rows):
            for region in row:
                is_heading, is_printed = number < table.heading_rows, table.is_printed(region)
                target = targets[region.cell.column]
                if self.target.wants(is_printed) and not (is_heading and (is_printed or target.reader)):
                    field = target.fields[0].name if target.fields else self.field
                    claim = table.read(region, target, field, labels.get(region.cell.column))
                    # A row of values may be taken for headings, so none that reads well is left out.
                    if claim.result.status == "accepted" or (claim.result.status == "review" and not is_heading):
                        yield region, claim

    @cached_property
    def cell_target(self) -> Target:
        return replace(self.target, writing="any", is_brisk=True)
