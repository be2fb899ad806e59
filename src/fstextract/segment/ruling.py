"""The straight lines of a page: rules, which are level, and walls, which are upright."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.segment.channels import Shape
from fstextract.segment.maps import Maps

POSSIBLE = 80  # of 255: a long run of that much is a line
SHORTEST_RULE, SHORTEST_WALL = 2.0, 1.4  # in sizes of the page's small writing


@dataclass(frozen=True)
class Segments:
    """Each is a row: where it starts and ends along its direction, and where it lies across it at those two ends."""

    rows: Array = field(default_factory=lambda: np.zeros((0, 4)))

    def across(self, along: Array) -> Array:
        """By point and segment, where it lies across its direction. NaN where it doesn't pass."""
        start, end, first, last = self.rows.T
        shares = (along[:, None] - start) / (end - start)
        return np.where((shares >= 0) & (shares <= 1), first + (last - first) * shares, np.nan)

    def crossing(self, along: float, low: float, high: float) -> Array:
        """The numbers of those that pass `along` between `low` and `high`, in that order."""
        return np.array([number for _, number in self._crossings(along, low, high)], int)

    def places(self, along: float, low: float, high: float) -> list[float]:
        return [across for across, _ in self._crossings(along, low, high)]

    def _crossings(self, along: float, low: float, high: float) -> list[tuple[float, int]]:
        # A page asks thousands of times, about too few segments for numpy to pay.
        along = float(along)
        return sorted(
            (across, number)
            for number, (start, end, first, last) in self._listed
            if start <= along <= end
            and low < (across := first + (last - first) * ((along - start) / (end - start))) < high
        )

    @cached_property
    def _listed(self) -> list[tuple[int, list[float]]]:
        return list(enumerate(self.rows.tolist()))


@dataclass(frozen=True)
class Ruling:
    rules: Segments = field(default_factory=Segments)  # along is x
    walls: Segments = field(default_factory=Segments)  # along is y


def find_ruling(maps: Maps, scale: float, size: float) -> Ruling:
    """`scale` is from the network's input to the page's ink, in which `size` is measured."""
    return ruling_in(maps.shapes[Shape.RULE], maps.shapes[Shape.WALL], 2 * scale, size)


def ruling_in(rules: Array, walls: Array, scale: float, size: float) -> Ruling:
    level = _segments(rules, scale, SHORTEST_RULE * size)
    return Ruling(level, _segments(cv2.transpose(walls), scale, SHORTEST_WALL * size))


def _segments(plane: Array, scale: float, shortest: float) -> Segments:
    rows = []
    for contour in cv2.findContours((plane > POSSIBLE).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        left, _, width, _ = cv2.boundingRect(contour)
        if width * scale > max(shortest, 2 * scale):
            xs, ys = contour[:, 0].T
            rows.append((left, left + width, *np.polyval(np.polyfit(xs, ys + 0.5, 1), (left, left + width))))
    return Segments(np.array(rows, float).reshape(-1, 4) * scale)
