"""Read a word list: one word or phrase a line, with an optional count after a tab, semicolon or comma."""

import csv
import math
import re
import unicodedata
from collections import defaultdict
from pathlib import Path

from fstextract.core.errors import GrammarError
from fstextract.core.text_files import read_text
from fstextract.grammar.syntax.characters import is_readable, unreadable_message

_COUNT = re.compile(r"[0-9]{1,15}(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
_COLUMN_NAME = re.compile(r"(?!(nan|n/?a|-?inf(inity)?|null)$)\D+", re.IGNORECASE)
_GROUPED_COUNT = re.compile(r"[0-9]{1,3}([ ,'][0-9]{3}){1,4}")
_TITLE_ROWS = 4
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\ufeff"))


def read_word_list(path: Path) -> dict[str, float]:
    """Each entry as the list spells it, with its cost: the log of how much rarer it is than the commonest."""
    text = unicodedata.normalize("NFC", read_text(path)).translate(_INVISIBLE)
    lines = {
        number: line
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", "sep="))
    }
    delimiter = _delimiter(list(lines.values()))
    rows = [(number, cells) for number, line in lines.items() if (cells := _cells(line, delimiter))]
    first = next((index for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]) if len(cells) > 1), 0)
    if len(rows) > first + 1 and len(rows[first][1]) == 2 and _COLUMN_NAME.fullmatch(rows[first][1][1]):
        del rows[: first + 1]  # a header such as "town,count", and any title above it
    has_counts = any(len(cells) > 1 for _, cells in rows)
    counts: dict[str, float] = defaultdict(float)
    for number, (word, *rest) in rows:
        if unreadable := next((character for character in word if not is_readable(character)), None):
            raise GrammarError(f"{path}:{number}: {unreadable_message(unreadable)}")
        if not word or (count := _count(rest) if has_counts else 1.0) is None:
            raise GrammarError(
                f"{path}:{number}: this is not a word and a count above zero. "
                "Write every line as in 'Paris,120', or give no counts."
            )
        counts[word] += count
    if not counts:
        raise GrammarError(f"{path}: the word list is empty. Put one word or phrase on each line.")
    commonest = max(counts.values())
    return {word: math.log(commonest / count) for word, count in counts.items()}


def _delimiter(lines: list[str]) -> str:
    """A comma or semicolon parts columns only if a number follows it somewhere: `Paris, Texas` is one phrase."""
    for delimiter in "\t;,":
        ends_in_count = re.compile(rf"{delimiter}[\s\"]*[-0-9][-+eE0-9\s.,'\"{delimiter}]*$")
        if any(map(ends_in_count.search, lines)) or all(line.rstrip(" ").endswith(delimiter) for line in lines):
            return delimiter
    return "\t"


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    cells = [" ".join(cell.split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _count(cells: list[str]) -> float | None:
    if len(cells) != 1:
        return None
    text = re.sub(r"\D", "", cells[0]) if _GROUPED_COUNT.fullmatch(cells[0]) else cells[0].replace(",", ".")
    return float(text) if _COUNT.fullmatch(text) and float(text) > 0 else None
