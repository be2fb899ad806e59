"""Find a sheet's tick boxes, and the rings drawn round its words."""

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from fstextract.core.images import Array, Box, overlap
from fstextract.forms.blocks import Block, Role
from fstextract.forms.sheet import Sheet
from fstextract.recognise.ticks import TickBox, TickReader
from fstextract.segment.channels import Shape
from fstextract.segment.ink import binarise
from fstextract.segment.maps import LIKELY, blobs
from fstextract.segment.strip import Track, window

# In sizes of the print.
ROW_REACH, SAME_ROW = 70.0, 0.7
SMALL_LETTERS = 1.08  # make a line's size less than that of its capitals, by so much
RING_COVER, RING_SECTORS = 0.8, 24


def find_tick_boxes(sheet: Sheet, reader: TickReader, labels: Iterable[Block]) -> list[TickBox]:
    """Those that the page network marks, and along the rows of these labels, those that the tick network sees."""
    boxes, tracks = list[TickBox](), list[Track]()
    for label in labels:
        for middle in label.middles:
            if not any(_runs_through(track, label, middle) for track in tracks):
                tracks.append(track := _track(sheet, label, middle))
                boxes += (each for each in reader.read_row(sheet.drawn, track) if not _is_letter(sheet, each.box))
    kept: list[TickBox] = []
    for box in sorted(boxes, key=lambda box: -box.present):
        kept += [] if any(overlap(box.box, each.box) > 0.5 for each in kept) else [box]
    for place, present in _marked(sheet):
        if not any(overlap(place, each.box) > 0.5 for each in kept):
            kept.append(TickBox(place, present, states_in(sheet, reader, _grown(place, 0.3))))
    return [box for box in kept if not any(overlap(box.box, comb.box) > 0.5 for comb in sheet.combs)]


def possible_labels(sheet: Sheet) -> list[Block]:
    """Whose rows to search, where nobody has named the labels."""
    return [each for each in sheet.blocks() if each.role is Role.PHRASE and each.characters > 1]


def states_in(sheet: Sheet, reader: TickReader, box: Box) -> Array:
    return reader.read_crop(255 - window(sheet.drawn, *box))


def _runs_through(track: Track, label: Block, middle: float) -> bool:
    is_along = track.left <= label.box[0] and label.box[2] <= track.right and 0.75 < track.size / label.size < 1.4
    return is_along and abs(float(track.y_at(label.centre)) - middle) < SAME_ROW / 2 * label.size


def _track(sheet: Sheet, label: Block, middle: float) -> Track:
    """A photograph's rows bend, so it follows the print on this one."""
    size = label.size * (1.0 if sum(map(str.islower, label.text)) < len(label.text) / 2 else SMALL_LETTERS)
    left = max(round(label.box[0] - ROW_REACH * size), 0)
    right = min(round(label.box[2] + ROW_REACH * size), sheet.drawn.shape[1])
    along = (word for word in sheet.printed if abs(word.middle - middle) < SAME_ROW * size and word.letters > 2)
    xs, ys = np.array(sorted([(label.centre, middle), *((word.centres.mean(), word.middle) for word in along)])).T
    return Track(left, np.interp(np.arange(left, right), xs, ys).astype(np.float32), size)


def _is_letter(sheet: Sheet, box: Box) -> bool:
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    words = (word for word in sheet.words if word.box[1] < y < word.box[3] and len(word.text) > 3)
    return any(word.centres[1] < x < word.centres[-2] for word in words)


def _marked(sheet: Sheet) -> Iterator[tuple[Box, float]]:
    if maps := sheet.layout.maps:
        plane, step = maps.shapes[Shape.TICK_BOX], 2 * sheet.layout.scale
        for left, top, width, height in blobs(plane > LIKELY):
            x, y, half = step * (left + width / 2), step * (top + height / 2), step * max(width, height, 2)
            present = float(plane[top : top + height, left : left + width].max() / 255)
            yield (round(x - half), round(y - half), round(x + half), round(y + half)), present  # its middle is marked


def is_ringed(sheet: Sheet, label: Block) -> bool:
    """Whether a pen went round a label. A printed frame lies along the form's rules, and doesn't count."""
    size = sheet.size
    left, top, right, bottom = _grown(label.box, 1.6 * size / (label.box[3] - label.box[1]))
    # The page network may take the flat parts of a ring for rules, so short gaps are mended from the scan.
    written, drawn = (binarise(window(each, left, top, right, bottom)) for each in (sheet.layout.ink, sheet.drawn))
    near = cv2.dilate(written, np.ones((1, round(size) | 1), np.uint8))
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(written | (drawn & near))
    for number in 1 + np.flatnonzero(
        (stats[1:, cv2.CC_STAT_HEIGHT] > 1.4 * size)
        & (stats[1:, cv2.CC_STAT_WIDTH] > 0.7 * (label.box[2] - label.box[0]))
    ):
        ys, xs = np.nonzero(numbers == number)
        down, along = ys + top - label.middle, xs + left - label.centre
        # Blurred letters run together, and lie on every side of their own middle.
        is_round = (np.abs(down) > 0.6 * size) | (np.abs(along) > label.centre - label.box[0] - size)
        angles = np.arctan2(down / (bottom - top), along / (right - left))[is_round]
        if np.histogram(angles, RING_SECTORS, (-np.pi, np.pi))[0].astype(bool).mean() > RING_COVER:
            return True
    return False


def _grown(box: Box, heights: float) -> Box:
    margin = round(heights * (box[3] - box[1]))
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
