"""Part a page's ink into its handwriting and its print, and leave out the rest."""

import cv2
import numpy as np

from fstextract.core.images import Array, Grey, Ink
from fstextract.segment.channels import Area, Layer, Shape
from fstextract.segment.ink import remove_paper
from fstextract.segment.maps import LIKELY, Maps

COMB_REACH = 15  # pixels of its map, from the middle of a cell to beyond its walls and back
FAINT = 0.6  # of the dark ink of handwriting
FULL_INK, MOST_GAIN = 170, 8.0
# By a pixel's chance of being writing: the share of its ink that is kept, and the most.
_KEPT, _MOST = (np.interp(np.arange(256), ends, (0, 255)).astype(np.uint8) for ends in ((12, 70), (10, 140)))
_FREE = 255 - _MOST  # by its chance of being the form's


def parted(grey: Grey, maps: Maps) -> tuple[Ink, Ink, list[Array]]:
    """All that is drawn, the writing alone, and each layer's chances, at the size of `grey`."""
    drawn = _drawn(grey, maps)
    layers = [cv2.resize(layer, drawn.shape[::-1]) for layer in maps.layers]
    return drawn, _writing(drawn, layers, cv2.resize(_beside_hand(maps), drawn.shape[::-1])), layers


def _drawn(grey: Grey, maps: Maps) -> Ink:
    ink, reversed_ = remove_paper(grey), maps.area(Area.REVERSED)
    if reversed_.max() <= LIKELY:
        return ink
    return np.where(cv2.resize(reversed_, grey.shape[::-1]) > LIKELY, remove_paper(cv2.bitwise_not(grey)), ink)


def _beside_hand(maps: Maps) -> Array:
    """The network misses the faint half of a stroke. So ink there is the pen's too, unless it is the form's."""
    ruled = cv2.dilate(cv2.max(maps.shapes[Shape.RULE], maps.shapes[Shape.WALL]), _square(3))
    ruled = cv2.max(ruled, cv2.dilate(maps.shapes[Shape.COMB_CELL], _square(COMB_REACH)))
    taken = cv2.max(cv2.resize(ruled, None, fx=2, fy=2), cv2.dilate(maps.layers[Layer.PRINT], _square(3)))
    return cv2.min(cv2.dilate(maps.layers[Layer.HAND], _square(5)), cv2.LUT(taken, _FREE))


def _square(side: int) -> Array:
    return np.ones((side, side), np.uint8)


def _writing(drawn: Ink, layers: list[Array], beside_hand: Array) -> Ink:
    """Handwriting and print, each brought to full strength, so that pencil holds its own beside toner."""
    inks = []
    for number, layer in enumerate(layers):
        levels = drawn[::3, ::3][layer[::3, ::3] > LIKELY]
        level = max(float(np.percentile(levels, 85)), 1) if len(levels) else FULL_INK
        if number == Layer.HAND:  # what is darker, the network left out on purpose
            layer = cv2.max(layer, beside_hand * (cv2.dilate(drawn, _square(3)) < FAINT * level))
        gain = np.clip(FULL_INK / level, 1, MOST_GAIN)
        inks.append(cv2.min(cv2.multiply(drawn, cv2.LUT(layer, _KEPT), scale=gain / 255), cv2.LUT(layer, _MOST)))
    return cv2.max(*inks)
