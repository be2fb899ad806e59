"""A field may be written up or down a margin, or upside down, when the page has no other room."""

from collections.abc import Iterator

import numpy as np

from fstextract.core.images import Box
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.entries import Entry
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line


class TurnedRegion(Region):
    def __init__(self, layout: PageGraph, entry: Entry, turns: int) -> None:
        xs, ys, (height, width), self._turns = entry.xs, entry.ys, layout.ink.shape, turns
        for _ in range(turns):
            xs, ys, height, width = ys, width - 1 - xs, width, height
        super().__init__(np.rot90(layout.ink_of(Line.of(entry.xs, entry.ys)), turns), Line.of(xs, ys))

    def on_page(self, box: Box) -> tuple[Box, ...]:
        (height, width), (left, top, right, bottom) = self.ink.shape, box
        for _ in range(self._turns):
            left, top, right, bottom, height, width = height - bottom, left, height - top, right, width, height
        return ((left, top, right, bottom),)


def turned_regions(page: PageReading) -> Iterator[Region]:
    """A few digits say little of which way up they are, until they are read."""
    for entry in (each for each in page.layout.entries if each.turns):
        ways = [TurnedRegion(page.layout, entry, turns) for turns in (entry.turns, (entry.turns + 2) % 4)]
        yield min(ways, key=lambda region: page.first_pass(region).lattice.best_path.cost)
