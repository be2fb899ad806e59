"""A comb that has only DDMMYYYY in it is blank, though pale print can pass for pencil."""

from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from fstextract.core.images import Ink
from fstextract.segment.combs import Comb, CombLine
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line
from fstextract.segment.strip import STRIP_HEIGHT, WRITING_SIZE, Transcribe, cut_strip, follow, window

_HINTS = "ddmmyyyy", "mmddyyyy", "yyyymmdd", "jjmmaaaa", "ttmmjjjj", "ggmmaaaa", "ddmmyy", "mmddyy", "jjmmaa", "ttmmjj"
_CELLS = 6, 8
_WALL = 0.13  # of a cell, on each side


def without_comb_hints(transcribe: Transcribe, page: PageGraph) -> PageGraph:
    def is_hint(line: Line) -> bool:
        if not isinstance(line, CombLine) or len(line.comb.cells) not in _CELLS:
            return False
        text = "".join(filter(str.isalnum, transcribe(_in_cells(page.drawn, line.comb))[0]))
        return any(Levenshtein.distance(text, hint) <= len(hint) // 4 for hint in _HINTS)

    return replace(page, lines=[line for line in page.lines if not is_hint(line)]) if page.combs else page


def _in_cells(drawn: Ink, comb: Comb) -> Ink:
    """A strip of all that is inside them: the page network keeps only parts of a pale hint."""
    sides = comb.cells[:, 2:] - comb.cells[:, :2]
    cells = [window(drawn, *box) for box in (comb.cells + _WALL * np.hstack([sides, -sides])).astype(int).tolist()]
    ink = np.hstack([each[: min(map(len, cells))] for each in cells])
    ys, xs = np.nonzero(ink >= ink.max() / 2)
    return cut_strip(ink, follow(xs, ys), STRIP_HEIGHT, WRITING_SIZE).ink
