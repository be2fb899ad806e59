"""Erase rules, underlines and frames, and keep the strokes that cross them."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

RULE_LENGTH = 4.0  # in heights of the writing: longer than any pen stroke that is dead straight
BLANK_LENGTH = 2.6  # as under an area code: only what is thin and dead level can be told from a pen stroke
FRAME_SIDE_LENGTH = 0.8
_BLOCK, _FULL_BLOCK = 8, 0x0101010101010101


def remove_rules(ink: Ink, strokes: Array, height: float) -> None:
    """Clean `ink` and `strokes` in place. `height` is that of the page's typical writing."""
    length = max(round(RULE_LENGTH * height), 48)
    across = _runs(strokes, length)
    rules = _pieces(across)
    shortest_side = max(round(FRAME_SIDE_LENGTH * height), 12) if len(rules) else round(1.25 * length)
    upright = _runs(cv2.transpose(strokes), shortest_side)
    sides = []
    for top, left, tall, wide, mask in _pieces(upright):
        # A short upright is a frame's side only if it runs from one rule to another.
        columns = np.s_[max(left - 2, 0) : left + wide + 2]
        ends = all(across[max(y - 2, 0) : y + 3, columns].any() for y in (top + 1, top + tall - 2))
        if tall > 1.25 * length or (ends and wide < 0.25 * tall + 4):
            sides.append((top, left, tall, wide, mask))
    for piece in rules:
        _erase(ink, strokes, *piece)
    for piece in sides:
        _erase(ink.T, strokes.T, *piece)
    for top, left, tall, wide, _ in sides:
        _erase_corners(
            ink, strokes, across, np.s_[max(top - 2, 0) : top + tall + 2, max(left - 2, 0) : left + wide + 2]
        )


def remove_short_blanks(ink: Ink, strokes: Array, height: float) -> None:
    """Erase the underlines of a form that are too short for `remove_rules`, in place."""
    for piece in _pieces(level_runs(strokes, max(round(BLANK_LENGTH * height), 40))):
        if piece[3] <= max(4, 0.2 * height):
            _erase(ink, strokes, *piece)


def level_runs(marks: Array, length: int) -> Array:
    """The marks in horizontal runs of at least `length`."""
    runs, rows = np.zeros_like(marks), np.arange(len(marks))
    if length > 3 * _BLOCK and (width := marks.shape[1] // _BLOCK * _BLOCK):
        # A long run fills whole blocks, which few rows do. They are far quicker to test, as 64-bit words.
        full = np.ascontiguousarray(marks[:, :width]).view(np.uint64) == _FULL_BLOCK
        blocks = np.ones((1, length // _BLOCK - 1), np.uint8)
        rows = np.flatnonzero(cv2.erode(full.view(np.uint8), blocks, borderValue=0).any(axis=1))
    if len(rows):
        runs[rows] = cv2.morphologyEx(marks[rows], cv2.MORPH_OPEN, np.ones((1, length | 1), np.uint8), borderValue=0)
    return runs


def _runs(strokes: Array, length: int) -> Array:
    """Horizontal runs, allowing for a slight slope."""
    return level_runs(cv2.dilate(strokes, np.ones((3, 1), np.uint8)), length)


def _pieces(runs: Array) -> list[tuple[int, int, int, int, Array]]:
    pieces = []
    for contour in cv2.findContours(runs, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        if cv2.contourArea(contour, oriented=True) <= 0:  # an outline, not a hole
            x, y, width, height = cv2.boundingRect(contour)
            mask = cv2.drawContours(np.zeros((height, width), np.uint8), [contour], 0, 1, cv2.FILLED, offset=(-x, -y))
            pieces.append((x, y, width, height, mask & runs[y : y + height, x : x + width]))
    return pieces


def _erase(ink: Ink, strokes: Array, x: int, y: int, width: int, height: int, mask: Array) -> None:
    """Erase a horizontal rule wherever the ink is no thicker than the rule itself."""
    thickness = int(np.median((strokes[y : y + height, x : x + width] & mask).sum(axis=0)))
    reach = thickness + 4
    top, bottom = max(y - reach, 0), min(y + height + reach, len(strokes))
    area = np.s_[top:bottom, x : x + width]
    rule = cv2.dilate(np.pad(mask, ((y - top, bottom - y - height), (0, 0))), np.ones((3, 1), np.uint8))
    taller = np.ones((round(1.25 * thickness) + 2, 1), np.uint8)
    cores = cv2.erode(np.ascontiguousarray(strokes[area]), taller, anchor=(0, 0), borderValue=0)
    crossing = cv2.dilate(cores, taller, anchor=(0, len(taller) - 1))
    erased = (rule > crossing) if thickness < 0.2 * width else np.zeros_like(rule, bool)
    ink[area][erased] = strokes[area][erased] = 0


def _erase_corners(ink: Ink, strokes: Array, across: Array, area: tuple[slice, slice]) -> None:
    """Where a frame's side meets a rule, each kept the other as a crossing stroke."""
    corners = across[area].view(bool)
    ink[area][corners] = strokes[area][corners] = 0
