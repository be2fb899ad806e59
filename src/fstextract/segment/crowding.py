"""Spread out a run of 1s, which stand closer than the line network can give one character after another."""

from dataclasses import replace

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.segment.strip import Strip

# In sizes of the writing.
LOWEST_BAR, THICKEST_BAR, WIDEST_BAR = 0.6, 0.25, 0.6
ROOMY_PITCH = 0.5
SHORTEST_RUN = 3  # bars
MOST_SPREAD = 2.5


def spread(strip: Strip, size: float) -> Strip:
    """`size` is that of the strip's writing."""
    bars = _bars(strip.ink, size)
    is_crowded = np.concatenate([[False], np.diff(bars) < ROOMY_PITCH * size, [False]])
    runs = [run for run in np.flatnonzero(np.diff(is_crowded)).reshape(-1, 2) if np.ptp(run) >= SHORTEST_RUN - 1]
    if not runs:
        return strip
    height, width = strip.ink.shape
    room = np.ones(width)  # that each column gets
    for first, last in runs:
        pitch = max((bars[last] - bars[first]) / (last - first), 1)
        room[max(round(bars[first] - pitch), 0) : round(bars[last] + pitch)] = min(
            ROOMY_PITCH * size / pitch, MOST_SPREAD
        )
    ends = np.append(0, room.cumsum())
    sources = np.interp(np.arange(round(ends[-1]) + 1), ends, np.arange(width + 1))
    xs, ys = np.meshgrid((sources[:-1] + sources[1:] - 1) / 2, np.arange(height))
    ink = cv2.remap(strip.ink, xs.astype(np.float32), ys.astype(np.float32), cv2.INTER_LINEAR)
    return replace(strip, ink=ink, sources=sources)


def _bars(ink: Ink, size: float) -> Array:
    """The x of each character that is one stroke from top to bottom, from left to right."""
    labels = cv2.CV_16U if ink.size < 200_000 else cv2.CV_32S  # twice as fast, where they can't run out
    _, _, stats, centres = cv2.connectedComponentsWithStats((ink > 128).view(np.uint8), connectivity=8, ltype=labels)
    widths, heights, areas = stats[1:, 2:].T
    is_bar = (heights > LOWEST_BAR * size) & (areas < THICKEST_BAR * size * heights) & (widths < WIDEST_BAR * heights)
    return np.sort(centres[1:, 0][is_bar])
