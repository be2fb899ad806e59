"""Two small, high digits after a number are cents, and stand for a decimal point that nobody wrote."""

import numpy as np

from fstextract.core.images import Array

LEAST_RISE, EVEN_RISE = 0.15, 0.28  # above the baseline, in heights of the digits before
MOST_ODDS = 3.0  # nats: some writers end any number with small, high zeros


def point_odds(boxes: Array) -> Array:
    """For the gap after each component but the last, the log odds of such a point."""
    odds = np.full(max(len(boxes) - 1, 0), -np.inf)
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    for gap in np.flatnonzero(boxes[:-1, 3] - boxes[1:, 3] > LEAST_RISE * heights[:-1]).tolist():
        before, after = np.s_[max(gap - 2, 0) : gap + 1], np.s_[gap + 1 : gap + 4]
        height = heights[before].max()
        baseline = np.median(boxes[before, 3][heights[before] > 0.5 * height])
        rises = (baseline - boxes[after, 3]) / height
        is_raised = (rises > LEAST_RISE) & (heights[after] > 0.25 * height) & (heights[after] < 0.85 * height)
        count = int(is_raised.cumprod().sum())
        if count == 2 or (count == 1 and widths[gap + 1] > 1.2 * heights[gap + 1]):  # the two may touch
            odds[gap] = min(25 * (rises[:count].mean() - EVEN_RISE), MOST_ODDS)
    return odds
