"""Classify images of one whole character each, whatever their size."""

from collections.abc import Sequence

import cv2
import numpy as np

from fstextract.core.alphabet import ALPHABET, SPACE
from fstextract.core.images import Array, Ink
from fstextract.inference.model import Model
from fstextract.recognise.frames import FrameReader
from fstextract.recognise.glyphs import GLYPH_CLASSES, GlyphReader
from fstextract.recognise.pieces import SIZE, Piece
from fstextract.segment.strip import STRIP_HEIGHT, Strip, Track, stretch

SYMBOLS = ALPHABET.replace(SPACE, "")
IS_DIGIT, IS_LETTER = (np.array([test(symbol) for symbol in SYMBOLS]) for test in (str.isdigit, str.isalpha))
LOOKS = ((1.0, 1.0), (0.8, 0.85), (0.9, 1.15))  # a character's size and its widening
LINE_WEIGHT = 0.6  # of the line networks against the glyph network
LETTER_GAIN = 1.5  # nats: the glyph network met few letters, and a comb holds as many as digits
_GAP = 18  # pixels between the characters of a strip
_GLYPH_COLUMNS = [GLYPH_CLASSES.index(symbol) for symbol in SYMBOLS]
_FRAME_COLUMNS = [1 + ALPHABET.index(symbol) for symbol in SYMBOLS]  # the first is the blank


class CharacterClassifier:
    """Costs are -log p, by image and symbol."""

    def __init__(self, model: Model) -> None:
        self._glyphs, figures = GlyphReader(model), FrameReader(model.figures_recogniser)
        self._by_look = figures, FrameReader(model.letters_recogniser), figures

    def looks(self, images: Sequence[Ink]) -> list[Array]:
        """The glyph network's and a line network's costs, for each of several sizes and widths."""
        glyphs = (self.glyph_costs(images, size, widening) for size, widening in LOOKS)
        lines = (_line_costs(reader, images, look[1]) for reader, look in zip(self._by_look, LOOKS, strict=True))
        return [normalised((1 - LINE_WEIGHT) * a + LINE_WEIGHT * b) for a, b in zip(glyphs, lines, strict=True)]

    def glyph_costs(self, images: Sequence[Ink], size: float = 1.0, widening: float = 1.0, drop: float = 0.0) -> Array:
        """`size` and `drop`, the distance below the middle of the line, are in heights of a digit."""
        inks = [_scaled(image, size * SIZE, widening) for image in images]
        pieces = [Piece((0, 0, ink.shape[1], len(ink)), ink > 60) for ink in inks]
        geometry = np.array([[piece.width / SIZE, piece.height / SIZE, drop] for piece in pieces])
        return normalised(self._glyphs.costs_apart(inks, pieces, geometry)[:, _GLYPH_COLUMNS] - LETTER_GAIN * IS_LETTER)


def _line_costs(reader: FrameReader, images: Sequence[Ink], widening: float) -> Array:
    """Set the characters in a line, and add up the frames over each."""
    inks = [_scaled(image, reader.size, widening) for image in images]
    edges = np.cumsum([0] + [ink.shape[1] + _GAP for ink in inks])
    strip = np.zeros((reader.height, edges[-1]), np.uint8)
    for left, ink in zip(edges[:-1] + _GAP // 2, inks, strict=True):
        top = (reader.height - len(ink)) // 2
        strip[top : top + len(ink), left : left + ink.shape[1]] = ink
    frames = reader.read_strip(Strip(strip, 0, 1), Track(0, np.zeros(1), reader.size))
    owners = np.searchsorted(edges[1:-1], frames.boxes[:, ::2].mean(axis=1))
    sums = np.zeros((len(inks), len(SYMBOLS)))
    np.add.at(sums, owners, frames.probabilities[:, _FRAME_COLUMNS])
    return normalised(-np.log(sums + 1e-7))


def normalised(costs: Array) -> Array:
    return costs + np.logaddexp.reduce(-costs, axis=1, keepdims=True)


def _scaled(image: Ink, size: float, widening: float) -> Ink:
    x, y, width, height = cv2.boundingRect((image > image.max() // 3).view(np.uint8))
    ink = image[max(y - 1, 0) : y + height + 1, max(x - 1, 0) : x + width + 1]
    scale = size / max(height, width / 1.25, 1)
    shape = max(round(ink.shape[1] * scale * widening), 1), min(max(round(len(ink) * scale), 1), STRIP_HEIGHT)
    return stretch(cv2.resize(ink, shape, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC))
