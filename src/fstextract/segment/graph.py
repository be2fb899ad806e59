"""What is on a page, before anything is sought in it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink, blank_like
from fstextract.segment.channels import Area
from fstextract.segment.combs import Comb
from fstextract.segment.entries import Entry
from fstextract.segment.lines import Line
from fstextract.segment.maps import Maps
from fstextract.segment.ruling import Ruling
from fstextract.segment.strip import window

NEAR = 0.3  # sizes
_FRINGE = np.ones((3, 3), np.uint8)  # the pale edge of a stroke


@dataclass(frozen=True)
class PageGraph:
    """All is in the pixels of `ink`: the page upright, level, and at a size that suits its writing."""

    ink: Ink  # handwriting and print alone
    drawn: Ink  # with rules, frames, combs and patterns too
    lines: list[Line]  # in reading order
    to_scan: Array  # the affine map from `ink` to the scan
    scan_size: tuple[float, float] = (np.inf, np.inf)
    turns: int = 0  # the quarter turns, anticlockwise, that stood the scan upright
    combs: tuple[Comb, ...] = ()  # empty ones too
    entries: tuple[Entry, ...] = ()  # what the lines are made of, and what is written another way up
    ruling: Ruling = field(default_factory=Ruling)
    size: float = 1.0  # of its usual writing
    maps: Maps | None = None

    @cached_property
    def scale(self) -> float:
        """Pixels of `ink` in one of the network's input."""
        return self.maps.scale_to(self.ink) if self.maps else 1.0

    def ink_of(self, line: Line) -> Ink:
        """The page's ink without the label that a line crosses, or the tails of its neighbours."""
        if not self.entries:
            return self.ink
        (height, width), reach, own = self.ink.shape, round(NEAR * line.track.size), blank_like(self.ink)
        left, top, right, bottom = (
            np.add(line.box, (-reach, -reach, reach, reach)).clip(0, (width, height) * 2)
        ).tolist()
        own[top:bottom, left:right] = self.own_ink(line, (left, top, right, bottom))
        return own

    def own_ink(self, line: Line, box: Box) -> Ink:
        """In a box round a line: its strokes, and the faint ink near them that is nobody else's."""
        ink, side = window(self.ink, *box), 2 * round(NEAR * line.track.size) + 1
        marks = np.zeros_like(ink)
        marks[line.ys - box[1], line.xs - box[0]] = 1
        near = cv2.dilate(marks, np.ones((side, side), np.uint8)) > cv2.dilate(
            window(self._owned, *box) & ~marks, _FRINGE
        )
        return ink * (near | cv2.dilate(marks, _FRINGE))

    @cached_property
    def _owned(self) -> Array:
        return (self._owners > 0).view(np.uint8)

    @cached_property
    def _owners(self) -> Array:
        owners = np.zeros(self.ink.shape, np.min_scalar_type(len(self.entries)))
        for number, entry in enumerate(self.entries, 1):
            owners[entry.ys, entry.xs] = number
        return owners

    def entry_number(self, xs: Array, ys: Array) -> int:
        """Of the entry that has most of these pixels, from 1."""
        return int(np.bincount(self._owners[ys, xs]).argmax())

    def print_share(self, xs: Array, ys: Array) -> float:
        """Of these pixels' ink."""
        return self.maps.print_share(xs / self.scale, ys / self.scale) if self.maps else 0.0

    def chances_of(self, area: Area, xs: Array, ys: Array) -> Array:
        return self.maps.chances_of(area, xs / self.scale, ys / self.scale) if self.maps else np.zeros(len(xs))

    def placed_at(self, left: int, top: int, width: int, height: int) -> "PageGraph":
        """This graph of a part of a scan, with boxes that refer to the whole scan."""
        return replace(self, to_scan=self.to_scan + np.array([[0, 0, left], [0, 0, top]]), scan_size=(width, height))

    def scan_box(self, box: Box) -> Box:
        left, top, right, bottom = box
        corners = np.array([[left, right, left, right], [top, top, bottom, bottom], [1, 1, 1, 1]])
        xs, ys = (self.to_scan @ corners).clip(0, np.array(self.scan_size)[:, None])
        return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())

    def upright_centre(self, box: Box) -> tuple[float, float]:
        """The middle of a box on the scan, in fractions of the page once it is upright."""
        x, y = (box[0] + box[2]) / 2 / self.scan_size[0], (box[1] + box[3]) / 2 / self.scan_size[1]
        for _ in range(self.turns):
            x, y = y, 1 - x
        return x, y
