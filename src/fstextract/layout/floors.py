"""Find the thin, level lines that a comb may stand on."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.layout.rules import level_runs
from fstextract.layout.strip import window

# A straight run, a gap between two boxes, and a whole floor: as a share of the writing's height, and in pixels.
LENGTHS = ((0.6, 13, 19), (0.4, 7, 15), (2.6, 44, 60))


def find_floors(marks: Array, height: float) -> Iterator[tuple[Array, Array]]:
    """Each one's columns, and the polynomial of its underside. The floors of separate boxes count as one."""
    short, gap, long = (int(np.clip(share * height, least, most)) | 1 for share, least, most in LENGTHS)
    runs = cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones((1, short), np.uint8))
    runs = cv2.morphologyEx(cv2.dilate(runs, np.ones((3, 1), np.uint8)), cv2.MORPH_CLOSE, np.ones((1, gap), np.uint8))
    for outline in cv2.findContours(level_runs(runs, long), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        if cv2.contourArea(outline, oriented=True) <= 0:  # not a hole
            x, y, width, _ = cv2.boundingRect(outline)
            xs, ys = np.arange(x, x + width), np.full(width, y, np.int32)
            np.maximum.at(ys, outline[:, 0, 0] - x, outline[:, 0, 1] - 1)
            if (floor := _fitted(xs, ys)) is not None:
                yield xs, floor


def _fitted(xs: Array, ys: Array) -> Array | None:
    """Characters that cross the line must not bend it. A long one may curve, as on a photographed page."""
    if len(xs) < 120:
        level = np.sort(ys)[len(ys) // 2]
        return np.array([0.0, level]) if np.mean(np.abs(ys - level) <= 1) > 0.6 else None
    xs, ys = xs[::4], ys[::4]
    errors, powers = np.zeros(len(xs)), np.vander(xs / 1000, 3 if len(xs) > 100 else 2)
    for _ in range(3):
        kept = errors <= max(np.sort(errors)[len(xs) * 7 // 10], 1)
        floor = np.linalg.solve((rows := powers[kept]).T @ rows, rows.T @ ys[kept])  # `polyfit` is five times slower
        errors = np.abs(ys - powers @ floor)
    floor /= 1000.0 ** np.arange(len(floor))[::-1]
    return floor if np.mean(errors < 1.5) > 0.5 else None


def straightened(image: Array, xs: Array, floor: Array, rises: Array) -> Array:
    """Row i runs `rises[i]` above the floor, and columns are square to it. Both go up in steps of one."""
    if len(floor) == 2 and not floor[0]:  # most are short, and so level: a plain copy is five times as fast
        level = round(floor[1])
        return window(image, xs[0], level - rises[-1], xs[-1] + 1, level - rises[0] + 1)[::-1].copy()
    ys, up = np.polyval(floor, xs).astype(np.float32), rises.astype(np.float32)[:, None]
    slope = (ys[-1] - ys[0]) / np.float32(len(xs))
    return cv2.remap(image, xs.astype(np.float32) + slope * up, ys - up, cv2.INTER_NEAREST)
