"""Small print that the line finder took into the handwriting just under it or over it, as in the corner of a cell."""

from collections.abc import Callable, Iterator, Sequence

import cv2
import numpy as np
from rapidfuzz import fuzz

from fstextract.core.images import Array, Box, Ink, blank_like
from fstextract.forms.structure.label_search import key_of
from fstextract.forms.structure.words import SURE_PRINT, ReadLine
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.lines import Line
from fstextract.layout.strip import follow

# In sizes of the page's print.
LEAST_WRITING = 1.2  # a smaller line has no room for print beside its body
WINDOW = (2.5, 0.6)  # wide and high, over which strokes are counted
DENSE = 1.05  # strokes that a row crosses in one size: print has about two, and handwriting under one
HALF_HEIGHT, OVERHANG = 0.6, 0.9  # of a label, round its densest part
BODY = 0.3  # sizes of the handwriting, either side of its centre
LEAST_SHARE, LIKENESS = 0.7, 75  # of a label's letters that were read; and in percent, how like them
LEAST_PIXELS = 8

Read = Callable[[Ink, Line], ReadLine]


def with_buried_labels(
    lines: Sequence[ReadLine], labels: Sequence[str], ink: Ink, size: float, read: Read
) -> list[ReadLine]:
    """The same lines, with any such print that resembles one of these labels as a line of its own.

    Other print stays where it is: on a dense form, parting it from its line costs more answers than it finds.
    """
    keys = [key_of(label) for label in labels]
    return [part for each in lines for part in _parts(each, keys, ink, size, read)]


def _parts(whole: ReadLine, keys: Sequence[str], ink: Ink, size: float, read: Read) -> list[ReadLine]:
    line, labels = whole.line, []
    if (
        isinstance(line, CombLine)
        or line.track.size < LEAST_WRITING * size
        or whole.print_share(0, np.inf) > SURE_PRINT
    ):
        return [whole]
    is_rest = np.ones(len(line.xs), bool)
    for left, top, right, bottom in _dense_bands(line, size):
        inside = is_rest & (line.xs >= left) & (line.xs < right) & (line.ys >= top) & (line.ys < bottom)
        if inside.sum() < LEAST_PIXELS:
            continue
        band, area = blank_like(ink), np.s_[max(top, 0) : bottom, max(left, 0) : right]
        band[area] = ink[area]
        if _resembles(label := read(band, _only(line, inside)), keys):
            labels.append(label)
            is_rest &= ~inside
    if not labels or is_rest.sum() < LEAST_PIXELS:
        return labels or [whole]
    return [*labels, read(ink, _only(line, is_rest))]


def _dense_bands(line: Line, size: float) -> Iterator[Box]:
    left, top, right, bottom = line.box
    strokes = np.zeros((bottom - top, right - left + 1), bool)
    strokes[line.ys - top, line.xs - left + 1] = True
    starts = (strokes[:, 1:] & ~strokes[:, :-1]).astype(np.float32)
    window = [max(round(each * size), 1) for each in WINDOW]
    density = cv2.blur(starts, window, borderType=cv2.BORDER_CONSTANT) * size
    offsets = np.arange(top, bottom)[:, None] - line.track.y_at(np.arange(left, right))
    is_dense = (density > DENSE) & (np.abs(offsets) > BODY * line.track.size)
    joined = cv2.morphologyEx(is_dense.view(np.uint8), cv2.MORPH_CLOSE, np.ones((1, window[0] | 1), np.uint8))
    for contour in cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(contour)
        if width > size:
            middle = top + y + int(density[y : y + height, x : x + width].sum(axis=1).argmax())
            reach, half = round(OVERHANG * size), round(HALF_HEIGHT * size)
            yield left + x - reach, middle - half, left + x + width + reach, middle + half + 1


def _only(line: Line, kept: Array) -> Line:
    xs, ys, boxes = line.xs[kept], line.ys[kept], line.components
    middles = boxes[:, 1::2].mean(axis=1)
    return Line(follow(xs, ys), xs, ys, boxes[(middles > ys.min()) & (middles < ys.max())])


def _resembles(read: ReadLine, keys: Sequence[str]) -> bool:
    """A hint or a number may stand beside the label, but most of it must be there."""
    seen = key_of(read.reading.text)
    return any(len(seen) > LEAST_SHARE * len(key) and fuzz.partial_ratio(key, seen) > LIKENESS for key in keys)
