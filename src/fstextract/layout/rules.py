"""Erase rules, underlines and frames, and keep the strokes that cross them."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

RULE_LENGTH = 4.0  # in heights of the writing: longer than any pen stroke that is dead straight
BLANK_LENGTH = 2.6  # as under an area code: only what is thin and dead level can be told from a pen stroke
FRAME_SIDE_LENGTH = 0.8


def remove_rules(ink: Ink, strokes: Array, height: float) -> None:
    """Clean `ink` and `strokes` in place. `height` is that of the page's typical writing."""
    length = max(round(RULE_LENGTH * height), 48)
    across = _runs(strokes, length)
    upright = _runs(cv2.transpose(strokes), max(round(FRAME_SIDE_LENGTH * height), 12))
    near_rule = cv2.dilate(across, np.ones((5, 5), np.uint8))
    sides = []
    for top, left, tall, wide, mask in _pieces(upright):
        # A short upright is a frame's side only if it runs from one rule to another.
        ends = near_rule[[top + 1, top + tall - 2], left : left + wide].any(axis=1).all()
        if tall > 1.25 * length or (ends and wide < 0.25 * tall + 4):
            sides.append((top, left, tall, wide, mask))
    for piece in _pieces(across):
        _erase(ink, strokes, *piece)
    for piece in sides:
        _erase(ink.T, strokes.T, *piece)
    for top, left, tall, wide, _ in sides:
        _erase_corners(
            ink, strokes, across, np.s_[max(top - 2, 0) : top + tall + 2, max(left - 2, 0) : left + wide + 2]
        )


def remove_short_blanks(ink: Ink, strokes: Array, height: float) -> None:
    """Erase the underlines of a form that are too short for `remove_rules`, in place."""
    kernel = np.ones((1, max(round(BLANK_LENGTH * height), 40) | 1), np.uint8)
    for piece in _pieces(cv2.morphologyEx(strokes, cv2.MORPH_OPEN, kernel, borderValue=0)):
        if piece[3] <= max(4, 0.2 * height):
            _erase(ink, strokes, *piece)


def _runs(strokes: Array, length: int) -> Array:
    """Horizontal runs of at least `length`, allowing for a slight slope."""
    return cv2.morphologyEx(
        cv2.dilate(strokes, np.ones((3, 1), np.uint8)),
        cv2.MORPH_OPEN,
        np.ones((1, length | 1), np.uint8),
        borderValue=0,
    )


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
