"""Each cell of each table is a field."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from fstextract.core.reading_order import in_reading_order
from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.proposal import Unread
from fstextract.grammar.values.field import TICK
from fstextract.propose.crop import whole
from fstextract.propose.grids import CellRegion, Grid, grids_on
from fstextract.propose.proposals import Cell, Proposals, Table
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import PageLine
from fstextract.segment.channels import Layer
from fstextract.segment.joining import join_entries
from fstextract.segment.lines import Line


def cell_of(grid: Grid, region: CellRegion, query: Query, labels: Mapping[int, str]) -> Cell:
    proposal = replace(whole(grid.page, query, region), doubt=grid.doubt_of(region, query.reader == TICK))
    row, column = region.cell.row, region.cell.column
    return Cell(proposal, row, column, labels.get(column), ditto=grid.is_ditto(region))


@dataclass(frozen=True)
class CellProposer:
    query: Query

    def __call__(self, page: PageReading) -> Proposals:
        grids = grids_on(page, self.query.writing == "hand")
        return Proposals(tables=list(map(self.table, grids)), leftovers=list(self._leftovers(page, grids)))

    def table(self, grid: Grid) -> Table:
        labels, queries, cells = grid.labels(grid.heading_rows), self.queries_of(grid), []
        for number, row in enumerate(grid.rows):
            for region in row:
                is_heading, is_printed, cell = number < grid.heading_rows, grid.is_printed(region), region.cell
                query = queries[cell.column]
                if self.query.wants(is_printed) and not (is_heading and (is_printed or query.reader)):
                    cells.append(replace(cell_of(grid, region, query, labels), is_heading=is_heading))
        return Table(grid.number, cells, grid.written(grid.heading_rows))

    def queries_of(self, grid: Grid) -> Mapping[int, Query]:
        """What is sought in each column."""
        return {region.cell.column: self.cell_query for row in grid.rows for region in row}

    @cached_property
    def cell_query(self) -> Query:
        return replace(self.query, writing="any", is_brisk=True)

    def _leftovers(self, page: PageReading, grids: list[Grid]) -> Iterator[Unread]:
        """So that a table which was missed is never silent."""
        taken = {entry for grid in grids for entry in grid.table.entries}
        loose = [entry for entry in page.layout.entries if entry.layer == Layer.HAND and entry not in taken]
        lines = join_entries(loose, page.layout.ruling) if self.query.wants(False) else []
        for line in in_reading_order(lines, Line.placing):
            if any(map(str.isalnum, text := page.text(region := PageLine(page.layout, line)))):
                yield Unread(query=self.query, box=page.scan_box(region), text=text, doubt=Why.IN_NO_TABLE())
