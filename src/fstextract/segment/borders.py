"""Erase what a crop took in from round its field: a cell's walls, and the edges of the rows above and below."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.segment.components import find_components
from fstextract.segment.erasing import erase_line
from fstextract.segment.rules import is_ruled, level_runs

SHORTEST_WALL = 0.75  # of the crop's height
TALLER = 1.25  # than the writing: a 1 is not
BEYOND_WALL = 0.08  # of the ink may lie on its far side
EDGE = 2  # pixels from the crop's edge


def erase_walls(ink: Ink, strokes: Array) -> None:
    """In place. A wall is dead straight, stands beside all the writing, outgrows it and runs out at the top."""
    height = len(ink)
    upright = cv2.morphologyEx(cv2.transpose(strokes), cv2.MORPH_CLOSE, np.ones((1, 5), np.uint8))
    runs = level_runs(cv2.dilate(upright, np.ones((2, 1), np.uint8)), round(SHORTEST_WALL * height))
    for outline in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        top, left, tall, wide = cv2.boundingRect(outline)
        if not strokes[:EDGE, left : left + wide].any() or wide > 0.2 * tall + 2:
            continue
        before, after = strokes[:, : max(left - 2, 0)], strokes[:, left + wide + 1 :]
        near, far = sorted((before, after), key=np.count_nonzero, reverse=True)
        if np.count_nonzero(far) > BEYOND_WALL * np.count_nonzero(near) or not (band := _band_of(near)):
            continue
        outgrows = tall > TALLER * (band[1] - band[0]) and top + tall > band[1] + EDGE
        if outgrows and is_ruled(strokes.T[max(left - 1, 0) : left + wide + 1, top : top + tall]):
            ys, middle = np.arange(height), left + (wide - 1) / 2
            strokes.T[erase_line(ink.T, ys, np.full(height, middle), wide // 2 + 2, cover=0.3)] = 0
            outside = np.s_[:, : left + 1] if far is before else np.s_[:, left + wide - 2 :]
            ink[outside] = strokes[outside] = 0


def erase_neighbours(ink: Ink, strokes: Array) -> None:
    """In place."""
    if not (band := _band_of(strokes)):
        return
    parts = find_components(strokes)
    tops, bottoms = parts.boxes[:, 1], parts.boxes[:, 3]
    within = np.minimum(bottoms, band[1]) - np.maximum(tops, band[0])
    is_cut = ((tops == 0) | (bottoms == len(ink))) & (parts.heights < 0.5 * (band[1] - band[0]))
    if len(strays := np.flatnonzero(is_cut & (within <= 0))):
        mask = np.zeros_like(strokes)
        mask[parts.pixels(strays.tolist())[::-1]] = 1
        strokes[mask > 0] = 0
        ink[cv2.dilate(mask, np.ones((3, 3), np.uint8)) > strokes] = 0


def _band_of(strokes: Array) -> tuple[float, float] | None:
    """The top and the bottom of the typical character."""
    if not strokes.size:
        return None
    bare = np.ascontiguousarray(strokes)
    parts = find_components(bare & ~level_runs(bare, len(bare)))
    if not len(parts) or parts.heights.max() < 0.25 * len(bare):
        return None
    top, bottom = np.median(parts.boxes[parts.heights > 0.6 * parts.heights.max(), 1::2], axis=0)
    return float(top), float(bottom)
