"""A line of writing: the pixels that are its own, and where it runs."""

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.segment.components import find_components
from fstextract.segment.strip import Track, follow

ROW_REACH, SAME_ROW = 0.7, 0.6  # sizes: in the reading order, and in one crop or cell
GUIDING = 0.3  # of the tallest component: lower ones say nothing of where the line runs


@dataclass(frozen=True)
class Line:
    track: Track
    xs: Array  # the pixels of its ink
    ys: Array
    components: Array  # their boxes

    @classmethod
    def of(cls, xs: Array, ys: Array) -> "Line":
        left, top = int(xs.min()), int(ys.min())
        marks = np.zeros((np.ptp(ys) + 1, np.ptp(xs) + 1), np.uint8)
        marks[ys - top, xs - left] = 1
        parts = find_components(marks)
        if not len(parts):
            return cls(follow(xs, ys), xs, ys, parts.boxes)
        across, down = parts.pixels(np.flatnonzero(parts.heights > GUIDING * np.percentile(parts.heights, 90)).tolist())
        return cls(follow(across + left, down + top).reaching(xs, ys), xs, ys, parts.boxes + np.array([left, top] * 2))

    @cached_property
    def box(self) -> Box:
        return int(self.xs.min()), int(self.ys.min()), int(self.xs.max()) + 1, int(self.ys.max()) + 1

    def placing(self) -> tuple[float, float, float]:
        """For the reading order."""
        return self.track.left, float(self.track.centre.mean()), ROW_REACH * self.track.size

    def part(self, left: float, right: float) -> "Line | None":
        """The ink between two x, with a centre and a size of its own."""
        inside = (self.xs >= left) & (self.xs < right)
        if inside.sum() < 8:
            return None
        xs, ys, boxes = self.xs[inside], self.ys[inside], self.components
        # Keep the band of rows with the most ink: the rest is rules, accents and other lines' tails.
        rows = self.offsets[inside].astype(int)
        rows -= rows.min()
        bands = np.cumsum(np.convolve(np.bincount(rows), [1, 1]) == 0)[rows]
        main = bands == np.bincount(bands).argmax()
        xs, ys = xs[main], ys[main]
        return Line(follow(xs, ys), xs, ys, boxes[(boxes[:, 2] > left) & (boxes[:, 0] < right)])

    def widest_gap(self, left: float, right: float) -> tuple[float, float]:
        """The middle and the width of the widest stretch without ink between two x."""
        (starts, ends), left, right = self._gaps, float(left), float(right)
        middle, widest = (left + right) / 2, 1.0
        for gap in range(bisect(ends, left), bisect(starts, right)):
            start = max(starts[gap], left)
            if (width := min(ends[gap], right) - start) > widest:
                middle, widest = start + width / 2, width
        return middle, widest - 1

    @cached_property
    def offsets(self) -> Array:
        """How far under the track each pixel is."""
        return self.ys - self.track.y_at(self.xs)

    @cached_property
    def _gaps(self) -> tuple[list[float], list[float]]:
        """The inked columns before and after each blank in the line's body. Tails and dotted rules would hide them."""
        in_body = np.abs(self.offsets) < 0.42 * self.track.size
        inked = np.concatenate([[-np.inf], np.flatnonzero(np.bincount(self.xs[in_body])), [np.inf]])
        blanks = np.flatnonzero(np.diff(inked) > 1)
        return inked[blanks].tolist(), inked[blanks + 1].tolist()


def ink_in(line: Line) -> float:
    """In squares of its own size."""
    return len(line.xs) / line.track.size**2


def as_one(first: Line, second: Line, size: float) -> Line:
    centre = np.append(first.track.y_at(np.arange(first.track.left, second.track.left)), second.track.centre)
    xs, ys = np.append(first.xs, second.xs), np.append(first.ys, second.ys)
    return Line(Track(first.track.left, centre, size), xs, ys, np.vstack([first.components, second.components]))
