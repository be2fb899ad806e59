"""The rule that some fields make a row of a list, as a postcode and its town do."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.core.errors import GrammarError
from fstextract.core.reasons import Reason, Why
from fstextract.core.suggestions import suggest
from fstextract.core.tables import read_rows
from fstextract.grammar import Field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.normalising import Normaliser
from fstextract.rules.kinds import Rule, Values, comparable

NEAREST = 3  # of the values that stand in a row with another field's
_HEADER_ROWS = 20  # titles may stand above it


@dataclass(frozen=True, eq=False)
class Row(Rule):
    path: Path
    rows: Sequence[tuple[str, ...]]  # a value for each field

    def holds(self, values: Values) -> bool:
        columns = {self.names.index(name): value for name, value in values.items()}
        rows = min((self._rows_with.get(cell, []) for cell in columns.items()), key=len)
        return any(all(row[column] == value for column, value in columns.items()) for row in rows)

    def breach(self, name: str, values: Values) -> Reason:
        return Why.NO_ROW(names=self.others(name), file=self.path.name)

    def suggestions(self, likely: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        for name, own in likely.items():
            cells = [(self.names.index(other), value) for other in likely if other != name for value in likely[other]]
            listed = sorted({row[self.names.index(name)] for cell in cells for row in self._rows_with.get(cell, ())})
            for value, _, _ in process.extract(next(iter(own), ""), listed, scorer=Levenshtein.distance, limit=NEAREST):
                yield name, value

    @cached_property
    def _rows_with(self) -> dict[tuple[int, str], list[tuple[str, ...]]]:
        """By column and value."""
        rows = defaultdict(list)
        for row in self.rows:
            for cell in enumerate(row):
                rows[cell].append(row)
        return dict(rows)


def read_row_rule(fields: Mapping[str, Field], path: Path, columns: Sequence[str | int]) -> Row:
    """`columns` are headings, or numbers from 1. Without them, the fields' names are, or else the first columns."""
    table = [cells for _, cells in read_rows(path)]
    numbers = _column_numbers(path, table[:_HEADER_ROWS], columns, list(fields))
    readers = [_value_reader(field) for field in fields.values()]
    cells = ([row[number] if number < len(row) else "" for number in numbers] for row in table)
    values = (tuple(read(cell) for read, cell in zip(readers, row, strict=True)) for row in cells)
    if not (rows := list(dict.fromkeys(row for row in values if all(row)))):
        raise GrammarError(f"{path}: no row of it fits {', '.join(fields)}. Check the rule's columns, and the region.")
    return Row(tuple(fields), path, rows)


def _column_numbers(path: Path, top: list[list[str]], columns: Sequence[str | int], names: list[str]) -> list[int]:
    headings = [fold(each) for each in columns or names if isinstance(each, str)]
    header = max(([fold(cell) for cell in row] for row in top), key=lambda row: len({*row} & {*headings}), default=[])
    if missing := [each for each in headings if each not in header]:
        if columns:
            raise GrammarError(f"{path}: there is no column {missing[0]!r}. {suggest(missing[0], header)}")
        return list(range(len(names)))
    return [header.index(fold(each)) if isinstance(each, str) else each - 1 for each in columns or names]


def _value_reader(field: Field) -> Callable[[str], str]:
    """From a cell to the value that it stands for, or to nothing."""
    if field.reader or not isinstance(field, GrammarField):
        return partial(comparable, field)
    normaliser = Normaliser(field)
    return cache(lambda cell: normaliser.value(cell) or "")
