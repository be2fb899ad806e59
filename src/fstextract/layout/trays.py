"""Find combs whose cells are separate trays: a short floor with a tick at each end, and no roof."""

from bisect import bisect, bisect_left
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from fstextract.core.images import Array, Ink, overlap
from fstextract.layout.combs import LEAST_CELLS, Comb, Group
from fstextract.layout.ink import faintest_stroke
from fstextract.layout.rules import level_runs
from fstextract.layout.strip import window

WIDTHS = (18, 90)  # pixels
THICKEST = 5  # pixels
ALIKE, WIDEST_GAP = 0.12, 1.2  # of a tray's width
TICK_HEIGHTS = (0.1, 0.6)  # likewise


def find_trays(ink: Ink, height: float, known: Sequence[Comb]) -> list[Comb]:
    """`height` is that of the page's typical writing, and `known` are the combs of other kinds."""
    marks = (ink > faintest_stroke(ink)).view(np.uint8)
    runs = level_runs(marks, max(round(0.8 * height), WIDTHS[0]))
    outlines = cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    floors = np.array([cv2.boundingRect(outline) for outline in outlines]).reshape(-1, 4)
    floors = floors[(floors[:, 2] <= WIDTHS[1]) & (floors[:, 3] <= 2 * THICKEST)]
    combs = [comb for row in _rows(floors[np.argsort(floors[:, 0])]) if (comb := _measured(ink, row))]
    return [comb for comb in combs if not any(overlap(comb.box, other.box) > 0.1 for other in known)]


def _rows(floors: Array) -> Iterator[Array]:
    """Floors of one width that follow each other at one level. They are given from left to right."""
    lefts, widths, bottoms = floors[:, 0].tolist(), floors[:, 2].tolist(), (floors[:, 1] + floors[:, 3]).tolist()
    is_free = [True] * len(floors)
    for first, width in enumerate(widths):
        row = [first]
        while is_free[last := row[-1]]:
            is_free[last], end = False, lefts[last] + widths[last]
            for each in range(bisect(lefts, end), bisect_left(lefts, end + WIDEST_GAP * width)):
                if (
                    abs(bottoms[each] - bottoms[last]) <= 2
                    and is_free[each]
                    and abs(widths[each] - width) <= ALIKE * width
                ):
                    row.append(each)
                    break
        if len(row) >= LEAST_CELLS:
            yield floors[row]


def _measured(ink: Ink, floors: Array) -> Comb | None:
    """What the trays have in common is their print."""
    width = int(np.median(floors[:, 2]))
    patches = np.array([window(ink, x, y + tall - width, x + width, y + tall) for x, y, _, tall in floors])
    common = np.percentile(patches, 30, axis=0)[::-1]  # from the floor up
    darkness = float(np.median(common[:THICKEST], axis=1).max())
    is_printed = common > 0.4 * darkness
    floor = int(np.argmin(is_printed[1:].mean(axis=1) > 0.5)) + 1
    ticks = [int(np.argmin(side[1:].any(axis=1))) + 1 for side in (is_printed[:, :3], is_printed[:, -3:])]
    is_open = is_printed[floor + 1 : max(ticks), 6:-6].mean() < 0.15 if max(ticks) > floor + 1 else False
    lowest, highest = floor + TICK_HEIGHTS[0] * width, TICK_HEIGHTS[1] * width
    if not is_open or floor > THICKEST or min(ticks) < lowest or max(ticks) > highest:
        return None
    spans, half = np.array([[-1, 1], [-1, 1]]) * floor / 2, floor / 2
    return Comb(
        tuple(
            Group(
                np.array([x + half, x + wide - half]),
                np.array([0.0, y + tall - 1]),
                spans,
                (1 - floor, 0),
                None,
                max(ticks),
                darkness,
            )
            for x, y, wide, tall in floors
        )
    )
