"""Find the series of walls or ticks that stand on a floor and part it into cells."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.layout.floors import straightened

PITCHES = (14, 130)  # pixels
THICKEST_FLOOR, WIDEST_TICK, LOWEST_TICK, LOWEST_ROOF = 12, 11, 4, 12  # pixels
MOST_UPRIGHTS = 300
_MARGIN = 8  # columns looked at past a floor's ends


def find_walls(marks: Array, xs: Array, floor: Array) -> Iterator[tuple[Array, Array]]:
    """For each series, the x of its walls and their widths, which are 0 where they are unknown."""
    xs = np.arange(xs[0] - _MARGIN, xs[-1] + _MARGIN + 1)
    band = straightened(marks, xs, floor, np.arange(THICKEST_FLOOR + LOWEST_TICK + 3))
    filled = _row_shares(band)
    doubled = int(np.flatnonzero(filled[:9] > 0.8).max(initial=0))  # where one row of boxes stands on another
    start = doubled + int(np.argmax(filled[doubled + 1 :] < 0.6)) + 2
    if filled[:3].max() < 0.7 or filled[start - 1] >= 0.6 or start > THICKEST_FLOOR:
        return
    if len(_runs(band[start : start + LOWEST_TICK].max(axis=0))) < 3:
        return
    above = straightened(marks, xs, floor, np.arange(start, start + int(min(1.2 * PITCHES[1], len(xs) / 1.5))))
    widened = cv2.dilate(above, np.ones((1, 3), np.uint8))
    covered = _row_shares(cv2.dilate(above, np.ones((3, 1), np.uint8)))
    roofed = np.flatnonzero(covered > max(0.85 * filled[:3].max(), 0.7))
    boxed = [each.T for each in _boxed(widened[: roofed[0]])] if len(roofed) and roofed[0] >= LOWEST_ROOF else []
    for walls, widths in boxed or _ticked(above, _column_heights(widened)):
        yield walls + xs[0], widths


def _column_heights(band: Array) -> Array:
    heights, standing = np.zeros(band.shape[1], int), np.flatnonzero(band[0])
    heights[standing] = cv2.copyMakeBorder(band, 0, 1, 0, 0, cv2.BORDER_CONSTANT).T[standing].argmin(axis=1)
    return heights


def _row_shares(band: Array) -> Array:
    return cv2.reduce(band[:, _MARGIN:-_MARGIN], 1, cv2.REDUCE_AVG, dtype=cv2.CV_32F).ravel()


def _runs(inked: Array) -> Array:
    """Where each starts, and the column past its end."""
    padded = np.zeros(len(inked) + 2, bool)
    padded[1:-1] = inked
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def _boxed(inside: Array) -> list[Array]:
    """What runs from floor to roof is a wall, so these needn't be quite even. Many printed ones aren't.

    A tall character may run as far, and a faint wall may not, so the division that covers most is taken.
    """
    height, inked, best, best_cover = len(inside), inside.mean(axis=0), list[Array](), 0.0
    inked[[_MARGIN + 1, -_MARGIN - 2]] = 1  # a box ends where its floor does, however faint its side
    for share in (0.99, 0.85):
        merged: list[list[int]] = []
        for left, right in _runs(inked > share).tolist():
            if merged and right - merged[-1][0] < 0.42 * height:  # the sides of two boxes
                merged[-1][1] = right
            else:
                merged.append([left, right])
        if not 3 <= len(merged) <= MOST_UPRIGHTS:
            continue
        edges = np.array(merged)
        uprights = np.column_stack([(edges.sum(axis=1) - 1) / 2, np.maximum(edges[:, 1] - edges[:, 0] - 3, 0)])
        steps = np.concatenate([np.diff(uprights[:, 0]), uprights[2:, 0] - uprights[:-2, 0]])
        steps = steps[(steps > max(0.5 * height, PITCHES[0])) & (steps < 1.7 * height)]
        for pitch in np.unique(np.percentile(steps, (15, 35, 55, 75)).round()) if len(steps) > 1 else ():
            found = list(_series(uprights, pitch, inked))
            cells = [np.diff(walls[:, 0]) for walls in found]
            cover = sum((each - 1.5 * np.abs(each - np.median(each))).sum() for each in cells)
            if cover > 1.05 * best_cover:
                best, best_cover = found, cover
    return best


def _series(uprights: Array, pitch: float, inked: Array) -> Iterator[Array]:
    xs, first = uprights[:, 0], 0
    while first < len(xs):
        walls = [uprights[first]]
        while True:
            cells = (xs - walls[-1][0]) / pitch
            if abs(cells[after := int(np.abs(cells - 1).argmin())] - 1) > 0.25:
                after = int(np.abs(cells - 2).argmin())
                lost = (walls[-1][0] + xs[after]) / 2
                if abs(cells[after] - 2) > 0.15 or inked[round(lost)] < 0.55:
                    break
                walls.append(np.array([lost, 0]))  # it is faint or broken
            walls.append(uprights[first := after])
        first += 1
        if len(walls) > 2:
            yield np.array(walls)


def _ticked(above: Array, heights: Array) -> Iterator[tuple[Array, Array]]:
    """Writing on an underline has uprights too, so ticks must be even, alike, and many or from end to end."""
    edges = _runs((above[:6].mean(axis=0) > 0.6) & (heights >= LOWEST_TICK))
    uprights = (edges[edges[:, 1] - edges[:, 0] <= WIDEST_TICK].sum(axis=1) - 1) / 2
    if not 4 <= len(uprights) <= MOST_UPRIGHTS:
        return
    rises = heights[uprights.round().astype(int)]
    alike = np.abs(rises - rises[:, None]) <= 1 + 0.06 * rises[:, None]
    ticks = uprights[alike[alike.sum(axis=1).argmax()]]
    steps = np.diff(ticks)[np.diff(ticks) >= PITCHES[0]]
    if (np.abs(steps - steps[:, None]) <= 1.5).sum(axis=1).max(initial=0) < max(2, len(ticks) / 5):
        return  # as for most lines of ruled paper, which would be slow to search
    while len(ticks) >= max(3, len(uprights) / 4) and len(walls := _evenly_spaced(ticks, uprights, heights)) > 4:
        clear = np.abs(ticks[:, None] - walls).min(axis=1) < 2
        is_whole = walls[0] < 2 * _MARGIN and walls[-1] > len(heights) - 2 * _MARGIN
        is_low = np.median(heights[walls.round().astype(int).clip(0, len(heights) - 1)]) < 0.9 * (walls[1] - walls[0])
        if clear.sum() >= (min(0.6 * len(walls), 5) if is_whole else max(0.4 * len(walls), 7 if is_low else 10)):
            yield walls, np.zeros(len(walls))
        ticks, uprights = (xs[(xs < walls[0] - 3) | (xs > walls[-1] + 3)] for xs in (ticks, uprights))
        heights[max(int(walls[0]) - 2, 0) : int(walls[-1]) + 3] = 0


def _evenly_spaced(ticks: Array, uprights: Array, heights: Array) -> Array:
    """The longest even series of uprights that starts from a tick."""
    best, best_seen, xs = list[float](), 3, uprights.tolist()
    for first in ticks[:: 1 + len(ticks) // 12].tolist():
        for second in uprights[uprights > first][:4].tolist():
            if PITCHES[0] <= second - first <= PITCHES[1] and not (first in best and second in best):
                walls = _continued(_continued([second, first], uprights, heights)[::-1], uprights, heights)
                if (seen := len(set(xs).intersection(walls))) > max(best_seen, 0.6 * len(walls)):
                    best, best_seen = walls, seen
    if not best:
        return np.zeros(0)
    # A character that touches a tick shifts its middle, and its neighbours know better.
    numbers = np.arange(len(best))
    return np.polyval(np.polyfit(numbers, best, 2 if len(best) > 9 else 1), numbers)


def _continued(walls: list[float], uprights: Array, heights: Array) -> list[float]:
    """Where a character hides a tick, there must at least be ink."""
    while True:
        recent = walls[-6:]
        step = (recent[-1] - recent[0]) / (len(recent) - 1)
        x = walls[-1] + step
        nearest = float(uprights[np.abs(uprights - x).argmin()])
        x = nearest if abs(nearest - x) <= min(max(1.5, 0.06 * abs(step)), 3) else x
        if not 0 <= x < len(heights) - 1 or heights[round(x)] < LOWEST_TICK:
            return walls
        walls.append(x)
