"""Writing that is partly crossed out: what is left of it may be the correction."""

import numpy as np

from fstextract.core.images import Box
from fstextract.recognise.region import Region
from fstextract.segment.lines import Line

SURELY_STRUCK, STRUCK = 0.85, 0.5  # the page network's chances, for some of its ink and for the rest
REACH = 1.2  # sizes: the network marks only the middle of a struck word


class Uncrossed(Region):
    def __init__(self, whole: Region, line: Line) -> None:
        left, _, right, _ = line.box
        super().__init__(np.zeros_like(whole.ink), line)
        self.ink[:, max(left - 1, 0) : right + 1] = whole.ink[:, max(left - 1, 0) : right + 1]
        self._whole = whole

    def on_page(self, box: Box) -> tuple[Box, ...]:
        return self._whole.on_page(box)


def uncrossed(region: Region) -> Uncrossed | None:
    """The larger part beside what is struck. None if nothing is, or all."""
    line, chances = region.line, region.struck
    if chances.max(initial=0) < SURELY_STRUCK:
        return None
    xs, reach = line.xs[chances > STRUCK], REACH * line.track.size
    start, end = line.widest_gap(xs.min() - reach, xs.min())[0], line.widest_gap(xs.max(), xs.max() + reach)[0]
    parts = filter(None, (line.part(-np.inf, start), line.part(end, np.inf)))
    kept = max(parts, key=lambda part: len(part.xs), default=None)
    return Uncrossed(region, kept) if kept else None
