"""Lay the cells of tables out as they stand on the page: a row for each of theirs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from fstextract.core.results import FieldResult, PageResult
from fstextract.output.tables import REASON_CODE, Doubtful, Row, Table, failure_cells, reason_cells, shown_name

PLACE_COLUMNS = ("file", "page", "table", "row", "status")
NO_TABLE, HEADINGS, EMPTY = "no table", "headings", "empty"
DOUBT = "?"
_NUMBERED = "column_{}"


def table_per_row(results: Iterable[PageResult], names: Iterable[str] = ()) -> Table:
    """`names` are a template's. It waits for the last result, since the widest table sets the number of columns."""
    rows, width, named = list[Row](), 0, dict.fromkeys(map(_apart, names))
    for result in map(_with_cells_unnamed, results):
        rows += _page_rows(result)
        width = max([width, *(field.column or 0 for field in result.fields if not field.name)])
        named |= dict.fromkeys(_heading(field) for field in result.fields if field.name or not _is_cell(field))
    return Table([*PLACE_COLUMNS, *named, *map(_NUMBERED.format, range(1, width + 1)), "reason", REASON_CODE], rows)


def _with_cells_unnamed(result: PageResult) -> PageResult:
    """A name that only says where a cell is makes no column."""
    fields = (replace(each, name=None) if each.name == each.place_name else each for each in result.fields)
    return replace(result, fields=tuple(fields))


def _heading(field: FieldResult) -> str:
    return _NUMBERED.format(field.column) if _is_cell(field) and not field.name else _apart(field.name or field.field)


def _apart(name: str) -> str:
    is_taken = name in (*PLACE_COLUMNS, "reason", REASON_CODE) or name.startswith((_NUMBERED.format(""), "field_"))
    return f"field_{name}" if is_taken else name


def _is_cell(field: FieldResult) -> bool:
    return bool(field.table and field.row and field.column)


def _page_rows(result: PageResult) -> Iterator[Row]:
    """Named fields, such as a register's station, are repeated in each row. Loose handwriting has rows of its own."""
    place: Row = {"file": shown_name(result.file), "page": result.page}
    cells = sorted(filter(_is_cell, result.fields), key=lambda cell: (cell.table, cell.row, cell.column))
    others = [field for field in result.fields if field.name and not _is_cell(field)]
    if result.error:
        yield place | failure_cells(result.error)
    elif not cells:
        yield place | _row(others) | {"status": NO_TABLE}
    for table, fields in groupby(cells, key=lambda cell: cell.table):
        yield from (place | {"table": table} | row for row in _table_rows(list(fields), others))
    yield from (place | _row([field]) for field in result.fields if not field.name and not _is_cell(field))


def _table_rows(cells: list[FieldResult], others: list[FieldResult]) -> Iterator[Row]:
    if labels := {_heading(cell): cell.label for cell in cells if cell.label and not cell.name}:
        yield {"status": HEADINGS, **labels}
    rows = {number: list(row) for number, row in groupby(cells, key=lambda cell: cell.row or 0)}
    for number in range(min(rows), max(rows) + 1):
        yield {"row": number} | _row([*others, *rows[number]] if number in rows else [])


def _row(fields: list[FieldResult]) -> Row:
    kept = [field for field in fields if field.status != "rejected"]
    doubtful = [field for field in kept if field.status in ("review", "missing") and not field.reviewed]
    is_corrected = any(field.status == "corrected" for field in kept)
    remarked = [field for field in kept if field in doubtful or (field.reviewed and field.reason)]  # it breaks a rule
    return {
        "status": "review" if doubtful else "corrected" if is_corrected else "accepted" if kept else EMPTY,
        **{_heading(field): field.value for field in kept},
        **{_heading(field): Doubtful((field.value or field.text) + DOUBT) for field in doubtful},
        **reason_cells([(_heading(field), field.reason) for field in remarked]),
    }
