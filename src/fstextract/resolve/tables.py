"""A table's cells bear on each other: by what their columns hold, by ditto marks, and by a template's rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from fstextract.core.reasons import Why
from fstextract.decode import Hypothesis, Query
from fstextract.decode.proposal import Inked
from fstextract.decode.stage import Decoded
from fstextract.forms.template import Slot
from fstextract.propose.proposals import Cell, Table
from fstextract.recognise.page_reading import PageReading
from fstextract.resolve.column_priors import by_their_columns
from fstextract.resolve.rules import Party, apply_rules
from fstextract.rules import Rule
from fstextract.rules.kinds import Sum

SURE_VALUE = 0.95  # a row of values may be taken for headings, so none that reads so well is left out

Row = dict[Slot, Hypothesis]


def cells_of(page: PageReading, table: Table, rules: Sequence[Rule], decoded: Decoded) -> Iterator[Hypothesis]:
    if not table.cells:
        return
    query = table.cells[0].proposal.query
    read = {
        cell: decoded[cell.proposal][0].amended(table=table.number, row=cell.row, column=cell.column, label=cell.label)
        for cell in table.cells
    }
    specks = {cell: _as_speck(page, cell, each) for cell, each in read.items() if each.is_blank}
    if table.cells[0].slot:
        read = dict(_with_dittos(read | specks))
        rows = (own for _, own in groupby(table.cells, key=lambda cell: cell.row))
        yield from _under_rules(
            page, query, [{c.slot: _named(c, read[c]) for c in row if c.slot} for row in rows], rules
        )
        return
    written = [cell for cell, each in read.items() if not each.is_blank and (not cell.is_heading or _is_sure(each))]
    weighed = by_their_columns(query, [read[cell] for cell in written])
    kept = dict(_with_dittos(dict(zip(written, weighed, strict=True))))
    kept |= {cell: replace(each, is_optional=True) for cell, each in specks.items() if not cell.is_heading}
    for found in (kept[cell] for cell in table.cells if cell in kept):
        yield found.amended(name=found.result.place_name) if table.is_named else found


def _as_speck(page: PageReading, cell: Cell, blank: Hypothesis) -> Hypothesis:
    """Ink that reads as nothing is a doubtful blank if there is enough of it for a character."""
    pixels = len(cell.proposal.region.line.xs) if isinstance(cell.proposal, Inked) else 0
    return replace(blank, stray=pixels / page.layout.size**2)


def _with_dittos(read: Mapping[Cell, Hypothesis]) -> Iterator[tuple[Cell, Hypothesis]]:
    above: dict[tuple[int, Slot | None], Hypothesis] = {}
    for cell, found in read.items():
        found = _ditto(found, above.get((cell.column, cell.slot))) if cell.ditto else found
        above |= {} if found.is_blank else {(cell.column, cell.slot): found}
        yield cell, found


def _is_sure(found: Hypothesis) -> bool:
    return found.result.confidence > SURE_VALUE and not found.result.reason


def _ditto(found: Hypothesis, above: Hypothesis | None) -> Hypothesis:
    result = replace(found.result, value=None, text='"', confidence=0.0, alternatives=())
    if above and (source := above.result):
        result = replace(
            result, value=source.value, confidence=source.confidence, field=source.field, known=source.known
        )
    return Hypothesis(result=result, ink=result.confidence).doubted(Why.DITTO())


def _named(cell: Cell, found: Hypothesis) -> Hypothesis:
    """Writing that is not wanted leaves its cell unread."""
    return replace(found, dropped=None).amended(name=cell.slot and cell.slot.name)


def _under_rules(page: PageReading, query: Query, rows: list[Row], rules: Sequence[Rule]) -> Iterator[Hypothesis]:
    for slot in (slot for slot in rows[0] if slot.has_total):  # its last cell is the total of the others
        if len(filled := [row for row in rows if not row[slot].is_blank]) > 1:
            parties = {f"row {row[slot].result.row}": Party(slot.field, row[slot]) for row in filled}
            for row, found in zip(filled, apply_rules([_ColumnSum(tuple(parties))], page, query, parties), strict=True):
                row[slot] = found
    for row in (row for row in rows if not all(each.is_blank for each in row.values())):
        parties = {slot.name: Party(slot.field, row[slot], slot.required, slot.is_hidden) for slot in row}
        ruled = zip(row, apply_rules(rules, page, query, parties), strict=True)
        for slot, found in ruled:
            if slot.required or not found.is_blank or found.stray:
                yield replace(found, is_optional=not slot.required)


class _ColumnSum(Sum):
    def others(self, name: str) -> str:
        return "the rows above"
