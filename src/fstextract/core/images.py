"""Names for the arrays and boxes that stages pass to each other."""

import mmap
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Grey = NDArray[np.uint8]  # as scanned: 0 is black, 255 is white
Ink = NDArray[np.uint8]  # paper removed: 0 is paper, 255 is the darkest ink
Box = tuple[int, int, int, int]  # left, top, right, bottom; right and bottom lie outside

SAME_INK = 0.5  # the overlap from which two boxes hold the same writing


def blank_like(ink: Ink) -> Ink:
    """It takes memory only in the rows that are written to. Each answer of a form keeps one, with its own ink alone."""
    return np.frombuffer(mmap.mmap(-1, ink.size, access=mmap.ACCESS_COPY), np.uint8).reshape(ink.shape)


def enclose(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def overlap(a: Box, b: Box) -> float:
    """The share of the smaller box that lies in the other."""
    width = min(a[2], b[2]) - max(a[0], b[0])
    height = min(a[3], b[3]) - max(a[1], b[1])
    smaller = min((a[2] - a[0]) * (a[3] - a[1]), (b[2] - b[0]) * (b[3] - b[1]))
    return max(width, 0) * max(height, 0) / max(smaller, 1)
