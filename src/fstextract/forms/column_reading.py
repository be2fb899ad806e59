"""Read the fields of a template that are columns of a table: each has a result in every row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from fstextract.core.images import enclose
from fstextract.core.reasons import Why
from fstextract.decode import PageReading, Target
from fstextract.forms.registration import Frame
from fstextract.forms.structure.label_search import key_of
from fstextract.forms.template import Slot
from fstextract.locate.table import MOST_HEADING_ROWS, TableReading, tables_on
from fstextract.rules import Party, Rule, apply_rules
from fstextract.rules.kinds import Sum
from fstextract.verify.claim import Claim, blank

MISREAD_SHARE = 0.3  # of a heading's letters


@dataclass(frozen=True)
class ColumnReader:
    targets: Mapping[Slot, Target]
    rules: Sequence[Rule]

    def read(self, page: PageReading, number: int, frame: Frame) -> list[Claim]:
        """`number` is that of the form's page. A column that no table has goes to review."""
        if not (slots := [slot for slot in self.targets if slot.page == number]):
            return []
        claims, found = list[Claim](), set[Slot]()
        for table in tables_on(page):
            in_zone = [slot for slot in slots if not slot.zone or frame.holds(slot.zone, table.table.box)]
            if places := {slot: place for slot in in_zone if (place := _place_of(slot, table))}:
                claims += self._read_table(table, places)
                found.update(places)
        height, width = page.grey.shape
        for slot in (slot for slot in slots if slot not in found):
            absent = blank(slot.field_name, (0, 0, width, height)).amended(name=slot.name)
            claims.append(absent.doubted(Why.COLUMN_NOT_FOUND(column=slot.column)))
        return claims

    def _read_table(self, table: TableReading, places: Mapping[Slot, tuple[int, int]]) -> Iterator[Claim]:
        headings = max(rows for _, rows in places.values())
        labels, rows = table.labels(headings), list[dict[Slot, Claim]]()
        table.note_cells(headings)
        for regions in table.rows[headings:]:
            by_column, row = {region.cell.column: region for region in regions}, {}
            box = enclose(map(table.page.scan_box, regions))
            for slot, (column, _) in places.items():
                if region := by_column.get(column):
                    claim = table.read(region, self.targets[slot], slot.field_name, labels.get(column))
                else:
                    claim = blank(slot.field_name, box).amended(
                        table=table.number, row=regions[0].cell.row, column=column
                    )
                row[slot] = claim.amended(name=slot.name)
            rows.append(row)
        target = self.targets[next(iter(places))]
        for slot in (slot for slot in places if slot.has_total):
            _add_up(slot, [row for row in rows if row[slot].result.status != "missing"], table.page, target)
        for row in (row for row in rows if any(claim.result.status != "missing" for claim in row.values())):
            parties = {slot.name: Party(slot.field, row[slot], slot.required, slot.is_hidden) for slot in row}
            for slot, claim in zip(row, apply_rules(self.rules, table.page, target, parties), strict=True):
                if slot.required or claim.result.status != "missing":
                    yield claim


def _place_of(slot: Slot, table: TableReading) -> tuple[int, int] | None:
    """Its column in a table, and the number of written rows that are headings."""
    if isinstance(slot.column, int):
        return (slot.column, table.heading_rows) if slot.column <= table.table.columns else None
    wanted, matches = key_of(slot.column or ""), []
    for rows in range(1, min(MOST_HEADING_ROWS, len(table.rows)) + 1):
        own = {region.cell.column: table.text(region) for region in table.rows[rows - 1]}
        for column, text in (*own.items(), *table.labels(rows).items()):  # alone, or under those above it
            matches.append((Levenshtein.normalized_distance(wanted, key_of(text)), rows, column))
    misread, rows, column = min(matches)
    is_ambiguous = any(other != column for each, _, other in matches if each == misread)
    return None if misread > MISREAD_SHARE or is_ambiguous else (column, max(rows, table.heading_rows))


def _add_up(slot: Slot, rows: list[dict[Slot, Claim]], page: PageReading, target: Target) -> None:
    """In place: the last cell is the total of the others."""
    if len(rows) < 2:
        return
    parties = {f"row {row[slot].result.row}": Party(slot.field, row[slot]) for row in rows}
    for row, claim in zip(rows, apply_rules([_ColumnSum(tuple(parties))], page, target, parties), strict=True):
        row[slot] = claim


class _ColumnSum(Sum):
    def others(self, name: str) -> str:
        return "the rows above"
