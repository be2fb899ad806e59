"""The glyph reader: an arc is one character, be it a component, a cut of one, or several merged."""

from collections.abc import Iterator

import cv2
import numpy as np

from fstextract.core.alphabet import ALPHABET, SPACE, UNKNOWN
from fstextract.core.images import Array, Ink
from fstextract.inference.network import Network
from fstextract.lattice import Lattice
from fstextract.layout.strip import Track, window
from fstextract.readers.assembly import LEAVING, Step, assemble
from fstextract.readers.drop_fall import cuts
from fstextract.readers.pieces import SIZE, Piece, find_pieces, gaps_between, join, page_boxes, piece_strip

NOISE, REJECT = "\0", UNKNOWN
GLYPH_CLASSES = NOISE + REJECT + ALPHABET.replace(SPACE, "")
SIDE = 32
MOST_MERGED = 4
REJECT_COST = 2.0  # touching digits are a sure reject too, and must not be cheaper left unread
_CODES = np.array([ord(symbol) for symbol in GLYPH_CLASSES])


class GlyphReader:
    def __init__(self, network: Network) -> None:
        self._network = network

    def read(self, ink: Ink, track: Track, within: tuple[float, float] | None = None) -> Lattice:
        strip = piece_strip(ink, track, within)
        components = find_pieces(strip.ink)
        segments = list(segmentations(components))
        steps, pieces = [step for step, _ in segments], [piece for _, piece in segments]
        costs = self.costs(strip.ink, pieces)
        whole = np.array([step.target == int(step.source) + LEAVING and step.source % 1 == 0 for step in steps], bool)
        # A cut or a merge that is no character is just a wrong segmentation.
        costs[~whole, :2] = np.inf
        costs[:, GLYPH_CLASSES.index(REJECT)] += REJECT_COST
        return assemble(steps, page_boxes(pieces, strip, track), costs, _CODES, gaps_between(components))

    def costs(self, strip: Ink, pieces: list[Piece]) -> Array:
        """-log p of each class, for each piece."""
        if not pieces:
            return np.zeros((0, len(GLYPH_CLASSES)))
        images = np.stack([glyph_image(strip, piece) for piece in pieces]) / np.float32(255)
        return -self._network(images, np.array([piece.geometry for piece in pieces]))[0]


def segmentations(components: list[Piece]) -> Iterator[tuple[Step, Piece]]:
    """Every piece of ink that may be one character."""
    gaps = gaps_between(components)
    for first, component in enumerate(components):
        yield from _cut_up(component, first, first + LEAVING, depth=0)
        for last in range(first + 1, min(first + MOST_MERGED, len(components))):
            merged = join(components[first : last + 1])
            if gaps[last - 1] > 0.3 or merged.width > 1.6 * SIZE:
                break
            yield Step(first, last + LEAVING), merged


def _cut_up(piece: Piece, start: float, end: float, depth: int) -> Iterator[tuple[Step, Piece]]:
    """The piece itself, its halves, and the halves of those that are still wide."""
    yield Step(start, end), piece
    if depth < 3 and piece.height > 0.5 * SIZE and (0.6, 1.05, 1.05)[depth] * SIZE < piece.width < 5 * SIZE:
        variants = cuts(piece)[: 4 >> depth]
        for number, (left, right) in enumerate(variants):
            # Each variant gets a state of its own, so that one's left half never meets another's right.
            middle = start + (end - start) * (0.4 + 0.0473 * number + 0.0031 * depth)
            yield from _cut_up(left, start, middle, depth + 1)
            yield from _cut_up(right, middle, end, depth + 1)


def glyph_image(strip: Ink, piece: Piece) -> Array:
    """Two channels: the piece's own ink, and the ink round it, which shows whether it is whole."""
    left, top, right, bottom = piece.box
    side = int(1.25 * max(piece.width, piece.height, 0.7 * SIZE)) + 2
    x, y = (left + right - side) // 2, (top + bottom - side) // 2
    around = window(strip, x, y, x + side, y + side)
    mask = window(piece.mask.view(np.uint8), x - left, y - top, x - left + side, y - top + side)
    own = around * cv2.dilate(mask, np.ones((3, 3), np.uint8))
    both = cv2.resize(np.dstack([own, around - own]), (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return cv2.convertScaleAbs(both, alpha=255 / max(int(both[..., 0].max()), 60)).transpose(2, 0, 1)
