"""Some ink that can be read as one line."""

from dataclasses import dataclass

from fstextract.core.images import Box, Ink
from fstextract.layout.lines import Line


@dataclass(frozen=True, eq=False)
class Region:
    """A line of the page, a comb, or any part of either. `ink` may have its neighbours masked out.

    A kind of region that moves its ink, to turn it or to join two lines, says in `on_page` where it came from.
    """

    ink: Ink
    line: Line  # in the coordinates of `ink`

    def on_page(self, box: Box) -> tuple[Box, ...]:
        """Where a box of this region lies on the layout's ink."""
        return (box,)
