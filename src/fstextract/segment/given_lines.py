"""Lines that another program or a person outlined, in the place of those that we found."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.core.reading_order import in_reading_order
from fstextract.segment.combs import CombLine
from fstextract.segment.components import Components, find_components
from fstextract.segment.graph import PageGraph
from fstextract.segment.ink import binarise
from fstextract.segment.lines import GUIDING, Line
from fstextract.segment.strip import follow

# Shares of a component's ink that lie in an outline.
ALL_ITS_OWN = 0.7  # the outline is merely tight, and the rest belongs to it too
A_NEIGHBOURS = 0.2  # a tail from another line
FEWEST_PIXELS = 8


def with_given_lines(layout: PageGraph, outlines: Sequence[Array]) -> PageGraph:
    """`outlines` are rings of x and y on the scan. A comb inside one is still read cell by cell."""
    to_ink = cv2.invertAffineTransform(layout.to_scan)
    rings = [(outline @ to_ink[:, :2].T + to_ink[:, 2]).round().astype(np.int32) for outline in outlines]
    combs = [line for line in layout.lines if isinstance(line, CombLine)]
    strokes = binarise(layout.ink)
    for comb in combs:
        strokes[comb.ys, comb.xs] = 0
    components = find_components(strokes)
    kept = [comb for comb in combs if any(_inside(ring, comb.xs, comb.ys).mean() > 0.5 for ring in rings)]
    lines = [line for ring in rings if (line := _line_in(ring, components))]
    return replace(layout, lines=in_reading_order([*lines, *kept], Line.placing))


def _line_in(ring: Array, components: Components) -> Line | None:
    boxes = components.boxes
    near = np.flatnonzero(
        (boxes[:, :2] <= ring.max(axis=0)).all(axis=1) & (boxes[:, 2:] > ring.min(axis=0)).all(axis=1)
    )
    if not len(near):
        return None
    xs, ys = components.pixels(near.tolist())
    owners = np.repeat(np.arange(len(near)), areas := np.diff(components.starts)[near])
    inside = _inside(ring, xs, ys)
    shares = np.bincount(owners, inside) / areas
    if not (own := shares > A_NEIGHBOURS).any():
        return None
    taken = (shares >= ALL_ITS_OWN)[owners] | (inside & own[owners])
    heights = components.heights[near]
    solid = taken & (heights > GUIDING * heights[own].max())[owners]
    if solid.sum() < FEWEST_PIXELS:
        return None
    return Line(follow(xs[solid], ys[solid]).reaching(xs[taken], ys[taken]), xs[taken], ys[taken], boxes[near[own]])


def _inside(ring: Array, xs: Array, ys: Array) -> Array:
    left, top = int(xs.min()), int(ys.min())
    mask = np.zeros((np.ptp(ys) + 1, np.ptp(xs) + 1), np.uint8)
    cv2.fillPoly(mask, [ring], 1, offset=(-left, -top))
    return mask[ys - top, xs - left].view(bool)
