"""The corpus's real pages, whole or as lines to write with. Their polygons say which ink is a line's."""

from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.segment.channels import Shape
from fstextract.segment.ink import remove_paper
from fstextract.segment.strip import Track, follow, window
from fstextract.training.corpus import LabelledPage
from fstextract.training.synthesis.pages.sheet import STROKE, Piece, Plate, Sheet, Unknown

_LONGEST_STROKE = 3.0  # writing sizes: a straight run that is longer may be the paper's


@dataclass(frozen=True, slots=True)
class _Line:
    track: Track
    xs: Array
    ys: Array
    text: str
    is_printed: bool


class RealPage:
    def __init__(self, page: LabelledPage, size: float) -> None:
        """Scaled so that its writing has about this size."""
        ink = remove_paper(cv2.imread(str(page.path), cv2.IMREAD_GRAYSCALE))
        rings = [np.array(row["polygon"], np.float32) for row in page.lines]
        scale = min(size / np.median([0.42 * cv2.contourArea(r) / (np.ptp(r[:, 0]) + 1) for r in rings]), 1.6)
        ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
        self._size, self._owners = size, np.zeros(ink.shape, np.uint16)
        for number, ring in enumerate(rings, 1):
            cv2.fillPoly(self._owners, [(ring * scale).astype(np.int32)], number)
        darkest = np.percentile(ink[self._owners > 0][::7], 98)
        self.ink = cv2.convertScaleAbs(ink, alpha=235 / max(darkest, 30))
        marks, length = (
            cv2.dilate((self.ink > 40).view(np.uint8), np.ones((2, 2), np.uint8)),
            round(_LONGEST_STROKE * size),
        )
        runs = [
            cv2.morphologyEx(marks, cv2.MORPH_OPEN, np.ones(shape, np.uint8)) for shape in ((1, length), (length, 1))
        ]
        self._ruled = runs[0] | runs[1]
        ys, xs = np.nonzero((self.ink > STROKE) & (self._ruled == 0))
        owners, self._lines = self._owners[ys, xs], []
        for number, row in enumerate(page.lines, 1):
            if (own := owners == number).sum() > 20:
                self._lines.append(_Line(follow(xs[own], ys[own]), xs[own], ys[own], row["text"], row["printed"]))

    def pieces(self) -> list[tuple[Piece, float]]:
        """Its handwritten lines that touch no rule, each with its size."""
        found = []
        for line in self._lines:
            track, left, right = line.track, line.track.left, line.track.right
            top, bottom = (round(track.centre.mean() + side * 1.7 * track.size) for side in (-1, 1))
            own = window(self._owners, left, top, right, bottom) == self._owners[line.ys[0], line.xs[0]]
            is_ruled = (window(self._ruled, left, top, right, bottom) & own).any()
            if not (line.is_printed or is_ruled) and np.ptp(track.centre) < 0.6 * track.size and ">" not in line.text:
                ink = cv2.subtract(window(self.ink, left, top, right, bottom) * own, 25)
                found.append((Piece.of(_without_tails(ink, track.size), line.text), track.size))
        return found

    def lay_on(self, sheet: Sheet, rng: Random) -> None:
        height, width = self.ink.shape
        left, top = (
            rng.randint(*sorted((0, own - room))) for own, room in ((width, sheet.width), (height, sheet.height))
        )
        box = left, top, left + sheet.width, top + sheet.height
        ink, owners, ruled = (window(each, *box) for each in (self.ink, self._owners, self._ruled))
        sheet.plates[Plate.HAND] = ink
        sheet.unknown |= np.uint8(Unknown.RULES | Unknown.TABLES)
        stray = ((owners == 0) & (ink > 40) & (ruled == 0)).view(np.uint8)
        unlabelled = cv2.dilate(
            cv2.morphologyEx(stray, cv2.MORPH_OPEN, np.ones((2, 2), np.uint8)), np.ones((9, 9), np.uint8)
        )
        beyond = cv2.dilate(unlabelled, np.ones((9, 15), np.uint8)) & (owners == 0)
        sheet.unknown[(cv2.dilate(stray | ruled, np.ones((3, 3), np.uint8)) & (ink > 30))[::2, ::2] > 0] |= np.uint8(
            Unknown.STROKES
        )
        sheet.unknown[beyond[::2, ::2] > 0] |= np.uint8(Unknown.LINES | Unknown.DIGITS)
        for line in self._lines:
            xs, ys = line.xs - left, line.ys - top
            track = Track(line.track.left - left, line.track.centre - top, line.track.size)
            if not (inside := (xs >= 0) & (xs < sheet.width) & (ys >= 0) & (ys < sheet.height)).any():
                continue
            xs, ys = xs[inside], ys[inside]
            if line.is_printed:
                own = owners == owners[ys[0], xs[0]]
                sheet.plates[Plate.PRINT][own], sheet.plates[Plate.HAND][own] = ink[own], 0
                sheet.line(Shape.PRINT_LINE, track)
            else:
                sheet.handwritten(track, xs, ys)
            if any(map(str.isdigit, line.text)):
                sheet.doubt(Unknown.DIGITS, (xs.min(), ys.min(), xs.max(), ys.max()))


def _without_tails(ink: Ink, size: float) -> Ink:
    """Those of the lines above and below, which a polygon cuts off."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats((ink > 15).view(np.uint8))
    tops, bottoms = stats[:, 1] - len(ink) / 2, stats[:, 1] + stats[:, 3] - len(ink) / 2
    return ink * ((tops < 0.55 * size) & (bottoms > -0.75 * size))[labels]
