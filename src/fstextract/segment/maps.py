"""Run the page network, and hold what it says."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.inference.network import Network
from fstextract.segment.channels import PAPER, STRIDE, USUAL_SIZE, Area, Shape

LIKELY = 128  # a probability of a half, in the bytes of a map
_BORDER = 16  # pixels of paper round the image, so that writing at its edge looks like any other
EVEN_ODDS, LOGIT_STEPS = 128, 16  # in the bytes that the network gives: a score of 0, and the steps to one of 1
_SCORES = (np.arange(256, dtype=np.float32) - EVEN_ODDS) / LOGIT_STEPS
_SIGMOID = (255 / (1 + np.exp(-_SCORES))).round().astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Maps:
    """By the channels of `Layer`, `Shape` and `Area`. The first two are probabilities, from 0 to 255."""

    layers: list[Array]
    shapes: list[Array]
    scores: list[Array]  # as the network gave them
    _areas: dict[Area, Array] = field(default_factory=dict, init=False, repr=False)

    def area(self, which: Area) -> Array:
        if which not in self._areas:
            self._areas[which] = _probability(self.scores[which])
        return self._areas[which]

    def chances_of(self, area: Area, xs: Array, ys: Array) -> Array:
        """That each of these pixels of the network's input is in such an area."""
        return self.area(area)[ys.astype(np.intp) >> 2, xs.astype(np.intp) >> 2] / np.float32(255)

    def print_share(self, xs: Array, ys: Array) -> float:
        places = ys.astype(np.intp) * self.layers[0].shape[1] + xs.astype(np.intp)
        hand, printed = (int(layer.take(places).sum()) for layer in self.layers)
        return printed / max(hand + printed, 1)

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
    layers, shapes, areas = (
        output[0, _BORDER // step :, _BORDER // step :][: height // step, : width // step]
        for output, step in zip(network(in_blocks(padded)), (2, 4, 4), strict=True)
    )
    return Maps(_unfolded(layers), _unfolded(shapes), [cv2.LUT(each, _SCORES) for each in cv2.split(areas)])


def in_blocks(rgb: Array) -> Array:
    """A batch of one, in which each two by two pixels are one of twelve channels."""
    pairs = rgb.reshape(len(rgb) // 2, 2, -1).view(f"u{2 * rgb.itemsize}").reshape(len(rgb) // 2, 2, -1, 3)
    blocks = np.empty((len(pairs), pairs.shape[2], 2, 3), pairs.dtype)
    for row, pair in np.ndindex(2, 3):  # long runs are copied far faster than short ones
        blocks[:, :, row, pair] = pairs[:, row, :, pair]
    return blocks.view(rgb.dtype).reshape(1, len(pairs), -1, 12)


def _unfolded(scores: Array) -> list[Array]:
    """Each four channels are the two by two pixels of one map."""
    pairs = scores.view(np.uint16).transpose(2, 0, 1).reshape(-1, 2, *scores.shape[:2])
    return [cv2.LUT(np.hstack(each).view(np.uint8).reshape(2 * len(scores), -1), _SIGMOID) for each in pairs]


def _probability(scores: Array) -> Array:
    return cv2.LUT(cv2.addWeighted(scores, LOGIT_STEPS, scores, 0, EVEN_ODDS, dtype=cv2.CV_8U), _SIGMOID)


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
