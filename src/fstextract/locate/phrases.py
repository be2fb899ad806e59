"""A crop of a phrase, such as an amount in words, may have two lines. Distances are in writing sizes."""

from dataclasses import replace
from functools import reduce

import numpy as np

from fstextract.core.images import Grey
from fstextract.decode.joined import as_one
from fstextract.layout.lines import Line
from fstextract.layout.page import Layout, analyse_crop, analyse_page

SMALLEST, NARROWEST = 0.6, 1.5  # a line that is less is small print, or a blot
CUT_OFF = 0.4  # a line whose middle is this near the edge belongs to a neighbour
SAME_ROW = 0.8


def analyse_phrase(grey: Grey) -> Layout:
    """A line for each row of writing, from the top."""
    layout = analyse_page(grey)
    size = max(layout.lines, key=lambda line: len(line.xs)).track.size if layout.lines else 0.0
    rows: list[list[Line]] = []
    for line in sorted(layout.lines, key=_level):
        is_whole = CUT_OFF * size < _level(line) < len(layout.ink) - CUT_OFF * size
        if is_whole and line.track.size > SMALLEST * size and line.box[2] - line.box[0] > NARROWEST * size:
            if not rows or _level(line) - _level(rows[-1][-1]) > SAME_ROW * size:
                rows.append([])
            rows[-1].append(line)
    if len(rows) < 2:
        return analyse_crop(grey)
    ordered = (sorted(row, key=lambda line: line.track.left) for row in rows)
    return replace(layout, lines=[reduce(lambda left, right: as_one(left, right, size), row) for row in ordered])


def _level(line: Line) -> float:
    return float(np.median(line.track.centre))
