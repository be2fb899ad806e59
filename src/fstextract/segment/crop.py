"""An image that is one field."""

from dataclasses import replace

import cv2
import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.inference.network import Network
from fstextract.segment.borders import erase_neighbours, erase_walls
from fstextract.segment.channels import Area
from fstextract.segment.combs import CombLine, find_combs
from fstextract.segment.components import find_components
from fstextract.segment.graph import PageGraph
from fstextract.segment.ink import binarise, remove_paper
from fstextract.segment.lines import GUIDING, Line
from fstextract.segment.maps import LIKELY, look
from fstextract.segment.page import segment_page
from fstextract.segment.rules import without_rules
from fstextract.segment.strip import follow

HEIGHTS, WIDEST, MOST_ENLARGEMENT = (48, 192), 4000, 3  # of its ink
LOOK_HEIGHT = 44
USUAL_HEIGHT = 0.8  # of its tallest stroke
COMB_WIDTH = 0.7  # of the crop's


def segment_crop(network: Network, grey: Grey, colour: Array | None = None) -> PageGraph:
    """Treat the whole image as one line, or as one comb."""
    scale = min(max(1.0, HEIGHTS[0] / len(grey)), HEIGHTS[1] / len(grey), MOST_ENLARGEMENT, WIDEST / grey.shape[1])
    scaled = _resized(grey, np.array(grey.shape[::-1]) * scale)
    maps = look(
        network,
        _resized(scaled, 4 * np.ceil(np.array(scaled.shape[::-1]) * LOOK_HEIGHT / max(len(scaled), LOOK_HEIGHT) / 4)),
    )
    if any(np.ptp(comb.cells[:, ::2]) > COMB_WIDTH * maps.layers[0].shape[1] for comb in find_combs(maps, 1)):
        page = segment_page(network, grey, colour)
        if len(page.combs) == 1:
            return replace(page, lines=[line for line in page.lines if isinstance(line, CombLine)] or page.lines)
    ink = remove_paper(cv2.bitwise_not(scaled) if maps.area(Area.REVERSED).mean() > LIKELY else scaled)
    strokes = binarise(ink)
    # A crop's background is often patterned, and its writing is the darkest thing in it.
    level = cv2.threshold(cv2.GaussianBlur(ink, (3, 3), 0), 0, 1, cv2.THRESH_OTSU)[0]
    strokes &= (ink > level).view(np.uint8)
    erase_walls(ink, strokes)
    erase_neighbours(ink, strokes)
    # The network reads through what is left of a rule, so rules only stay out of the fit.
    components = find_components(without_rules(strokes, find_components(strokes).heights.max(initial=0) * USUAL_HEIGHT))
    tall = components.heights
    lines = []
    if len(components) and tall.max() >= max(8, 0.1 * len(ink)):
        track = follow(*components.pixels(np.flatnonzero(tall > GUIDING * tall.max()).tolist()))
        lines.append(Line(track.reaching(components.xs, components.ys), components.xs, components.ys, components.boxes))
    return PageGraph(ink, ink, lines, np.eye(2, 3) / scale)


def _resized(grey: Grey, sides: Array) -> Grey:
    width, height = np.maximum(sides.round(), 1).astype(int).tolist()
    return cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA if height < len(grey) else cv2.INTER_CUBIC)
