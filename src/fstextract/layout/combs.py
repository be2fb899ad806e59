"""Find combs: rows of boxes, or of ticks on a rule, that take one character a cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.floors import find_floors, straightened
from fstextract.layout.ink import faintest_stroke
from fstextract.layout.walls import find_walls

LEAST_CELLS = 4
TICKED_HEIGHT = 1.3  # pitches: the room for writing where there is no roof
GRID_HEIGHT = 4.5  # pitches: walls that run further are those of squared paper
GROUP_GAP = 1.6  # pitches: groups of cells that are closer hold one field, as the three parts of a date do


@dataclass(frozen=True, eq=False)
class Group:
    """Cells at one pitch. Each part's span is the first and the last pixel of its printed line."""

    walls: Array  # their x, at the floor
    floor: Array  # the polynomial that gives its y at each x
    wall_spans: Array  # from each wall's x
    floor_span: tuple[int, int]  # from the floor's y
    roof_span: tuple[int, int] | None  # likewise; None where the walls are ticks
    wall_height: int
    darkness: float  # of the printed lines

    @property
    def pitch(self) -> float:
        return float(np.diff(self.walls).mean())

    @property
    def height(self) -> float:
        return self.wall_height if self.roof_span else max(TICKED_HEIGHT * self.pitch, self.wall_height)

    @property
    def slope(self) -> float:
        return float(np.polyval(np.polyder(self.floor), self.walls.mean()))


@dataclass(frozen=True, eq=False)
class Comb:
    groups: tuple[Group, ...]  # from left to right

    @cached_property
    def cells(self) -> Array:
        """The left and right x of each."""
        return np.vstack([np.column_stack([group.walls[:-1], group.walls[1:]]) for group in self.groups])

    @property
    def pitch(self) -> float:
        return self.groups[0].pitch

    @property
    def height(self) -> float:
        return self.groups[0].height

    def floor_at(self, xs: Array) -> Array:
        walls = np.concatenate([group.walls for group in self.groups])
        return np.interp(xs, walls, np.concatenate([np.polyval(group.floor, group.walls) for group in self.groups]))

    @cached_property
    def box(self) -> tuple[int, int, int, int]:
        floor = self.floor_at(self.cells)
        return round(self.cells[0, 0]), round(floor.min() - self.height), round(self.cells[-1, 1]), round(floor.max())


def find_combs(ink: Ink, height: float) -> list[Comb]:
    """`height` is that of the page's typical writing."""
    # Combs are often printed paler than the writing, beside which they don't count as strokes.
    marks = (ink > faintest_stroke(ink)).view(np.uint8)
    series = [(walls, floor) for xs, floor in find_floors(marks, height) for walls in find_walls(marks, xs, floor)]
    groups = [group for walls, floor in series if (group := _measured(ink, *walls, floor)) and _has_room(group, height)]
    rows: list[list[Group]] = []
    for group in sorted(groups, key=lambda group: group.walls[0]):
        if row := next((row for row in rows if _continues(row[-1], group)), None):
            row.append(group)
        else:
            rows.append([group])
    return [comb for row in rows if _is_no_accident(comb := Comb(tuple(row)))]


def _is_no_accident(comb: Comb) -> bool:
    """A few bold capitals on a rule can look like boxes, so a short comb must be even and finely drawn."""
    widths, wall = np.diff(comb.cells), np.median(np.diff(np.vstack([group.wall_spans for group in comb.groups])))
    roof = comb.groups[0].roof_span  # it shows the pen's width where a wall is two boxes' sides and their gap
    is_fine = wall < 0.2 * comb.pitch or (roof is not None and roof[1] - roof[0] + 1 < 0.08 * comb.pitch)
    is_neat = np.ptp(widths) < 0.15 * comb.pitch + 1 and is_fine
    return len(widths) >= (LEAST_CELLS if is_neat else 2 * LEAST_CELLS)


def _continues(left: Group, right: Group) -> bool:
    gap, x = (right.walls[0] - left.walls[-1]) / left.pitch, left.walls[-1]
    step = abs(np.polyval(left.floor, x) - np.polyval(right.floor, right.walls[0]))
    return bool(-0.4 < gap < GROUP_GAP and step < 0.25 * left.pitch and 0.8 < right.pitch / left.pitch < 1.25)


def _has_room(group: Group, height: float) -> bool:
    """Bold print has floors and uprights too."""
    return group.height >= max(0.85 * height, 18) and group.pitch >= 0.6 * height


def _measured(ink: Ink, walls: Array, widths: Array, floor: Array) -> Group | None:
    """The group with these walls, if it looks printed."""
    pitch = float(np.diff(walls).mean())
    reach, zero = round(0.3 * pitch), round(GRID_HEIGHT * pitch)
    xs = np.arange(round(walls[0]) - reach, round(walls[-1]) + reach + 1)
    band = straightened(ink, xs, floor, np.arange(-zero, zero))
    columns = walls.round().astype(int) - xs[0]
    around = band[:, columns[:, None] + np.arange(-reach, reach + 1)]  # by rise, wall and offset
    half = min(round(np.median(widths) / 2) + 2, reach)
    wall = np.percentile(around[:, :, reach - half : reach + half + 1].max(axis=2), 30, axis=1)
    rules = np.percentile(band[:, columns[0] : columns[-1] : 3], 35, axis=1)
    floor_span = _span(rules, zero - 3 + int(rules[zero - 3 : zero + 6].argmax()))
    if len(second := np.flatnonzero(rules[floor_span[1] + 1 : zero + 9] > 0.5 * rules[zero - 3 : zero + 6].max())):
        floor_span = floor_span[0], _span(rules, floor_span[1] + 1 + second[0])[1]  # under it is another row's roof
    inside, floor_darkness = floor_span[1] + 2, float(rules[floor_span[0] : floor_span[1] + 1].max())
    darkness = float(wall[inside : inside + 3].mean()) if inside - zero < 0.35 * pitch else 0
    if min(darkness, floor_darkness) < 15:
        return None
    bottom, top = _span(np.minimum(wall, darkness), inside)
    roofs = inside + np.flatnonzero(rules[inside : top + 3] > max(0.3 * floor_darkness, 15))
    roofs = roofs[roofs > inside + 0.4 * pitch]
    roof_span = _span(rules, roofs[0] + int(rules[roofs[0] : roofs[0] + 4].argmax())) if len(roofs) else None
    if roof_span:  # a label may touch it
        roof_span = roof_span[0], min(roof_span[1], roof_span[0] + floor_span[1] - floor_span[0] + 2)
    height, stop = (roof_span[1] - zero, roof_span[0] - 1) if roof_span else (top - zero, top + 1)
    shape = (0.55, 2.4) if roof_span else (0.12, 2.0)
    if top - bottom > GRID_HEIGHT * pitch or stop <= inside or not shape[0] < height / pitch < shape[1]:
        return None
    runs_on = max(zero - bottom, top - zero - height) > 0.3 * pitch  # into another row, or over faint squared paper
    if len(walls) <= (2 * LEAST_CELLS if runs_on else 0 if roof_span else LEAST_CELLS):
        return None
    # What nearly every wall has in common is print: one line, or the two sides of neighbouring boxes.
    common = np.percentile(np.percentile(around[inside:stop, 1:-1], 30, axis=0), 30, axis=0)
    printed = np.flatnonzero(common > 0.25 * common.max()) - reach
    if not len(printed) or np.ptp(printed) > (0.45 if roof_span else 0.22) * pitch:
        return None
    spans = np.column_stack([np.minimum(printed[0], -widths / 2), np.maximum(printed[-1], widths / 2)])
    levels = (zero - floor_span[1], zero - floor_span[0]), roof_span and (zero - roof_span[1], zero - roof_span[0])
    return Group(walls, floor, spans, *levels, height, max(darkness, floor_darkness))


def _span(profile: Array, peak: int) -> tuple[int, int]:
    """The first and the last index of the ridge at `peak`."""
    low = np.concatenate([[-1], np.flatnonzero(profile <= 0.3 * profile[peak]), [len(profile)]])
    return int(low[low < peak][-1]) + 1, int(low[low > peak][0]) - 1
