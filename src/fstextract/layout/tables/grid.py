"""Divide one table into rows and columns, by its rules where it has them and by its writing elsewhere."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from fstextract.core.images import Array, Box
from fstextract.layout.tables.marks import Marks, runs_of
from fstextract.layout.tables.ruling import Rule, Ruling

# Distances are in sizes of the writing.
NARROWEST_COLUMN, LOWEST_ROW = 0.9, 0.9
GUTTER, GUTTER_BETWEEN_RULES = 0.55, 1.6  # the usual gap across one
SMALLER_GUTTER = 0.33  # of the table's widest: a narrower gap is a space between words
MOST_CROSSING = 0.35  # the lines that cross a gutter, as a share of those in the emptier column beside it
COLUMN_COVER, ROW_COVER, SURE_COVER = 0.3, 0.4, 0.6  # of the table, by a rule that parts its cells
NARROW = 0.55  # of the usual column: only a sure rule makes a narrower one, and only if it is written in
TALL_BAND = 1.6  # times the usual space between two rules
LOWEST_EMPTY = 0.75  # of the same, for an empty row
END_COLUMN, EVEN, IN_STEP = 0.8, 0.1, 0.25  # of the usual column: the least at an end, and how far a wall may be off
SPLIT_COLUMN = 1.7  # times the narrowest: a gutter may part so wide a column
WRITTEN, EMPTY_COLUMN = 0.2, 1.6  # ink so wide, or so far inside, is a cell's writing; a column without is wider
WORD_GAP, SMOOTHING, COLUMN_REACH = 0.4, 0.25, 2.5
RARELY_CROSSED = 0.12  # of the lines
MOST_CELL_LINES = 3


@dataclass(frozen=True, slots=True)
class Wall:
    """What parts two columns."""

    x: float
    rule: Rule | None = None

    def at(self, y: float) -> float:
        return self.rule.at(y) if self.rule else self.x


@dataclass(frozen=True, slots=True)
class Grid:
    walls: list[Wall]  # between columns, from left to right
    rows: list[list[int]]  # the numbers of the lines in each; an empty ruled row has none


def find_grid(marks: Marks, ruling: Ruling, box: Box, is_framed: bool) -> Grid:
    walls = _walls(marks, ruling.upright, box)
    return Grid(walls, _rows(marks, ruling.level, box, walls, is_framed))


def _walls(marks: Marks, rules: list[Rule], box: Box) -> list[Wall]:
    left, top, right, bottom = box
    narrowest = NARROWEST_COLUMN * marks.size
    ruled: list[Wall] = []
    for rule in sorted(rules, key=lambda rule: -rule.cover(top, bottom)):
        is_inside = left + narrowest < rule.level < right - narrowest and rule.cover(top, bottom) > COLUMN_COVER
        usual = np.median(np.diff(sorted(wall.x for wall in ruled))) if len(ruled) > 2 else np.inf
        is_missing = left + END_COLUMN * usual < rule.level < right - END_COLUMN * usual and any(
            abs(abs(rule.level - wall.x) / usual - 1) < EVEN for wall in ruled
        )  # a trace of a rule will do where an even series lacks one
        if (is_inside or is_missing) and all(abs(rule.level - wall.x) > narrowest for wall in ruled):
            ruled.append(Wall(rule.level, rule))
    edges = np.array([left, *sorted(wall.x for wall in ruled), right]).round().astype(int)
    gutters = [(x + a, gap) for a, b in pairwise(edges) for x, gap in _gutters(marks.inked[:, a:b], marks.size)]
    least = np.clip(SMALLER_GUTTER * max((gap for _, gap in gutters), default=0), GUTTER, GUTTER_BETWEEN_RULES)
    walls, usual = list(ruled), np.median(np.diff(edges))
    for x, gap in gutters:
        steps = np.abs(edges[np.searchsorted(edges, x) - np.array([1, 0])] - x) / usual
        is_in_step = (np.abs(steps - steps.round().clip(1)) < IN_STEP).all()  # as where a faint rule was missed
        is_wide = gap > GUTTER_BETWEEN_RULES and steps.sum() * usual > SPLIT_COLUMN * np.diff(edges).min()
        if gap > least if len(ruled) < 2 else is_wide or (is_in_step and gap > GUTTER):
            walls.append(Wall(x))
    return _without_slivers(sorted(walls, key=lambda wall: wall.x), marks, box) if ruled else walls


def _without_slivers(walls: list[Wall], marks: Marks, box: Box) -> list[Wall]:
    """A double rule, a border and a brace each leave a strip that is no column."""
    left, top, right, bottom = box
    narrow = NARROW * np.median(np.diff([left, *(wall.x for wall in walls), right]))
    sureness = {id(wall): wall.rule.cover(top, bottom) if wall.rule else 0.0 for wall in walls}
    for wall in sorted(walls, key=lambda wall: sureness[id(wall)]):
        edges = [left, *(each.x for each in walls), right]
        number = edges.index(wall.x, 1)
        for start, end in pairwise(edges[number - 1 : number + 2]):
            is_written = marks.inked[:, round(start + WRITTEN * marks.size) : round(end - WRITTEN * marks.size)].any()
            is_ruled_off = sureness[id(wall)] > SURE_COVER and (is_written or end - start > EMPTY_COLUMN * marks.size)
            if end - start < narrow and not is_ruled_off:
                walls = [each for each in walls if each is not wall]
    return walls


def _gutters(inked: Array, size: float) -> list[tuple[int, float]]:
    """The x of each lane that few lines cross, with the usual gap there in sizes of the writing."""
    if not inked.any():
        return []
    words = cv2.morphologyEx(inked.view(np.uint8), cv2.MORPH_CLOSE, np.ones((1, round(WORD_GAP * size) | 1), np.uint8))
    crossing = cv2.blur(words.sum(axis=0, dtype=float)[None], (round(SMOOTHING * size) | 1, 1))[0]
    reach = np.ones((1, round(COLUMN_REACH * size)), np.uint8)
    before, after = (cv2.dilate(crossing[None], reach, anchor=(end, 0))[0] for end in (reach.size - 1, 0))
    is_clear = (crossing < MOST_CROSSING * np.minimum(before, after)) | (crossing < 0.5)
    is_clear |= crossing < RARELY_CROSSED * min(len(inked), crossing.max())
    found = []
    for start, end in runs_of(is_clear):
        if start and end < len(crossing):
            lowest = start + np.flatnonzero(crossing[start:end] <= crossing[start:end].min() + 0.01)
            x = int(lowest[len(lowest) // 2])
            both = inked[inked[:, :x].any(axis=1) & inked[:, x:].any(axis=1)]
            gaps = (both[:, x - 1 :: -1].argmax(axis=1) + both[:, x:].argmax(axis=1)) / size
            if len(gaps) > 2 or (len(gaps) == 2 and gaps.min() > GUTTER_BETWEEN_RULES):
                found.append((x, float(np.median(gaps))))
    return found


def _rows(marks: Marks, rules: list[Rule], box: Box, walls: list[Wall], is_framed: bool) -> list[list[int]]:
    left, top, right, bottom = box
    lowest = LOWEST_ROW * marks.size
    levels = [rule.level for rule in rules if top < rule.level < bottom and rule.cover(left, right) > ROW_COVER]
    edges = np.array([top, *sorted(levels), bottom])
    bands = [band.tolist() for band in np.split(np.arange(len(marks.lines)), np.searchsorted(marks.lines, edges[1:-1]))]
    single = [height for height, band in zip(np.diff(edges), bands, strict=True) if len(band) == 1]
    usual = float(np.median(single)) if single else np.inf
    starts = np.array([0, *(round(wall.x) for wall in walls)]).clip(0, marks.inked.shape[1] - 1)
    filled = np.add.reduceat(marks.inked, starts, axis=1) > WRITTEN * marks.size  # by line and column
    rows: list[list[int]] = []
    for height, band in zip(np.diff(edges), bands, strict=True):
        if not band:
            rows += [[]] if height > max(lowest, LOWEST_EMPTY * usual if single else 0) else []
        elif is_framed and _is_one_row(filled[band], height < TALL_BAND * usual and len(single) > len(bands) / 2):
            rows.append(band)
        else:
            rows += [[line] for line in band]
    return rows


def _is_one_row(filled: Array, is_usual_height: bool) -> bool:
    """Between two rules, some cells may run to a second line. If most do, the lines are rows without rules."""
    lines = filled.sum(axis=0)
    return len(filled) <= MOST_CELL_LINES and (is_usual_height or (lines > 1).sum() < (lines > 0).sum() / 2)
