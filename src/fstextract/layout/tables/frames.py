"""Find the tables that rules draw. One network of rules may hold several, among the other boxes of a form."""

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from fstextract.core.images import Array, Box
from fstextract.layout.tables.marks import Marks
from fstextract.layout.tables.ruling import Ruling

# Distances are in sizes of the writing.
TOUCHING = 0.5  # rules that come this close are joined
FEWEST_UPRIGHTS = 3  # ruled paper has a margin or two
INSET = 1.0  # an upright nearer the edge is the border
MOST_CROSSED = 0.35  # of the places where a band's lines meet the table's walls
LOWEST_BAND, SAME_UPRIGHT, WALL_REACH = 0.6, 0.5, 0.3
DRAWN, CROSSING_INK = 0.5, 0.3  # shares: of a rule's length, and of the place round a wall
MOST_OTHER, MOST_LACKING = 0.3, 0.7  # of a band's uprights that are not the table's, and of the table's that it lacks
_SHRINK = 4


def ruled_tables(marks: Marks, ruling: Ruling, shape: tuple[int, ...]) -> Iterator[Box]:
    for box in _networks(ruling, shape, marks.page_size):
        if len((inside := marks.within(box)).lines):
            yield from _tables_in(inside, ruling, box)


def _networks(ruling: Ruling, shape: tuple[int, ...], size: float) -> list[Box]:
    """The boxes of the networks of rules, the smallest first: one may stand inside another."""
    drawing = np.zeros([side // _SHRINK + 1 for side in shape], np.uint8)
    level = np.array([(r.start, r.middles[0], r.end, r.middles[-1]) for r in ruling.level]).reshape(-1, 4)
    upright = np.array([(r.middles[0], r.start, r.middles[-1], r.end) for r in ruling.upright]).reshape(-1, 4)
    lines = np.vstack([level, upright]).clip(0, np.tile(shape[::-1], 2) - 1).astype(np.int32)
    cv2.polylines(drawing, list(lines.reshape(-1, 2, 2) // _SHRINK), False, 1, round(TOUCHING * size / _SHRINK) + 1)
    networks = cv2.connectedComponents(drawing)[1][lines[:, 1] // _SHRINK, lines[:, 0] // _SHRINK]
    boxes = []
    for network in np.flatnonzero(np.bincount(networks[len(level) :], minlength=1) >= FEWEST_UPRIGHTS):
        xs, ys = lines[networks == network].reshape(-1, 2).T
        # Level rules overshoot the first upright, among the ends of whatever stands to the left of the table.
        sides = upright[(networks[len(level) :] == network) & (upright[:, 3] - upright[:, 1] > np.ptp(ys) / 2), ::2]
        left = min(sides.min(initial=np.inf), xs.max())
        boxes.append((int(left if left < xs.min() + size else xs.min()), int(ys.min()), int(xs.max()), int(ys.max())))
    return sorted(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))


def _tables_in(marks: Marks, ruling: Ruling, box: Box) -> Iterator[Box]:
    """Each grows from its best-ruled band, up and down, while the bands keep to its columns."""
    left, top, right, bottom = box
    size = marks.size
    levels = [
        rule.level
        for rule in ruling.level
        if top + size < rule.level < bottom - size and rule.cover(left, right) > DRAWN
    ]
    bands = [band for band in pairwise([top, *sorted(levels), bottom]) if band[1] - band[0] > LOWEST_BAND * size]
    uprights = [rule for rule in ruling.upright if left + INSET * size < rule.level < right - INSET * size]
    if not bands or not uprights:
        return
    xs = np.array([rule.level for rule in uprights])
    is_drawn = np.array([[rule.cover(*band) > DRAWN for rule in uprights] for band in bands])
    is_same = np.abs(xs[:, None] - xs) < SAME_UPRIGHT * size  # a rule may be in several pieces
    stands = is_drawn @ is_same
    reach = WALL_REACH * size
    near = (xs[:, None] + np.arange(-reach, reach)).astype(int).clip(0, marks.inked.shape[1] - 1)
    is_crossed = marks.inked[:, near].mean(axis=2) > CROSSING_INK  # by line and upright
    is_free = np.ones(len(bands), bool)

    def belongs(band: int, walls: Array) -> bool:
        lacking, (start, end) = walls & ~stands[band], bands[band]
        if lacking.any() and (is_drawn[band] & ~(walls @ is_same)).sum() > MOST_OTHER * is_drawn[band].sum():
            return False  # it has other columns
        crossings = is_crossed[(marks.lines >= start) & (marks.lines < end)][:, lacking]
        return bool(lacking.sum() < MOST_LACKING * walls.sum() or crossings.sum() <= MOST_CROSSED * crossings.size)

    while (counts := is_drawn.sum(axis=1) * is_free).any():
        walls = is_drawn[seed := int(counts.argmax())]
        ends = [seed, seed]
        for side, step in enumerate((-1, 1)):
            while 0 <= (band := ends[side] + step) < len(bands) and is_free[band]:
                goes_on = 0 <= band + step < len(bands) and is_free[band + step] and stands[band + step][walls].all()
                if not (belongs(band, walls) or goes_on):
                    break
                ends[side] = band
        is_free[ends[0] : ends[1] + 1] = False
        yield left, round(bands[ends[0]][0]), right, round(bands[ends[1]][1])
