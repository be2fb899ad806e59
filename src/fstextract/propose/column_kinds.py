"""Read each column of a table as the kind that its cells and its heading show."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fstextract.decode import Query
from fstextract.forms.kinds import NAME, NUMBER, TEXT, TICK, fitting_kinds, named_kinds
from fstextract.grammar import Field
from fstextract.propose.cells import CellProposer
from fstextract.propose.grids import AS_A_TICK, Grid

# Shares of a column's cells. A misread cell seldom turns into a date or a number, so a minority that fits is enough.
LEAST_FITTING, LEAST_TICKED = 1 / 3, 0.6
HEADING_SLACK = 1.0  # nats that the heading's grammar may charge over the cheapest; an amount with no cents costs more
_DAY_OR_FRACTION = re.compile(r"\d/\d")


@dataclass(frozen=True)
class AnyCellProposer(CellProposer):
    """The query's fields are the kinds to choose from."""

    def queries_of(self, grid: Grid) -> Mapping[int, Query]:
        texts: dict[int, list[str]] = {region.cell.column: [] for row in grid.rows for region in row}
        for region in (region for row in grid.rows[grid.heading_rows :] for region in row):
            texts[region.cell.column].append(grid.page.text(region))
        headings = grid.labels(grid.heading_rows)
        return {
            column: self._queries[column_kind(own, headings.get(column, ""), self.query.fields)]
            for column, own in texts.items()
        }

    @cached_property
    def _queries(self) -> dict[str, Query]:
        return {field.name: replace(self.cell_query, fields=[field]) for field in self.query.fields}


def column_kind(texts: Sequence[str], heading: str, fields: Sequence[Field]) -> str:
    """`texts` are the free readings of its cells."""
    kinds = [field.name for field in fields]
    if not texts:
        return kinds[0]
    named, votes = named_kinds(heading, kinds), Counter[str]()
    for costs in filter(None, (fitting_kinds(text, fields) for text in texts if not _DAY_OR_FRACTION.fullmatch(text))):
        cheapest = next(iter(costs))
        votes[next((each for each in named if costs.get(each, 99) < costs[cheapest] + HEADING_SLACK), cheapest)] += 1
    # A date whose slashes were read as ones fits a number.
    for kind in sorted(votes, key=lambda kind: (kind == NUMBER, -votes[kind])):
        if votes[kind] >= LEAST_FITTING * len(texts):
            return kind
    ticked = sum(bool(AS_A_TICK.fullmatch(text)) for text in texts)
    if TICK in kinds and ticked > LEAST_TICKED * len(texts):
        return TICK
    letters, digits = (sum(map(test, "".join(texts))) for test in (str.isalpha, str.isdigit))
    strict = [each for each in named if each not in (NUMBER, NAME, TEXT) and digits > letters]
    spelt = [field.name for field in fields if field.reader == "spelling"]
    return next(iter([*strict, *[NAME] * (NAME in named), *[TEXT] * (TEXT in kinds), *spelt, *kinds]))
