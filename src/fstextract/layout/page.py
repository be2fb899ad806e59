"""Bring a scan to a working size and angle, clean it, and find its lines."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Grey, Ink
from fstextract.layout.borders import erase_neighbours, erase_walls
from fstextract.layout.comb_writing import lift_combs
from fstextract.layout.combs import Comb, find_combs
from fstextract.layout.components import find_components
from fstextract.layout.crossing import erase_crossing
from fstextract.layout.ink import binarise, remove_paper
from fstextract.layout.lines import Line, find_lines, in_reading_order
from fstextract.layout.microprint import solidify_microprint
from fstextract.layout.paleness import darkened, darkened_among
from fstextract.layout.polarity import dark_on_light
from fstextract.layout.rules import remove_rules, remove_short_blanks
from fstextract.layout.size import writing_height
from fstextract.layout.skew import rotated, skew_of
from fstextract.layout.strip import follow
from fstextract.layout.surround import erase_surround, find_surround, outlines_of
from fstextract.layout.texture import MOST_COMPONENTS, is_speckled, largest_components
from fstextract.layout.trays import find_trays

FIRST_LOOK_PIXELS = 4.5e6  # A4 at 200 dpi fits
MOST_PIXELS, MOST_ENLARGED_PIXELS = 16e6, 7e6  # enlarging shows nothing new, so it is worth less time and memory
GOOD_HEIGHTS = (15, 70)  # writing of another height is rescaled, whatever resolution the file claims
DESCREEN_BLUR = 2.0  # pixels of the first look: halftone turns to grey, and a pen's stroke survives
CROP_HEIGHT = 64


@dataclass(frozen=True, slots=True)
class Layout:
    ink: Ink
    lines: list[Line]
    to_scan: Array  # the affine map from `ink` to the scan
    scan_size: tuple[float, float] = (np.inf, np.inf)
    turns: int = 0  # the quarter turns, anticlockwise, that stood the scan upright
    combs: tuple[Comb, ...] = ()  # empty ones too
    drawn: Ink | None = None  # `ink` with its rules, frames and combs still in it
    surround: tuple[Array, ...] = ()  # rings of x and y in `ink`, round what was discarded as lying outside the sheet

    def placed_at(self, left: int, top: int, width: int, height: int) -> "Layout":
        """This layout of a part of a scan, with boxes that refer to the whole scan."""
        return replace(self, to_scan=self.to_scan + np.array([[0, 0, left], [0, 0, top]]), scan_size=(width, height))

    def scan_box(self, box: Box) -> Box:
        left, top, right, bottom = box
        corners = np.array([[left, right, left, right], [top, top, bottom, bottom], [1, 1, 1, 1]])
        xs, ys = (self.to_scan @ corners).clip(0, np.array(self.scan_size)[:, None])
        return round(xs.min()), round(ys.min()), round(xs.max()), round(ys.max())

    def upright_centre(self, box: Box) -> tuple[float, float]:
        """The middle of a box on the scan, in fractions of the page once it is upright."""
        x, y = (box[0] + box[2]) / 2 / self.scan_size[0], (box[1] + box[3]) / 2 / self.scan_size[1]
        for _ in range(self.turns):
            x, y = y, 1 - x
        return x, y


def analyse_page(grey: Grey, turns: int = 0) -> Layout:
    """`turns` quarter turns anticlockwise stand the page upright. Boxes still refer to `grey`."""
    grey, to_scan = dark_on_light(grey), np.eye(3)
    for _ in range(turns):
        to_scan = to_scan @ np.array([[0, -1, grey.shape[1]], [1, 0, 0], [0, 0, 1]])
        grey = np.rot90(grey)
    layout = _analyse_upright(np.ascontiguousarray(grey))
    return replace(layout, to_scan=to_scan[:2] @ np.vstack([layout.to_scan, [0, 0, 1]]), turns=turns)


def _analyse_upright(grey: Grey, surround: Array | None = None, is_darkened: bool = False) -> Layout:
    scale = min(1.0, (FIRST_LOOK_PIXELS / grey.size) ** 0.5)
    ink, strokes = _separate(grey, scale, surround)
    if surround is None and (found := find_surround(grey, ink)) is not None:
        return _analyse_upright(grey, found, is_darkened)
    if speckled := is_speckled(components := find_components(strokes)):
        ink, strokes = _separate(grey, scale, surround, DESCREEN_BLUR)
        components = find_components(strokes)
    first_strokes = strokes.copy()
    height = writing_height(ink, strokes, components)
    if height is None and not is_darkened and (dark := darkened_among(ink, strokes)) is not None:
        return _analyse_upright(255 - cv2.resize(dark, grey.shape[::-1]), surround, is_darkened=True)
    if height is None:
        return Layout(ink, [], np.eye(2, 3) / scale, drawn=ink, surround=tuple(_rings(surround, ink)))
    if not speckled and not GOOD_HEIGHTS[0] <= height <= GOOD_HEIGHTS[1]:
        most = (np.clip(grey.size, MOST_ENLARGED_PIXELS, MOST_PIXELS) / grey.size) ** 0.5
        better = min(scale * (22 if height < GOOD_HEIGHTS[0] else 48) / height, most, 3)
        height, scale = height * better / scale, better
        ink, strokes = _separate(grey, scale, surround)
        # A bold pattern passes for large writing, and shows as marks only now.
        if surround is None and (found := find_surround(grey, ink)) is not None:
            return _analyse_upright(grey, found, is_darkened)
    to_scan = np.eye(2, 3) / scale
    rings = _rings(surround, ink)
    if angle := skew_of(strokes, height):
        ink, turn = rotated(ink, angle)
        strokes, to_scan = binarise(ink), cv2.invertAffineTransform(turn) / scale
        rings = [ring @ turn[:, :2].T + turn[:, 2] for ring in rings]
    drawn = ink.copy()
    solidify_microprint(ink, strokes, height)
    combs = () if speckled else tuple(find_combs(ink, height))
    combs += () if speckled else tuple(find_trays(ink, height, combs))
    in_combs = lift_combs(ink, strokes, combs)
    remove_rules(ink, strokes, height)
    remove_short_blanks(ink, strokes, height)
    if not np.array_equal(strokes, first_strokes):
        components = find_components(strokes)
    if not speckled and erase_crossing(ink, strokes, components, height):
        components = find_components(strokes)
    if len(components) > MOST_COMPONENTS:
        components = find_components(largest_components(strokes, components))
    lines = find_lines(components, min(height, components.typical_height or height))
    return Layout(ink, in_reading_order([*lines, *in_combs]), to_scan, combs=combs, drawn=drawn, surround=tuple(rings))


def analyse_crop(grey: Grey) -> Layout:
    """Treat the whole image as one line."""
    scale = min(max(1.0, 48 / len(grey)), 3 * CROP_HEIGHT / len(grey), 3, 4000 / grey.shape[1])
    ink, strokes = _separate(dark_on_light(grey), scale)
    combs = tuple(comb for comb in find_combs(ink, 0.3 * len(ink)) if np.ptp(comb.cells) > 0.7 * ink.shape[1])
    if len(combs) == 1:
        return Layout(ink, [*lift_combs(ink, strokes, combs)], np.eye(2, 3) / scale, combs=combs)
    # A crop's background is often patterned, and its writing is the darkest thing in it.
    level = cv2.threshold(cv2.GaussianBlur(ink, (3, 3), 0), 0, 1, cv2.THRESH_OTSU)[0]
    strokes &= (ink > level).view(np.uint8)
    erase_walls(ink, strokes)
    erase_neighbours(ink, strokes)
    # The network reads through what is left of a rule, so rules only stay out of the fit.
    remove_rules(ink.copy(), strokes, 0.6 * (find_components(strokes).typical_height or len(ink)))
    components = find_components(strokes)
    tall = components.heights
    lines = []
    if len(components) and tall.max() >= max(8, 0.1 * len(ink)):
        track = follow(*components.pixels(np.flatnonzero(tall > 0.3 * tall.max()).tolist()))
        lines.append(Line(track.reaching(components.xs, components.ys), components.xs, components.ys, components.boxes))
    return Layout(ink, lines, np.eye(2, 3) / scale)


def _rings(surround: Array | None, ink: Ink) -> list[Array]:
    return [] if surround is None else outlines_of(surround, *ink.shape[::-1])


def _separate(grey: Grey, scale: float, surround: Array | None = None, blur: float = 0.0) -> tuple[Ink, Array]:
    if scale != 1:
        size = max(round(grey.shape[1] * scale), 1), max(round(grey.shape[0] * scale), 1)
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    ink = remove_paper(cv2.GaussianBlur(grey, (0, 0), blur) if blur else grey)
    if surround is not None:
        erase_surround(ink, surround)
    ink = darkened(ink)
    return ink, binarise(ink)
