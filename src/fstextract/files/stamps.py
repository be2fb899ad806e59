"""Lift a red stamp off the writing that it covers, while the page still has its colours."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.images import Array, Grey

REDNESS = 45  # levels by which a stamp's red passes its green and blue, beyond the paper's own tint
SMALLEST_STAMP = 48  # pixels, both ways
TRUE_OUTLINE = 0.93  # the share of an ellipse or a rectangle that a stamp's border fills; a pen's ring fills less
LEAST_COVERED = 12  # pixels of the look where other ink meets the stamp's lettering
MOST_COLOUR_PIXELS = 30e6  # a larger page is read in grey, to save memory
_LOOK_PIXELS = 1_500_000


def without_stamps(colour: Array, grey: Grey) -> Grey:
    """`grey` is the RGB image `colour`. Red writing stays: only what is in a printed border, over other ink, goes."""
    step = round((grey.size / _LOOK_PIXELS) ** 0.5 + 0.5)
    sides = [-(-side // step) for side in grey.shape[::-1]]
    red, green, blue = cv2.split(cv2.resize(colour, sides, interpolation=cv2.INTER_NEAREST))
    redness = cv2.subtract(red, cv2.max(green, cv2.subtract(blue, 60)))  # a stamp may be magenta
    is_red = (redness > float(np.median(redness[::8, ::8])) + REDNESS).view(np.uint8)
    if cv2.countNonZero(is_red) * step < 4 * SMALLEST_STAMP:
        return grey
    for outline in _borders(is_red, SMALLEST_STAMP / step):
        x, y, width, height = cv2.boundingRect(outline)
        near = np.s_[y : y + height, x : x + width]
        inside = cv2.fillConvexPoly(np.zeros((height, width), np.uint8), outline - (x, y), 1)
        if _covers_ink(red[near], is_red[near], inside):
            area = np.s_[max(y - 2, 0) * step : (y + height + 2) * step, max(x - 2, 0) * step : (x + width + 2) * step]
            grey = grey.copy()
            grey[area] = _unmixed(colour[area], grey[area])
    return grey


def _borders(is_red: Array, smallest: float) -> Iterator[Array]:
    """A border is broken where the stamp was dry, and where writing crosses it."""
    whole = cv2.dilate(is_red, np.ones((7, 7), np.uint8))
    for outline in cv2.findContours(whole, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        hull, sides = cv2.convexHull(outline), cv2.minAreaRect(outline)[1]
        if min(sides) < smallest:
            continue
        area, rectangle = cv2.contourArea(hull), sides[0] * sides[1]
        is_true = area > TRUE_OUTLINE * rectangle or abs(area / (rectangle * np.pi / 4) - 1) < (1 - TRUE_OUTLINE) / 2
        along = cv2.polylines(np.zeros_like(whole), [hull], True, 1, 5)
        if is_true and whole[along > 0].mean() > 0.45:  # half of that line lies outside
            yield hull


def _covers_ink(red: Array, is_red: Array, inside: Array) -> bool:
    """Through a red filter the stamp is pale and other ink is dark."""
    core = cv2.erode(inside, np.ones((17, 17), np.uint8), borderValue=0) > 0
    if not core.any() or is_red[core].mean() > 0.6:  # a red panel, with its own writing
        return False
    is_dark = red < 0.45 * np.percentile(red[core], 80)
    touched = cv2.dilate(is_red, np.ones((5, 5), np.uint8)) > 0
    return int((is_dark & touched & core).sum()) >= LEAST_COVERED


def _unmixed(colour: Array, grey: Grey) -> Grey:
    """Inks add in density. The stamp's is known in red and in green, so what is left of the red is the writing's."""
    is_paper = grey >= np.percentile(grey, 70)
    density = -np.log(colour[..., :2].clip(8) / np.median(colour[is_paper][:, :2], axis=0).clip(8))
    red, green = density[..., 0], density[..., 1]
    excess = (green - red).clip(0)
    is_stamp = excess >= 0.5 * np.percentile(excess, 99)
    share = np.median(red[is_stamp] / excess[is_stamp].clip(0.01))
    lifted = np.median(grey[is_paper]) * np.exp(-(red - share * excess).clip(0))
    return np.where(excess > 0.04, np.maximum(lifted, grey), grey).astype(np.uint8)
