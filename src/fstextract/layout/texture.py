"""Keep halftone and noise from being taken for thousands of lines of tiny writing."""

import numpy as np

from fstextract.core.images import Array
from fstextract.layout.components import Components

MOST_SPECKS = 8_000
SPECK_HEIGHT = 8  # pixels
MOST_COMPONENTS = 12_000  # more than a page of small print has


def is_speckled(components: Components) -> bool:
    return int((components.heights < SPECK_HEIGHT).sum()) > MOST_SPECKS


def largest_components(strokes: Array, components: Components) -> Array:
    areas, kept = np.diff(components.starts), np.zeros_like(strokes)
    xs, ys = components.pixels(np.flatnonzero(areas > np.sort(areas)[-MOST_COMPONENTS]).tolist())
    kept[ys, xs] = 1
    return kept
