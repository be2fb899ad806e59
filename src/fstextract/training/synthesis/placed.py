"""Characters that have their place on a line, and the strokes that a pen adds between and under them."""

from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.training.synthesis.pen import inked
from fstextract.training.synthesis.phrase import HEIGHT

# The direction in which a digit's last stroke ends, where that is not up and to the right.
_LIFTS = {"1": (0.3, 1), "2": (1, 0.6), "3": (0.3, 1), "4": (1, 0), "6": (1, 0), "7": (1, 0.3), "9": (0.3, 1)}


@dataclass(frozen=True, slots=True)
class Placed:
    character: str
    ink: Ink
    left: int
    top: int

    @property
    def right(self) -> int:
        return self.left + self.ink.shape[1]

    @property
    def bottom(self) -> int:
        return self.top + len(self.ink)

    def with_ink(self, ink: Ink, left: int, top: int) -> "Placed":
        """The same character, grown by more ink."""
        x, y = min(left, self.left), min(top, self.top)
        both = np.zeros((max(top + len(ink), self.bottom) - y, max(left + ink.shape[1], self.right) - x), np.uint8)
        both[self.top - y : self.bottom - y, self.left - x : self.right - x] = self.ink
        area = both[top - y : top - y + len(ink), left - x : left - x + ink.shape[1]]
        np.maximum(area, ink, out=area)
        return Placed(self.character, both, x, y)

    def with_stroke(self, points: Array, width: float, pressure: float = 1.0) -> "Placed":
        ink, top = inked([points], width)
        ink = cv2.convertScaleAbs(ink, alpha=pressure * self.ink.max() / 255)
        return self.with_ink(ink, round(points[:, 0].min() - width), round(top))

    def furthest(self, direction: tuple[float, float]) -> Array:
        """The x and y on the line of its furthest ink in a direction."""
        ys, xs = np.nonzero(self.ink >= self.ink.max() // 2)
        at = (xs * direction[0] + ys * direction[1]).argmax()
        return np.array([xs[at] + self.left, ys[at] + self.top], float)


def flatten(placed: list[Placed]) -> tuple[Ink, Array]:
    """The ink of placed characters, and for each pixel 1 + the index of the one that darkens it most."""
    start = min(item.left for item in placed)
    shape = (3 * HEIGHT, max(item.right for item in placed) - start)
    ink, owners = np.zeros(shape, np.uint8), np.zeros(shape, np.uint8)
    for number, item in enumerate(placed, 1):
        area = np.s_[item.top + HEIGHT : item.bottom + HEIGHT, item.left - start : item.right - start]
        owners[area][item.ink > ink[area]] = number
        np.maximum(ink[area], item.ink, out=ink[area])
    return ink[HEIGHT : 2 * HEIGHT], owners[HEIGHT : 2 * HEIGHT]


def dragged(before: Placed, glyph: Placed, size: float, rng: Random) -> Placed:
    """The glyph, with the trail of a pen that was hardly lifted from the one before it."""
    lifted, landed = before.furthest(_LIFTS.get(before.character, (1, -1))), glyph.furthest((-0.4, -1))
    sag = (lifted + landed) / 2 + rng.uniform(0, 0.1) * size
    return glyph.with_stroke(np.array([lifted, sag, landed]), 1.3, rng.uniform(0.35, 0.9))


def underlined(first: Placed, second: Placed, lines: int, pen_width: float, rng: Random) -> Placed:
    """The second of two raised cents, with strokes under both. Each is shorter than the one above."""
    left, right, y = float(first.left), float(second.right), float(max(first.bottom, second.bottom))
    slope = rng.gauss(-0.06, 0.08)
    for _ in range(lines):
        y += pen_width + rng.uniform(0, 3.5)
        xs = np.linspace(left + rng.uniform(-4, 3), right + rng.uniform(-3, 4), 3)
        ys = y + slope * (xs - xs[1]) + np.array([0, rng.gauss(0, 0.6), 0])
        second = second.with_stroke(np.column_stack([xs, ys]), pen_width)
        left, right = left + rng.uniform(0, 0.2) * (right - left), right - rng.uniform(0, 0.2) * (right - left)
    return second
