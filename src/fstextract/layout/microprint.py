"""On a cheque, a rule is often a line of print too small to read. Made solid, it is erased like any other."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.rules import level_runs

# In pixels.
WIDEST_SPACE, LONGEST_WORD, SHORTEST_LINE = 9, 80, 160
THINNEST, THICKEST = 4, 7  # dotted lines are thinner, and the readers know them
CLEARANCE = 2  # how far above and below it the paper should be bare

THICKEST_SHARE = 0.3  # of the page's typical writing
MOST_BESIDE = 0.12  # the share of ink there: legible print has ascenders, and writing has a body


def solidify_microprint(ink: Ink, strokes: Array, height: float) -> None:
    """In place. `height` is that of the page's typical writing."""
    joined = cv2.morphologyEx(strokes, cv2.MORPH_CLOSE, np.ones((1, WIDEST_SPACE), np.uint8))
    for rows, columns in _bands(level_runs(joined, SHORTEST_LINE), strokes, min(THICKEST, THICKEST_SHARE * height)):
        beside = np.array([rows[0] - CLEARANCE, rows[-1] + CLEARANCE]).clip(0, len(ink) - 1)
        if strokes[beside, columns].mean(axis=1).max() < MOST_BESIDE:
            rows = np.vstack([rows[0] - 1, rows, rows[-1] + 1]).clip(0, len(ink) - 1)
            ink[rows, columns], strokes[rows, columns] = ink[rows, columns].max(), 1


def _bands(runs: Array, strokes: Array, thickest: float) -> Iterator[tuple[Array, Array]]:
    """The rows of each thin run that has spaces in it, at each of its columns."""
    for outline in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0] if runs.any() else ():
        x, y, width, height = cv2.boundingRect(outline)
        area = np.s_[y : y + height, x : x + width]
        spaces = np.count_nonzero(np.diff(strokes[area].any(axis=0))) / 2
        counts = runs[area].sum(axis=0)
        if spaces > width / LONGEST_WORD and THINNEST <= (thickness := round(float(np.median(counts)))) <= thickest:
            columns = np.arange(width)
            middles = np.polyval(np.polyfit(columns, (np.arange(height) @ runs[area]) / counts, 1), columns)
            tops = (y + middles - (thickness - 1) / 2).round().astype(int)
            yield (tops + np.arange(thickness)[:, None]).clip(0, len(runs) - 1), x + columns
