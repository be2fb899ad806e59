"""The values that a user expects a field to have, such as their customers' phone numbers."""

import math
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from pathlib import Path

import pynini
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import SPACE, fold
from fstextract.core.errors import GrammarError
from fstextract.core.tables import TABLE_SUFFIXES, read_rows
from fstextract.grammar import word_field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.normalising import Normaliser
from fstextract.search.values import Candidate, View, best_strings

LISTED_ODDS = 4.0  # that a document's value is on the list
MOST_BONUS = 5.0  # nats. Clear ink is worth more, so it is read as written even beside a listed value.
SHORTLIST, MOST_EDITS, KEPT = 40, 2, 2
NEAR_TEXTS, NEAR_DISTANCE = 3, 0.45
_SAMPLE_ROWS = 200


class KnownValues:
    def __init__(self, field: GrammarField, source: str) -> None:
        """`source` is a path, or a path, a colon and a column's heading."""
        self.field, normaliser = field, Normaliser(field)
        self.path, column = _path_and_column(source)
        rows = list(read_rows(self.path))
        first, index, headings = _find_column(self.path, column, field.name, rows, normaliser)
        self.columns = {number: heading for number, heading in enumerate(headings) if heading and number != index}
        self._rows: dict[str, list[str]] = {}
        self._more_rows: dict[str, list[list[str]]] = {}
        misfits = []
        for number, cells in rows[first:]:
            if entry := cells[index] if index < len(cells) else "":
                if (value := normaliser.value(entry)) is None:
                    misfits.append((number, entry))
                elif self._rows.setdefault(value, cells) is not cells:
                    self._more_rows.setdefault(value, []).append(cells)
        self._values = list(self._rows)
        self.warning = None
        if misfits:
            (number, entry), count = misfits[0], f"{len(misfits):,} entr{'y does' if len(misfits) == 1 else 'ies do'}"
            self.warning = f"{self.path}: {count}n't fit {field.name}, such as {entry!r} on line {number}. Correct it."

    def row(self, value: str) -> tuple[tuple[str, str], ...] | None:
        """The other columns of a listed value. Where several rows have it, their differing cells are joined."""
        if value not in self._rows:
            return None
        rows = self._rows[value], *self._more_rows.get(value, ())
        cells = ((name, (row[n] for row in rows if n < len(row) and row[n])) for n, name in self.columns.items())
        return tuple((name, " | ".join(dict.fromkeys(found))) for name, found in cells)

    def bonus(self, value: str) -> float:
        """The log of how much likelier the list makes a value. A list of nearly all possible values says little."""
        if value not in self._rows:
            return 0.0
        possible = sum(math.log(10 if symbol.isdigit() else 26) for symbol in value if symbol.isalnum())
        return min(max(math.log(LISTED_ODDS / len(self._values)) + possible, 0.0), MOST_BONUS)

    def near(self, text: str) -> list[str]:
        """The listed values that are spelt most like a name or a text."""
        found = process.extract(
            text, self._values, scorer=Levenshtein.normalized_distance, processor=str.lower, limit=NEAR_TEXTS
        )
        return [value for value, distance, _ in found if distance < NEAR_DISTANCE]

    def candidates(self, read: Sequence[Candidate], views: Sequence[View]) -> Iterator[Candidate]:
        """The listed values that best fit a place: shortlisted by what was read there, then composed with each view."""
        own = [each for each in read if each.field is self.field]
        spellings = {spelling: value for each in own[:1] for spelling, value in self._respelt(each)}
        if not spellings:
            return
        shortlist = pynini.project(word_field(self.field.name, spellings).acceptor, "input")
        for view in views:
            for spelling in best_strings(view.fitted(shortlist), KEPT):
                for value in self.field.values(spelling):
                    if any(each.value in self._rows for each in (value, *value.recased)) and not value.fault:
                        yield Candidate(self.field, value, spelling, {spelling.replace(SPACE, "")})

    def _respelt(self, read: Candidate) -> Iterator[tuple[str, str]]:
        """Each listed value near the one read, spelt as that one is."""
        near = process.extract(
            read.value.value, self._values, scorer=Levenshtein.distance, score_cutoff=MOST_EDITS, limit=SHORTLIST
        )
        for value, _, _ in near:
            spelling, old, new = read.spelling, fold(read.value.value), fold(value)
            # Aligned from the end, since it is prefixes that a grammar rewrites.
            kept = Levenshtein.opcodes(old[::-1], spelling[::-1]).as_matching_blocks()
            places = {len(old) - 1 - a - n: len(spelling) - 1 - b - n for a, b, size in kept for n in range(size)}
            symbols = list(spelling)
            for index in range(len(old)) if len(old) == len(new) else ():
                if old[index] != new[index] and index in places:
                    symbols[places[index]] = new[index]
            if any(each.cased_as(value).value == value for each in self.field.values("".join(symbols))):
                yield "".join(symbols), value


def _path_and_column(source: str) -> tuple[Path, str | None]:
    path, _, column = source.rpartition(":")
    return (Path(path), column) if path and Path(path).is_file() else (Path(source), None)


def _find_column(
    path: Path, wanted: str | None, name: str, rows: list[tuple[int, list[str]]], normaliser: Normaliser
) -> tuple[int, int, list[str]]:
    """The first row of entries, their column, and the headings. Titles may stand above the headings."""
    sample = [cells for _, cells in rows[:_SAMPLE_ROWS]]
    width = max(map(len, sample), default=0)
    fits = [[n < len(cells) and normaliser.value(cells[n]) is not None for n in range(width)] for cells in sample]
    # A heading fits a name as well as any entry does.
    heading = next((n for n, cells in enumerate(sample) if fold(wanted or name) in map(fold, cells)), -1)
    fits[: heading + 1] = [[False] * width] * (heading + 1)
    first = next((number for number, row in enumerate(fits) if any(row)), None)
    if first is None:
        has_commas = path.suffix.lower() not in TABLE_SUFFIXES and any("," in cells[0] for cells in sample)
        advice = "If commas part its columns, name it .csv." if has_commas else "Check the file, and --region."
        raise GrammarError(f"{path}: nothing in it fits {name}. {advice}")
    header = _header(sample[:first], fits[first].index(True), fold(wanted or name))
    first, headings = (
        (first, [f"column {n + 1}" for n in range(width)]) if header is None else (header + 1, sample[header])
    )
    folded = [fold(heading) for heading in headings]
    if fold(wanted or name) in folded:
        return first, folded.index(fold(wanted or name)), headings
    if wanted:
        close = get_close_matches(wanted, headings, 1, 0)[0]
        raise GrammarError(f"{path}: there is no column {wanted!r}. Did you mean {close!r}?")
    counts = [sum(column) for column in zip(*fits, strict=True)]
    likely = [number for number, count in enumerate(counts) if 2 * count > max(counts)]
    if len(likely) > 1:
        one, other = (headings[number] if number < len(headings) else "" for number in likely[:2])
        raise GrammarError(f"{path}: {one!r} and {other!r} both fit {name}. Choose one, as in {name}={path}:{one}")
    return first, likely[0], headings


def _header(rows: list[list[str]], column: int, name: str) -> int | None:
    """Titles may stand above it, and rows that are wrong below. It is the first of the fullest, and heads `column`."""
    heading = [number for number, cells in enumerate(rows) if any(cells[column : column + 1])]
    return max(heading, key=lambda n: (name in map(fold, rows[n]), sum(map(bool, rows[n]))), default=None)
