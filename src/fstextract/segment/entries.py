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
from fstextract.segment.ink import STROKE_EDGE
from fstextract.segment.maps import LIKELY, Maps, grouped, numbered
from fstextract.segment.strip import Track, follow

REACH = 1.0  # sizes: from a band to its furthest ink
_MINUS_GAP = 1.6  # sizes
_DARK = 0.8  # the share of an entry's pixels that are paler than its dark ink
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


class _Bands:
    """Of one layer, numbered from 1."""

    def __init__(self, marked: Array) -> None:
        self.marked, self.places = marked, np.flatnonzero(marked)
        self.numbers = numbered(marked).ravel()[self.places]  # of each place
        self._in_areas = tuple(each // 2 for each in np.divmod(self.places, marked.shape[1]))

    def __bool__(self) -> bool:
        return len(self.places) > 0

    def means(self, area: Array) -> Array:
        """Of an area's map, by band."""
        return np.bincount(self.numbers, area[self._in_areas]) / np.bincount(self.numbers).clip(1)


def find_entries(maps: Maps, ink: Ink, layers: list[Array], size: float) -> list[Entry]:
    """`layers` are the network's, at the size of `ink`. `size` is that of the page's small writing there."""
    scale, entries = maps.scale_to(ink), []
    strokes = cv2.threshold(cv2.add(*layers), _FAINT, 1, cv2.THRESH_BINARY)[1]
    places = np.flatnonzero(strokes.view(bool))
    (ys, xs), chances = np.divmod(places, ink.shape[1]), [layer.ravel()[places] for layer in layers]
    components, bands = numbered(strokes).ravel()[places], _bands(maps)
    at = xs / scale, ys / scale
    owners, distances = zip(*(_nearest(maps, bands[layer], *at, layer) for layer in Layer), strict=True)
    taken = np.zeros(len(places), bool)
    for layer, other in permutations(Layer):
        # Where strokes cross, a pixel is both's. One whose layer is in doubt goes to the nearer band.
        is_possible = (chances[layer] > _POSSIBLE * chances[other]) | (layer == Layer.HAND) & (owners[other] == 0)
        is_nearer = (
            (owners[other] == 0) | (distances[layer] < distances[other]) | (chances[other] < _POSSIBLE * chances[layer])
        )
        if not len(own := np.flatnonzero((chances[layer] > _SURE) | (is_possible & is_nearer))) or not bands[layer]:
            continue
        sizes, turns = bands[layer].means(maps.sizes), [*map(bands[layer].means, maps.scores[Area.TURNS :])]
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
    entries = [e for e in entries if maps.chances_of(Area.OUTSIDE, e.xs / scale, e.ys / scale).mean() < 0.5]
    return [part for entry in entries for part in _without_fringe(entry, ink)]


def _bands(maps: Maps) -> list[_Bands]:
    """Of each layer. A band is parted between them only if some of it is surely each."""
    whole = _Bands(maps.lines > _LEAST_BAND)
    hand, printed = (maps.shapes[shape].ravel()[whole.places] for shape in (Shape.HAND_LINE, Shape.PRINT_LINE))
    own, leads = whole.numbers, hand.astype(int) - printed
    lesser = np.minimum(*(np.bincount(own, sign * leads > LIKELY) for sign in (1, -1)))
    is_parted = (lesser > _LESSER_PART * np.bincount(own).clip(max=_LONG_BAND))[own]
    leads, bands = np.where(is_parted, leads, np.bincount(own, leads)[own]), []
    for sign, chances in (1, hand), (-1, printed):
        marked = np.zeros_like(whole.marked)
        marked.ravel()[whole.places] = (sign * leads > 0) | (is_parted & (chances > _SURE))
        bands.append(_Bands(marked))
    return bands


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
    step = 2 * maps.scale_to(layers[0])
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


def _nearest(maps: Maps, bands: _Bands, xs: Array, ys: Array, layer: Layer) -> tuple[Array, Array]:
    """Each pixel's band or 0, and its distance. A tail may reach the next line, so `DROP` says where its own is."""
    if not bands:
        return np.zeros(len(xs), int), np.full(len(xs), np.inf)
    distances, nearest = cv2.distanceTransformWithLabels((~bands.marked).view(np.uint8), cv2.DIST_L2, 3)
    numbers = np.zeros(nearest.max() + 1, int)
    numbers[nearest.ravel()[bands.places]] = bands.numbers
    (height, width), columns = nearest.shape, xs.astype(int) // 2
    if layer == Layer.HAND:
        ys = ys + DROP_UNIT * maps.scores[Area.DROP][ys.astype(int) // 4, columns // 2]
    at = (ys / 2).astype(int).clip(0, height - 1) * width + columns.clip(0, width - 1)
    owners, distances = numbers[nearest.ravel()[at]], distances.ravel()[at]
    return owners * (2 * distances < REACH * bands.means(maps.sizes)[owners]), distances


def _by_components(owners: Array, components: Array, small: float) -> Array:
    """A component of fewer pixels than `small`, such as a minus, needs only its end to be within reach."""
    keys = components.astype(int) * (base := int(owners.max()) + 1) + owners
    runs = np.flatnonzero(np.diff(keys, prepend=-1))  # far fewer to sort than pixels
    pairs, members = np.unique(keys[runs], return_inverse=True)
    counts = np.bincount(members, np.diff(runs, append=len(keys)))
    areas = np.bincount(components)
    areas = np.where(areas < small, np.bincount(components, owners > 0), areas)
    whole = pairs[(counts >= _WHOLE * areas[pairs // base]) & ((pairs % base > 0) | (areas[pairs // base] >= small))]
    homes = np.full(components.max() + 1, -1)
    homes[whole // base] = whole % base
    return np.where(homes[components] < 0, owners, homes[components])
