"""Cut a page's lines into words, and tell the form's own words from what was filled in."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.fst import Path
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.combs import Comb
from fstextract.layout.lines import Line

PREPRINT_SHARE = 0.85  # of a word's ink that the blank form has too
_HINT = re.compile(r"\([^\d()]+\)|\b(?:[dmyja]{2,4}\W*){3}")  # such as (optional) or dd/mm/yyyy


@dataclass(frozen=True, eq=False)
class Word:
    line: Line | None  # None in an empty comb
    box: Box
    size: float
    text: str = ""
    printed: bool = False
    is_label: bool = False  # or any other part of the blank form
    is_hint: bool = False  # a label that may stand between an anchor and its value
    anchor: str | None = None
    comb: Comb | None = None  # of which it is one group of cells

    @property
    def middle(self) -> float:
        return (self.box[1] + self.box[3]) / 2


def comb_words(comb: Comb, line: CombLine | None) -> Iterator[Word]:
    for group in comb.groups:
        yield Word(line, Comb((group,)).box, 0.7 * comb.height, comb=comb)


def line_words(
    line: Line,
    reading: Path,
    anchors: Sequence[tuple[str, Box]],
    print_share: Callable[[float, float], float],
    preprint: Array | None,
) -> list[Word]:
    """An anchor is one word, however many it has."""
    text, xs = reading.text, reading.boxes[:, ::2].mean(axis=1)
    owners = np.cumsum([mark in " :" for mark in " " + text[:-1]])[: len(text)]
    for number, (_, box) in enumerate(anchors):
        inside = (xs >= box[0] - 0.2 * line.track.size) & (xs <= box[2] + 0.2 * line.track.size)
        owners[inside] = -1 - number
    runs = [list(run) for _, run in groupby((i for i, mark in enumerate(text) if mark != " "), owners.__getitem__)]
    cuts = [-np.inf, *(line.widest_gap(xs[a[-1]], xs[b[0]])[0] for a, b in pairwise(runs)), np.inf]
    hints = {index for hint in _HINT.finditer(reading.symbols) for index in range(*hint.span())}
    words = []
    for run, (left, right) in zip(runs, pairwise(cuts), strict=False):
        if part := line.part(left, right):
            printed = print_share(left, right) > 0.5
            anchor = anchors[-1 - owners[run[0]]][0] if owners[run[0]] < 0 else None
            is_hint = run[0] in hints and printed
            is_preprint = preprint is not None and preprint[part.ys, part.xs].mean() > PREPRINT_SHARE
            written = text[run[0] : run[-1] + 1]
            is_label = bool(anchor or is_hint or is_preprint)
            words.append(Word(line, part.box, line.track.size, written, printed, is_label, is_hint, anchor))
    return _with_colon_labels(words)


def _with_colon_labels(words: list[Word]) -> list[Word]:
    """Words that end in a colon are a label, whether the template knows it or not."""
    marked: list[Word] = []
    in_label = False
    for word in reversed(words):
        is_close = in_label and word.printed and marked[-1].box[0] - word.box[2] < 0.8 * word.size
        in_label = (word.text.endswith(":") or is_close) and not any(map(str.isdigit, word.text))
        marked.append(replace(word, is_label=True) if in_label else word)
    return marked[::-1]
