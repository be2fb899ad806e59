"""The end of one line and the start of the next, set side by side so that they read as one."""

import cv2
import numpy as np

from fstextract.core.images import Box, Ink, enclose
from fstextract.recognise.region import Region
from fstextract.segment.lines import Line, as_one
from fstextract.segment.strip import Track, window

GAP, MARGIN = 0.6, 2.0  # writing sizes
_FRINGE = np.ones((5, 5), np.uint8)  # the pale edge of a stroke, which is not among a line's pixels


class JoinedRegion(Region):
    def __init__(self, ink: Ink, line: Line, parts: tuple[tuple[Box, tuple[int, int]], ...]) -> None:
        """`parts` have each one's box here, and the x and y to add to reach the page."""
        super().__init__(ink, line)
        self.parts = parts

    @property
    def joint(self) -> float:
        """The x between the two."""
        return (self.parts[0][0][2] + self.parts[1][0][0]) / 2

    def on_page(self, box: Box) -> tuple[Box, ...]:
        inside = [(part, shift) for part, shift in self.parts if box[0] < part[2] and part[0] < box[2]]
        if len(inside) < 2:
            x, y = self.parts[box[0] > self.joint][1]
            return ((box[0] + x, box[1] + y, box[2] + x, box[3] + y),)
        return tuple(
            (max(box[0], left) + x, max(box[1], top) + y, min(box[2], right) + x, min(box[3], bottom) + y)
            for (left, top, right, bottom), (x, y) in inside
        )


def join(ink: Ink, first: Line, second: Line) -> JoinedRegion:
    size = (first.track.size + second.track.size) / 2
    margin, joint = round(MARGIN * size), first.box[2] - first.box[0] + round(GAP * size)
    # Each part's corner on the page that lands on the origin here. The tracks meet at one height.
    origin = first.box[0] - margin, first.box[1] - margin - (second.box[3] - second.box[1])
    drop = round(float(second.track.centre[0] - first.track.centre[-1]))
    shifts = origin, (second.box[0] - margin - joint, origin[1] + drop)
    lines = [_moved(line, *shift) for line, shift in zip((first, second), shifts, strict=True)]
    _, _, right, bottom = enclose(line.box for line in lines)
    joined = np.zeros((bottom + margin, right + margin), np.uint8)
    for line, (x, y) in zip(lines, shifts, strict=True):
        own = np.zeros_like(joined)
        own[line.ys, line.xs] = 1
        joined |= window(ink, x, y, x + joined.shape[1], y + joined.shape[0]) * cv2.dilate(own, _FRINGE)
    parts = tuple((line.box, shift) for line, shift in zip(lines, shifts, strict=True))
    return JoinedRegion(joined, as_one(lines[0], lines[1], size), parts)


def _moved(line: Line, x: int, y: int) -> Line:
    track = Track(line.track.left - x, line.track.centre - y, line.track.size)
    return Line(track, line.xs - x, line.ys - y, line.components - np.array([x, y, x, y]))
