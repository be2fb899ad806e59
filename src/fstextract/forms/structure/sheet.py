"""One page seen as a form."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box
from fstextract.forms.structure.blocks import Block, labels_by_colon, next_lines, runs_of, split_run
from fstextract.forms.structure.label_search import LabelSearch, Match
from fstextract.forms.structure.words import (
    SURE_PRINT,
    ReadLine,
    Word,
    is_preprinted,
    is_printed,
    print_size,
    size_of,
    words_of,
)
from fstextract.layout.combs import CombLine
from fstextract.layout.components import Components, find_components
from fstextract.layout.graph import PageGraph
from fstextract.layout.ink import binarise
from fstextract.layout.strip import window

COMB_WRITING = 0.6  # of a comb's height
TALLEST_STROKE = 2.4  # sizes
_STROKES = ("/", "(", ")", "!", "'")
_LEADER = re.compile(r"[._\-,'\"]{2,}")


class Sheet:
    def __init__(self, layout: PageGraph, lines: Sequence[ReadLine], preprint: Array | None = None) -> None:
        """`preprint` marks the ink that a blank copy has too."""
        self.layout, self.lines, self.preprint = layout, list(lines), preprint
        self.drawn, self.ruling = layout.drawn, layout.ruling
        free = [read for read in lines if not isinstance(read.line, CombLine)]
        by_line = [self._between_walls(read) for read in free]
        self.words = [word for words in by_line for word in words]
        self._print_size = print_size(self.words)
        self.size = self._print_size or (size_of(self.words) if self.words else layout.size)
        self.printed = {word for word in self.words if is_printed(word, preprint)}
        self.runs = runs_of(by_line, self.ruling)
        self.own = self.printed | {word for run in self.runs for word in labels_by_colon(run, self.printed)}
        filled = {read.line.comb: (read.line, read.reading.text) for read in lines if isinstance(read.line, CombLine)}
        # Lettering in a frame can pass for a comb, but a blank copy has it too.
        filled = {comb: each for comb, each in filled.items() if not is_preprinted(each[0].xs, each[0].ys, preprint)}
        self.combs = [
            Block((), comb.box, COMB_WRITING * comb.height, comb, *filled.get(comb, ())) for comb in layout.combs
        ]

    def find(self, spellings: Sequence[str], may_be_part: bool = False, is_option: bool = False) -> list[Match]:
        """Where a label stands. One that `is_option` may have the other options of its question close by."""
        return self._search.find(spellings, may_be_part, is_option) if spellings else []

    def unprinted_width(self, box: Box, others: Iterable[Word] = ()) -> float:
        """The width of the strokes in a box that are not the form's own, or those of `others`."""
        parts = self.loose_strokes(box, np.array([word.box for word in (*self.printed, *others)]).reshape(-1, 4))
        return float(parts.widths[parts.heights > 0.8 * self.size].sum())

    def loose_strokes(self, box: Box, taken: Array) -> Components:
        """Those in a box, from its corner, that are not the form's lines or in the boxes of `taken`."""
        left, top, right, bottom = max(box[0], 0), max(box[1], 0), max(box[2], 1), max(box[3], 1)
        strokes = binarise(window(self.layout.ink, left, top, max(right, left + 1), max(bottom, top + 1)))
        if self.preprint is not None:
            strokes[window(self.preprint, left, top, left + strokes.shape[1], top + len(strokes)) > 0] = 0
        near = taken[
            (taken[:, 0] < right + 2) & (taken[:, 2] > left - 2) & (taken[:, 1] < bottom) & (taken[:, 3] > top)
        ]
        for x0, y0, x1, y1 in near.tolist():
            cv2.rectangle(
                strokes, (round(x0) - left - 2, y0 - top - 2), (round(x1) - left + 1, y1 - top + 1), 0, cv2.FILLED
            )
        return find_components(strokes)

    @cached_property
    def worded(self) -> Array:
        """The boxes of the combs, and of all that was read but a lone stroke, which may be a 1."""
        strokes = [word for word in self.words if word.text in _STROKES and word.print_share < SURE_PRINT]
        # The slashes of a blank date and the brackets of a blank area code come in pairs.
        lone = {
            word
            for word in strokes
            if sum(abs(word.middle - each.middle) < self.size for each in strokes) == 1 and self._is_stroke(word)
        }
        words = (word for word in self.words if word not in lone)
        return np.array([word.box for word in words] + [comb.box for comb in self.combs], np.intp).reshape(-1, 4)

    @cached_property
    def _search(self) -> LabelSearch:
        blocks = [block for run in self.runs for _, block in split_run(run, self.own) if block.characters > 1]
        return LabelSearch(self.runs, next_lines(blocks, self.ruling), self.printed, self._print_size is not None)

    def _is_stroke(self, word: Word) -> bool:
        """A 1 may be read as a sign, and is no wall for that."""
        return self.size < word.box[3] - word.box[1] < TALLEST_STROKE * self.size

    def _between_walls(self, read: ReadLine) -> list[Word]:
        track = read.line.track
        walls = self.ruling.walls.places(float(track.centre.mean()), track.left + track.size, track.right - track.size)
        return [word for word in words_of(read, walls) if not _LEADER.fullmatch(word.text)]
