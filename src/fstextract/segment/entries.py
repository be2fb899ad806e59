"""Share a page's strokes out among the bands that the network drew along its lines."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.segment.channels import DROP_UNIT, Area, Layer, Shape
from fstextract.segment.components import Components, find_components
from fstextract.segment.maps import LIKELY, Maps, blobs, grouped
from fstextract.segment.strip import Track, follow

REACH = 1.0  # sizes: from a band to its furthest ink
_MINUS_GAP = 1.6  # sizes
STROKE_EDGE = 0.38  # of an entry's dark ink
_DARK = 0.8  # the share of its pixels that are paler than that
_LEAST_BAND, _SURE = 100, 150  # of 255
_LESSER_PART, _LONG_BAND = 0.15, 300  # of a band, or of so many pixels of a long one
_LOWEST_STRAY, _WIDEST_STRAY = 0.7, 3.0  # of the size of small writing, and of its own height
_FAINT = 60  # of 255: near a band, what is this likely to be a stroke is one
_POSSIBLE = 0.15  # the odds for a layer, from which a stroke goes to a band of that layer
_WHOLE = 0.8  # a component with so much in one entry is all its own
_SMALL, _FEWEST_PIXELS = 0.5, 6  # the first is in squares of the size of small writing
_SURELY_TURNED, _SHORTEST_TURNED = 3.0, 4.0  # in log odds, and in sizes


@dataclass(frozen=True, eq=False)
class Entry:
    """What was written or printed in one go: a line, an answer, a label, or the content of a cell."""

    layer: Layer
    xs: Array  # the pixels of its ink
    ys: Array
    size: float  # as the network sees it
    turns: int = 0  # 1 if it lies on either side, and 2 if it is upside down

    @cached_property
    def box(self) -> Box:
        return int(self.xs.min()), int(self.ys.min()), int(self.xs.max()) + 1, int(self.ys.max()) + 1

    @cached_property
    def track(self) -> Track:
        return follow(self.xs, self.ys)

    def part(self, chosen: Array) -> list["Entry"]:
        """With some of its pixels, unless they are too few."""
        return [replace(self, xs=self.xs[chosen], ys=self.ys[chosen])] if len(self.xs[chosen]) >= _FEWEST_PIXELS else []


def find_entries(maps: Maps, ink: Ink, layers: list[Array], size: float) -> list[Entry]:
    """`layers` are the network's, at the size of `ink`. `size` is that of the page's small writing there."""
    scale, entries = len(ink) / len(maps.layers[0]), []
    strokes = cv2.threshold(cv2.add(*layers), _FAINT, 1, cv2.THRESH_BINARY)[1]
    places = np.flatnonzero(strokes)
    (ys, xs), chances = np.divmod(places, ink.shape[1]), [layer.ravel()[places] for layer in layers]
    components, bands = cv2.connectedComponents(strokes)[1].ravel()[places], _bands(maps)
    owners, distances = zip(
        *(_nearest(maps, bands[layer], xs / scale, ys / scale, layer) for layer in Layer), strict=True
    )
    taken = np.zeros(len(places), bool)
    for layer, other in permutations(Layer):
        # Where strokes cross, a pixel is both's. One whose layer is in doubt goes to the nearer band.
        is_possible = (chances[layer] > _POSSIBLE * chances[other]) | (layer == Layer.HAND) & (owners[other] == 0)
        is_nearer = (
            (owners[other] == 0) | (distances[layer] < distances[other]) | (chances[other] < _POSSIBLE * chances[layer])
        )
        if (
            not len(own := np.flatnonzero((chances[layer] > _SURE) | (is_possible & is_nearer)))
            or not bands[layer].any()
        ):
            continue
        sizes, *turns = _means(bands[layer], [maps.sizes, *maps.scores[Area.TURNS :]])
        turned = np.where(np.max(turns, axis=0) > turns[0] + _SURELY_TURNED, np.argmax(turns, axis=0), 0)
        for number, pixels in grouped(_by_components(owners[layer][own], components[own], _SMALL * size**2)):
            if number:
                entry, taken[own[pixels]] = (
                    Entry(layer, xs[own[pixels]], ys[own[pixels]], float(sizes[number] * scale)),
                    True,
                )
                is_long = max(np.ptp(entry.xs), np.ptp(entry.ys)) > _SHORTEST_TURNED * entry.size
                entries.append(replace(entry, turns=int(turned[number] * is_long)))
    unowned = np.zeros_like(strokes)
    unowned.ravel()[places[~taken & (np.maximum(*chances) > _FAINT)]] = 1
    entries = _with_minuses(entries, find_components(unowned))
    unowned.ravel()[places[np.maximum(*chances) <= LIKELY]] = 0
    entries += _strays(maps, layers, find_components(unowned), size)
    outside, step = maps.area(Area.OUTSIDE), 4 * scale
    entries = [e for e in entries if outside[(e.ys / step).astype(int), (e.xs / step).astype(int)].mean() < LIKELY]
    return [part for entry in entries for part in _without_fringe(entry, ink)]


def _bands(maps: Maps) -> list[Array]:
    """Of each layer, numbered from 1. A band is parted between them only if some of it is surely each."""
    hand, printed = maps.shapes[Shape.HAND_LINE], maps.shapes[Shape.PRINT_LINE]
    numbers, stats = blobs(maps.lines > _LEAST_BAND)
    inside = np.flatnonzero(numbers)
    own, leads = numbers.ravel()[inside], hand.ravel()[inside].astype(int) - printed.ravel()[inside]
    lesser = np.minimum(*(np.bincount(own, sign * leads > LIKELY, len(stats)) for sign in (1, -1)))
    leads = np.where(
        (lesser > _LESSER_PART * stats[:, cv2.CC_STAT_AREA].clip(max=_LONG_BAND))[own],
        leads,
        999 * np.sign(np.bincount(own, leads))[own],
    )
    bands = []
    for sign, plane in (1, hand), (-1, printed):
        marked = np.zeros(plane.shape, bool)
        marked.ravel()[inside] = (sign * leads > 0) | ((np.abs(leads) < 999) & (plane.ravel()[inside] > _SURE))
        bands.append(blobs(marked)[0])
    return bands


def _means(bands: Array, planes: list[Array]) -> list[Array]:
    """Of some areas' maps, by band."""
    rows, columns = np.nonzero(bands)
    numbers = bands[rows, columns]
    return [np.bincount(numbers, plane[rows // 2, columns // 2]) / np.bincount(numbers).clip(1) for plane in planes]


def _with_minuses(entries: list[Entry], parts: Components) -> list[Entry]:
    """A minus may stand too far before its number for their band to reach it."""
    flat = np.flatnonzero(parts.widths > 2 * parts.heights)
    ends, levels, widths = parts.boxes[flat, 2], parts.middle[flat], parts.widths[flat]

    def completed(entry: Entry) -> Entry:
        gaps, drops = (entry.box[0] - ends) / entry.size, np.abs(levels - entry.track.centre[0]) / entry.size
        fits = (gaps >= 0) & (gaps < _MINUS_GAP) & (drops < 0.5) & (widths > entry.size / 4) & (widths < entry.size)
        if not fits.any():
            return entry
        xs, ys = parts.pixels([flat[fits][gaps[fits].argmin()]])
        return replace(entry, xs=np.append(xs, entry.xs), ys=np.append(ys, entry.ys))

    return [completed(entry) if entry.layer == Layer.HAND and len(flat) else entry for entry in entries]


def _strays(maps: Maps, layers: list[Array], parts: Components, size: float) -> Iterator[Entry]:
    """Characters that no band reaches. Left out, they would make an answer blank, or part of a number the whole."""
    step = 2 * len(layers[0]) / len(maps.layers[0])
    is_character = (parts.heights > _LOWEST_STRAY * size) & (parts.widths < _WIDEST_STRAY * parts.heights)
    for number in np.flatnonzero(is_character).tolist():
        xs, ys = parts.pixels([number])
        left, top, right, bottom = (parts.boxes[number] / step).astype(int)
        if maps.shapes[Shape.TICK_BOX][top : bottom + 1, left : right + 1].max() <= LIKELY:
            layer = max(Layer, key=lambda each: int(layers[each][ys, xs].sum()))
            yield Entry(layer, xs, ys, float(parts.heights[number]))


def _without_fringe(entry: Entry, ink: Ink) -> list[Entry]:
    levels = ink[entry.ys, entry.xs]
    return entry.part(levels > STROKE_EDGE * np.partition(levels, rank := int(_DARK * len(levels)))[rank])


def _nearest(maps: Maps, bands: Array, xs: Array, ys: Array, layer: Layer) -> tuple[Array, Array]:
    """Each pixel's band or 0, and its distance. A tail may reach the next line, so `DROP` says where its own is."""
    if not bands.any():
        return np.zeros(len(xs), int), np.full(len(xs), np.inf)
    distances, nearest = cv2.distanceTransformWithLabels((bands == 0).view(np.uint8), cv2.DIST_L2, 3)
    numbers = np.zeros(nearest.max() + 1, bands.dtype)
    numbers[nearest[bands > 0]] = bands[bands > 0]
    if layer == Layer.HAND:
        ys = ys + DROP_UNIT * maps.scores[Area.DROP][(ys / 4).astype(int), (xs / 4).astype(int)]
    at = (ys / 2).astype(int).clip(0, len(bands) - 1), (xs / 2).astype(int).clip(0, bands.shape[1] - 1)
    owners = numbers[nearest[at]]
    return owners * (2 * distances[at] < REACH * _means(bands, [maps.sizes])[0][owners]), distances[at]


def _by_components(owners: Array, components: Array, small: float) -> Array:
    """A component of fewer pixels than `small`, such as a minus, needs only its end to be within reach."""
    pairs, counts = np.unique(components.astype(int) * (base := int(owners.max()) + 1) + owners, return_counts=True)
    areas = np.bincount(components)
    areas = np.where(areas < small, np.bincount(components, owners > 0), areas)
    whole = pairs[(counts >= _WHOLE * areas[pairs // base]) & ((pairs % base > 0) | (areas[pairs // base] >= small))]
    homes = np.full(components.max() + 1, -1)
    homes[whole // base] = whole % base
    return np.where(homes[components] < 0, owners, homes[components])
