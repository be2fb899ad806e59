"""Find the straight lines in a crop or a strip, which the page network has not cleaned."""

import cv2
import numpy as np

from fstextract.core.images import Array

RULE_LENGTH, LEAST_RULE_PIXELS = 2.4, 48  # the first in heights of the writing: no pen stroke is so straight
MOST_LEAN, MOST_WOBBLE = 0.07, 0.35  # of a printed upright: its slope, and its mean distance in pixels from straight


def without_rules(strokes: Array, height: float) -> Array:
    """`height` is that of the writing. What crosses a rule is joined up again."""
    runs = level_runs(
        cv2.dilate(strokes, np.ones((3, 1), np.uint8)), max(round(RULE_LENGTH * height), LEAST_RULE_PIXELS)
    )
    rest, reach = strokes & ~runs, int(runs.sum(axis=0).max()) + 1
    return strokes & cv2.morphologyEx(rest, cv2.MORPH_CLOSE, np.ones((reach | 1, 1), np.uint8), borderValue=0) | rest


def level_runs(marks: Array, length: int) -> Array:
    """The marks in horizontal runs of at least `length`."""
    return cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones((1, length | 1), np.uint8), borderValue=0)


def is_ruled(marks: Array) -> bool:
    """Whether the line that runs along `marks` is too straight and too level for a free hand."""
    wide, tall = marks.shape
    widths = marks.sum(axis=0)
    clear = np.flatnonzero((widths > 0) & (widths <= np.median(widths) + 1))
    if len(clear) < tall / 2:
        return False
    middles = (np.arange(wide) @ marks)[clear] / widths[clear]
    slope, start = np.polyfit(clear, middles, 1)
    return bool(abs(slope) < MOST_LEAN and np.abs(middles - start - slope * clear).mean() < MOST_WOBBLE)
