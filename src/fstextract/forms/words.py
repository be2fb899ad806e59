"""Cut a page's lines into words, and tell the form's own words from what was filled in."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from fstextract.core.images import Array, Box, enclose
from fstextract.core.results import PRINTED
from fstextract.fst import Path
from fstextract.segment.channels import Area
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line

# Distances are in writing sizes.
WORD_GAP = 0.9  # parts two words even where the reader saw no space
CHARACTER_REACH = 1.4  # from the frame that reads a character to the end of its ink
BODY_REACH = 0.95  # from a line's centre: ink further off is a tail, or belongs to the next row
PREPRINT_SHARE = 0.85  # of a word's ink that the blank form has too
SURE_PRINT = 0.7
TYPED, TYPED_STEP = 0.25, 0.2  # of a word's `typed_share`, and its rise from a label to its answer


@dataclass(frozen=True, eq=False)
class ReadLine:
    line: Line
    reading: Path
    layout: PageGraph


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
    typed_share: float  # the chance that it fills a blank, if it is print
    entry: int  # the same for words that were written or printed in one go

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

    def part(self, start: int, end: int) -> "Word":
        """Some of its characters."""
        reach = self.size / 2
        left, right = round(self.centres[start] - reach), round(self.centres[end - 1] + reach)
        return replace(self, reading=self.reading[start:end], box=(left, self.box[1], right, self.box[3]))

    def is_typed_after(self, other: "Word") -> bool:
        """Whether an answer in print starts here."""
        return self.entry != other.entry and self.typed_share - other.typed_share > TYPED_STEP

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
            words.append(_word_at(read.layout, line, reading[first : last + 1], xs[own], ys[own]))
    return words


def _word_at(layout: PageGraph, line: Line, reading: Path, xs: Array, ys: Array) -> Word:
    middle = float(ys.mean())
    size = max(4 * float(np.abs(ys - middle).mean()), 2.0)
    box = int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1
    shares = layout.print_share(xs, ys), float(layout.chances_of(Area.TYPED, xs, ys).mean())
    return Word(line, reading, xs, ys, box, size, middle, *shares, layout.entry_number(xs, ys))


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


def is_printed(word: Word, preprint: Array | None) -> bool:
    """Whether the form had it before it was filled in."""
    return word.print_share > PRINTED if preprint is None else is_preprinted(word.xs, word.ys, preprint)
