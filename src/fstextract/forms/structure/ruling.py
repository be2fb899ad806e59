"""The straight lines of a form: rules, which are level, and walls, which are upright."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.layout.ink import faintest_stroke

# In sizes of the page's print.
SHORTEST_RULE, SHORTEST_WALL = 2.6, 1.7
LONG_RULE = 5.0  # is one even where writing stands on it
DOT_GAP = 0.55  # a dotted line is a rule
THICKEST = 0.7
SHADED_SIDE = 1.3  # of a square that no stroke or word fills
SHADE_GRAIN = 1.3  # how much darker than its palest parts a tint may be
WORKING_SIZE = 8  # pixels: larger print is reduced to about this


@dataclass(frozen=True)
class Segments:
    """Each is a row: where it starts and ends along its direction, and where it lies across it at those two ends."""

    rows: Array = field(default_factory=lambda: np.zeros((0, 4)))

    def at(self, along: float) -> Array:
        """Where each lies across its direction."""
        start, end, first, last = self.rows.T
        return first + (last - first) * ((along - start) / (end - start)).clip(0, 1)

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


def find_ruling(drawn: Ink, cleaned: Ink, text: Sequence[Box], spelt: Sequence[Box], size: float) -> Ruling:
    """`drawn` is the page before `cleaned` lost its rules; `text` has its words' boxes, `spelt` those of letters."""
    step = max(round(size / WORKING_SIZE), 1)
    level, size = faintest_stroke(drawn), size / step
    shading = _shading(drawn[::step, ::step], size)
    marks, erased = (
        cv2.subtract(_reduced(each, step), shading) > level for each in (drawn, cv2.subtract(drawn, cleaned))
    )
    outside = marks.copy()
    for left, top, right, bottom in text:
        outside[top // step : bottom // step + 1, left // step : right // step + 1] = False
    lines = (outside | erased).view(np.uint8)
    level_runs = _runs(lines, DOT_GAP * size, SHORTEST_RULE * size) | _runs(marks.view(np.uint8), 0, LONG_RULE * size)
    boxes = np.array(text).reshape(-1, 4) / step
    rules = _clear_of(boxes, _segments(level_runs, size))
    walls = _segments(_runs(cv2.transpose(lines), 0, SHORTEST_WALL * size), size)
    # A short wall among the writing passes for a 1, unless it runs from one rule to another.
    near_rule = cv2.dilate(level_runs, np.ones((3, 5), np.uint8))
    uprights = _segments(_runs(cv2.transpose(marks.view(np.uint8)), 0, SHORTEST_WALL * size), 0.7 * size)
    top, bottom, first, last = uprights.astype(int).T
    joining = uprights[(near_rule[top, first] > 0) & (near_rule[bottom - 1, last] > 0)]
    # So does a capital that fills a narrow row.
    letters = np.array(spelt).reshape(-1, 4) / step + (-size, 0, size, 0)
    joining = _clear_of(letters[:, [1, 0, 3, 2]], joining, 0.5)
    return Ruling(
        Segments(rules * step), Segments(_clear_of(boxes[:, [1, 0, 3, 2]], np.vstack([walls, joining]), 0.9) * step)
    )


def _clear_of(boxes: Array, segments: Array, most: float = 0.6) -> Array:
    """Without those that run through words for more than `most` of their length, as bold print seems to."""
    starts, ends, across = segments[:, :1], segments[:, 1:2], segments[:, 2:].mean(axis=1, keepdims=True)
    is_through = np.abs(across - boxes[:, 1::2].mean(axis=1)) < 0.42 * (boxes[:, 3] - boxes[:, 1])
    shared = (np.minimum(ends, boxes[:, 2]) - np.maximum(starts, boxes[:, 0])).clip(0) * is_through
    return segments[shared.sum(axis=1) <= most * (ends - starts)[:, 0]]


def _reduced(ink: Ink, step: int) -> Ink:
    """Hairlines keep their darkness."""
    return cv2.dilate(ink, np.ones((step, step), np.uint8), anchor=(0, 0))[::step, ::step]


def _shading(ink: Ink, size: float) -> Ink:
    """The tint of a shaded cell or heading, in which every gap between letters would pass for a wall."""
    side = round(SHADED_SIDE * size) | 1
    tint = cv2.morphologyEx(cv2.blur(ink, (3, 3)), cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    return cv2.convertScaleAbs(cv2.dilate(tint, np.ones((3, 3), np.uint8)), alpha=SHADE_GRAIN)


def _runs(marks: Array, gap: float, length: float) -> Array:
    """Level runs, allowing for gaps and a slight slope."""
    marks = cv2.dilate(marks, np.ones((2, 1), np.uint8))
    marks = cv2.morphologyEx(marks, cv2.MORPH_CLOSE, np.ones((1, round(gap) | 1), np.uint8))
    return cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones((1, round(length) | 1), np.uint8), borderValue=0)


def _segments(runs: Array, size: float) -> Array:
    rows = []
    for contour in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(contour)
        if cv2.contourArea(contour) < THICKEST * size * width:
            xs, ys = contour[:, 0].T
            first, last = (ys[xs == x].mean() if height > 4 else top + height // 2 for x in (left, left + width - 1))
            rows.append((left, left + width, first, last))
    return np.array(rows, float).reshape(-1, 4)
