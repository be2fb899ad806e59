"""Cut a page's lines into words, and tell the form's own words from what was filled in."""

import math
from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from fstextract.core.images import Array, Box, enclose
from fstextract.fst import Path
from fstextract.layout.lines import Line

# Distances are in writing sizes.
WORD_GAP = 0.9  # parts two words even where the reader saw no space
CHARACTER_REACH = 1.4  # from the frame that reads a character to the end of its ink
BODY_REACH = 0.95  # from a line's centre: ink further off is a tail, or belongs to the next row
PREPRINT_SHARE = 0.85  # of a word's ink that the blank form has too
SURE_PRINT = 0.7

# Log odds of print. The reader seldom takes handwriting for print, but often doubts of photographed print.
PRINT_BIAS = 2.5
LEAST_SHARE = 0.002
SIZE_ODDS = (0.45, 0.7, 1.12, 1.5), (-1.0, 0.7, 0.7, -2.0)  # by size, over that of the page's print
LEVEL_ODDS = (0.4, 0.85), (-1.5, 2.0)  # by the share of its letters that stand on one line
COLON_ODDS = 2.0
DECIDED = 4.0  # needs no closer look
SWITCH_COST = 3.5  # between print and handwriting, in neighbours of one size and level


@dataclass(frozen=True, eq=False)
class ReadLine:
    line: Line
    reading: Path
    print_share: Callable[[float, float], float]  # between two x


@dataclass(frozen=True, eq=False)
class Word:
    line: Line
    reading: Path
    xs: Array  # its pixels
    ys: Array
    box: Box
    size: float
    middle: float
    print_share: float

    @cached_property
    def text(self) -> str:
        return self.reading.text

    @cached_property
    def centres(self) -> Array:
        """The x of each character. Unlike the box, they leave out a tick box that was not read."""
        return self.reading.boxes[:, ::2].mean(axis=1)

    @cached_property
    def letters(self) -> int:
        return sum(map(str.isalpha, self.text))

    @cached_property
    def digits(self) -> int:
        return sum(map(str.isdigit, self.text))

    @cached_property
    def components(self) -> Array:
        """The boxes of its letters."""
        boxes = self.line.components
        centres = (boxes[:, 0] + boxes[:, 2]) / 2
        return boxes[(centres > self.box[0]) & (centres < self.box[2]) & (boxes[:, 3] - boxes[:, 1] > self.size / 2)]

    @property
    def is_mark(self) -> bool:
        """A bullet, a sign or a tick box, which may have been read as two letters."""
        return self.letters < 2 or (len(self.text) < 4 and len(self.components) < 2 and not self.text.islower())

    @property
    def ends_label(self) -> bool:
        return self.text.endswith((":", "?")) and not self.digits


def words_of(read: ReadLine, walls: Sequence[float] = ()) -> list[Word]:
    """From left to right. `walls` are the x at which the form's own lines cross this one."""
    line, reading, size = read.line, read.reading, read.line.track.size
    text, centres = reading.text, reading.boxes[:, ::2].mean(axis=1)
    marks = [index for index, mark in enumerate(text) if mark != " "]
    if not marks:
        return []
    starts, cuts = [0], [-np.inf]
    for number, (before, after) in enumerate(pairwise(marks), 1):
        left, right = centres[before], centres[after]
        is_parted = after > before + 1 or (text[before] == ":" and not text[before - 1].isdigit())
        wall = next((x for x in walls if left < x < right), None)
        if is_parted or wall or right - left > WORD_GAP * size:
            middle, width = line.widest_gap(left, right)
            if is_parted or wall or width > WORD_GAP * size:
                starts.append(number)
                cuts.append(middle)
    near = np.flatnonzero(np.abs(line.offsets) < BODY_REACH * size)
    order = near[np.argsort(line.xs[near].astype(np.uint16), kind="stable")]  # 16 bits sort by radix
    xs, ys, words = line.xs[order], line.ys[order], []
    for (start, end), (left, right) in zip(pairwise([*starts, len(marks)]), pairwise([*cuts, np.inf]), strict=True):
        first, last = marks[start], marks[end - 1]
        left, right = (
            max(left, centres[first] - CHARACTER_REACH * size),
            min(right, centres[last] + CHARACTER_REACH * size),
        )
        own = slice(*xs.searchsorted([left, right]))
        if own.stop > own.start:
            words.append(word_at(line, reading[first : last + 1], xs[own], ys[own], read.print_share(left, right)))
    return words


def word_at(line: Line, reading: Path, xs: Array, ys: Array, print_share: float) -> Word:
    middle = float(ys.mean())
    size = max(4 * float(np.abs(ys - middle).mean()), 2.0)
    box = int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1
    return Word(line, reading, xs, ys, box, size, middle, print_share)


def box_of(words: Iterable[Word]) -> Box:
    return enclose(word.box for word in words)


def size_of(words: Sequence[Word]) -> float:
    """Long words say most."""
    ordered = sorted((word.size, 1 + 3 * (word.letters + word.digits)) for word in words)
    counts = list(accumulate(count for _, count in ordered))
    return ordered[bisect(counts, counts[-1] // 2)][0]


def print_size(words: Sequence[Word]) -> float | None:
    """None on a page with no print."""
    sure = [word for word in words if word.print_share > SURE_PRINT and word.letters > 2]
    return size_of(sure) if sure else None


def is_preprinted(xs: Array, ys: Array, preprint: Array | None) -> bool:
    return preprint is not None and preprint[ys, xs].mean() > PREPRINT_SHARE


def printed_words(words: Sequence[Word], size: float | None, preprint: Array | None) -> set[Word]:
    """Those of one line that the form had before it was filled in. `size` is that of the page's print."""
    if preprint is not None:
        return {word for word in words if is_preprinted(word.xs, word.ys, preprint)}
    if size is None or not words:
        return set()
    # Each word hears from its neighbours on both sides, as far as they look like it.
    odds = [_print_odds(word, size) for word in words]
    bonds = [_bond(*pair) for pair in pairwise(words)]
    forward, backward = _heard(odds, bonds), _heard(odds[::-1], bonds[::-1])[::-1]
    return {word for word, *parts in zip(words, odds, forward, backward, strict=True) if sum(parts) > 0}


def _heard(odds: list[float], bonds: list[float]) -> list[float]:
    heard = [0.0]
    for own, bond in zip(odds, bonds, strict=False):
        heard.append(min(max(heard[-1] + own, -bond), bond))
    return heard


def _print_odds(word: Word, size: float) -> float:
    share = min(max(word.print_share, LEAST_SHARE), 1 - LEAST_SHARE)
    odds = math.log(share / (1 - share)) + PRINT_BIAS + float(np.interp(word.size / size, *SIZE_ODDS))
    if abs(odds) < DECIDED and len(word.components) > 3:
        bottoms = np.sort(word.components[:, 3])
        level = np.abs(bottoms - bottoms[len(bottoms) // 2]) <= max(0.05 * word.size, 1)
        odds += float(np.interp(level.mean(), *LEVEL_ODDS))
    odds += COLON_ODDS * (word.ends_label and word.letters > 1)
    return odds * min((word.letters + word.digits + 0.5) / 4, 1)


def _bond(left: Word, right: Word) -> float:
    size = max(left.size, right.size)
    gap, step = (right.box[0] - left.box[2]) / size, abs(left.middle - right.middle) / size
    unlike = max(gap - 0.7, 0) + 3 * max(step - 0.15, 0) + 2 * max(abs(math.log(left.size / right.size)) - 0.2, 0)
    return 0.0 if left.ends_label else SWITCH_COST * max(1 - unlike, 0)
