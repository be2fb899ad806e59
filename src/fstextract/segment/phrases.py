"""A crop of a phrase, such as an amount in words, may have two lines. Distances are in the heights of lines."""

from dataclasses import replace
from functools import reduce

import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.core.reading_order import in_rows
from fstextract.inference.network import Network
from fstextract.segment.crop import segment_crop
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import SAME_ROW, Line, as_one
from fstextract.segment.page import segment_page

# A line that is less than these is small print, a blot or the top of some tall letters.
LOWEST_OF_CROP, LOWEST_OF_TALLEST, NARROWEST = 0.15, 0.45, 1.5
CUT_OFF = 0.3  # a line whose middle is this near the edge belongs to a neighbour


def segment_phrase(network: Network, grey: Grey, colour: Array | None = None) -> PageGraph:
    """A line for each row of writing, from the top."""
    layout = segment_page(network, grey, colour)
    lines = [line for line in layout.lines if line.box[2] - line.box[0] > NARROWEST * _height(line)]
    tallest = max(map(_height, lines), default=0)
    lowest, margin = max(LOWEST_OF_CROP * len(layout.ink), LOWEST_OF_TALLEST * tallest), CUT_OFF * tallest
    kept = (line for line in lines if _height(line) > lowest and margin < _level(line) < len(layout.ink) - margin)
    if len(rows := in_rows(kept, lambda line: (line.track.left, _level(line), SAME_ROW * tallest))) < 2:
        return segment_crop(network, grey, colour)
    return replace(layout, lines=[reduce(_in_a_row, row) for row in rows])


def _in_a_row(left: Line, right: Line) -> Line:
    return as_one(left, right, left.track.size)


def _height(line: Line) -> int:
    return line.box[3] - line.box[1]


def _level(line: Line) -> float:
    return float(np.median(line.track.centre))
