"""Tell white writing on black from dark writing on paper, however dim the paper is."""

import cv2
import numpy as np

from fstextract.core.images import Array, Grey

LIGHT_PAPER = 170  # of 255: a page that is mostly lighter is no negative
_LOOK_PIXELS = 500_000
_WIDEST_STROKE = np.ones((15, 15), np.uint8)

PANEL_LEVEL = 0.6  # of the paper's brightness: a panel is darker
LOWEST_PANEL, SHORTEST_PANEL = 18, 60  # pixels
DARK_RIM = 0.9  # of a panel's edge
EVEN_GROUND, LEAST_CONTRAST = 20, 60  # grey levels
_PANEL_LOOK_PIXELS = 1_200_000
_SOLID, _PEN = np.ones((7, 7), np.uint8), np.ones((11, 11), np.uint8)
_EDGE = 2  # pixels of the look


def dark_on_light(grey: Grey) -> Grey:
    return _without_dark_panels(_positive(grey))


def _positive(grey: Grey) -> Grey:
    """Writing is what stands out from its surroundings, so a negative stands out on the bright side."""
    if np.median(grey[:: 1 + len(grey) // 100, :: 1 + grey.shape[1] // 100]) > LIGHT_PAPER:
        return grey
    step = round((grey.size / _LOOK_PIXELS) ** 0.5 + 0.5)
    small = np.ascontiguousarray(grey[::step, ::step])  # averaging would fade thin strokes
    contrast = small - cv2.medianBlur(small, 41).astype(np.float32)
    # Only thin marks count: the corners of a sheet on a dark table stand out too.
    brighter = np.sum(contrast.clip(0, cv2.morphologyEx(small, cv2.MORPH_TOPHAT, _WIDEST_STROKE)) ** 3)
    darker = np.sum((-contrast).clip(0, cv2.morphologyEx(small, cv2.MORPH_BLACKHAT, _WIDEST_STROKE)) ** 3)
    return cv2.bitwise_not(grey) if brighter > 2 * darker else grey


def _without_dark_panels(grey: Grey) -> Grey:
    """Turn each dark band or panel that holds light writing into paper with dark writing."""
    step = round((grey.size / _PANEL_LOOK_PIXELS) ** 0.5 + 0.5)
    small = np.ascontiguousarray(grey[::step, ::step])
    paper = float(np.percentile(small[::4, ::4], 90))
    dark = (small < PANEL_LEVEL * paper).view(np.uint8)
    if not cv2.erode(dark, _SOLID).any():
        return grey
    # Writing makes holes and notches in a panel, which are narrow.
    closed = cv2.morphologyEx(dark, cv2.MORPH_CLOSE, _PEN)
    solid = cv2.morphologyEx(closed, cv2.MORPH_OPEN, np.ones((LOWEST_PANEL // step | 1,) * 2, np.uint8))
    if not cv2.countNonZero(solid):
        return grey
    _, labels, stats, _ = cv2.connectedComponentsWithStats(solid, ltype=cv2.CV_16U)  # twice as fast, and they are few
    mended = grey
    for label in np.flatnonzero(stats[1:, 2:4].max(axis=1) * step > SHORTEST_PANEL) + 1:
        x, y, width, height, _ = stats[label]
        near = np.s_[y : y + height, x : x + width]
        panel = labels[near] == label
        if _is_compact(panel) and _holds_light_writing(small[near], dark[near], panel):
            mended = grey.copy() if mended is grey else mended
            _turn(mended, panel, x * step, y * step, step, paper)
    return mended


def _is_compact(shape: Array) -> bool:
    """The strokes of very large writing are solid too."""
    points = cv2.findContours(shape.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0][0]
    hull = cv2.contourArea(cv2.convexHull(points))
    return bool(cv2.contourArea(points) > 0.8 * hull and shape.sum() > 0.6 * hull)


def _holds_light_writing(grey: Grey, dark: Array, panel: Array) -> bool:
    """Bold print closes up too, but is neither so full nor dark all round. Cloth and pictures are not so even."""
    rim = panel & (cv2.erode(panel.view(np.uint8), np.ones((5, 5), np.uint8), borderValue=0) == 0)
    low, ground, high = np.percentile(grey[panel], (10, 40, 60))
    if dark[rim].mean() < DARK_RIM or high - low > EVEN_GROUND:
        return False
    light = (panel & ~rim & (grey > max(ground + LEAST_CONTRAST, np.percentile(grey[rim], 90)))).view(np.uint8)
    sizes = cv2.connectedComponentsWithStats(light)[2][1:, 2:4].max(axis=1, initial=0)
    return int((sizes >= 7).sum()) >= 2


def _turn(grey: Grey, panel: Array, left: int, top: int, step: int, paper: float) -> None:
    """In place. Its blurred edge goes too, or it would be left as a frame."""
    mask = np.kron(np.pad(panel, _EDGE), np.ones((step, step), np.uint8)).astype(np.uint8)
    left, top = left - _EDGE * step, top - _EDGE * step
    area = grey[max(top, 0) : top + mask.shape[0], max(left, 0) : left + mask.shape[1]]
    mask = np.ascontiguousarray(mask[max(-top, 0) :, max(-left, 0) :][: area.shape[0], : area.shape[1]])
    edge = np.ones((2 * step + 1,) * 2, np.uint8)
    inside = cv2.erode(mask, edge) > 0
    ground, lightest = np.percentile(area[inside], (50, 99.8))
    turned = paper * (1 - (area[inside] - ground) / max(lightest - ground, LEAST_CONTRAST)).clip(0, 1)
    area[cv2.dilate(mask, edge, iterations=_EDGE) > 0] = paper
    area[inside] = turned
