"""Erase rules, underlines and frames, and keep the strokes that cross them."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.segment.erasing import erase_line

RULE_LENGTH = 4.0  # in heights of the writing: longer than any pen stroke that is dead straight
LONGEST_SLASH = 2.0  # in lengths of a rule
SLASH_SWAY = 3  # pixels on either side: enough to see a pen wander, and too few to see a pattern's next stripe
FRAME_SIDE_LENGTH = 0.8
CORNER = 6  # pixels: an upright this near the end of its rules closes the frame
TIGHT = 0.12  # the share of ink just inside both rules, where writing fills a frame
MOST_LEAN, MOST_WOBBLE = 0.07, 0.35  # of a printed upright: its slope, and its mean distance in pixels from straight
SIDE_COVER = 0.75  # a 0 may lean on half of a short side, and be taken for its thickness
LETTERED = (0.45, 0.9)  # the ink just beside the tops or feet of bold print; a double rule has more
STEADYING = 31  # pixels over which a rule's middle is averaged
_BLOCK, _FULL_BLOCK = 8, 0x0101010101010101

_Piece = tuple[int, int, int, int, Array]  # x, y, width, height and mask


def remove_rules(ink: Ink, strokes: Array, height: float) -> None:
    """Clean `ink` and `strokes` in place. `height` is that of the page's typical writing."""
    length = max(round(RULE_LENGTH * height), 48)
    across = _runs(strokes, length)
    rules = _pieces(across)
    shortest_side = max(round(FRAME_SIDE_LENGTH * height), 12) if len(rules) else round(1.25 * length)
    upright = _runs(cv2.transpose(strokes), shortest_side)
    sides = [
        piece for piece in _pieces(upright) if _is_wall(piece, strokes, length) or _is_side(piece, strokes, across)
    ]
    for piece in rules:
        _erase(ink, strokes, *piece)
    for piece in sides:
        _erase(ink.T, strokes.T, *piece, cover=SIDE_COVER if piece[2] < length * 1.25 else 0.5)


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


def _pieces(runs: Array) -> list[_Piece]:
    pieces = []
    for contour in cv2.findContours(runs, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        if cv2.contourArea(contour, oriented=True) <= 0:  # an outline, not a hole
            x, y, width, height = cv2.boundingRect(contour)
            mask = cv2.drawContours(np.zeros((height, width), np.uint8), [contour], 0, 1, cv2.FILLED, offset=(-x, -y))
            pieces.append((x, y, width, height, mask & runs[y : y + height, x : x + width]))
    return pieces


def _is_wall(piece: _Piece, strokes: Array, length: int) -> bool:
    """Beside small print, the slash of a handwritten date is as long as a rule, but not as straight."""
    top, left, tall, wide, _ = piece
    marks = strokes.T[max(left - SLASH_SWAY, 0) : left + wide + SLASH_SWAY, top : top + tall]
    return tall > LONGEST_SLASH * length or (tall > 1.25 * length and is_ruled(marks))


def _is_side(piece: _Piece, strokes: Array, across: Array) -> bool:
    """Whether a short upright is part of a frame. In a tight one, a 1 or the back of a 6 runs from rule to rule too."""
    top, left, tall, wide, mask = piece
    ends = [across[max(y - 2, 0) : y + 3] for y in (top + 1, top + tall - 2)]
    if wide >= 0.25 * tall + 4 or not all(end[:, max(left - 2, 0) : left + wide + 2].any() for end in ends):
        return False
    beyond = left - CORNER, left + wide + CORNER
    if any(not 0 <= x < across.shape[1] or not any(end[:, x].any() for end in ends) for x in beyond):
        return True
    inset = round(0.12 * tall) + 2
    beside = strokes[[top + inset, top + tall - 1 - inset], max(left - 2 * tall, 0) : left + 2 * tall]
    return beside.mean(axis=1).min() < TIGHT and is_ruled(strokes.T[left : left + wide, top : top + tall] & mask)


def is_ruled(marks: Array) -> bool:
    """Whether the line that runs along `marks` is too straight and too level for a free hand."""
    wide, tall = marks.shape
    widths = marks.sum(axis=0)
    clear = np.flatnonzero((widths > 0) & (widths <= np.median(widths) + 1))
    if len(clear) < tall / 2:
        return False
    middles = (np.arange(wide) @ marks)[clear] / widths[clear]
    slope, start = np.polyfit(clear, middles, 1)
    return bool(abs(slope) < MOST_LEAN and np.abs(middles - start - slope * clear).mean() < MOST_WOBBLE)


def _erase(ink: Ink, strokes: Array, x: int, y: int, width: int, height: int, mask: Array, cover: float = 0.5) -> None:
    marks = strokes[y : y + height, x : x + width] & mask
    counts = marks.sum(axis=0)
    thickness = int(np.median(counts))
    clear = np.flatnonzero((counts > 0) & (counts <= thickness))  # of writing
    if thickness >= 0.2 * width or not len(clear):
        return
    middles = np.interp(np.arange(width), clear, (np.arange(height) @ marks)[clear] / counts[clear])
    middles = cv2.blur(middles[None], (STEADYING, 1), borderType=cv2.BORDER_REPLICATE)[0]
    beside = (y + middles + np.array([[-1], [1]]) * (thickness / 2 + 2)).round().astype(int).clip(0, len(strokes) - 1)
    if (
        LETTERED[0] < strokes[beside, np.arange(x, x + width)].mean(axis=1).max() < LETTERED[1]
        and width < 60 * thickness
    ):
        return
    reach = int(np.median(mask.sum(axis=0))) // 2 + 2
    strokes[erase_line(ink, x + np.arange(-1, width + 1), y + np.pad(middles, 1, "edge"), reach, cover)] = 0
