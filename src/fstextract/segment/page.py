"""From an image to its page graph: look, stand the page upright, keep its writing, and find its lines."""

from dataclasses import replace

import cv2
import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.core.reading_order import in_reading_order
from fstextract.inference.network import Network
from fstextract.segment.combs import find_combs, take_writing
from fstextract.segment.entries import find_entries
from fstextract.segment.graph import PageGraph
from fstextract.segment.joining import join_entries
from fstextract.segment.layers import parted
from fstextract.segment.lines import Line
from fstextract.segment.maps import Maps, look
from fstextract.segment.pose import sizes_of, skew_of, votes_of, zoom_for
from fstextract.segment.ruling import find_ruling

FIRST_LOOK_PIXELS = 0.7e6, 1.7e6  # A4 at 85 and at 130 dpi
PAGE_LENGTH, LEAST_STRIP_SCALE = 1550, 0.6  # A4's at 130 dpi; and what still shows the writing on a long roll
MOST_LOOK_PIXELS, FIRST_ENLARGEMENT = 6e6, 1.3
USUAL_INK_PIXELS, MOST_INK_PIXELS = 4.5e6, 16e6  # the first is A4 at 200 dpi
INK_SIZES = 15, 48  # pixels: the least for print and the most for handwriting, as the recognisers like them
LEAST_ZOOM = 1.15  # that is worth a second look
STEEP = 6.0  # degrees: a page that leans more is looked at again


def segment_page(network: Network, grey: Grey, colour: Array | None = None, turns: int = 0) -> PageGraph:
    """`colour` is the same page in RGB, at any size. Without `turns`, one that lies on its side gets one."""
    maps, turns, skew, scale = _best_look(network, grey, grey if colour is None else colour, turns)
    sizes = sizes_of(maps)
    wanted = max(
        min(min(1, (USUAL_INK_PIXELS / grey.size) ** 0.5) / scale, INK_SIZES[1] / sizes[1]), INK_SIZES[0] / sizes[0]
    )
    zoom = float(np.clip(wanted, 1, max(MOST_INK_PIXELS / maps.layers[0].size, 1) ** 0.5))
    zoom = 1 / scale if 1 / LEAST_ZOOM < zoom * scale < LEAST_ZOOM else zoom  # resampling would only blur
    posed, to_posed = _posed(grey, turns, skew, scale * zoom, np.round(np.array(maps.layers[0].shape[::-1]) * zoom))
    drawn, ink, layers = parted(posed, maps)
    entries, ruling = find_entries(maps, ink, layers, sizes[0] * zoom), find_ruling(maps, zoom, sizes[0] * zoom)
    combs, loose, lines = find_combs(maps, zoom), [entry for entry in entries if not entry.turns], list[Line]()
    for comb in combs:
        line, loose = take_writing(comb, loose, ink, drawn)
        lines += filter(None, [line])
    lines = in_reading_order([*lines, *join_entries(loose, ruling)], Line.placing)
    page = PageGraph(ink, drawn, lines, cv2.invertAffineTransform(to_posed), grey.shape[::-1], turns)
    return replace(page, combs=tuple(combs), entries=tuple(entries), ruling=ruling, size=sizes[1] * zoom, maps=maps)


def _best_look(network: Network, grey: Grey, image: Array, turns: int) -> tuple[Maps, int, float, float]:
    """The maps of the page upright and level, and the turns, skew and scale that made it so. Most take one look."""

    def seen(turns: int, skew: float, scale: float) -> Maps:
        shape = _sides(grey.shape, turns, skew, scale)
        return look(network, _posed(image, turns, skew, scale * len(grey) / len(image), shape)[0])

    maps = seen(turns, 0, scale := _first_scale(grey))
    if not turns and votes_of(maps)[1] > 0.5:
        maps = seen(turns := 1, 0, scale)
    if abs(skew := skew_of(maps)) > STEEP:  # neither its sizes nor its lines were seen well
        maps = seen(turns, skew, scale)
        zoom, skew = zoom_for(maps), skew + skew_of(maps)
    else:
        zoom = zoom_for(maps)
    if not 1 / LEAST_ZOOM < zoom < LEAST_ZOOM or abs(skew) > STEEP:
        scale = min(scale * zoom, (MOST_LOOK_PIXELS / np.prod(_sides(grey.shape, turns, skew, 1))) ** 0.5)
        return seen(turns, skew, scale), turns, skew, scale
    if skew:
        width, height = _sides(grey.shape, turns, skew, scale)
        maps = maps.moved(_turn(np.array(maps.layers[0].shape[::-1]), skew, np.array([width, height])), width, height)
    return maps, turns, skew, scale


def _first_scale(grey: Grey) -> float:
    """A strip is taken to be cut from a page that is as long."""
    scale = np.clip(1, *np.sqrt(np.array(FIRST_LOOK_PIXELS) / grey.size))
    return float(min(scale, FIRST_ENLARGEMENT, max(PAGE_LENGTH / max(grey.shape), LEAST_STRIP_SCALE)))


def _sides(shape: tuple[int, ...], turns: int, skew: float, scale: float) -> Array:
    """The width and height that hold all of a page once it is posed: multiples of 4, as the coarsest map needs."""
    cosine, sine = abs(np.cos(np.radians(skew))), abs(np.sin(np.radians(skew)))
    sides = np.array([[cosine, sine], [sine, cosine]]) @ (shape[:2] if turns % 2 else shape[1::-1])
    return 4 * np.ceil(sides * scale / 4).astype(int)


def _posed(image: Array, turns: int, skew: float, scale: float, sides: Array) -> tuple[Array, Array]:
    """Turned, scaled, and levelled about the middle of an image with these sides. Also gives that affine map."""
    matrix = np.eye(3)
    for _ in range(turns):
        matrix, image = np.array([[0, 1, 0], [-1, 0, image.shape[1]], [0, 0, 1]]) @ matrix, np.rot90(image)
    own = np.array(image.shape[1::-1])
    if (step := int(1 / scale)) > 1:  # whole pixels are averaged far faster than parts of them
        image = cv2.copyMakeBorder(np.ascontiguousarray(image), 0, step, 0, step, cv2.BORDER_REPLICATE)
        image = cv2.resize(image, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)
    turn = _turn(own * scale, skew, sides) if skew else np.eye(2, 3)
    warp = turn @ _scaling(scale * max(step, 1))
    method = cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR
    posed = cv2.warpAffine(image, warp, sides.astype(int).tolist(), flags=method, borderMode=cv2.BORDER_REPLICATE)
    return posed, turn @ np.diag([scale, scale, 1]) @ matrix


def _scaling(scale: float) -> Array:
    """Of pixels' middles."""
    return np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])


def _turn(before: Array, skew: float, after: Array) -> Array:
    """The affine map that levels an image of some sides into the middle of one with others."""
    turn = cv2.getRotationMatrix2D(((before - 1) / 2).tolist(), skew, 1)
    turn[:, 2] += (after - before) / 2
    return turn
