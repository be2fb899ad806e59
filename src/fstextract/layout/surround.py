"""Find the table or cloth round a photographed sheet, whose grain would outvote the writing."""

import cv2
import numpy as np

from fstextract.core.images import Array, Grey, Ink
from fstextract.layout.polarity import LIGHT_PAPER

CELLS = 64  # along the longer side
FAINT_MARK = 18  # of 255
BUSY_SHARE = 0.3  # of a cell's pixels: writing marks fewer
DARK_SHARE = 0.8  # of the paper's brightness
LEAST_RIM = 0.6  # of the image's edge: a pattern that runs along less of it may be the sheet's own
LEAST_SURROUND, LEAST_SHEET = 0.15, 0.03  # of the image


def find_surround(grey: Grey, ink: Ink) -> Array | None:
    """A coarse mask of what is dark, full of marks, and joined to the image's edge."""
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
    return surround.view(np.uint8) if surround.mean() > LEAST_SURROUND and rim.mean() > LEAST_RIM else None


def erase_surround(ink: Ink, surround: Array) -> None:
    ink[cv2.resize(255 * surround, ink.shape[::-1]) > 0] = 0  # and half a cell more, where the sheet's edge is
