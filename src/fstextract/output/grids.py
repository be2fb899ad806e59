"""Lay the cells of tables out as they stand on the page: a row for each of theirs."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from fstextract.core.results import FieldResult, PageResult
from fstextract.output.tables import FAILED, SEPARATOR, Doubtful, Row, Table, shown_name

PLACE_COLUMNS = ("file", "page", "table", "row", "status")
NO_TABLE, HEADINGS, EMPTY = "no table", "headings", "empty"
DOUBT = "?"
_COLUMN = "column_{}"


def table_per_row(results: Iterable[PageResult]) -> Table:
    """It waits for the last result, since the widest table says how many columns there are."""
    rows = [row for result in results for row in _page_rows(result)]
    width = max((int(key.removeprefix(_COLUMN.format(""))) for row in rows for key in row if "_" in key), default=0)
    return Table([*PLACE_COLUMNS, *map(_COLUMN.format, range(1, width + 1)), "reason"], rows)


def _page_rows(result: PageResult) -> Iterator[Row]:
    place: Row = {"file": shown_name(result.file), "page": result.page}
    cells = sorted((field for field in result.fields if field.table and field.row and field.column), key=_position)
    if result.error or not cells:
        yield place | {"status": FAILED if result.error else NO_TABLE, "reason": result.error}
    for table, fields in groupby(cells, key=lambda field: field.table):
        yield from (place | {"table": table} | row for row in _table_rows(list(fields)))


def _position(field: FieldResult) -> tuple[int, int, int]:
    return field.table or 0, field.row or 0, field.column or 0


def _table_rows(cells: list[FieldResult]) -> Iterator[Row]:
    if labels := {_COLUMN.format(cell.column): cell.label for cell in cells if cell.label}:
        yield {"status": HEADINGS, **labels}
    rows = {number: list(row) for number, row in groupby(cells, key=lambda cell: cell.row or 0)}
    for number in range(min(rows), max(rows) + 1):
        yield {"row": number} | _row([cell for cell in rows.get(number, ()) if cell.status != "rejected"])


def _row(cells: list[FieldResult]) -> Row:
    doubtful = [cell for cell in cells if cell.status == "review"]
    is_corrected = any(cell.status == "corrected" for cell in cells)
    return {
        "status": "review" if doubtful else "corrected" if is_corrected else "accepted" if cells else EMPTY,
        **{_COLUMN.format(cell.column): cell.value for cell in cells},
        **{_COLUMN.format(cell.column): Doubtful((cell.value or cell.text) + DOUBT) for cell in doubtful},
        "reason": SEPARATOR.join(f"column {cell.column}: {cell.reason}" for cell in doubtful),
    }
