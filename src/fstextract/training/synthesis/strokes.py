"""Digits and signs drawn from pen paths, for the forms that the glyph sets lack.

A path is a list of x,y points in tenths of a digit's height, y downwards; `|` lifts the pen or turns a corner.
"""

from functools import cache
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

PATHS: dict[str, list[str]] = {
    "0": [
        "3,0 .6,2 0,6 2,10 5,8 6,4 4.5,.3 2.5,.5",
        "4,0 1,2 0,6.5 2.5,10 5.5,7 6,3 4.8,1",
        "2,1.5 .3,4 .3,8 3,10 5.8,7 5.5,2 3,0 1,1.5",
        "3.5,0 .5,3 .3,8 3,10 6,6 5,1 3,.5 3,2 6.5,1.5",
    ],
    "1": [
        "0,5 2,2.8 4,0|4,0 3.9,5 3.8,10",
        "0,8.5 2.5,4.5 4.5,0|4.5,0 4.7,5 5.2,10",
        "0,3 1.5,1.8 2.8,0|2.8,0 2.7,5 2.6,10",
        "0,6 2.6,4 4.6,0|4.6,0 4,5 4,10",
        "1,2.5 2,1.4 3,0|3,0 3,5 3,10|0,10 3,10 6,9.8",
        "0,6.5 2,3.5 3.5,0|3.5,0 3.8,6 4.2,9.5 5.3,9.8",
        "1,0 .8,5 .6,10",
    ],
    "2": [
        "0,2.5 2,0 5,1 4.5,5 0,10|0,10 3,9.6 6.5,9.8",
        "1,2 3.5,0 5.3,2.5 3.5,7.5 1,10 0,8.7 1.8,7.8 4,9.3 6.8,9.6",
        "2,3.5 1,1.8 3,0 5,1.8 3,6.5 0,10|0,10 2,8.8 4.3,10 6.5,8.8",
        ".5,1 3,0 4.5,1.3 2,5.5 .3,9 2,10 6.5,9",
    ],
    "3": [
        ".5,1.3 3,0 5,1.8 2,4.6|2,4.6 5.3,6 4.8,9 2,10 0,8.8",
        ".5,.2 3,.1 5.5,0|5.5,0 3.8,2 2,4.2|2,4.2 5.2,5.5 4.8,9 2,10 0,9",
        "1,.6 4,0 4.6,1.6 1.8,4.3 4.5,5.8 4.5,8.3 0,10",
        "1.2,1 3.5,0 4.8,2 2.5,4.3|2.5,4.3 5.2,5.8 4,9.3 1,10 .3,8.3",
    ],
    "4": [
        "3,0 1.5,3.3 0,6.5|0,6.5 3,6.5 6.5,6.3|4.5,3.5 4.3,7 4.1,10",
        "4.5,0 2.3,3.3 0,6.8|0,6.8 3,6.8 6.5,6.6|4.5,0 4.5,5 4.5,10",
        "1,0 .3,3.5 1,5.5 5,4.8|5.3,0 5,5 4.7,10",
        "3.5,0 1.5,3.3 0,6|0,6 2.3,6.2 4.8,5.3|4.8,5.3 4,7.5 3.4,10",
        "2.5,0 .6,4.5 .3,7 2.5,6.8 5,4.5|5,4 4.5,7 4.6,10",
        "4,0 1.5,4 0,7.3 2.5,7.3 6.5,6.8|4.3,5.3 4,8 3.8,10.5",
    ],
    "5": [
        "1.3,0 1,2 .6,4.4|.6,4.4 3.5,4 5.4,6.5 3.8,9.5 0,9.2|1.3,0 3.5,0 6,0",
        "6,0 3.5,.3 1.5,1 1.5,3.5 4.3,5.8 4,9 0,10",
        "1.6,.8 1.3,2.5 1,4.5 4,5.3 4.3,8.3 2,10 0,9.3|2.5,.8 5,.2 7.5,-.3",
        "1.5,0 1.3,3 3.8,6 3.6,9 .2,9.8|1.3,1.2 4,.5 7,0",
    ],
    "6": [
        "4.5,0 1.5,2.5 0,7 2,10 5,8.5 4.8,5.5 2,5.8 .4,8",
        "4,0 1.3,3.5 .2,8 2.3,10 5,8 4.3,6 2.5,7 2.3,9.5",
        "5.3,1 3.5,0 .8,3 .2,8 2.5,10 5.3,8 4.5,5.2 1,6.3",
    ],
    "7": [
        "0,.3 2.5,.2 5.3,0|5.3,0 3.8,5 2.3,10|1,5.3 3.8,5.1 6.5,4.9",
        "0,2 .2,1 .3,.2|.3,.2 2.8,.4 5.3,0|5.3,0 4,5 3,10|1.3,5.5 4,5.3 7,5",
        "0,.8 2.5,0 4.3,.6 4,5 3.2,10|.8,6 3.8,5.3 6.8,4.8",
        "0,.2 3,.2 6,0|6,0 3.8,5 2,10",
        "0,.5 2.3,.8 4.8,0|4.8,0 3.6,5 2.5,10|2.5,10 1.8,7.5 1.3,6 3.5,5.3 6.8,5",
    ],
    "8": [
        "5,1.3 3,0 .8,1.8 3,4.8 5.2,7.8 2.8,10 .3,8 3,4.8 5.2,1.5",
        "4.3,.3 2,.3 1.3,2.5 3.8,6.5 3.3,9.5 .8,9.8 .6,7.3 3.5,3.8 6.3,1",
        "3,4.5 1,2.5 3,0 5,2 3,4.5|3,4.5 .3,7.3 2.8,10 5.5,7.5 3,4.5",
    ],
    "9": [
        "5,1 2.8,0 .3,2.3 1.5,4.8 4,3.8 5.2,1|5.2,1 5.2,6 4,9.5 1.8,10 0,8.5",
        "5,.8 2.8,0 .2,2.5 1.5,4.8 5,2|5.2,.8 4.7,5.5 4.2,10",
        "5,.3 2.3,.3 .8,2.5 2.3,3.8 4.8,2.3|4.8,2.3 5,6.5 3.3,9.5 0,9.8",
        "4.5,3.8 1.5,4.5 .3,2.3 2.8,0 5.2,2 4.8,6.5 2.8,10 .3,9.3",
        "4.8,0 1.8,1 1,3.3 2.8,3.6 4.8,1.8|4.8,1.8 4.5,7 2.8,10 .8,9.7 .6,8.3",
    ],
    ".": ["0,9.6 .2,9.8 .4,9.7", "0,9.3 .3,9.6 .6,9.9", "0,8.6 .2,8.7 .3,8.9"],
    ",": ["1.2,9 .9,10.5 0,12", ".6,9 1,10 0,11.5"],
    "-": ["0,5.5 2,5.4 4,5.3", "0,6 1.2,6 2.4,5.9", "0,7.5 2,7.4 3.6,7.3"],
    "_": ["0,10.5 3,10.5 6,10.4"],
    "/": ["4.5,-1 2.2,5 0,11", "3,-2 1.6,5 0,12", "6,-.5 3,5 0,10.5"],
    ":": ["0,4 .2,4.2 .3,4.1|0,9 .2,9.2 .3,9.1"],
    ";": [".8,4 1,4.2 1.1,4.1|1.2,9 .9,10.5 0,12"],
    "'": [".8,-1 .6,.5 0,2"],
    '"': [".6,-1 .4,.5 0,2|2.2,-1 2,.5 1.6,2"],
    "(": ["2.6,-1 .3,3 .3,7.5 2.4,11"],
    ")": [".2,-1 2.3,3 2.3,7.5 0,11"],
    "+": ["0,5.5 3,5.4 6,5.3|3,2.3 3,5.4 2.9,8.5"],
    "=": ["0,4.2 2.5,4.1 5,4|0,7 2.5,6.9 5,6.8"],
    "#": ["2.8,1 2,5.5 1.3,10|5.6,1 4.8,5.5 4,10|0,4 3.5,3.9 7,3.8|0,7 3.3,6.9 6.6,6.8"],
    "*": ["0,2 2.3,4 4.6,6|4.6,2 2.3,4 0,6|2.3,1 2.3,4 2.3,7"],
    "%": ["6.5,0 3.5,5 .5,10|1.3,.3 0,1.8 1.3,3.3 2.5,1.8 1.3,.3|5.7,6.7 4.5,8.2 5.7,9.7 7,8.2 5.7,6.7"],
    "°": ["1.3,0 0,1.4 1.3,2.8 2.6,1.4 1.3,0"],
    "€": ["7,1 4.5,0 1.8,3 1.8,7.3 4.3,10 7,9|0,4 2.5,4 5.3,3.9|0,6.2 2.5,6.2 5,6.1"],
    "$": ["5.3,1.5 3,.5 .6,2.3 3,5 5.3,7.5 3,9.5 .2,8.5|3.2,-1.3 3,5 2.8,11.3"],
    "£": ["6,1.5 4.3,0 2.4,2 2.3,7 .3,10|.3,10 3,9.5 6.5,10|.3,5.2 2.5,5.1 4.8,5"],
    "₹": ["0,0 3,0 6,0|0,2.5 3,2.5 6,2.5|1.5,0 4,1.5 3.5,4.3 .5,5.3|.5,5.3 2.6,7.6 5,10"],
}

_SUBPIXEL_BITS = 4


class Pen:
    """One writer's habits: a form for each character, and small personal changes to it."""

    def __init__(self, rng: Random, sloppiness: float = 1.0) -> None:
        self._rng = rng
        self._noise = np.random.default_rng(rng.getrandbits(32))
        self._sloppiness = sloppiness
        self._forms: dict[str, list[Array]] = {}

    def draw(self, character: str, size: float, width: float) -> tuple[Ink, float]:
        """The glyph, and the y of its top relative to the top of a digit."""
        if character not in self._forms:
            self._forms[character] = self._shaken(_parse(self._rng.choice(PATHS[character])), 0.3)
        strokes = [_spline(len(points)) @ points * size / 10 for points in self._shaken(self._forms[character], 0.2)]
        corner = np.min([stroke.min(axis=0) for stroke in strokes], axis=0) - width
        extent = np.max([stroke.max(axis=0) for stroke in strokes], axis=0) + width - corner
        # Drawn at three times the size, since OpenCV only has whole-pixel pens.
        columns, rows = np.ceil(extent).astype(int) + 1
        canvas = np.zeros((3 * rows, 3 * columns), np.uint8)
        paths = [((stroke - corner) * 3 * 2**_SUBPIXEL_BITS).astype(np.int32) for stroke in strokes]
        cv2.polylines(canvas, paths, False, 255, max(round(3 * width) - 1, 1), cv2.LINE_8, _SUBPIXEL_BITS)
        return cv2.resize(canvas, (columns, rows), interpolation=cv2.INTER_AREA), float(corner[1])

    def _shaken(self, strokes: list[Array], amount: float) -> list[Array]:
        """Bend the glyph smoothly, so that strokes which met still meet, then add a little tremor."""
        amount *= self._sloppiness
        waves, phases = self._noise.normal(0, 0.35, (2, 2)), self._noise.uniform(0, 7, 2)
        return [
            points
            + 2 * amount * np.sin(points @ waves + phases)
            + self._noise.normal(0, amount * min(np.ptp(points) / 12, 0.6), points.shape)
            for points in strokes
        ]


@cache
def _parse(path: str) -> list[Array]:
    return [np.array([point.split(",") for point in stroke.split()], float) for stroke in path.split("|")]


@cache
def _spline(points: int) -> Array:
    """The matrix that turns control points into samples of the smooth curve through them."""
    from scipy.interpolate import CubicSpline

    return CubicSpline(np.arange(points), np.eye(points), bc_type="natural")(np.linspace(0, points - 1, 6 * points))
