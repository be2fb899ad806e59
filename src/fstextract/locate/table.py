"""Each cell of each table is a field."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from fstextract.core.images import Box
from fstextract.decode import PageReading, Place, Region, Target, read_whole
from fstextract.layout.tables import Cell, Table, find_tables
from fstextract.verify.claim import Claim

CELL_FIELD = "number"  # where none is asked for
MOST_HEADING_ROWS = 3
SHORTEST_WORD = 2  # letters
PRINTED = 0.5  # a probability


@dataclass(frozen=True, eq=False)
class CellRegion(Region):
    """Its ink is a small image of its own."""

    box: Box

    def on_page(self, box: Box) -> tuple[Box, ...]:
        return (self.box,)


@dataclass(frozen=True, slots=True)
class _Entry:
    cell: Cell
    claim: Claim
    text: str  # as it reads with no grammar
    is_printed: bool


@dataclass(frozen=True)
class TableLocator:
    target: Target
    field: str  # what a cell is reported as when nothing fits

    def find(self, page: PageReading) -> list[Claim]:
        tables = find_tables(page.layout)
        return [claim for number, table in enumerate(tables, 1) for claim in self._claims(page, table, number)]

    def _claims(self, page: PageReading, table: Table, number: int) -> Iterator[Claim]:
        entries = [self._read(page, cell) for cell in table.cells]
        headings = _headings(entries)
        labels = _labels(headings)
        for index, entry in enumerate(entries):
            cell, result = entry.cell, entry.claim.result
            is_heading = index < len(headings) and (result.status != "accepted" or entry.is_printed)
            if not is_heading and result.status != "missing" and self.target.wants(entry.is_printed):
                yield entry.claim.amended(table=number, row=cell.row, column=cell.column, label=labels.get(cell.column))

    def _read(self, page: PageReading, cell: Cell) -> _Entry:
        region = CellRegion(cell.ink, cell.line, cell.box)
        claim = read_whole(page, Place(region), self._any_writing, self.field)
        overview = page.overview(region, page.readers.of(self.target.fields))
        return _Entry(cell, claim, overview.lattice.free_reading.text.strip(), overview.printed > PRINTED)

    @cached_property
    def _any_writing(self) -> Target:
        return replace(self.target, writing="any")


def _headings(entries: Sequence[_Entry]) -> list[_Entry]:
    """The first rows, while most of their cells are words or print, in columns that hold neither."""
    rows = [list(row) for _, row in groupby(entries, key=lambda entry: entry.cell.row)]
    later = [entry for row in rows[min(MOST_HEADING_ROWS, len(rows) - 1) :] for entry in row]
    is_print_rare = sum(entry.is_printed for entry in later) < len(later) / 2
    headings: list[_Entry] = []
    for row in rows[:-1][:MOST_HEADING_ROWS]:
        typical = {entry.cell.column for entry in later if not _is_word(entry)}
        telling = [entry for entry in row if entry.cell.column in typical] or row
        votes = sum((_is_word(e) and e.cell.column in typical) or (e.is_printed and is_print_rare) for e in telling)
        if votes <= len(telling) / 2:
            break
        headings += row
    return headings


def _is_word(entry: _Entry) -> bool:
    letters = sum(map(str.isalpha, entry.text))
    return letters >= max(SHORTEST_WORD, len(entry.text) / 2) and entry.claim.result.status != "accepted"


def _labels(headings: Sequence[_Entry]) -> dict[int, str]:
    words: dict[int, list[str]] = {}
    for entry in headings:
        for column in range(entry.cell.column, entry.cell.column + entry.cell.span) if entry.text else ():
            words.setdefault(column, []).append(entry.text)
    return {column: " ".join(texts) for column, texts in words.items()}
