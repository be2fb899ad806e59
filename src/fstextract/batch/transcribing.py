"""From a page's trace to its lines and words, on the scan."""

import re

import numpy as np

from fstextract.core.alphabet import UNKNOWN
from fstextract.core.images import Array, Box
from fstextract.core.transcripts import Points, TextLine, Word
from fstextract.files import Scan
from fstextract.fst.lattice import Path
from fstextract.pipeline.trace import Trace
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line

# In writing sizes.
POINTS_APART = 4
LEAST_REACH, MARGIN = 0.6, 0.15


def transcript(trace: Trace, scan: Scan) -> tuple[TextLine, ...]:
    readings = {id(found.line): found.lattice.best_path for found in trace.lines}
    return tuple(_text_line(line, readings.get(id(line)), trace.layout, scan) for line in trace.layout.lines)


def _text_line(line: Line, reading: Path | None, layout: PageGraph, scan: Scan) -> TextLine:
    def on_scan(xs: Array, ys: Array) -> Points:
        points = (layout.to_scan @ np.array([xs, ys, np.ones(len(xs))])).T * scan.scale
        return tuple(map(tuple, points.round().astype(int).tolist()))

    track, (left, _, right, _) = line.track, line.box
    left, right = left - round(MARGIN * track.size), right + round(MARGIN * track.size)
    xs = np.linspace(left, right, 2 + int((right - left) / (POINTS_APART * track.size)))
    centre, offsets = track.y_at(xs), (line.ys - track.y_at(line.xs)) / track.size
    above, below = ((max(reach, LEAST_REACH) + MARGIN) * track.size for reach in (-offsets.min(), offsets.max()))
    outline = on_scan(xs, centre - above) + on_scan(xs, centre + below)[::-1]
    words = []
    if reading and (spans := [word.span() for word in re.finditer(r"\S+", reading.text)]):
        # Each word has the ink up to half-way to its neighbours.
        extents = np.array([(reading.boxes[start, 0], reading.boxes[end - 1, 2]) for start, end in spans])
        owners = np.searchsorted(np.sort((extents[:-1, 1] + extents[1:, 0]) / 2), line.xs)
        for index, (start, end) in enumerate(spans):
            if (own := owners == index).any():
                box = scan.reported(layout.scan_box(_box_round(line.xs[own], line.ys[own])))
                words.append(Word(reading.text[start:end].replace(UNKNOWN, "?"), box))
    return TextLine(outline, on_scan(xs, centre + track.size / 2), tuple(words))


def _box_round(xs: Array, ys: Array) -> Box:
    return int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1
