"""Some ink that can be read as one line."""

from functools import cached_property

import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.segment.channels import Area
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line


class Region:
    """A line of the page, a comb, or any part of either. `ink` may have its neighbours masked out.

    A kind of region that moves its ink, to turn it or to join two lines, says in `on_page` where it came from.
    """

    def __init__(self, ink: Ink, line: Line) -> None:
        self.ink, self.line = ink, line  # the second in the coordinates of the first

    def on_page(self, box: Box) -> tuple[Box, ...]:
        """Where a box of this region lies on the layout's ink."""
        return (box,)

    @property
    def struck(self) -> Array:
        """For each pixel of its line, the chance that it is crossed out. Empty if that is not known."""
        return np.zeros(0)


class PageLine(Region):
    """Its ink is cut out only if it is read."""

    def __init__(self, layout: PageGraph, line: Line) -> None:
        self._layout, self.line = layout, line

    @cached_property
    def ink(self) -> Ink:  # type: ignore[override]
        return self._layout.ink_of(self.line)

    @property
    def struck(self) -> Array:
        return self._layout.chances_of(Area.STRUCK, self.line.xs, self.line.ys)
