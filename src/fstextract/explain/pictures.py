"""Lay out the page and the lattices for drawing."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from fstextract.core.alphabet import SHAPE_NAMES, SPACE
from fstextract.core.images import Grey, Ink
from fstextract.decode.evidence import middles
from fstextract.fst import BLANK, Lattice, Path
from fstextract.grammar.inspect.symbol_names import symbol_name
from fstextract.output.layers import layers_picture
from fstextract.output.reports import data_uri
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line
from fstextract.segment.strip import Track, cut_strip

PAGE_SIDE = 1800  # pixels
INK_HEIGHT, WRITING_SIZE = 80, 38
ROWS, ROW_HEIGHT, LABEL_WIDTH = 4, 32, 17
DRAWN_COST = 6.0  # dearer arcs are drawn only if they are on a path that is shown
_WIDEST_STRIP = 8000


@dataclass(frozen=True, slots=True)
class Mark:
    """One arc. Row 0 is the free reading."""

    label: str
    cost: float
    left: int
    right: int
    row: int
    is_chosen: bool

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2


@dataclass(frozen=True, slots=True)
class LatticePicture:
    ink: str  # a data URI
    width: int
    marks: list[Mark]
    has_spans: bool  # a frame's span is so short that it would look like an accent

    @property
    def height(self) -> int:
        return INK_HEIGHT + ROW_HEIGHT * (1 + max((mark.row for mark in self.marks), default=0)) + 4


@dataclass(frozen=True, slots=True)
class LineOutline:
    """In pixels of the scan."""

    centre: list[tuple[int, int]]
    components: str  # SVG path data


def page_image(grey: Grey) -> str:
    image = Image.fromarray(grey)
    image.thumbnail((PAGE_SIDE, PAGE_SIDE))
    return data_uri(image, "webp", quality=70)


def outline(page: PageReading, region: Region) -> LineOutline:
    line = region.line
    xs = np.linspace(line.box[0], line.box[2] - 1, 12).astype(int).tolist()
    dots = [page.scan_box(region, (x, y, x + 1, y + 1)) for x in xs for y in [int(line.track.y_at(x))]]
    boxes = [page.scan_box(region, box) for box in line.components.tolist()]
    components = "".join(f"M{left} {top}H{right}V{bottom}H{left}z" for left, top, right, bottom in boxes)
    return LineOutline([dot[:2] for dot in dots], components)


def layers(layout: PageGraph) -> str:
    scale = min(PAGE_SIDE / max(layout.scan_size), 1)
    return data_uri(layers_picture(layout, *(max(round(side * scale), 1) for side in layout.scan_size)), "PNG")


def draw_lattice(ink: Ink, line: Line, lattice: Lattice, extent: list[Lattice], chosen: list[Path]) -> LatticePicture:
    """The picture spans the lattices in `extent`, so that several views of a place line up."""
    xs = np.concatenate([each.boxes[:, ::2].ravel() for each in extent])
    left, right = (int(xs.min()), int(xs.max()) + 1) if len(xs) else (line.track.left, line.track.right)
    track = Track(left, line.track.y_at(np.arange(left, right)), line.track.size)
    strip = cut_strip(ink, track, INK_HEIGHT, min(WRITING_SIZE, _WIDEST_STRIP * track.size / (right - left)))
    spans = ((lattice.boxes[:, ::2] - strip.left) * strip.scale).round().astype(int).tolist()
    image = Image.fromarray(255 - strip.ink).quantize(8)
    marks = _marks(lattice, spans, chosen)
    return LatticePicture(data_uri(image, "png", optimize=True), image.width, marks, not lattice.framewise)


def _marks(lattice: Lattice, spans: list[list[int]], chosen: list[Path]) -> list[Mark]:
    """The free reading, the chosen paths, and then the cheapest other arcs, each in the first row with room."""
    free = lattice.best_path.arcs.tolist()
    picked = [arc for path in chosen for arc in path.arcs.tolist()]
    xs = middles(lattice.boxes)
    others = [arc for arc in np.argsort(lattice.costs).tolist() if lattice.costs[arc] < DRAWN_COST]
    marks: list[Mark] = []
    for arc in dict.fromkeys(free + picked + others):
        symbol, (left, right) = chr(lattice.symbols[arc]), spans[arc]
        if symbol in ("\0", BLANK) or (symbol == SPACE and arc not in free + picked):
            continue
        label = symbol_name(symbol) if symbol in (SPACE, *SHAPE_NAMES) else chr(lattice.written[arc])
        near = [mark for mark in marks if abs(mark.x - (left + right) / 2) < LABEL_WIDTH]
        # The next frame of the same character is no new reading.
        same = [each for each in picked if lattice.symbols[each] == lattice.symbols[arc]]
        is_chosen = any(abs(xs[each] - xs[arc]) * 4 <= np.ptp(lattice.boxes[arc, 1::2]) for each in same)
        if arc not in free and any(
            mark.label.lower() == label.lower() and mark.is_chosen >= is_chosen for mark in near
        ):
            continue
        taken = {mark.row for mark in marks if mark in near or (mark.left < right and left < mark.right)}
        row = 0 if arc in free else min(set(range(1, len(taken) + 2)) - taken)
        if row < ROWS or is_chosen:
            marks.append(Mark(label, float(lattice.costs[arc]), left, right, row, is_chosen))
    return marks
