"""A field may be written up or down a margin, when the page has no other room."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Box, Ink
from fstextract.decode import PageReading, Place, Region, Target, read_place
from fstextract.layout.components import find_components
from fstextract.layout.ink import binarise
from fstextract.layout.lines import find_lines
from fstextract.locate import Locator
from fstextract.verify.claim import Claim

# In sizes of the page's writing.
LEAST_GAP = 0.3  # between a margin's ink and the rest
WIDTHS = 0.5, 3.0
SHORTEST = 4.0
LEAST_INKED = 0.55  # of its length: the numbers of a list leave more blank between them
LEAST_CHARACTERS = 6  # sideways, any few strokes make a short number


@dataclass(frozen=True, eq=False)
class TurnedRegion(Region):
    left: int  # of its strip of the page
    runs_up: bool

    def on_page(self, box: Box) -> tuple[Box, ...]:
        (height, width), (left, top, right, bottom) = self.ink.shape, box
        if self.runs_up:
            return ((self.left + top, width - right, self.left + bottom, width - left),)
        return ((self.left + height - bottom, left, self.left + height - top, right),)


@dataclass(frozen=True)
class Margins:
    """Adds such fields to those that another locator finds."""

    locator: Locator
    target: Target

    def find(self, page: PageReading) -> list[Claim]:
        claims = self.locator.find(page)
        for left, right in _strips(page) if page.readers.method.reads_lines else ():
            ways = (self._read(page, left, right, runs_up) for runs_up in (True, False))
            claims += max(ways, key=lambda found: sum(claim.result.confidence for claim in found))
        return claims

    def _read(self, page: PageReading, left: int, right: int, runs_up: bool) -> list[Claim]:
        ink: Ink = np.ascontiguousarray(np.rot90(page.layout.ink[:, left:right], -1 if runs_up else 1))
        components = find_components(binarise(ink))
        lines = find_lines(components, components.typical_height) if components.typical_height else []
        places = (Place(TurnedRegion(ink, line, left, runs_up)) for line in lines)
        claims = (claim for place in places for claim in read_place(page, place, self.target) if not claim.dropped)
        return [claim for claim in claims if sum(map(str.isalnum, claim.result.text)) >= LEAST_CHARACTERS]


def _strips(page: PageReading) -> Iterator[tuple[int, int]]:
    """The first and last columns of writing, where they stand apart and are as narrow and dense as one line."""
    if not (lines := page.layout.lines):
        return
    size = max(lines, key=lambda line: len(line.xs)).track.size
    xs, ys = np.concatenate([line.xs for line in lines]), np.concatenate([line.ys for line in lines])
    columns = np.flatnonzero(np.bincount(xs))
    blocks = np.split(columns, np.flatnonzero(np.diff(columns) > LEAST_GAP * size) + 1)
    for block in (blocks[0], blocks[-1]) if len(blocks) > 1 else ():
        rows = np.unique(ys[(xs >= block[0]) & (xs <= block[-1])])
        is_line = WIDTHS[0] < np.ptp(block) / size < WIDTHS[1] and np.ptp(rows) > SHORTEST * size
        if is_line and len(rows) > LEAST_INKED * np.ptp(rows):
            margin = round(LEAST_GAP * size)
            yield max(int(block[0]) - margin, 0), int(block[-1]) + margin
