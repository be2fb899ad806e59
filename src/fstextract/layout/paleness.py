"""Darken a page whose writing is all so pale that it would pass for the paper's grain."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.components import find_components

PALE = 90  # of 255: the ink of a page with nothing darker is brought up to it and beyond
FULL = 160
LEAST_CONTRAST, ABOVE_GRAIN = 5, 4.0  # of a mark over the paper: in levels, and in deviations of the grain
FEWEST_CHARACTERS = 3
DARK_CHARACTERS = 5  # so many dark ones make the pale ones show-through or a watermark
_SURELY_DARK = 0.004  # of the pixels
_RULE_HALO = 5  # pixels


def darkened(ink: Ink) -> Ink:
    if np.mean(ink[::4, ::4] > PALE) > _SURELY_DARK:
        return ink
    smooth = cv2.GaussianBlur(ink, (0, 0), 0.7)
    paper, upper = np.percentile(smooth[::4, ::4], (50, 80))
    marks = find_components((smooth > paper + max(LEAST_CONTRAST, ABOVE_GRAIN * (upper - paper))).view(np.uint8))
    is_character = (marks.heights >= 9) & (np.diff(marks.starts) >= 30) & (marks.widths < 12 * marks.heights)
    if is_character.sum() < FEWEST_CHARACTERS:
        return ink
    peaks = np.maximum.reduceat(ink[marks.ys, marks.xs], marks.starts[:-1])[is_character]
    if (peaks > PALE).sum() >= min(DARK_CHARACTERS, len(peaks) / 4):
        return ink
    level = float(np.percentile(peaks, 75))
    clean = cv2.addWeighted(ink, 0.4, smooth, 0.6, -float(upper))  # the grain would grow as much as the ink
    return cv2.convertScaleAbs(clean, alpha=FULL / max(level - upper, LEAST_CONTRAST))


def darkened_among(ink: Ink, ruling: Array) -> Ink | None:
    """For a page whose only dark marks are rules or frames, which hide that it is pale. None if it is blank."""
    if not ruling.any():
        return None
    rest = np.where(cv2.dilate(ruling, np.ones((_RULE_HALO,) * 2, np.uint8)), np.uint8(0), ink)
    return None if (dark := darkened(rest)) is rest else cv2.max(dark, ink)
