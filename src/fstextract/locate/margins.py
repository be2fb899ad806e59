"""A field may be written up or down a margin, or upside down, when the page has no other room."""

from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Box
from fstextract.decode import PageReading, Place, Region, Target, read_place
from fstextract.layout.entries import Entry
from fstextract.layout.graph import PageGraph
from fstextract.layout.lines import Line
from fstextract.locate import Locator
from fstextract.verify.claim import Claim


@dataclass(frozen=True, eq=False)
class TurnedRegion(Region):
    turns: int

    @classmethod
    def of(cls, layout: PageGraph, entry: Entry, turns: int) -> "TurnedRegion":
        xs, ys, (height, width) = entry.xs, entry.ys, layout.ink.shape
        for _ in range(turns):
            xs, ys, height, width = ys, width - 1 - xs, width, height
        return cls(np.rot90(layout.ink_of(Line.of(entry.xs, entry.ys)), turns), Line.of(xs, ys), turns)

    def on_page(self, box: Box) -> tuple[Box, ...]:
        (height, width), (left, top, right, bottom) = self.ink.shape, box
        for _ in range(self.turns):
            left, top, right, bottom, height, width = height - bottom, left, height - top, right, width, height
        return ((left, top, right, bottom),)


@dataclass(frozen=True)
class Margins:
    """Adds such fields to those that another locator finds."""

    locator: Locator
    target: Target

    def find(self, page: PageReading) -> list[Claim]:
        claims = self.locator.find(page)
        places = [Place(_legible_way(page, entry)) for entry in page.layout.entries if entry.turns]
        return claims + [claim for place in places for claim in read_place(page, place, self.target)]


def _legible_way(page: PageReading, entry: Entry) -> Region:
    """A few digits say little of which way up they are, until they are read."""
    ways = [TurnedRegion.of(page.layout, entry, turns) for turns in (entry.turns, (entry.turns + 2) % 4)]
    return min(ways, key=lambda region: page.overview(region).lattice.free_reading.cost)
