"""The connected components of one line, at a standard size: what the shape and glyph readers work on."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink, enclose
from fstextract.segment.ink import binarise
from fstextract.segment.rules import without_rules
from fstextract.segment.strip import Strip, Track, cut_strip

HEIGHT = 72
SIZE = 30  # the height of a digit
_DUST = 4  # pixels


@dataclass(frozen=True, slots=True)
class Piece:
    box: Box  # in the strip
    mask: Array  # booleans, the size of the box

    @property
    def width(self) -> int:
        return self.box[2] - self.box[0]

    @property
    def height(self) -> int:
        return self.box[3] - self.box[1]

    @property
    def area(self) -> tuple[slice, slice]:
        return np.s_[self.box[1] : self.box[3], self.box[0] : self.box[2]]

    @property
    def geometry(self) -> list[float]:
        """Size and place on the line, which tell a dot from a zero once both are scaled up."""
        return [self.width / SIZE, self.height / SIZE, ((self.box[1] + self.box[3]) - HEIGHT) / 2 / SIZE]

    def part(self, mask: Array) -> "Piece | None":
        x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
        left, top = self.box[0] + x, self.box[1] + y
        box = left, top, left + width, top + height
        return Piece(box, mask[y : y + height, x : x + width]) if width else None


def join(pieces: list[Piece]) -> Piece:
    left, top, right, bottom = box = enclose(piece.box for piece in pieces)
    mask = np.zeros((bottom - top, right - left), bool)
    for piece in pieces:
        mask[piece.box[1] - top : piece.box[3] - top, piece.box[0] - left : piece.box[2] - left] |= piece.mask
    return Piece(box, mask)


def piece_strip(ink: Ink, track: Track, within: tuple[float, float] | None = None) -> Strip:
    return cut_strip(ink, track, HEIGHT, SIZE, within)


def find_pieces(strip: Ink) -> list[Piece]:
    """Components from left to right, without rules, dust or what reaches in from other lines."""
    strokes = without_rules(binarise(strip), SIZE)
    count, labels, stats, centres = cv2.connectedComponentsWithStats(strokes, connectivity=8)
    pieces = []
    for label in sorted(range(1, count), key=lambda label: centres[label, 0]):
        x, y, width, height, area = stats[label].tolist()
        offset = abs(centres[label, 1] - HEIGHT / 2) / SIZE
        cut_off = y == 0 or y + height == HEIGHT
        if area >= _DUST and offset < (0.6 if cut_off else 0.95):
            pieces.append(Piece((x, y, x + width, y + height), labels[y : y + height, x : x + width] == label))
    return pieces


def gaps_between(pieces: list[Piece]) -> Array:
    """The blank before each piece but the first, in writing sizes. Negative where they overlap."""
    boxes = np.array([piece.box for piece in pieces]).reshape(-1, 4)
    return (np.minimum.accumulate(boxes[::-1, 0])[::-1][1:] - np.maximum.accumulate(boxes[:, 2])[:-1]) / SIZE


def page_boxes(pieces: list[Piece], strip: Strip, track: Track) -> Array:
    boxes = np.array([piece.box for piece in pieces], float).reshape(-1, 4)
    boxes[:, ::2] = strip.page_x(boxes[:, ::2])
    boxes[:, 1::2] = (boxes[:, 1::2] - HEIGHT / 2) / strip.scale + track.y_at(boxes[:, :1])
    return boxes
