"""Take one printed line out of the ink, and leave the strokes that touch it or cross it."""

import cv2
import numpy as np

from fstextract.core.images import Array, Ink

STRETCH = 160  # pixels over which a line's cross-section is taken to be the same
DARKER, DARKER_BY = 1.25, 25  # ink that passes the line's own by this much is the pen's
HIDING = 0.4  # of a line's darkness: where it is darker, it may hide a stroke
_ROUNDING = 0.52  # a middle is often just between two rows, and must not flicker between them


def erase_line(ink: Ink, xs: Array, middles: Array, reach: int, cover: float) -> tuple[Array, Array]:
    """Erase a roughly level line in place; for an upright one, give `ink.T`. Returns the pixels that lost their ink.

    It lies within `reach` rows of `middles`, and is printed along at least the share `cover` of its length.
    """
    inside = (xs >= 0) & (xs < ink.shape[1])
    rows = (middles[inside] + _ROUNDING).astype(int) + np.arange(-reach - 2, reach + 3)[:, None]
    on_page = (rows >= 0) & (rows < len(ink))
    rows, columns = np.broadcast_arrays(rows, xs[inside])
    if not on_page.any():
        return rows[on_page], columns[on_page]
    band = np.ascontiguousarray(ink[rows.clip(0, len(ink) - 1), columns] * on_page)
    written = _writing_in(band, _cross_section(band, cover))
    ink[rows[on_page], columns[on_page]] = written[on_page]
    lost = written < band // 2
    return rows[lost], columns[lost]


def _cross_section(band: Ink, cover: float) -> Ink:
    """The line alone: what its columns have in common."""
    parts = np.array_split(band, max(band.shape[1] // STRETCH, 1), axis=1)
    sections = np.column_stack([_common(part, cover) for part in parts])
    return np.repeat(sections, [part.shape[1] for part in parts], axis=1)


def _common(part: Ink, cover: float) -> Ink:
    rank = int((1 - cover) * part.shape[1])
    section = np.sort(part, axis=1, kind="stable")[:, rank]
    peak = int(section.argmax())  # a thin line's peak may waver between two rows
    section[peak] = np.sort(part[max(peak - 1, 0) : peak + 2].max(axis=0))[rank]
    return section


def _writing_in(band: Ink, printed: Ink) -> Ink:
    tall = np.ones((3, 1), np.uint8)
    ceiling = cv2.convertScaleAbs(printed, alpha=DARKER, beta=DARKER_BY)
    # A line's edge is ragged, so ink next to it is the pen's only if it goes on further.
    sure = (band > cv2.dilate(ceiling, tall)).view(np.uint8)
    own = band * ((band > ceiling) & (cv2.dilate(sure, np.ones((3, 3), np.uint8)) > 0))
    hidden = printed > HIDING * printed.max(axis=0)
    span = int(hidden.sum(axis=0).max()) + 3 | 1
    slant = np.eye(span, dtype=np.uint8)
    joined = cv2.dilate(own, tall) * hidden
    for direction in (np.ones((span, 1), np.uint8), slant, slant[::-1]):
        joined = np.maximum(joined, cv2.morphologyEx(own, cv2.MORPH_CLOSE, direction, borderValue=0))
    return np.where(cv2.dilate(printed, tall) > DARKER_BY, np.minimum(joined, band), band)
