"""Undo a photograph's perspective and a sheet's curl, so that rows are level and columns upright."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink

MOST_SLOPE, MOST_BOW = 0.12, 0.03
LEAST_GAIN = 1.015  # in sharpness: less is chance
MOST_TRIALS = 25  # each way
COARSEST_STEP, FINEST_STEP = 0.2, 0.7  # in sizes of the writing, and in pixels
_SAMPLE = 10_000  # pixels of ink
_MESH = 16  # pixels between the points at which the warp is worked out


@dataclass(frozen=True, slots=True)
class Warp:
    """From the flat page to the page as it lies."""

    middle: Array  # x and y
    half: Array  # of the writing's width and height
    rows: Array  # pixels by which the first and the last row drop at their ends, and by which rows bow
    columns: Array  # likewise, sideways
    margin: int  # added on all sides of the flat page

    def sources(self, xs: Array, ys: Array) -> tuple[Array, Array]:
        if not self.margin:
            return xs, ys
        xs, ys = xs - self.margin, ys - self.margin
        found_xs, found_ys = xs, ys
        for _ in range(3):
            across, down = (found_xs - self.middle[0]) / self.half[0], (found_ys - self.middle[1]) / self.half[1]
            found_xs = xs + np.tensordot(self.columns, _shapes(down, across), 1)
            found_ys = ys + np.tensordot(self.rows, _shapes(across, down), 1)
        return found_xs, found_ys

    def source_box(self, box: Box) -> Box:
        xs, ys = self.sources(np.array(box)[[0, 2, 0, 2]], np.array(box)[[1, 1, 3, 3]])
        return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())


def flatten(ink: Ink, strokes: Array, size: float) -> tuple[Ink, Warp]:
    """`strokes` must not be empty."""
    places = np.flatnonzero(strokes.view(bool))
    chosen = np.random.default_rng(0).choice(places, min(len(places), _SAMPLE))  # a stride would beat with the grid
    points = np.array(np.divmod(chosen, ink.shape[1]), float)[::-1]
    middle, half = (points.max(axis=1) + points.min(axis=1)) / 2, np.ptp(points, axis=1) / 2 + 1
    across, down = (points - middle[:, None]) / half[:, None]
    rows = _sharpest(points[1], _shapes(across, down), half[0], size)
    columns = _sharpest(points[0], _shapes(down, across), half[1], size)
    warp = Warp(middle, half, rows, columns, round(max(np.abs(rows).sum(), np.abs(columns).sum())))
    if not warp.margin:
        return ink.copy(), warp
    height, width = (side + 2 * warp.margin for side in ink.shape)
    # Scaling up holds the outermost points still, so the mesh reaches a step past the page.
    mesh = np.meshgrid(*((np.arange(-1, side // _MESH + 2) + 0.5) * _MESH - 0.5 for side in (width, height)))
    page = np.s_[_MESH : _MESH + height, _MESH : _MESH + width]
    xs, ys = (cv2.resize(each.astype(np.float32), None, fx=_MESH, fy=_MESH)[page] for each in warp.sources(*mesh))
    return cv2.remap(ink, xs, ys, cv2.INTER_CUBIC), warp


def _shapes(along: Array, between: Array) -> Array:
    """How each of a warp's three numbers moves a point. Both coordinates run from -1 to 1."""
    return np.array([along * (1 - between) / 2, along * (1 + between) / 2, along**2 - 0.5])


def _sharpest(levels: Array, shapes: Array, half: float, size: float) -> Array:
    """The warp under which the ink piles up on the fewest levels."""

    def sharpness(warp: Array, width: float) -> float:
        bins = (levels - warp @ shapes) / width
        counts = np.convolve(np.bincount((bins - bins.min()).astype(int)), [1.0, 2.0, 1.0])
        return float(counts @ counts)

    tilt, first, last, bow = np.array([[1, 1, 0], [1, 0, 0], [0, 1, 0], [0, 0, MOST_BOW / MOST_SLOPE]])
    best, reach = np.zeros(3), MOST_SLOPE * half
    coarse = max(COARSEST_STEP * size, reach / MOST_TRIALS)
    for step, width in (coarse, coarse), (coarse / 2, coarse / 2), (max(coarse / 6, FINEST_STEP), max(coarse / 4, 1)):
        for direction in tilt, first, last, bow:
            trials = [best + shift * direction for shift in np.arange(-(reach // step), reach // step + 1) * step]
            found = max(trials, key=lambda warp: sharpness(warp, width))
            best = found if sharpness(found, width) > LEAST_GAIN * sharpness(best, width) else best
        reach = 3 * step
    return best
