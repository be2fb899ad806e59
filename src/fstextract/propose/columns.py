"""Propose the fields of a template that are columns of a table: each has a result in every row."""

from collections.abc import Mapping
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from fstextract.core.images import enclose
from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.proposal import Unread
from fstextract.forms.label_search import key_of
from fstextract.forms.registration import Frame
from fstextract.forms.template import Slot
from fstextract.propose.cells import cell_of
from fstextract.propose.grids import MOST_HEADING_ROWS, Grid, grids_on
from fstextract.propose.proposals import Cell, Question, Table
from fstextract.recognise.page_reading import PageReading

MISREAD_SHARE = 0.3  # of a heading's letters


def propose_columns(
    page: PageReading, queries: Mapping[Slot, Query], frame: Frame
) -> tuple[list[Table], list[Question]]:
    """With a question for each column that no table has."""
    tables, absent, (height, width) = [], dict(queries), page.grey.shape
    for grid in grids_on(page) if queries else ():
        in_zone = [slot for slot in queries if not slot.zone or frame.holds(slot.zone, grid.table.box)]
        if places := {slot: place for slot in in_zone if (place := _place_of(slot, grid))}:
            tables.append(_table(grid, places, queries))
            absent = {slot: query for slot, query in absent.items() if slot not in places}
    return tables, [
        Question(
            slot.name,
            (),
            Unread(query=query, box=(0, 0, width, height), doubt=Why.COLUMN_NOT_FOUND(column=slot.column)),
        )
        for slot, query in absent.items()
    ]


def _table(grid: Grid, places: Mapping[Slot, tuple[int, int]], queries: Mapping[Slot, Query]) -> Table:
    headings = max(rows for _, rows in places.values())
    labels, cells = grid.labels(headings), []
    for regions in grid.rows[headings:]:
        by_column, box = {each.cell.column: each for each in regions}, enclose(map(grid.page.scan_box, regions))
        for slot, (column, _) in places.items():
            region, query = by_column.get(column), queries[slot]
            empty = Cell(Unread(query=query, box=box), regions[0].cell.row, column, None)
            cells.append(replace(cell_of(grid, region, query, labels) if region else empty, slot=slot))
    return Table(grid.number, cells, grid.written(headings))


def _place_of(slot: Slot, grid: Grid) -> tuple[int, int] | None:
    """Its column in a table, and the number of written rows that are headings."""
    if isinstance(slot.column, int):
        return (slot.column, grid.heading_rows) if slot.column <= grid.table.columns else None
    wanted, matches = key_of(slot.column or ""), []
    for rows in range(1, min(MOST_HEADING_ROWS, len(grid.rows)) + 1):
        own = {region.cell.column: grid.page.text(region) for region in grid.rows[rows - 1]}
        for column, text in (*own.items(), *grid.labels(rows).items()):  # alone, or under those above it
            matches.append((Levenshtein.normalized_distance(wanted, key_of(text)), rows, column))
    misread, rows, column = min(matches)
    is_ambiguous = any(other != column for each, _, other in matches if each == misread)
    return None if misread > MISREAD_SHARE or is_ambiguous else (column, max(rows, grid.heading_rows))
