"""What was asked of a page by name or by place: its questions, its template's fields and its cells."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from fstextract.core.errors import UsageError
from fstextract.core.images import Box
from fstextract.core.results import FieldResult
from fstextract.core.suggestions import suggest
from fstextract.decode.hypothesis import Hypothesis
from fstextract.explain.case import Case
from fstextract.forms.label_search import key_of
from fstextract.forms.template import Slot
from fstextract.grammar import Field
from fstextract.pipeline.trace import CellPlace, Link

_CELL = re.compile(r"(?:table\W*(\d+)[\W_]*)?row\W*(\d+)[\W_]+(?:column[\W_]+)?(\S.*)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    field: Field | None = None  # None where nothing was read, and nothing says what kind it is
    hypothesis: Hypothesis | None = None  # None if it is left out of the results
    links: Sequence[Link] = ()
    slot: Slot | None = None
    cell: CellPlace | None = None

    @property
    def result(self) -> FieldResult | None:
        return self.hypothesis.result if self.hypothesis else None

    @property
    def labels(self) -> list[Box]:
        return [link.label for link in self.links if link.label]

    @property
    def places(self) -> list[Box]:
        """Where its answer was sought."""
        return [link.place for link in self.links if link.place]

    @property
    def is_strict(self) -> bool:
        """Whether it has a grammar that can be searched for, which a name, a tick or a choice lacks."""
        return self.field is not None and not self.field.reader and not (self.slot and self.slot.options)

    @property
    def names(self) -> set[str]:
        """The keys of all that a user may call it."""
        given = self.name, *((self.result.name, self.result.label) if self.result else ())
        return {key_of(each) for each in (*given, *(self.slot.anchors if self.slot else ())) if each}


def subjects_of(case: Case) -> list[Subject]:
    """None where fields are sought anywhere on the page."""
    links, fields = defaultdict[str | CellPlace, list[Link]](list), {field.name: field for field in case.fields}
    for link in case.trace.links():
        links[link.key].append(link)
    slots, subjects = _slots(case), []
    for hypothesis in case.trace.hypotheses:
        result, cell = hypothesis.result, _cell_of(hypothesis.result)
        slot, own = slots.get(result.name or ""), links.pop(cell or result.name or "", [])
        field = slot.field if slot else fields.get(result.field)
        if cell or result.name:
            subjects.append(
                Subject(_cell_name(cell) if cell else result.name or "", field, hypothesis, own, slot, cell)
            )
        elif case.options.crop and field and field.reader:
            subjects.append(Subject(field.name, field, hypothesis, [Link(field.name, None, result.box)]))
    for key, own in links.items():
        if isinstance(key, str):
            subjects.append(Subject(key, slots[key].field, None, own, slots[key]))
        else:
            subjects.append(Subject(_cell_name(key), None, None, own, None, key))
    return subjects


def subject_called(case: Case, subjects: Sequence[Subject], name: str) -> Subject:
    """A cell, or under --all a label, may be one that was not found. Raises UsageError."""
    loose = [each for each in subjects if not each.cell]
    named = [each for each in loose if each.name == name] or [each for each in loose if key_of(name) in each.names]
    if len(named) > 1:
        raise UsageError(f"--for {name!r} fits several fields. Give one of {', '.join(each.name for each in named)}.")
    if named:
        return named[0]
    has_columns = any(slot.column for slot in _slots(case).values())
    has_cells = case.options.table or case.options.all or has_columns
    if has_cells and (place := _CELL.fullmatch(name.strip())):
        return _cell_called(subjects, name, int(place[1] or 1), int(place[2]), place[3])
    if case.options.all:
        return Subject(name)
    if (slot := _slots(case).get(name)) and not slot.column:
        raise UsageError(f"--for {name!r} is on page {slot.page} of the form. Give --page for that page.")
    advice = [suggest(name, [each.name for each in loose])] if loose else []
    advice += ["Name a cell as in --for 'row 3, column 2'."] * bool(has_cells)
    raise UsageError(f"--for {name!r} is not among what was asked for. {' '.join(advice)}")


def _cell_called(subjects: Sequence[Subject], name: str, table: int, row: int, column: str) -> Subject:
    """`column` is a number, a heading, or the name of a template's field."""
    cells = {each.cell: each for each in subjects if each.cell and each.cell[0] == table}
    headed = (place[2] for place, each in cells.items() if key_of(column) in each.names)
    if not cells or (number := int(column) if column.isdecimal() else next(headed, None)) is None:
        return next((each for each in subjects if key_of(column) in each.names), Subject(name, cell=(table, row, 0)))
    cell = table, row, number
    boxes = {place[1:]: each.places[0] for place, each in cells.items() if each.places}
    empty = Link(cell, None, next(_boxes_at(boxes, row, number), None))
    return cells.get(cell) or Subject(_cell_name(cell), links=[empty], cell=cell)


def _boxes_at(boxes: dict[tuple[int, int], Box], row: int, column: int) -> Iterator[Box]:
    """An empty cell is the fourth corner to three that are written in, however the page is turned."""
    for (_, across), (down, _) in product(
        (at for at in boxes if at[0] == row), (at for at in boxes if at[1] == column)
    ):
        if far := boxes.get((down, across)):
            corners = zip(boxes[row, across], boxes[down, column], far, strict=True)
            left, top, right, bottom = (max(beside + above - opposite, 0) for beside, above, opposite in corners)
            if left < right and top < bottom:
                yield left, top, right, bottom


def _slots(case: Case) -> dict[str, Slot]:
    """Of the template that this page is."""
    name = next((hypothesis.result.template for hypothesis in case.trace.hypotheses), None)
    return {slot.name: slot for each in case.templates if name in (None, each.name) for slot in each.slots}


def _cell_of(result: FieldResult) -> CellPlace | None:
    return (result.table, result.row, result.column) if result.table and result.row and result.column else None


def _cell_name(cell: CellPlace) -> str:
    table, row, column = cell
    return f"table {table}, " * (table > 1) + f"row {row}, column {column}"
