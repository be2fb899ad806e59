"""Connected components of a page, with the measures that line finding needs."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array

SMALLEST_AREA = 4  # pixels; less is dust


@dataclass(frozen=True, slots=True)
class Components:
    boxes: Array  # left, top, right, bottom
    middle: Array  # the mean y of the ink
    size: Array  # the writing size that the component alone suggests
    starts: Array  # component i owns the pixels from starts[i] to starts[i + 1]
    xs: Array
    ys: Array

    def __len__(self) -> int:
        return len(self.boxes)

    def pixels(self, members: list[int]) -> tuple[Array, Array]:
        slices = [slice(self.starts[member], self.starts[member + 1]) for member in members]
        return np.concatenate([self.xs[part] for part in slices]), np.concatenate([self.ys[part] for part in slices])


def find_components(strokes: Array) -> Components:
    count, labels, stats, centres = cv2.connectedComponentsWithStats(strokes, connectivity=8)
    kept = (stats[:, cv2.CC_STAT_AREA] >= SMALLEST_AREA) & (np.arange(count) > 0)
    ys, xs = np.divmod(np.flatnonzero(strokes.view(bool)), strokes.shape[1])
    owners = labels[ys, xs]
    spread = np.bincount(owners, np.abs(ys - centres[owners, 1]), count) / np.maximum(stats[:, cv2.CC_STAT_AREA], 1)
    order = np.argsort(owners, kind="stable")
    order = order[kept[owners[order]]]
    stats = stats[kept]
    boxes = np.hstack([stats[:, :2], stats[:, :2] + stats[:, 2:4]])
    starts = np.concatenate([[0], np.cumsum(stats[:, cv2.CC_STAT_AREA])])
    return Components(boxes, centres[kept, 1], 4 * spread[kept] + 0.5, starts, xs[order], ys[order])


def typical_height(strokes: Array) -> float | None:
    """The height of a typical letter or word, or None on a page with no such thing."""
    outlines = cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    boxes = [cv2.boundingRect(outline) for outline in outlines if cv2.contourArea(outline, oriented=True) < -4]
    widths, heights = np.array(boxes).reshape(-1, 4)[:, 2:].T
    writing = (heights >= 5) & (widths < 12 * heights) & (heights < 12 * widths + 12)
    if not writing.any():
        return None
    # Weighing by height lets writing outvote specks, while a few frames still can't outvote it.
    heights = np.sort(heights[writing])
    votes = np.cumsum(np.minimum(heights, 3 * np.percentile(heights, 75)))
    return float(heights[np.searchsorted(votes, votes[-1] / 2)])
