"""One page seen as a form."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box
from fstextract.forms.blocks import (
    Block,
    Role,
    blanks,
    extents,
    labels_by_colon,
    next_lines,
    runs_of,
    split_at_boxes,
    split_by_columns,
    split_comb,
    split_run,
    with_continuations,
    with_leading_mark,
)
from fstextract.forms.hints import HINT, is_date_hint
from fstextract.forms.label_search import LabelSearch, Match, key_of
from fstextract.forms.link_graph import letter_runs
from fstextract.forms.words import (
    SURE_PRINT,
    ReadLine,
    Word,
    is_preprinted,
    is_printed,
    print_size,
    size_of,
    words_of,
)
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.ticks import TickBox
from fstextract.segment.combs import CombLine
from fstextract.segment.components import Components, find_components
from fstextract.segment.ink import binarise
from fstextract.segment.strip import window

TALLEST_STROKE, SMALLEST_ENTRY, THICKEST_RULE = 2.4, 0.5, 0.25  # sizes of print
HINT_PRINT = 0.1  # the chance of print from which what reads as dd/mm is a hint
RUN_IN_CHANCE = 0.7  # that such a label is the one that was asked for, and not a longer one
TELLING_WORD = 4  # letters: shorter words of forms come of misreading, or of a hint
_STROKES = ("/", "(", ")", "!", "'")
_LEADER = re.compile(r"[._\-,'\"]{2,}")


class Sheet:
    def __init__(self, page: PageReading, preprint: Array | None = None) -> None:
        """`preprint` marks the ink that a blank copy has too."""
        page.recognise(regions := page.regions)
        self.layout, self.preprint = (layout := page.layout), preprint
        self.drawn, self.ruling, self.model = layout.drawn, layout.ruling, page.readers.model
        lines = [ReadLine(each.line, page.first_pass(each).lattice.best_path, layout) for each in regions]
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
        self.combs = [Block.of_comb(comb, *filled.get(comb, ())) for comb in layout.combs]

    def find(self, spellings: Sequence[str], may_be_part: bool = False, is_option: bool = False) -> list[Match]:
        """Where a label stands. One that `is_option` may have the other options of its question close by."""
        found = self._search.find(spellings, may_be_part, is_option) if spellings else []
        return [replace(each, is_sure=False) if self._has_other_word(each) else each for each in found]

    def find_run_in(self, spellings: Sequence[str]) -> Iterator[Match]:
        """Where a label starts a line of print that goes on in words that are no form's, as a typed answer does."""
        for match in self.find(spellings, may_be_part=True):
            for run in (each for each in self.runs if each[0] is match.words[0]):
                rest = " ".join(word.text for word in run[len(match.words) :])
                if not rest[:1].islower() and not self.model.form_words.issuperset(letter_runs(rest)):
                    yield replace(match, is_part=False, meant=RUN_IN_CHANCE)

    def blocks(self, labels: Collection[Match] = (), ticks: Sequence[TickBox] = ()) -> list[Block]:
        """All that the linker links. `labels` are known to be the form's own, and to start and end where they do."""
        starts, ends = ({match.words[index] for match in labels if not match.is_part} for index in (0, -1))
        own = self.own | {word for word in self.words if _is_hint(word)}
        own |= (labelled := {word for match in labels for word in match.words})
        runs = (part for run in self.runs for part in split_at_boxes(run, ticks, labelled))
        blocks = [each for run in runs for each in split_run(run, own, starts, ends)]
        lines = [each for each in blocks if each.role is Role.PHRASE and each.characters]
        marks, columns = [word for each in blocks if not each.characters for word in each.words], extents(lines)
        written = (with_leading_mark(each, marks) for each in blocks if each.role is Role.WRITING and each.characters)
        entries = [part for each in written for part in split_by_columns(each, lines, columns)]
        entries = [each for each in entries if each.size > SMALLEST_ENTRY * self.size]
        entries += [part for comb in self.combs for part in split_comb(comb, columns)]
        phrases = with_continuations(lines, self.ruling, starts)
        boxes = (Block.at(Role.TICK_BOX, each.box, self.size, tick=each) for each in ticks)
        return [*phrases, *entries, *blanks(self.ruling, phrases, entries, self.size), *boxes]

    def unprinted_width(self, box: Box, others: Iterable[Word] = ()) -> float:
        """The width of the strokes in a box that are not the form's own, or those of `others`."""
        parts = self.loose_strokes(box, np.array([word.box for word in (*self.printed, *others)]).reshape(-1, 4))
        return float(parts.widths[parts.heights > 0.8 * self.size].sum())

    def stray_in(self, box: Box) -> float:
        """The handwriting in a box that is in no word or comb, in squares of the print's size."""
        taken = [word.box for word in self.words] + [comb.box for comb in self.combs]
        strokes = self.loose_strokes(box, np.array(taken).reshape(-1, 4))
        return float(np.diff(strokes.starts)[strokes.heights > THICKEST_RULE * self.size].sum()) / self.size**2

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
        blocks = [block for run in self.runs for block in split_run(run, self.own) if block.characters > 1]
        return LabelSearch(self.runs, next_lines(blocks, self.ruling), self.printed, self._print_size is not None)

    def _has_other_word(self, match: Match) -> bool:
        """`Employee` is a letter from `Employer`, and no misreading of it."""
        others = (word for word in letter_runs(match.block.text) if key_of(word.rstrip("s")) not in key_of(match.label))
        return any(len(word) >= TELLING_WORD and word in self.model.form_words for word in others)

    def _is_stroke(self, word: Word) -> bool:
        """A 1 may be read as a sign, and is no wall for that."""
        return self.size < word.box[3] - word.box[1] < TALLEST_STROKE * self.size

    def _between_walls(self, read: ReadLine) -> list[Word]:
        track = read.line.track
        walls = self.ruling.walls.places(float(track.centre.mean()), track.left + track.size, track.right - track.size)
        return [word for word in words_of(read, walls) if not _LEADER.fullmatch(word.text)]


def _is_hint(word: Word) -> bool:
    is_slashed = word.text.count("/") == 2 and bool(HINT.fullmatch(word.text))
    return is_slashed or (word.print_share > HINT_PRINT and is_date_hint(word.text))
