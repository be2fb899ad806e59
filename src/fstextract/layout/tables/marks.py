"""The writing that is left on a flat page once its rules are erased, and the lines that it falls into."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.layout.components import Components, find_components
from fstextract.layout.ink import binarise
from fstextract.layout.tables.ruling import Ruling

# In sizes of the writing.
LOWEST_CHARACTER = 0.45
CLOSEST_LINES = 0.78
BODY = 0.36  # each side of a line's middle: tails and slanted tops, which hide the gaps, lie beyond
JOINING, VOTE_SPREAD = 0.3, 0.22  # a mark this much short of two sizes joins two lines; and how far its vote reaches
LEVEL_STRAY, LEVEL_ASPECT = 8, 12  # what is left of a level rule is so long, and so many times as long as it is high
UPRIGHT_STRAY, UPRIGHT_WIDTH = 2.5, 0.4
ON_RULE = 0.8  # of a mark's pixels, which makes it a crumb of that rule
DARK_PERCENTILE = 70
PALEST = 0.3  # of the writing's darkness: what is paler shows through, or is a stain


@dataclass(frozen=True)
class Marks:
    """Some of a page's components."""

    components: Components
    members: Array
    page_size: float

    def within(self, box: Box) -> "Marks":
        left, top, right, bottom = box
        xs, ys = self.components.boxes[self.members, ::2].mean(axis=1), self.components.middle[self.members]
        return self._only((xs >= left) & (xs < right) & (ys >= top) & (ys < bottom))

    def without(self, others: "Marks") -> "Marks":
        return self._only(~np.isin(self.members, others.members))

    def _only(self, chosen: Array) -> "Marks":
        return Marks(self.components, self.members[chosen], self.page_size)

    @cached_property
    def size(self) -> float:
        chosen = np.isin(np.arange(len(self.components)), self.members)
        return self.components.typical_height_of(chosen) or self.page_size

    @cached_property
    def characters(self) -> Array:
        return self.members[self.components.heights[self.members] >= LOWEST_CHARACTER * self.size]

    @cached_property
    def lines(self) -> Array:
        """The y of each one's middle. Characters vote, and those that join two lines vote for both."""
        boxes, size = self.components.boxes[self.characters], self.size
        if not len(boxes):
            return np.zeros(0)
        heights = boxes[:, 3] - boxes[:, 1]
        counts = np.maximum(heights / size + JOINING, 1).astype(int)
        owners = np.repeat(np.arange(len(boxes)), counts)
        ranks = np.arange(len(owners)) - np.repeat(counts.cumsum() - counts, counts)
        shared = boxes[owners, 1] + (ranks + 0.5) * (heights / counts)[owners]
        ys = np.where(counts[owners] > 1, shared, self.components.middle[self.characters][owners])
        weights = (np.diff(self.components.starts)[self.characters] / counts**2)[owners]
        votes = np.bincount(ys.round().astype(int), weights, int(boxes[:, 3].max() + size))
        votes = cv2.GaussianBlur(votes[None], (0, 0), VOTE_SPREAD * size, borderType=cv2.BORDER_CONSTANT)[0]
        highest = cv2.dilate(votes[None], np.ones((1, 5), np.uint8))[0]
        is_free, lines = np.ones(len(votes), bool), []
        for y in sorted(np.flatnonzero((votes == highest) & (votes > 0)), key=lambda y: -votes[y]):
            if is_free[y]:
                is_free[max(y - round(CLOSEST_LINES * size), 0) : y + round(CLOSEST_LINES * size) + 1] = False
                lines.append(y)
        return np.sort(lines)

    @cached_property
    def inked(self) -> Array:
        """By line and x, whether a character has ink in the line's body there."""
        xs, ys = self.components.pixels(self.characters.tolist())
        numbers = nearest(self.lines, ys)
        in_body = np.abs(ys - self.lines[numbers]) < BODY * self.size
        inked = np.zeros((len(self.lines), int(self.components.boxes[:, 2].max()) + 1), bool)
        inked[numbers[in_body], xs[in_body]] = True
        return inked


def find_marks(ink: Ink, ruling: Ruling, size: float) -> Marks:
    components = find_components(binarise(ink))
    if not len(components):
        return Marks(components, np.zeros(0, int), size)
    firsts, areas = components.starts[:-1], np.diff(components.starts)
    on_rule = np.zeros_like(ink)
    for rules, axes in (ruling.level, np.s_[:]), (ruling.upright, np.s_[::-1]):
        for rule in rules:
            points = np.array([np.arange(rule.start, rule.end), rule.middles.round()], np.int32)[axes].T
            cv2.polylines(on_rule, [np.vstack([points[::8], points[-1:]])], False, 1, round(rule.thickness) + 3)
    is_crumb = np.add.reduceat(on_rule[components.ys, components.xs], firsts, dtype=int) > ON_RULE * areas
    peaks = np.maximum.reduceat(ink[components.ys, components.xs], firsts)
    is_tall = ~is_crumb & (components.heights > LOWEST_CHARACTER * size)
    is_pale = peaks < PALEST * (np.percentile(peaks[is_tall], DARK_PERCENTILE) if is_tall.any() else 0)
    is_stray = (components.widths > LEVEL_STRAY * size) & (components.widths > LEVEL_ASPECT * components.heights)
    is_stray |= (components.heights > UPRIGHT_STRAY * size) & (components.widths < UPRIGHT_WIDTH * size)
    return Marks(components, np.flatnonzero(~(is_crumb | is_pale | is_stray)), size)


def nearest(levels: Array, ys: Array) -> Array:
    """For each y, the number of the nearest of some sorted levels."""
    return np.searchsorted((levels[:-1] + levels[1:]) / 2, ys)


def runs_of(flags: Array) -> Array:
    """Where each run of true values starts, and the index past its end."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
