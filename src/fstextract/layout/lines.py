"""Group components into lines: large components first, then close alignments, then small marks."""

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.layout.components import Components
from fstextract.layout.strip import Track, follow

# All distances are in writing sizes.
CHAIN_GAP = 2.0
CHAIN_OFFSET = 0.6
JOIN_GAP = 3.5
JOIN_OFFSET = 0.65
REACH = 1.25  # how far a line's ink lies from its centre
LABEL_LETTERS, LABEL_REACH = 5, 0.45  # so many small marks in a row are print, however close to the handwriting
MINUS_GAP = 1.6
SMALLEST_WRITING = 6  # pixels
_PAIR_ROWS = 256  # compared with all the others at once, in bounded memory
_FIFTHS = np.linspace(0, 1, 5)


@dataclass(frozen=True)
class Line:
    track: Track
    xs: Array  # the pixels of its ink
    ys: Array
    components: Array  # their boxes

    @cached_property
    def box(self) -> Box:
        return int(self.xs.min()), int(self.ys.min()), int(self.xs.max()) + 1, int(self.ys.max()) + 1

    def part(self, left: float, right: float) -> "Line | None":
        """The ink between two x, with a centre and a size of its own."""
        inside = (self.xs >= left) & (self.xs < right)
        if inside.sum() < 8:
            return None
        xs, ys, boxes = self.xs[inside], self.ys[inside], self.components
        # Keep the band of rows with the most ink: the rest is rules, accents and other lines' tails.
        rows = self.offsets[inside].astype(int)
        rows -= rows.min()
        bands = np.cumsum(np.convolve(np.bincount(rows), [1, 1]) == 0)[rows]
        main = bands == np.bincount(bands).argmax()
        xs, ys = xs[main], ys[main]
        return Line(follow(xs, ys), xs, ys, boxes[(boxes[:, 2] > left) & (boxes[:, 0] < right)])

    def widest_gap(self, left: float, right: float) -> tuple[float, float]:
        """The middle and the width of the widest stretch without ink between two x."""
        (starts, ends), left, right = self._gaps, float(left), float(right)
        middle, widest = (left + right) / 2, 1.0
        for gap in range(bisect(ends, left), bisect(starts, right)):
            start = max(starts[gap], left)
            if (width := min(ends[gap], right) - start) > widest:
                middle, widest = start + width / 2, width
        return middle, widest - 1

    @cached_property
    def offsets(self) -> Array:
        """How far under the track each pixel is."""
        return self.ys - self.track.y_at(self.xs)

    @cached_property
    def _gaps(self) -> tuple[list[float], list[float]]:
        """The inked columns before and after each blank in the line's body. Tails and dotted rules would hide them."""
        in_body = np.abs(self.offsets) < 0.42 * self.track.size
        inked = np.concatenate([[-np.inf], np.flatnonzero(np.bincount(self.xs[in_body])), [np.inf]])
        blanks = np.flatnonzero(np.diff(inked) > 1)
        return inked[blanks].tolist(), inked[blanks + 1].tolist()


@dataclass(slots=True)
class _Alignment:
    members: list[int]
    track: Track


@dataclass(slots=True)
class _Chain:
    members: list[int]
    end: float = 0.0
    middle: float = 0.0  # these three follow its last few members
    size: float = 0.0
    mass: float = 0.0


def find_lines(components: Components, height: float) -> list[Line]:
    """Lines in reading order. `height` is that of the page's typical writing."""
    tall, wide = components.heights, components.widths
    large = (tall >= max(0.3 * height, SMALLEST_WRITING)) & (components.size > 0.2 * height) & (wide < 25 * tall)
    large &= (tall < 10 * height) & (tall < 25 * wide)
    alignments = [_align(components, chain) for chain in _chain(components, np.flatnonzero(large))]
    alignments = _without_strays(components, _merge(components, alignments))
    return in_reading_order(_attach(components, alignments))


def _align(components: Components, members: list[int]) -> _Alignment:
    xs, ys = components.pixels(members)
    step = 1 + len(xs) // 3000
    return _Alignment(members, follow(np.append(xs[::step], [xs.min(), xs.max()]), np.append(ys[::step], ys[:2])))


def _chain(components: Components, seeds: Array) -> list[list[int]]:
    """Sweep from left to right, giving each large component to the chain that it continues best."""
    chains: list[_Chain] = []
    reachable: list[_Chain] = []
    seeds = seeds[np.argsort(components.boxes[seeds, 0], kind="stable")]
    columns = seeds, *components.boxes[seeds, ::2].T, components.middle[seeds], components.size[seeds]
    for seed, left, right, middle, size in zip(*(column.tolist() for column in columns), strict=True):
        best, best_cost = None, np.inf
        for chain in (chain for chain in reachable if abs(chain.middle - middle) < 1.8 * size):
            offset = abs(chain.middle - middle) / (chain.size**0.65 * size**0.35)
            gap = (left - chain.end) / max(size, chain.size)
            cost = offset + 0.15 * max(gap, 0)
            if offset < CHAIN_OFFSET and gap < CHAIN_GAP and 0.3 < size / chain.size < 2.4 and cost < best_cost:
                best, best_cost = chain, cost
        if best is None:
            chains.append(best := _Chain([]))
            reachable = [chain for chain in reachable if left - chain.end < 2.4 * CHAIN_GAP * chain.size] + [best]
        best.members.append(seed)
        mass = max(right - left, size / 2)
        best.mass = min(best.mass, 3 * best.size) + mass
        best.middle += (middle - best.middle) * mass / best.mass
        best.size += (size - best.size) * mass / best.mass
        best.end = max(best.end, right)
    return [chain.members for chain in chains]


def _merge(components: Components, alignments: list[_Alignment]) -> list[_Alignment]:
    """Join alignments that overlap or continue each other, the closest pairs first."""
    for _ in range(8):
        taken, merged = set[int](), []
        for _, first, second in sorted(_close_pairs([alignment.track for alignment in alignments])):
            if not {first, second} & taken:
                taken |= {first, second}
                merged.append(_align(components, alignments[first].members + alignments[second].members))
        if not merged:
            break
        alignments = merged + [alignment for index, alignment in enumerate(alignments) if index not in taken]
    return alignments


def _close_pairs(tracks: list[Track]) -> list[tuple[float, int, int]]:
    extents = np.array([(t.left, t.right, t.centre.min(), t.centre.max(), t.size) for t in tracks]).reshape(-1, 5)
    lefts, rights, tops, bottoms, sizes = extents.T
    pairs = []
    for first in range(0, len(tracks), _PAIR_ROWS):
        left, right, top, bottom, size = extents[first : first + _PAIR_ROWS].T[..., None]
        scale = np.maximum(sizes, size)
        gaps = (np.maximum(lefts, left) - np.minimum(rights, right)) / scale
        apart = (np.maximum(tops, top) - np.minimum(bottoms, bottom)) / scale
        # A short word without ascenders looks half the size of its line.
        short = np.minimum(rights - lefts, right - left) < 5 * scale
        alike = scale < np.where((gaps < 1) | (short & (gaps < 2)), 2.4, 1.7) * np.minimum(sizes, size)
        for row, other in np.argwhere(np.triu((gaps < JOIN_GAP) & (apart < 1) & alike, first + 1)).tolist():
            one, two, gap = tracks[first + row], tracks[other], max(float(gaps[row, other]), 0)
            start, end = max(one.left, two.left), min(one.right, two.right)
            xs = start + (end - start) * _FIFTHS
            offset = float(np.abs(one.y_at(xs) - two.y_at(xs)).sum()) / len(xs) / ((one.size + two.size) / 2)
            if offset < JOIN_OFFSET + 0.04 * gap:
                pairs.append((offset + 0.12 * gap, first + row, other))
    return pairs


def _without_strays(components: Components, alignments: list[_Alignment]) -> list[_Alignment]:
    """Drop alignments of accents, loops and touching words: their ink lies within longer lines."""
    kept: list[_Alignment] = []
    extents = np.zeros((len(alignments), 4))
    for alignment in sorted(alignments, key=lambda a: -len(a.track.centre) / max(a.track.size, 12) ** 0.5):
        xs, ys = components.pixels(alignment.members)
        step = 1 + len(xs) // 300
        xs, ys = xs[::step], ys[::step]
        left, top, right, bottom = extents[: len(kept)].T
        covered = np.zeros(len(xs), bool)
        for other in np.flatnonzero((left < xs.max()) & (right > xs.min()) & (top < ys.max()) & (bottom > ys.min())):
            is_label = len(alignment.members) >= LABEL_LETTERS and alignment.track.size < 0.65 * kept[other].track.size
            reach = LABEL_REACH if is_label else 1.0 if len(alignment.members) < 3 else 0.75
            covered |= _distance(kept[other].track, xs, ys, 0.5) < reach
        if covered.mean() < 0.6:
            track = alignment.track
            extents[len(kept)] = track.left, track.centre.min(), track.right, track.centre.max()
            extents[len(kept)] += track.size * np.array([-1, -1, 1, 1])
            kept.append(alignment)
    return kept


def _distance(track: Track, xs: Array, ys: Array, overhang: float) -> Array:
    beside = (xs > track.left - overhang * track.size) & (xs < track.right + overhang * track.size)
    return np.where(beside, np.abs(ys - track.y_at(xs)) / track.size, np.inf)


def _attach(components: Components, alignments: list[_Alignment]) -> list[Line]:
    """Give each line the marks nearest to it, and its share of the components that span several lines."""
    boxes = components.boxes
    across = (boxes[:, 0] + boxes[:, 2]) / 2
    tall, wide = components.heights, components.widths
    owner, nearest = np.full(len(components), -1), np.ones(len(components))
    is_dash = wide > 2 * tall
    for number, alignment in enumerate(alignments):
        distance = _distance(alignment.track, across, components.middle, 0.8)
        is_level = np.abs(components.middle - alignment.track.centre[0]) < alignment.track.size
        if len(before := np.flatnonzero(is_dash & is_level & (boxes[:, 2] < alignment.track.left))):
            distance[before] = np.minimum(distance[before], _distance_of_minus(alignment.track, components, before))
        distance[(tall < 0.25 * alignment.track.size) & (wide > 1.5 * alignment.track.size)] = np.inf  # a bit of rule
        distance[alignment.members] = -1
        owner[distance < nearest] = number
        nearest = np.minimum(nearest, distance)
    lines = []
    for number, alignment in enumerate(alignments):
        track = alignment.track
        passes = track.y_at(across)
        crossed = (boxes[:, 1] < passes) & (boxes[:, 3] > passes) & (tall > 1.5 * track.size) & (nearest >= 0)
        crossed &= (boxes[:, 2] > track.left - 1.5 * track.size) & (boxes[:, 0] < track.right + 1.5 * track.size)
        members = np.flatnonzero((owner == number) | (crossed & (tall < 6 * track.size)))
        # Specks stay out of the fit: a dotted rule would pull the centre down.
        solid = members[((tall > 0.25 * track.size) & ((nearest < 0.6) | crossed) | (nearest < 0))[members]]
        xs, ys = _within_reach(track, *components.pixels(solid.tolist()))
        if len(xs) >= 8 and (track := follow(xs, ys)).size >= SMALLEST_WRITING:
            xs, ys = _within_reach(track, *components.pixels(members.tolist()))
            lines.append(Line(track.reaching(xs, ys), xs, ys, boxes[members]))
    return lines


def _distance_of_minus(track: Track, components: Components, dashes: Array) -> Array:
    """A minus may stand well before its amount, half-way up the digits."""
    left, _, right, _ = components.boxes[dashes].T
    offset = np.abs(components.middle[dashes] - track.centre[0]) / track.size
    is_minus = (track.left - right < MINUS_GAP * track.size) & (right - left > 0.25 * track.size) & (offset < 0.4)
    return np.where(is_minus, 0.9, np.inf)  # any line that runs through it has a better claim


def _within_reach(track: Track, xs: Array, ys: Array) -> tuple[Array, Array]:
    near = np.abs(ys - track.y_at(xs)) < REACH * track.size
    return xs[near], ys[near]


def in_reading_order(lines: list[Line]) -> list[Line]:
    """Rows from top to bottom, and from left to right within a row."""
    rows: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: float(line.track.centre.mean())):
        first = rows[-1][0].track if rows else None
        if first and line.track.centre.mean() - first.centre.mean() < 0.7 * max(first.size, line.track.size):
            rows[-1].append(line)
        else:
            rows.append([line])
    return [line for row in rows for line in sorted(row, key=lambda line: line.track.left)]
