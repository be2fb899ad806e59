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
    starts: Array  # component i owns the pixels from starts[i] to starts[i + 1]
    xs: Array
    ys: Array

    def __len__(self) -> int:
        return len(self.boxes)

    @property
    def heights(self) -> Array:
        return self.boxes[:, 3] - self.boxes[:, 1]

    @property
    def widths(self) -> Array:
        return self.boxes[:, 2] - self.boxes[:, 0]

    def pixels(self, members: list[int]) -> tuple[Array, Array]:
        if len(members) == 1:
            own = slice(*self.starts[members[0] : members[0] + 2].tolist())
            return self.xs[own], self.ys[own]
        starts = self.starts[members]
        counts = self.starts[1:][members] - starts
        chosen = np.repeat(starts - counts.cumsum() + counts, counts) + np.arange(counts.sum())
        return self.xs[chosen], self.ys[chosen]


def find_components(strokes: Array) -> Components:
    is_inked = strokes.max(axis=1, initial=0) > 0
    rows = np.flatnonzero(is_inked | np.roll(is_inked, 1))  # one blank row parts two as well as many do
    strokes = strokes[rows] if len(rows) else strokes
    # OpenCV's own statistics visit every pixel of the paper, and take three times as long.
    count, labels = cv2.connectedComponents(strokes, connectivity=8)
    places = np.flatnonzero(strokes.view(bool))
    owners = labels.ravel()[places].astype(np.min_scalar_type(count))  # 16 bits sort by radix
    areas = np.bincount(owners, minlength=1)
    order = np.argsort(owners, kind="stable")
    ys, xs = np.divmod(places[order[np.repeat(areas >= SMALLEST_AREA, areas)]].astype(np.int32), strokes.shape[1])
    ys, areas = rows[ys].astype(np.int32), areas[areas >= SMALLEST_AREA]
    starts = np.append(0, areas.cumsum())
    firsts = starts[:-1]
    boxes = [np.minimum.reduceat(xs, firsts), ys[firsts], np.maximum.reduceat(xs, firsts) + 1, ys[starts[1:] - 1] + 1]
    middle = np.add.reduceat(ys, firsts, dtype=float) / areas
    return Components(np.column_stack(boxes), middle, starts, xs, ys)
