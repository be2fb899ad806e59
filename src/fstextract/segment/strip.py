"""Cut a line out of a page as a straight strip in which the writing has a standard size."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

STRIP_HEIGHT = 40
WRITING_SIZE = 20  # the height of a digit in a strip
MARGIN = 0.5  # writing sizes kept before and after the ink

Transcribe = Callable[[Ink], tuple[str, float]]  # from a strip to its best path's symbols and cost


@dataclass(frozen=True, slots=True)
class Track:
    """Where a line runs on the page."""

    left: int
    centre: Array  # the y of the writing's middle, for each x from `left` on
    size: float  # about the height of a digit, in pixels

    @property
    def right(self) -> int:
        return self.left + len(self.centre)

    def y_at(self, x: Array | float) -> Array:
        return self.centre.take(np.asarray(x, int) - self.left, mode="clip")

    def reaching(self, xs: Array, ys: Array) -> "Track":
        """Run on to the last of this ink that lies along it, such as a minus sign that was too small for the fit."""
        along = xs[np.abs(ys - self.y_at(xs)) < 0.5 * self.size]
        left, right = int(along.min(initial=self.left)), int(along.max(initial=self.right - 1)) + 1
        return Track(left, self.y_at(np.arange(left, right)), self.size)


@dataclass(frozen=True, slots=True)
class Strip:
    ink: Ink
    left: float  # the page's x at the strip's first column
    scale: float  # strip pixels a page pixel
    sources: Array | None = None  # if it was widened in places, the column that each edge between columns came from

    def page_x(self, column: Array) -> Array:
        if self.sources is not None:
            column = np.interp(column, np.arange(len(self.sources)), self.sources)
        return self.left + column / self.scale


def follow(xs: Array, ys: Array) -> Track:
    """Fit a track to the ink pixels of one line.

    Size is four times the mean distance from the centre. That is a digit's height both in a row of
    digits and in lower-case cursive, so the two come out at one scale.
    """
    left = int(xs.min())
    columns = (xs - left).astype(np.intp)
    counts, total = np.bincount(columns), len(xs)
    mean_y = float(ys.sum() / total)
    dy = ys - mean_y
    sums, dx = np.bincount(columns, dy), np.arange(len(counts)) - columns.sum() / total
    across, down = float(counts @ (dx * dx)) / total, float(dy @ dy) / total  # variances
    # The second term keeps a few slanted characters from reading as a sloping line.
    straight = dx * (float(dx @ sums) / total / (across + 25 * min(down, (down * across) ** 0.5 / 4) + 1))
    reach = max(10 * cv2.norm(dy, straight[columns], cv2.NORM_L1) / total, 4)
    smooth = np.array([sums - counts * straight, counts], np.float32)
    for _ in range(3):
        smooth = cv2.blur(smooth, (int(2 * reach) | 1, 1), borderType=cv2.BORDER_CONSTANT)
    centre = straight + smooth[0] / (smooth[1] + 0.02 * smooth[1].max())
    size = 4 * cv2.norm(dy, centre[columns], cv2.NORM_L1) / total
    return Track(left, (mean_y + centre).astype(np.float32), max(size, 4.0))


def cut_strip(ink: Ink, track: Track, height: int, size: float, within: tuple[float, float] | None = None) -> Strip:
    """Straighten `ink` along `track`, scale the writing to `size`, and stretch its contrast.

    Ink outside the two x of `within` is left out.
    """
    scale = size / track.size
    margin, reach = round(MARGIN * track.size), height / scale / 2 + 2
    left, right = track.left - margin, track.right + margin
    top, bottom = int(track.centre.min() - reach), int(track.centre.max() + reach) + 1
    patch = window(ink, left, top, right, bottom)
    if within:
        patch[:, : max(round(within[0]) - left, 0)] = patch[:, max(round(within[1]) - left, 0) :] = 0
    width, rows = max(round((right - left) * scale), 8), max(round((bottom - top) * scale), 1)
    patch = cv2.resize(patch, (width, rows), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    scale = width / (right - left)
    columns = np.arange(width, dtype=np.float32)
    middle = (track.y_at(left + columns / scale) + 0.5 - top) * rows / (bottom - top) - 0.5
    ys = (middle - (height - 1) / 2).astype(np.float32) + np.arange(height, dtype=np.float32)[:, None]
    strip = cv2.remap(patch, np.tile(columns, (height, 1)), ys, cv2.INTER_LINEAR)
    return Strip(stretch(strip), left, scale)


def window(image: Array, left: int, top: int, right: int, bottom: int) -> Array:
    """Copy a rectangle that may reach past the image, where it is zero."""
    patch = np.zeros((bottom - top, right - left), image.dtype)
    inside = image[max(top, 0) : max(bottom, 0), max(left, 0) : max(right, 0)]
    y, x = max(-top, 0), max(-left, 0)
    patch[y : y + inside.shape[0], x : x + inside.shape[1]] = inside
    return patch


def stretch(ink: Ink) -> Ink:
    """Bring typical strokes to nearly full ink, so that pencil and marker look alike."""
    peaks = ink.max(axis=0)
    strokes = peaks[peaks > peaks.max() // 4]
    level = np.partition(strokes, len(strokes) * 3 // 4)[len(strokes) * 3 // 4] if len(strokes) else 255
    return cv2.convertScaleAbs(ink, alpha=230 / max(float(level), 30))
