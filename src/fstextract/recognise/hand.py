"""One hand a page: a doubtful digit is likelier to be what the digits that look like it were read as."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fstextract.core.alphabet import DIGITS
from fstextract.core.images import Array, Box
from fstextract.core.results import PRINTED
from fstextract.recognise.frames import Frames

LEAST_DIGIT = 0.4  # the probability of any digit in a frame that holds one
MOST_DIGITS = 400  # the latest, so that a large table takes no longer a cell
SAME_INK = 0.3  # writing sizes: a digit that is read again, in another region, is no witness for itself
# Fitted on strings assembled from reserved writers' digits.
SPREAD = 0.1  # of the cosine between two shapes
USUAL_LIKENESS = 0.09  # to a class that this hand has not shown yet; it weighs as much as one digit
WEIGHT = 2.5


@dataclass(frozen=True, slots=True)
class Digits:
    """Handwritten digits as the line network saw them, one a row."""

    xs: Array  # on their line
    centres: Array  # x and y on the page
    odds: Array  # of 0 to 9
    shapes: Array  # unit vectors

    def __len__(self) -> int:
        return len(self.xs)

    def __getitem__(self, rows: Array | slice) -> "Digits":
        return Digits(self.xs[rows], self.centres[rows], self.odds[rows], self.shapes[rows])

    def __add__(self, more: "Digits") -> "Digits":
        pairs = (self.xs, more.xs), (self.centres, more.centres), (self.odds, more.odds), (self.shapes, more.shapes)
        return Digits(*map(np.concatenate, pairs))


def digits_in(frames: Frames, on_page: Callable[[Box], tuple[Box, ...]]) -> Digits | None:
    """None where the network does not show its shapes."""
    if frames.shapes is None or frames.printed is None:
        return None
    odds = frames.of(DIGITS)
    any_digit = odds.sum(axis=1)
    runs = np.flatnonzero(np.diff(any_digit > LEAST_DIGIT, prepend=False, append=False)).reshape(-1, 2)
    peaks = np.array([start + any_digit[start:end].argmax() for start, end in runs], int)
    peaks = peaks[frames.printed[peaks] < PRINTED]
    shapes = frames.shapes[np.clip(peaks[:, None] + np.arange(-1, 2), 0, len(odds) - 1)].sum(axis=1)
    boxes = frames.boxes[peaks]
    placed = np.array([on_page(tuple(box))[0] for box in boxes.astype(int).tolist()]).reshape(-1, 4)
    return Digits(
        (boxes[:, 0] + boxes[:, 2]) / 2,
        (placed[:, :2] + placed[:, 2:]) / 2,
        odds[peaks] / any_digit[peaks, None],
        shapes / np.maximum(np.linalg.norm(shapes, axis=1, keepdims=True), 1e-6),
    )


class Hand:
    """The digits that a page has shown so far. A second writer's look unlike the first's, and so say little."""

    def __init__(self) -> None:
        self._seen: Digits | None = None

    def add(self, digits: Digits) -> None:
        self._seen = (self._seen + digits)[-MOST_DIGITS:] if self._seen else digits

    def costs(self, digits: Digits, size: float) -> Array:
        """For each digit, what to add to the cost of each class. What the network expects costs nothing."""
        if not (seen := self._seen):
            return np.zeros_like(digits.odds)
        is_other = np.abs(digits.centres[:, None] - seen.centres).max(axis=2) > SAME_INK * size
        likeness = np.exp((digits.shapes @ seen.shapes.T - 1) / SPREAD) * is_other
        fit = ((likeness @ seen.odds + USUAL_LIKENESS) / (is_other @ seen.odds + 1)) ** WEIGHT
        return -np.log(fit / (fit * digits.odds).sum(axis=1, keepdims=True))
