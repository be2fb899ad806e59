"""One sheet while it is printed and filled in: its layers of ink, and the truth about them."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag, auto
from itertools import pairwise

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Ink
from fstextract.segment.channels import Area, Shape
from fstextract.segment.strip import Track, follow

SIDE = 1024
SIZE_STEPS, NO_DROP = 48, 128  # a byte holds the log of a size in so many steps, and a drop from this zero
STROKE = 70  # ink that is darker is a stroke
_BITS = 3  # of OpenCV's subpixel coordinates


class Plate(IntEnum):
    """Each gets a colour of its own when the sheet is captured."""

    HAND = 0
    PRINT = 1
    RULES = 2
    CLUTTER = 3
    TINT = 4  # shading; what lies on a dark one is light


class Unknown(IntFlag):
    """What the truth doesn't say at a place. Real pages and real forms are only partly labelled."""

    STROKES = auto()
    LINES = auto()
    RULES = auto()
    BOXES = auto()
    TABLES = auto()
    DIGITS = auto()


@dataclass(frozen=True, slots=True)
class Piece:
    """Some writing or print, whose line runs along its middle row."""

    ink: Ink
    digits: Array  # by column: 1 in a number, 0 in a word, a half where it is not known

    @classmethod
    def of(cls, ink: Ink, text: str) -> "Piece":
        digits = sum(map(str.isdigit, text))
        return cls(ink, np.full(ink.shape[1], 0 if not digits else 1 if 2 * digits >= len(text) else 0.5))

    @property
    def width(self) -> int:
        return self.ink.shape[1]

    def scaled(self, wide: float, tall: float) -> "Piece":
        shape = max(round(self.width * wide), 1), max(round(len(self.ink) * tall), 1)
        ink = cv2.resize(self.ink, shape, interpolation=cv2.INTER_AREA if wide * tall < 1 else cv2.INTER_LINEAR)
        return Piece(ink, self.digits[np.arange(shape[0]) * self.width // shape[0]])


@dataclass(frozen=True, slots=True)
class Place:
    """For an answer."""

    box: Box
    written: Box | None  # of its ink
    label: Box | str | None  # where that is printed, or on a real form, a tooltip that may repeat it
    is_tick: bool = False


def in_a_row(pieces: list[Piece], gaps: list[float]) -> Piece:
    """Each is followed by its gap, but the last."""
    height, afters = max(len(piece.ink) for piece in pieces), [*map(round, gaps[: len(pieces) - 1]), 0]
    spares = [height - len(piece.ink) for piece in pieces]
    inks = [np.pad(p.ink, ((n // 2, n - n // 2), (0, gap))) for p, n, gap in zip(pieces, spares, afters, strict=True)]
    digits = [np.pad(piece.digits, (0, gap), "edge") for piece, gap in zip(pieces, afters, strict=True)]
    return Piece(np.hstack(inks), np.concatenate(digits))


class Sheet:
    """Truth is kept at half the size of the ink."""

    def __init__(self, width: int = SIDE, height: int = SIDE) -> None:
        self.width, self.height = width, height
        self.plates = np.zeros((len(Plate), height, width), np.uint8)
        self.shapes = np.zeros((len(Shape), height // 2, width // 2), np.uint8)
        self.areas = np.zeros((Area.TURNS + 1, height // 2, width // 2), np.uint8)
        self.areas[Area.DROP] = NO_DROP
        self.unknown = np.zeros((height // 2, width // 2), np.uint8)
        self.fields: list[Place] = []
        self.label: Box | str | None = None  # of the places that are added next
        self.tables: list[tuple[Box, int, int]] = []  # each with its rows and columns

    def add_field(self, box: tuple[float, ...], written: Box | None, is_tick: bool = False) -> None:
        left, top, right, bottom = map(round, box)
        self.fields.append(Place((left, top, right, bottom), written, self.label, is_tick))

    def paste(self, plate: Plate, ink: Ink, left: float, top: float) -> tuple[Array, Array]:
        """Returns the x and y of its strokes, as far as they are on the sheet."""
        x, y = round(left), round(top)
        ink = ink[max(-y, 0) : max(self.height - y, 0), max(-x, 0) : max(self.width - x, 0)]
        x, y = max(x, 0), max(y, 0)
        area = self.plates[plate, y : y + len(ink), x : x + ink.shape[1]]
        np.maximum(area, ink, out=area)
        ys, xs = np.nonzero(ink > STROKE)
        return xs + x, ys + y

    def write(self, piece: Piece, left: float, middle: float, size: float, slope: float = 0.0) -> Box | None:
        """One entry or line of handwriting. None if it is off the sheet."""
        rise = int(abs(slope) * piece.width) + 1
        shear = np.array([[1, 0, 0], [slope, 1, rise * (slope < 0)]])
        ink = cv2.warpAffine(piece.ink, shear, (piece.width, len(piece.ink) + rise))
        xs, ys = self.paste(Plate.HAND, ink, left, middle - len(ink) / 2)
        if len(xs) < 4:
            return None
        track = follow(xs, ys)
        self.handwritten(Track(track.left, track.centre, max(track.size, 0.6 * size)), xs, ys)
        self._number(piece, left, middle, size)
        return int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1

    def handwritten(self, track: Track, xs: Array, ys: Array) -> None:
        self.line(Shape.HAND_LINE, track)
        self.areas[Area.DROP, ys // 2, xs // 2] = (NO_DROP + track.y_at(xs) - ys).clip(0, 255)

    def print(self, piece: Piece, left: float, middle: float, size: float, is_typed: bool = False) -> Box:
        self.paste(Plate.PRINT, piece.ink, left, middle - len(piece.ink) / 2)
        self.line(Shape.PRINT_LINE, Track(round(left), np.full(piece.width, middle), size))
        self._number(piece, left, middle, size)
        box = round(left), round(middle - 0.6 * size), round(left + piece.width), round(middle + 0.6 * size)
        if is_typed:
            self.fill(self.areas[Area.TYPED], box)
        return box

    def print_turned(self, plate: Plate, piece: Piece, left: int, top: int, size: float, turns: int) -> None:
        """On bare paper, so that `turns` would stand it upright."""
        own = Sheet(piece.width + piece.width % 2, len(piece.ink) + len(piece.ink) % 2)
        (own.write if plate == Plate.HAND else own.print)(piece, 0, own.height / 2, size)
        own.areas[Area.TURNS], own.areas[Area.DROP] = turns, NO_DROP
        for name, step in ("plates", 1), ("shapes", 2), ("areas", 2):
            part = np.rot90(getattr(own, name), -turns, (1, 2))
            area = getattr(self, name)[:, top // 2 * 2 // step :, left // 2 * 2 // step :][
                :, : part.shape[1], : part.shape[2]
            ]
            area[:] = part[:, : area.shape[1], : area.shape[2]]

    def line(self, shape: Shape, track: Track) -> None:
        """Its band stops short of its ends, so that the entries of neighbouring cells stay apart."""
        half = max(0.17 * track.size, 1.5)
        inset = min(0.25 * track.size, len(track.centre) / 2 - half)
        xs = np.linspace(track.left + inset, track.right - inset, 2 + len(track.centre) // 24)
        ys = track.y_at(xs)
        for plane, reach, level in (
            (self.shapes[shape], half, 255),
            (self.areas[Area.SIZE], half + 3, round(SIZE_STEPS * np.log(track.size))),
        ):
            ring = np.column_stack([np.append(xs, xs[::-1]), np.append(ys - reach + 1, ys[::-1] + reach - 1)])
            cv2.fillPoly(plane, [_halved(ring)], level, cv2.LINE_8, _BITS)

    def stroke(self, plate: Plate, points: Array, width: float, level: int = 255) -> None:
        """A path of x and y. A width under one pixel is paler."""
        path = (np.asarray(points, float) * (1 << _BITS)).round().astype(np.int32)
        shade = round(level * min(width, 1))
        cv2.polylines(self.plates[plate], [path], False, shade, max(round(width - 0.6), 1), cv2.LINE_AA, _BITS)

    def trace(self, shape: Shape, points: Array, width: float = 4) -> None:
        cv2.polylines(self.shapes[shape], [_halved(points)], False, 255, max(round(width / 2), 2), cv2.LINE_8, _BITS)

    def middle_of(self, shape: Shape, box: tuple[float, ...]) -> None:
        left, top, right, bottom = box
        across, down = (right - left) / 4, (bottom - top) / 4
        self.fill(self.shapes[shape], (left + across, top + down, right - across, bottom - down))

    def shade(self, box: tuple[float, ...], level: int) -> None:
        left, top, right, bottom = (max(round(edge), 0) for edge in box)
        self.plates[Plate.TINT, top:bottom, left:right] = level

    def doubt(self, what: Unknown, box: tuple[float, ...]) -> None:
        self.unknown[_window(box)] |= np.uint8(what)

    def fill(self, plane: Array, box: tuple[float, ...], level: int = 255) -> None:
        plane[_window(box)] = level

    def _number(self, piece: Piece, left: float, middle: float, size: float) -> None:
        starts = np.flatnonzero(np.diff(piece.digits, prepend=-1, append=-1))
        for start, end in pairwise(starts):
            box = left + start, middle - 0.6 * size, left + end, middle + 0.6 * size
            if piece.digits[start] == 1:
                self.fill(self.areas[Area.DIGITS], box)
            elif piece.digits[start]:
                self.doubt(Unknown.DIGITS, box)


def _halved(points: Array) -> Array:
    return ((np.asarray(points, float) - 0.5) * (1 << _BITS) / 2).round().astype(np.int32)


def _window(box: tuple[float, ...]) -> tuple[slice, slice]:
    left, top, right, bottom = (max(round(edge / 2), 0) for edge in box)
    return np.s_[top:bottom, left:right]
