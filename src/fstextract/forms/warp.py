"""The map from one picture of a sheet to another. Paper is never quite flat, so it is more than a homography."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array

FARTHEST, REACH = 0.015, 0.05  # of the longer side: how far off its plane a match may be, and how far its bend holds
FLAT_MATCHES = 1.0  # the weight of no bend at all, where matches are few
MESH = 32  # cells a side


@dataclass(frozen=True, eq=False)
class Warp:
    homography: Array
    points: Array  # on the second picture
    offsets: Array  # of each from where the homography puts it
    reach: float

    @classmethod
    def fitted(cls, homography: Array, sources: Array, points: Array, side: float) -> "Warp":
        offsets = points - _projected(sources, homography)
        is_near = np.hypot(*offsets.T) < FARTHEST * side
        rough = cls(homography, points[is_near], offsets[is_near], REACH * side)
        # A letter may be matched to its neighbour, and then it disagrees with the matches round it.
        misses = np.hypot(*(rough.offsets - rough.bend(rough.points)).T)
        agree = misses <= 3 * np.median(misses)
        return cls(homography, rough.points[agree], rough.offsets[agree], rough.reach)

    def bend(self, points: Array) -> Array:
        distances = np.square(points[:, None].astype(np.float32) - self.points.astype(np.float32)).sum(axis=2)
        weights = np.exp(-np.minimum(distances / (2 * self.reach**2), 30))
        return weights @ self.offsets / (weights.sum(axis=1, keepdims=True) + FLAT_MATCHES)

    def forward(self, first: Array, shape: tuple[int, ...]) -> Array:
        """A mask of the first picture, as it lies on the second."""
        mesh = _mesh(shape)
        return _pulled(first, _projected(mesh - self.bend(mesh), np.linalg.inv(self.homography)), shape, is_mask=True)

    def back(self, second: Array, to_first: Array, shape: tuple[int, ...]) -> Array:
        """The second picture, on an image that has this map onto the first."""
        flat = _projected(_mesh(shape), self.homography @ to_first)
        return _pulled(second, flat + self.bend(flat), shape, is_mask=False)


def _projected(points: Array, homography: Array) -> Array:
    return cv2.perspectiveTransform(points[None], homography)[0]


def _mesh(shape: tuple[int, ...]) -> Array:
    """The middles of its cells, with a row of them all round."""
    xs, ys = ((np.arange(-1, MESH + 1) + 0.5) * -(-side // MESH) - 0.5 for side in shape[::-1])
    return np.dstack(np.meshgrid(xs, ys)).reshape(-1, 2)


def _pulled(image: Array, sources: Array, shape: tuple[int, ...], is_mask: bool) -> Array:
    down, across = (-(-side // MESH) for side in shape)
    places = cv2.resize(sources.reshape(MESH + 2, MESH + 2, 2).astype(np.float32), None, fx=across, fy=down)
    inside = places[down : down + shape[0], across : across + shape[1]]
    return cv2.remap(image, inside, None, cv2.INTER_NEAREST if is_mask else cv2.INTER_CUBIC)
