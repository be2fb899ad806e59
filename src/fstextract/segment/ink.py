"""Separate ink from paper, however the paper is lit."""

import cv2
import numpy as np

from fstextract.core.images import Array, Grey, Ink

FAINTEST_INK = 28  # of 255: below this, contrast is the paper's own grain
STROKE_EDGE = 0.38  # a stroke ends where it falls below this share of the darkest ink nearby


def remove_paper(grey: Grey, window: int = 40) -> Ink:
    """Divide by the local paper colour. Dark areas wider than `window` pixels count as paper."""
    height, width = grey.shape
    step = max(1, window // 8)
    whole = cv2.copyMakeBorder(grey, 0, -height % step, 0, -width % step, cv2.BORDER_REPLICATE)  # five times as fast
    small = cv2.resize(whole, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)
    kernel = np.ones((window // step | 1,) * 2, np.uint8)
    paper = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, kernel), (3, 3))
    paper = cv2.resize(paper, whole.shape[::-1], interpolation=cv2.INTER_LINEAR)[:height, :width]
    # The offset keeps noise in black areas from becoming contrast.
    return cv2.divide(cv2.subtract(paper, grey), cv2.add(cv2.max(paper, 60), 1), scale=255)


def binarise(ink: Ink, window: int = 16) -> Array:
    """Mark strokes with 1. The threshold follows the nearby ink, so pencil survives beside black print."""
    darkest = cv2.dilate(ink, np.ones((window | 1,) * 2, np.uint8))
    threshold = cv2.max(cv2.convertScaleAbs(darkest, alpha=STROKE_EDGE), faintest_stroke(ink))
    return (ink > threshold).view(np.uint8)


def faintest_stroke(ink: Ink) -> float:
    """The level that parts marks from this paper's grain."""
    counts = cv2.calcHist([np.ascontiguousarray(ink[::4, ::4])], [0], None, [256], [0, 256]).cumsum()
    return min(FAINTEST_INK + 2.5 * float(np.searchsorted(counts, 0.6 * counts[-1])), 110)
