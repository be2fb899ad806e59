"""Keep halftone and noise from being taken for thousands of lines of tiny writing."""

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.layout.components import SMALLEST_AREA

MOST_SPECKS = 8_000
SPECK_HEIGHT = 8  # pixels
MOST_COMPONENTS = 12_000  # more than a page of small print has


def is_speckled(strokes: Array) -> bool:
    if cv2.connectedComponents(strokes, connectivity=8)[0] < MOST_SPECKS:  # quicker than measuring them
        return False
    stats = cv2.connectedComponentsWithStats(strokes, connectivity=8)[2]
    specks = (stats[:, cv2.CC_STAT_AREA] >= SMALLEST_AREA) & (stats[:, cv2.CC_STAT_HEIGHT] < SPECK_HEIGHT)
    return int(specks.sum()) > MOST_SPECKS


def largest_components(strokes: Array) -> Array:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(strokes, connectivity=8)
    areas = stats[:, cv2.CC_STAT_AREA]
    return strokes & (areas > np.sort(areas)[-MOST_COMPONENTS])[labels].view(np.uint8)
