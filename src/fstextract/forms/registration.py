"""Map a page onto its form, so that zones hold however the page was scanned or photographed."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.forms.warp import Warp
from fstextract.grammar.values.field import Position
from fstextract.segment.graph import PageGraph
from fstextract.segment.ink import binarise

MATCHING_SIDE = 1000  # pixels
LEAST_MATCHES = 15
LEAST_FOUND = 0.6  # of the sample's print: forms with one letterhead match too, but only there
SLACK = 0.004  # of the page's longer side: how far print may lie from where the sample has it


@dataclass(frozen=True, slots=True)
class Frame:
    to_form: Array  # the projective map from a layout's ink to fractions of the form
    preprint: Array | None = None  # which pixels of that ink the blank form has too
    likeness: float = 0.0  # the share of the sample's print that the page has

    @classmethod
    def of_page(cls, layout: PageGraph) -> "Frame":
        """The form is taken to fill the scan."""
        to_form = np.diag([1 / layout.scan_size[0], 1 / layout.scan_size[1], 1]) @ np.vstack(
            [layout.to_scan, [0, 0, 1]]
        )
        return cls(np.linalg.matrix_power(np.array([[0, 1, 0], [-1, 0, 1], [0, 0, 1]]), layout.turns) @ to_form)

    def holds(self, zone: Position, box: Box) -> bool:
        """Whether the middle of a box of ink is in a zone."""
        x, y = self.fractions((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)
        return zone[0] <= x <= zone[2] and zone[1] <= y <= zone[3]

    def fractions(self, x: float, y: float) -> tuple[float, float]:
        across, down, scale = (self.to_form @ [x, y, 1]).tolist()
        return across / scale, down / scale

    def box_of(self, zone: Position) -> Box:
        corners = np.array([[[zone[x], zone[y]] for x in (0, 2) for y in (1, 3)]], float)
        xs, ys = cv2.perspectiveTransform(corners, np.linalg.inv(self.to_form))[0].T
        return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())


@dataclass(frozen=True, slots=True)
class Sighting:
    """Of one page's print on another."""

    warp: Warp  # onto it
    strokes: Array  # where they should lie there, give or take
    share: float  # of them that it has


class Landmarks:
    """What one page is matched to another by."""

    def __init__(self, ink: Ink) -> None:
        scale = min(MATCHING_SIDE / max(ink.shape), 1)
        size = max(round(ink.shape[1] * scale), 1), max(round(ink.shape[0] * scale), 1)
        small = cv2.resize(ink, size, interpolation=cv2.INTER_AREA)
        points, descriptors = cv2.SIFT_create(3000).detectAndCompute(small, None)
        self.points, self.shape = np.array([point.pt for point in points]).reshape(-1, 2) / scale, ink.shape
        # A pile holds hundreds of these.
        self.descriptors = np.array(descriptors if points else (), np.uint8)
        self._strokes = np.packbits(binarise(ink), axis=1)

    @property
    def is_distinctive(self) -> bool:
        return len(self.points) >= 2 * LEAST_MATCHES

    def found_on(self, page: "Landmarks") -> Sighting | None:
        if min(len(self.points), len(page.points)) < LEAST_MATCHES:
            return None
        pairs = cv2.BFMatcher().knnMatch(np.float32(self.descriptors), np.float32(page.descriptors), k=2)
        matches = np.array([(a.queryIdx, a.trainIdx) for a, b in pairs if a.distance < 0.8 * b.distance])
        if len(matches) < LEAST_MATCHES:
            return None
        slack = SLACK * max(page.shape)
        to_page, agree = cv2.findHomography(
            self.points[matches[:, 0]], page.points[matches[:, 1]], cv2.USAC_MAGSAC, slack
        )
        if to_page is None or agree.sum() < LEAST_MATCHES or not 0.01 < np.linalg.det(to_page / to_page[2, 2]) < 100:
            return None
        warp = Warp.fitted(to_page, self.points[matches[:, 0]], page.points[matches[:, 1]], max(page.shape))
        expected = warp.forward(self.strokes, page.shape)
        kernel = np.ones((2 * round(slack) + 1,) * 2, np.uint8)
        found = float(cv2.dilate(page.strokes, kernel)[expected > 0].mean()) if expected.any() else 0.0
        return Sighting(warp, cv2.dilate(expected, kernel), found)

    @property
    def strokes(self) -> Array:
        return np.unpackbits(self._strokes, axis=1, count=self.shape[1])


class Sample:
    """One page of a blank copy."""

    def __init__(self, layout: PageGraph, handwriting: Iterable[Box] = ()) -> None:
        ink = layout.ink.copy()
        for left, top, right, bottom in handwriting:
            margin = (bottom - top) // 4
            ink[max(top - margin, 0) : bottom + margin, max(left - 2, 0) : right + 2] = 0
        self._landmarks, self._frame = Landmarks(ink), Frame.of_page(layout)
        self.is_distinctive = self._landmarks.is_distinctive

    def frame_of(self, page: Landmarks) -> Frame | None:
        """None if the page is no copy of this one."""
        if not (seen := self._landmarks.found_on(page)) or seen.share < LEAST_FOUND:
            return None
        return Frame(self._frame.to_form @ np.linalg.inv(seen.warp.homography), seen.strokes, seen.share)
