"""Erase the two slanted bars that cross a cheque, and that would join all the lines of writing under them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.components import Components
from fstextract.layout.erasing import erase_line

SHORTEST, FURTHEST_APART, NEAREST = 6.5, 6.0, 0.5  # in heights of the writing
FEWEST_PIXELS = 140  # where that is small print, the slashes of a large date are as tall
LEANS = (0.15, 1.2)  # across, for each pixel down: a steeper line is a rule
PARALLEL = 0.05  # between two leans
DENSEST = 0.15  # of a component's box: a picture has more ink, and straight lines everywhere
MOST_COMPONENTS = 8  # that are looked at, the tallest first
BREAK, REACH = 3, 4  # pixels: along a bar, and to each side of it


@dataclass(frozen=True, slots=True)
class _Bar:
    top: int
    bottom: int
    x: float  # at the top of the page
    lean: float

    def at(self, ys: Array | int) -> Array | float:
        return self.x + self.lean * ys


def erase_crossing(ink: Ink, strokes: Array, components: Components, height: float) -> bool:
    """In place. Returns whether there was one."""
    bars = list(_bars(components, height))
    paired = {
        one
        for one, other in permutations(bars, 2)
        if abs(one.lean - other.lean) < PARALLEL
        and abs(one.top - other.top) < SHORTEST * height
        and NEAREST * height < np.abs(one.at(one.top) - other.at(one.top)) < FURTHEST_APART * height
    }
    for bar in (bar for bar in bars if bar in paired):
        ys = np.arange(bar.top - REACH, bar.bottom + REACH)
        strokes.T[erase_line(ink.T, ys, np.asarray(bar.at(ys)), REACH)] = 0
    return bool(paired)


def _bars(components: Components, height: float) -> Iterator[_Bar]:
    heights, widths, shortest = components.heights, components.widths, max(round(SHORTEST * height), FEWEST_PIXELS)
    is_sparse = np.diff(components.starts) < DENSEST * heights * widths
    tall = np.flatnonzero((heights > shortest) & (widths > LEANS[0] * shortest) & is_sparse)
    for number in tall[np.argsort(-heights[tall])][:MOST_COMPONENTS].tolist():
        (xs, ys), (left, top) = components.pixels([number]), components.boxes[number, :2]
        mask = np.zeros((heights[number], widths[number]), np.uint8)
        mask[ys - top, xs - left] = 1
        lines = cv2.HoughLinesP(mask, 1, np.pi / 180, shortest // 2, minLineLength=shortest, maxLineGap=BREAK)
        is_free = np.ones(len(xs), bool)
        for x0, y0, x1, y1 in [] if lines is None else (lines.reshape(-1, 4) + np.tile([left, top], 2)).tolist():
            if y0 != y1 and LEANS[0] < abs(lean := (x1 - x0) / (y1 - y0)) < LEANS[1]:
                near = np.abs(xs - x0 - lean * (ys - y0)) < REACH
                if is_free[near].mean() > 0.5:  # a thick line is found several times
                    lean, x = np.polyfit(ys[near], xs[near], 1)
                    near = np.abs(xs - x - lean * ys) < REACH
                    is_free &= ~near
                    yield _Bar(int(ys[near].min()), int(ys[near].max()) + 1, float(x), float(lean))
