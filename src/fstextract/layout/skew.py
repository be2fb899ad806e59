"""Find the angle of a page's lines, and turn it level."""

import math
from functools import cache

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

USUAL_SKEW, MOST_SKEW = 15.0, 45.0  # degrees; past the second, a quarter turn is nearer
PEAK, PEAK_WIDTH = 1.12, 4.0  # how much sharper a page's own angle is than those so many degrees off


def skew_of(strokes: Array, height: float) -> float:
    """The angle at which the ink falls into the sharpest rows, or 0 if turning would gain little."""
    points = np.flatnonzero(strokes.view(bool))
    ys, xs = np.array(np.divmod(points[:: 1 + len(points) // 12_000], strokes.shape[1]), np.float32)
    if not len(xs) or np.ptp(xs) < 6 * height:
        return 0.0

    @cache
    def sharpness(angle: float) -> float:
        rows = ys * (math.cos(math.radians(angle)) * 5 / height) - xs * (math.sin(math.radians(angle)) * 5 / height)
        counts = np.convolve(np.bincount((rows - rows.min()).astype(int)), [1.0, 2.0, 1.0])
        return float(counts @ counts)

    rough = max(np.arange(-MOST_SKEW, MOST_SKEW + 0.5), key=sharpness)
    # A column of ink grows sharper all the way to a right angle, so only a peak counts as a steep page.
    if sharpness(rough) < PEAK * max(sharpness(rough - PEAK_WIDTH), sharpness(rough + PEAK_WIDTH)):
        rough = max(np.arange(-USUAL_SKEW, USUAL_SKEW + 0.5), key=sharpness)
    angle = float(max(rough + np.arange(-0.8, 0.9, 0.2), key=sharpness))
    return angle if abs(angle) > 0.7 and sharpness(angle) > 1.03 * sharpness(0) else 0.0


def rotated(ink: Ink, angle: float) -> tuple[Ink, Array]:
    rows, columns = ink.shape
    turn = cv2.getRotationMatrix2D((0, 0), angle, 1)
    corners = turn[:, :2] @ np.array([[0, columns, 0, columns], [0, 0, rows, rows]])
    turn[:, 2] = -corners.min(axis=1)
    return cv2.warpAffine(ink, turn, np.ceil(np.ptp(corners, axis=1)).astype(int).tolist()), turn
