"""The tick reader: finds the tick boxes along a row of print, and says how a box is marked."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Grey, Ink
from fstextract.inference.network import Network
from fstextract.segment.strip import Track, cut_strip

EMPTY, TICKED, SCRIBBLED, NO_BOX = range(4)  # the network's classes; a crop has the first three
HEIGHT, CROP_WIDTH = 32, 48
PRINT_SIZE = 9  # the height of a capital in a row
STRIDE = 4
FAINTEST_MARK = 0.3  # of full ink: contrast is raised no further, or grain would become strokes
LEAST_PRESENCE = 0.3


@dataclass(frozen=True, slots=True)
class TickBox:
    box: Box
    present: float  # the probability that it is a tick box, and no letter
    states: Array  # if so, those of EMPTY, TICKED and SCRIBBLED


class TickReader:
    def __init__(self, network: Network) -> None:
        self._network = network

    def read_crop(self, grey: Grey) -> Array:
        """The probability of each state, for a picture of one box."""
        small = fitted(grey).astype(np.float32)
        paper = max(float(np.percentile(small, 90)), 1.0)
        if np.median(small) < 0.3 * paper and np.median(small[[0, -1]]) < 0.3 * paper:  # white on dark
            small = 255 - small
            paper = float(np.percentile(small, 90))
        return self._network(network_input(padded(1 - small / paper))[None, None])[1][0]

    def read_row(self, ink: Ink, track: Track) -> list[TickBox]:
        """The boxes on a track of print, from left to right. `ink` still has its rules and frames."""
        strip = cut_strip(ink, track, HEIGHT, PRINT_SIZE)
        columns = self._network(network_input(strip.ink / 255)[None, None])[0][0]
        present = 1 - columns[NO_BOX]
        # A box answers in the two or three columns round its middle.
        smooth = cv2.blur(present[None], (3, 1))[0]
        peaks = np.flatnonzero((smooth == cv2.dilate(smooth[None], np.ones((1, 5)))[0]) & (present > LEAST_PRESENCE))
        boxes = []
        for peak in peaks[np.diff(peaks, prepend=-3) > 2]:
            near = np.arange(max(peak - 1, 0), min(peak + 2, len(present)))
            x = float(strip.page_x(STRIDE * (np.average(near, weights=present[near]) + 0.5)))
            y, half = float(track.y_at(x)), float(columns[-1, peak]) * track.size / 2
            states = columns[:NO_BOX, near].sum(axis=1)
            box = round(x - half), round(y - half), round(x + half), round(y + half)
            boxes.append(TickBox(box, float(present[near].max()), states / states.sum()))
        return boxes


def fitted(image: Array) -> Array:
    """At the network's height. A wide cell is squeezed."""
    width = int(np.clip(round(HEIGHT * image.shape[1] / len(image)), HEIGHT // 2, CROP_WIDTH))
    return cv2.resize(image, (width, HEIGHT), interpolation=cv2.INTER_AREA)


def padded(ink: Array) -> Array:
    spare = CROP_WIDTH - ink.shape[1]
    return np.pad(ink, ((0, 0), (spare // 2, spare - spare // 2)))


def network_input(ink: Array) -> Array:
    """From ink between 0 and 1. The root lifts a pale printed box beside black print."""
    return np.sqrt(ink.clip(0, 1) / max(float(ink.max()), FAINTEST_MARK)).astype(np.float32)
