"""Find a given label among a page's words, however they were misread, but never inside a longer one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import TypeVar

import numpy as np
from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import DIGITS, LETTERS, fold
from fstextract.core.reading_order import in_reading_order
from fstextract.forms.blocks import RUN_GAP, Block
from fstextract.forms.hints import is_date_hint
from fstextract.forms.words import Word

# Edits are counted in misread letters. One that the reader half saw counts for less.
FREE_EDITS, EDITS_A_LETTER = 0.3, 0.16
SURE_EDITS_A_LETTER = 0.12
TELLING = 2.5  # times another letter: a digit, or a letter alone, is all that tells `Line 1` from `Line 2`
SURE_COST = 9.0  # nats: a letter that costs this much was not seen at all
MISSING_LETTER, THIN_LETTER, BOX_LETTER = 0.8, 0.35, 0.4
ROUGH_LIKENESS, ROUGH_EDITS, ROUGH_SLACK = 55, 0.5, 2  # what is worth the exact count
SAME_MATCH = 0.5  # a match with more edits than the best by this is some other label
RIVAL_EDITS = 0.3  # fewer, by which another label that was asked for takes the same words
NEIGHBOUR_GAP = 1.0  # sizes: nearer words are of the same phrase
NEIGHBOUR_STRIDE = 2.7  # likewise, from one's last letter to the other's first
LONG_LABEL = 18  # letters: so many name one place even as the end of a sentence
PART_EDITS = 1.0  # added for that
COMMA_EDITS, HANDWRITTEN_EDITS, UNFINISHED_EDITS = 0.4, 0.3, 0.8
_ALIKE = str.maketrans("l10", "iio")
_THIN = "i"

Asker = TypeVar("Asker")


@lru_cache(maxsize=8192)
def key_of(text: str) -> str:
    """Letters and digits, less the differences that print doesn't show."""
    return "".join(mark for mark in fold(text) if mark in LETTERS + DIGITS).translate(_ALIKE)


@dataclass(frozen=True, eq=False)
class Match:
    label: str  # as asked
    words: tuple[Word, ...]
    edits: float  # with those added for where it stands
    is_sure: bool
    is_part: bool = False  # of a longer phrase
    meant: float = 1.0  # the chance that its words mean what was asked

    @cached_property
    def block(self) -> Block:
        return Block.of(self.words)


class LabelSearch:
    def __init__(
        self, runs: Sequence[Sequence[Word]], under: dict[Block, Block], printed: Collection[Word], has_print: bool
    ) -> None:
        """`under` has the next line of each phrase."""
        self._printed, self._has_print = printed, has_print
        self._keys = {word: key_of(word.text) for run in runs for word in run}
        self._place = {word: (run, index) for run in runs for index, word in enumerate(run)}
        self._wrapped = {upper.words[-1]: lower.words[0] for upper, lower in under.items()}
        # Each text has the words at which a label may start: any of a run, or the first of several lines.
        self._texts: list[tuple[Sequence[Word], range]] = [(run, range(len(run))) for run in runs]
        for upper, lower in under.items():
            third = under[lower].words if lower in under else ()
            self._texts.append(((*upper.words, *lower.words, *third), range(len(upper.words))))
        self._joined = ["".join(self._keys[word] for word in words) for words, _ in self._texts]

    def find(self, spellings: Sequence[str], may_be_part: bool, is_option: bool) -> list[Match]:
        """Where a label stands, in reading order."""
        found = [match for label in spellings for match in self._matches(label, is_option)]
        found = [match for match in found if may_be_part or not match.is_part]
        kept: list[Match] = []
        for match in sorted(found, key=lambda match: match.edits):
            is_as_good = not kept or match.edits < kept[0].edits + SAME_MATCH
            if is_as_good and all(set(match.words).isdisjoint(other.words) for other in kept):
                kept.append(match)
        return in_reading_order(kept, lambda each: (each.block.box[0], each.block.middle, each.block.size))

    def _matches(self, label: str, is_option: bool) -> list[Match]:
        key = key_of(label)
        likeness = process.cdist([key], self._joined, scorer=fuzz.partial_ratio, score_cutoff=ROUGH_LIKENESS)[0]
        windows = dict(each for number in np.flatnonzero(likeness) for each in self._windows(key, *self._texts[number]))
        matches: list[Match] = []
        for words in sorted(windows, key=windows.__getitem__):
            whole = next((each for each in matches if not each.is_part), None)
            if whole and windows[words] > windows[whole.words] + ROUGH_SLACK:
                break
            matches += filter(None, [self._match(label, key, words, is_option)])
        return matches

    def _windows(self, key: str, words: Sequence[Word], starts: range) -> Iterator[tuple[tuple[Word, ...], int]]:
        """The runs of words that are roughly the key, each with its plain edit distance."""
        keys = [self._keys[word] for word in words]
        offsets, text, slack = [0, *accumulate(map(len, keys))], "".join(keys), int(ROUGH_EDITS * len(key))
        for start in (each for each in starts if keys[each]):
            for end in range(start + 1, len(words) + 1):
                if (length := offsets[end] - offsets[start]) > len(key) + slack:
                    break
                seen = text[offsets[start] : offsets[end]]
                if keys[end - 1] and length >= len(key) - slack and (edits := Levenshtein.distance(seen, key)) <= slack:
                    yield tuple(words[start:end]), edits

    def _match(self, label: str, key: str, words: tuple[Word, ...], is_option: bool) -> Match | None:
        before, after = self._before(words[0]), self._after(words[-1], label)
        if before is None and after is not None and len(key) >= LONG_LABEL:
            before = PART_EDITS
        # Options to be ringed stand a space apart, as in `Title: Mr Mrs Ms`.
        if is_option and all(
            _is_short_title(each) for each in self._place[words[0]][0] if each not in words and not each.ends_label
        ):
            before, after = (
                PART_EDITS if each is None and len(self._place[words[0]][0]) > len(words) + 2 else each
                for each in (before, after)
            )
        is_part, place = (
            before is None or after is None,
            sum(PART_EDITS if each is None else each for each in (before, after)),
        )
        edits = _edits(label, words)
        if edits > FREE_EDITS + EDITS_A_LETTER * len(key):
            return None
        is_sure = edits <= FREE_EDITS + SURE_EDITS_A_LETTER * len(key) or (edits <= BOX_LETTER + FREE_EDITS)
        by_hand = self._has_print and not any(word in self._printed for word in words)
        lacks_sign = "#" in label and not any(
            "#" in each.text for each in (*words, self._neighbour(words[-1], 1)) if each
        )
        return Match(
            label, words, edits + place + HANDWRITTEN_EDITS * by_hand + THIN_LETTER * lacks_sign, is_sure, is_part
        )

    def _neighbour(self, word: Word, step: int) -> Word | None:
        """The next word of the same phrase. A lone character is a bullet, a tick box or a sign."""
        run, index = self._place[word]
        if not 0 <= index + step < len(run):
            return None
        other = run[index + step]
        gap = max(other.box[0] - word.box[2], word.box[0] - other.box[2])
        stride = max(other.centres[0] - word.centres[-1], word.centres[0] - other.centres[-1])
        size = min(word.size, other.size)
        is_alike = (other in self._printed) == (word in self._printed) and not other.is_typed_after(word)
        is_near = gap < NEIGHBOUR_GAP * max(word.size, other.size) and stride < NEIGHBOUR_STRIDE * size
        is_in_one_go = word in self._printed and word.entry == other.entry
        return other if is_alike and (is_near or (is_in_one_go and gap < RUN_GAP * size)) else None

    def _before(self, first: Word) -> float | None:
        """The edits that it costs to start a label here, or None if none can."""
        other = self._neighbour(first, -1)
        if other is None or other.is_mark or other.ends_label or other.text.endswith((")", ";")):
            return 0.0
        if other.text.endswith((",", ".")):
            return COMMA_EDITS
        # After a handwritten label comes its answer, and then the next label.
        run, index = self._place[first]
        return COMMA_EDITS if first not in self._printed and any(each.ends_label for each in run[:index]) else None

    def _after(self, last: Word, label: str) -> float | None:
        other = self._neighbour(last, 1)
        if last.ends_label or last.text.endswith(";"):
            return 0.0
        if other is None:
            lower = self._wrapped.get(last)
            return UNFINISHED_EDITS if lower and lower.text[0].islower() and lower.letters > 1 else 0.0
        if is_date_hint(other.text):
            return 0.0
        if other.text.startswith("("):
            return 0.0 if label.endswith(")") else COMMA_EDITS
        if other.is_mark or other.digits > other.letters or _has_box(other) or "@" in other.text:
            return 0.0
        if last.text.endswith((",", ".", ")", "*", "#")):
            return COMMA_EDITS
        run, index = self._place[last]
        is_answer = other.text[0].isupper() and not any(each.ends_label for each in run[index + 1 : index + 3])
        return COMMA_EDITS if last not in self._printed and is_answer else None


def without_rivals(found: Mapping[Asker, Sequence[Match]]) -> dict[Asker, list[Match]]:
    """Words that fit one label clearly better than another, as `Beitrag` and `Betrag`, are that label alone."""
    least: dict[tuple[Word, ...], float] = {}
    for match in (match for matches in found.values() for match in matches):
        least[match.words] = min(match.edits, least.get(match.words, np.inf))
    return {
        asker: [match for match in matches if match.edits < least[match.words] + RIVAL_EDITS]
        for asker, matches in found.items()
    }


def _is_short_title(word: Word) -> bool:
    return word.is_mark or (word.text[0].isupper() and word.letters < 5)


def _has_box(word: Word) -> bool:
    """Whether it starts with a tick box that was read as a letter, as in `OHome`."""
    return len(word.text) > 2 and word.text[1].isupper() and word.text[2].islower()


def _ends_in_box(word: Word) -> bool:
    return len(word.text) > 2 and word.text[-2].islower() and not word.text[-1].islower()


def _edits(label: str, words: Sequence[Word]) -> float:
    """The edit distance, where a letter costs by how surely the reader saw another, or none."""
    key, tokens = key_of(label), [each for each in label.split() if key_of(each)]
    weights = [
        TELLING if each.isdigit() or (len(each) == 1 and each.isupper()) else 1 for each in tokens for _ in key_of(each)
    ]
    missing = [THIN_LETTER if letter == _THIN else MISSING_LETTER for letter in key]
    row = list(accumulate(missing, initial=0.0))
    seen = [each for word in words for each in _characters(word)]
    for number, (symbol, others) in enumerate(seen):
        surplus = THIN_LETTER if symbol == _THIN else max(others.get("", 1.0), THIN_LETTER) if symbol else 0.0
        is_box_before = number == 0 and (_has_box(words[0]) or symbol in "od")
        if is_box_before or (number == len(seen) - 1 and _ends_in_box(words[-1])):
            surplus = min(surplus, BOX_LETTER)
        last, row = row, [row[0] + surplus]
        for index, letter in enumerate(key):
            swap = 0.0 if letter == symbol else weights[index] * others.get(letter, 1.0)
            row.append(min(last[index] + swap, last[index + 1] + surplus, row[-1] + missing[index]))
    return row[-1]


def _characters(word: Word) -> Iterator[tuple[str, dict[str, float]]]:
    """Each character's key, and the edits that it takes to read another there. A sign's key is empty."""
    lattice = word.reading.lattice
    for arc in word.reading.arcs:
        rivals = slice(*lattice.sources.searchsorted([lattice.sources[arc], lattice.sources[arc] + 1]))
        edits = ((lattice.costs[rivals] - lattice.costs[arc]) / SURE_COST).clip(0.1, 1)
        pairs = sorted(zip(edits.tolist(), lattice.symbols[rivals].tolist(), strict=True), reverse=True)
        yield key_of(chr(lattice.symbols[arc])), {key_of(chr(symbol)): cost for cost, symbol in pairs}
