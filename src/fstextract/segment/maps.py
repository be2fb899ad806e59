"""Run the page network, and hold what it says."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.inference.network import Network
from fstextract.segment.channels import PAPER, STRIDE, USUAL_SIZE, Area, Shape

LIKELY = 128  # a probability of a half, in the bytes of a map
_BORDER = 16  # pixels of paper round the image, so that writing at its edge looks like any other
_LOGIT_STEPS = 16  # in a byte
_SIGMOID = (255 / (1 + np.exp((128 - np.arange(256)) / _LOGIT_STEPS))).round().astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Maps:
    """By the channels of `Layer`, `Shape` and `Area`. The first two are probabilities, from 0 to 255."""

    layers: list[Array]
    shapes: list[Array]
    scores: list[Array]  # as the network gave them

    def area(self, which: Area) -> Array:
        return _probability(self.scores[which])

    def scale_to(self, image: Array) -> float:
        """Its pixels in one of the network's input. By a strip's short side, its far end would be a stroke out."""
        return max(image.shape) / max(self.layers[0].shape)

    @cached_property
    def lines(self) -> Array:
        """Of either kind."""
        return cv2.add(self.shapes[Shape.HAND_LINE], self.shapes[Shape.PRINT_LINE])

    def on_lines(self, channel: int) -> Array:
        """An area's scores, wherever a line runs."""
        return self.scores[channel][self.lines[::2, ::2] > LIKELY]

    @cached_property
    def sizes(self) -> Array:
        """Of the writing, in pixels of the network's input."""
        return np.exp(self.scores[Area.SIZE] + USUAL_SIZE)

    def moved(self, turn: Array, width: int, height: int) -> "Maps":
        """`turn` is an affine map of the network's input, whose sides then are these."""

        def move(planes: list[Array], step: int, nothing: float) -> list[Array]:
            matrix, shape = turn * (1, 1, 1 / step), (width // step, height // step)
            return [cv2.warpAffine(plane, matrix, shape, borderValue=nothing) for plane in planes]

        return Maps(move(self.layers, 1, 0), move(self.shapes, 2, 0), move(self.scores, 4, -1))


def look(network: Network, image: Array) -> Maps:
    """`image` is grey or RGB, and its sides are multiples of 4."""
    height, width = image.shape[:2]
    rgb = cv2.cvtColor(image, cv2.COLOR_GRAY2RGB) if image.ndim == 2 else image
    paper = np.median(rgb[:: 1 + height // 32, :: 1 + width // 32], axis=(0, 1)).tolist()
    below, beyond = (_BORDER + -side % STRIDE for side in (height, width))
    padded = cv2.copyMakeBorder(rgb, _BORDER + 1, below + 1, _BORDER + 1, beyond + 1, cv2.BORDER_CONSTANT, value=paper)
    padded[[0, -1]] = padded[:, [0, -1]] = round(255 * PAPER)  # as the network pads its input in training
    layers, shapes, areas = (output[0] for output in network(in_blocks(padded)))

    def inside(planes: Array | list[Array], step: int) -> list[Array]:
        start = _BORDER // step
        return [np.ascontiguousarray(each[start:, start:][: height // step, : width // step]) for each in planes]

    return Maps(inside(_unfolded(layers), 1), inside(_unfolded(shapes), 2), inside(areas, 4))


def in_blocks(rgb: Array) -> Array:
    """A batch of one, in which each two by two pixels are one of twelve channels."""
    pixels = rgb.reshape(len(rgb) // 2, 2, -1, 6).view(f"V{6 * rgb.itemsize}")[..., 0]  # two abreast move as one
    return np.ascontiguousarray(pixels.transpose(0, 2, 1)).view(rgb.dtype)[None]


def _unfolded(scores: Array) -> list[Array]:
    """Each four channels are the two by two pixels of one map."""
    count, height, width = scores.shape
    planes = _probability(scores.reshape(-1, width)).reshape(count // 4, 2, 2, height, width)
    return [
        np.hstack([cv2.merge(list(row)).reshape(height, -1) for row in each]).reshape(2 * height, -1) for each in planes
    ]


def _probability(scores: Array) -> Array:
    return cv2.LUT(cv2.addWeighted(scores, _LOGIT_STEPS, scores, 0, 128, dtype=cv2.CV_8U), _SIGMOID)


def numbered(marked: Array) -> Array:
    """Each marked region has a number, from 1."""
    return cv2.connectedComponents(marked.view(np.uint8))[1]


def blobs(marked: Array) -> list[list[int]]:
    """The left, top, width and height of each marked region."""
    contours = cv2.findContours(marked.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return sorted([*cv2.boundingRect(each)] for each in contours)


def grouped(keys: Array) -> list[tuple[int, Array]]:
    """Each key, with where it occurs."""
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max(initial=0))), kind="stable")  # 16 bits sort by radix
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return list(zip(keys[order[starts]].tolist(), np.split(order, starts[1:]), strict=False))
