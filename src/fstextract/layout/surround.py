"""Find the table or cloth round a photographed sheet, whose grain would outvote the writing."""

import cv2
import numpy as np

from fstextract.core.images import Array, Grey, Ink
from fstextract.layout.polarity import LIGHT_PAPER

CELLS = 64  # along the longer side
FINENESS = 6  # steps of the mask in a cell
FAINT_MARK = 18  # of 255
BUSY_SHARE = 0.3  # of a cell's pixels: writing marks fewer
DARK_SHARE = 0.8  # of the paper's brightness
LEAST_RIM = 0.6  # of the image's edge: a pattern that runs along less of it may be the sheet's own
LEAST_SURROUND, LEAST_SHEET = 0.15, 0.03  # of the image


def find_surround(grey: Grey, ink: Ink) -> Array | None:
    """A small mask of what is dark, full of marks, and joined to the image's edge."""
    shape = [max(round(CELLS * side / max(ink.shape)), 1) for side in ink.shape[::-1]]

    def by_cell(image: Array) -> Array:
        sample = cv2.resize(image, [8 * side for side in shape], interpolation=cv2.INTER_NEAREST)
        return sample.reshape(shape[1], 8, shape[0], 8).swapaxes(1, 2).reshape(shape[1], shape[0], -1)

    def busy(marks: Ink) -> Array:
        return cv2.blur((by_cell(marks) > FAINT_MARK).mean(axis=2), (3, 3)) > BUSY_SHARE

    if busy(ink).mean() < LEAST_SURROUND:
        return None
    is_busy = busy(cv2.blur(ink, (3, 3)))  # a camera's noise in a shadow is finer than any grain
    if is_busy.mean() > 1 - LEAST_SHEET:
        return None
    paper = np.percentile(by_cell(grey), 70, axis=2)
    suspect = is_busy & (cv2.blur(paper, (3, 3)) < min(DARK_SHARE * np.percentile(paper[~is_busy], 90), LIGHT_PAPER))
    joined = cv2.morphologyEx(suspect.view(np.uint8), cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
    labels = cv2.connectedComponents(np.pad(joined, 1, constant_values=1))[1]
    surround = labels[1:-1, 1:-1] == labels[0, 0]
    rim = np.concatenate([surround[0], surround[-1], surround[:, 0], surround[:, -1]])
    if surround.mean() <= LEAST_SURROUND or rim.mean() <= LEAST_RIM:
        return None
    outside = _outside_sheet(grey, surround, float(np.median(paper[surround]) + np.median(paper[~surround])) / 2)
    return outside if outside.mean() > LEAST_SURROUND else None


def _outside_sheet(grey: Grey, surround: Array, paper_level: float) -> Array:
    """A sheet is convex, so the shading and the dense print along its edge are no part of the surround."""
    size = [FINENESS * side for side in surround.shape[::-1]]
    # Half a cell more, where the sheet's edge is.
    outside = (cv2.resize(255 * surround.view(np.uint8), size) > 0).view(np.uint8)
    is_light = (cv2.resize(grey, size, interpolation=cv2.INTER_AREA) > paper_level).view(np.uint8)
    sheets = cv2.morphologyEx(is_light, cv2.MORPH_OPEN, np.ones((FINENESS + 1,) * 2, np.uint8))
    outlines = cv2.findContours(sheets, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    large = [outline for outline in outlines if cv2.contourArea(outline) > LEAST_SHEET * sheets.size]
    if large:
        hull = cv2.fillConvexPoly(np.zeros_like(sheets), cv2.convexHull(np.vstack(large)), 1)
        outside[cv2.erode(hull, np.ones((3, 3), np.uint8)) > 0] = 0
    return outside


def erase_surround(ink: Ink, surround: Array) -> None:
    ink[cv2.resize(surround, ink.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0] = 0


def outlines_of(surround: Array, width: int, height: int) -> list[Array]:
    """Rings of x and y on an image of that size. A point is in the surround if an odd number of them enclose it."""
    rings = cv2.findContours(surround, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [(ring[:, 0] + 0.5) * (width / surround.shape[1], height / surround.shape[0]) for ring in rings]
