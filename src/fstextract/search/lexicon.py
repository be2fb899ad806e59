"""A list of keywords, and the shortlist of those that a line could hold."""

import csv
import logging
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import ALPHABET, fold
from fstextract.core.errors import GrammarError
from fstextract.core.text_files import read_text
from fstextract.grammar import Field, word_field

KEYWORD = "keyword"
SHORTLIST = 5  # entries for each word read
# 1 - edit distance / length, by the lexicon's size: in a large one, any word is half like some entry.
SIZES, LEAST_SIMILARITIES = (500, 10_000), (0.55, 0.66)
_WORD = re.compile(r"[^\W_]+|\ufffd+")
_QUOTED = re.compile(r'"([^"]|"")*"')
_COUNT = re.compile(r"(?<=[^\d\s])(,|\s*[;\t]\s*)\d+$")  # as in a grammar's word list
_SEPARATOR = re.compile(r";|(?<!\d),|,(?!\d)")  # but for a decimal comma
_CELL_END = re.compile(r"[,;]\S")
_log = logging.getLogger(__name__)


class Lexicon:
    def __init__(self, entries: Iterable[str], source: str = "keywords") -> None:
        """`source` names the list in errors."""
        self._values: dict[str, str] = {}
        for number, line in enumerate(entries, 1):
            if entry := " ".join(line.split()):
                if unknown := set(fold(entry)) - set(ALPHABET):
                    raise GrammarError(
                        f"{source}:{number}: the model can't read {min(unknown)!r} in {entry!r}. Remove or respell it."
                    )
                if _letters(entry):
                    self._values.setdefault(fold(entry), entry)
        if not self._values:
            raise GrammarError(f"{source}: there is no keyword in it. Write one word or phrase a line.")
        self.source = source
        self._spellings = list(self._values)
        self._letters = [_letters(spelling) for spelling in self._spellings]
        self._least_similarity = float(np.interp(np.log(len(self)), np.log(SIZES), LEAST_SIMILARITIES))
        self._most_words = max(len(_WORD.findall(spelling)) for spelling in self._spellings)

    def __len__(self) -> int:
        return len(self._values)

    @property
    def entries(self) -> list[str]:
        return list(self._values.values())

    @classmethod
    def from_file(cls, path: Path) -> "Lexicon":
        return cls(_entries(read_text(path).split("\n"), path), str(path))

    def shortlist(self, text: str) -> Field | None:
        return self.resembling(text)[0]

    def resembling(self, text: str) -> tuple[Field | None, list[tuple[int, int]]]:
        """A field of the entries that resemble some run of words in a freely read line, and those runs' spans.

        pynini composes eagerly, so a whole large lexicon would cost seconds a line.
        """
        words = list(_WORD.finditer(text))
        # One word more than the longest entry, since a reader may see a gap inside a word.
        runs = [words[i : i + n] for n in range(1, self._most_words + 2) for i in range(len(words) - n + 1)]
        similarities = process.cdist(
            ["".join(word[0] for word in run) for run in runs], self._letters,
            scorer=Levenshtein.normalized_similarity, score_cutoff=self._least_similarity,
        )  # fmt: skip
        chosen, spans = set(), []
        for number in np.flatnonzero(similarities.any(axis=1)).tolist():
            similar = np.flatnonzero(row := similarities[number])
            chosen.update(similar[np.argsort(-row[similar], kind="stable")[:SHORTLIST]].tolist())
            spans.append((runs[number][0].start(), runs[number][-1].end()))
        values = {self._spellings[index]: self._values[self._spellings[index]] for index in sorted(chosen)}
        return word_field(KEYWORD, values) if chosen else None, spans


def _letters(text: str) -> str:
    return "".join(_WORD.findall(fold(text)))


def _entries(lines: list[str], path: Path) -> list[str]:
    """One entry a line, less a count after it, and the quotes and empty cells that a spreadsheet puts round it."""
    lines = [_COUNT.sub("", line.strip().strip(",;\t")) for line in lines]
    plain = {number: line for number, line in enumerate(lines, 1) if line and not _QUOTED.fullmatch(line)}
    parted = [number for number, line in plain.items() if _SEPARATOR.search(line)]
    is_table = len(parted) == sum(map(bool, lines)) and _are_rows(list(plain.values()))
    for number, line in plain.items():
        if is_table or "\t" in line:
            raise GrammarError(
                f"{path}:{number}: this line has several columns. Keep one keyword a line, or put a phrase in quotes."
            )
    if parted:
        advice = "Put it in quotes if it is one, or else keep one keyword a line."
        _log.warning(
            "%s:%d: this line has a comma or a semicolon, and is sought as one phrase. %s", path, parted[0], advice
        )
    return [next(csv.reader([line]))[0] if _QUOTED.fullmatch(line) else line for line in lines]


def _are_rows(lines: list[str]) -> bool:
    """A phrase has a space after its comma, and a spreadsheet's row has none. A lone line of many is a list."""
    return len(_SEPARATOR.findall(lines[0])) > 1 if len(lines) == 1 else all(map(_CELL_END.search, lines))
