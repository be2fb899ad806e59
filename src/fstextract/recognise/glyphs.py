"""The glyph reader: an arc is one character, be it a component, a cut of one, or several merged."""

from itertools import compress

import cv2
import numpy as np

from fstextract.core.alphabet import ALPHABET, SPACE, UNKNOWN
from fstextract.core.images import Array, Ink
from fstextract.fst import Lattice
from fstextract.inference.model import Model
from fstextract.recognise.assembly import assemble
from fstextract.recognise.pieces import SIZE, Piece, find_pieces, gaps_between, page_boxes, piece_strip
from fstextract.recognise.raised_cents import point_odds
from fstextract.recognise.segmentation import Kind, Segment, segments
from fstextract.segment.strip import Strip, Track, window

NOISE, REJECT = "\0", UNKNOWN
GLYPH_CLASSES = NOISE + REJECT + ALPHABET.replace(SPACE, "")
SIDE = 32  # of a piece's image
PRIOR_WEIGHT = 0.5  # the whole of it reads no better, and makes more digits letters
MOST_PRIOR_GAIN = 1.5  # nats; or any speck would be read as the rarest sign
REJECT_COST = 5.0  # touching digits are a sure reject too, and must not be cheaper left unread
CLEAR_COST = 0.02  # a component that is this surely one digit is not worth cutting
TANGLED_COST = 2.5  # and one that is this likely no one character is worth cutting in more ways
_IS_DIGIT = np.array([symbol.isdigit() for symbol in GLYPH_CLASSES])
_CODES = np.array([ord(symbol) for symbol in GLYPH_CLASSES])


class GlyphReader:
    """A character's score is its posterior over its prior, times the chance that it is segmented this way.

    The posterior includes the chance that the piece is one whole character, since a wrong cut is a class too.
    """

    def __init__(self, model: Model) -> None:
        self._network, counts = model.network(model.settings.glyph_network), model.settings.glyph_counts
        self._adjustments = _adjustments(np.array(counts)) if counts else np.zeros((len(Kind), len(GLYPH_CLASSES)))

    def read(self, ink: Ink, track: Track, within: tuple[float, float] | None = None) -> Lattice:
        return self.read_strip(piece_strip(ink, track, within), track)[0]

    def read_strip(self, strip: Strip, track: Track) -> tuple[Lattice, list[Segment]]:
        components = find_pieces(strip.ink)
        whole = self.costs(strip.ink, components)
        clear = np.flatnonzero(whole[:, _IS_DIGIT].min(axis=1) < CLEAR_COST).tolist()
        tangled = np.flatnonzero(whole[:, GLYPH_CLASSES.index(REJECT)] < TANGLED_COST).tolist()
        found = list(segments(components, clear, tangled))
        pieces, kinds = [segment.piece for segment in found], np.array([segment.kind for segment in found], int)
        costs, is_whole = self._adjustments[kinds], kinds == Kind.WHOLE
        costs[is_whole] += whole
        costs[~is_whole] += self.costs(strip.ink, list(compress(pieces, ~is_whole)))
        # A cut or a merge that is no character is just a wrong segmentation.
        costs[~is_whole, :2] = np.inf
        costs[:, GLYPH_CLASSES.index(REJECT)] += REJECT_COST
        steps, boxes = [segment.step for segment in found], page_boxes(pieces, strip, track)
        return assemble(steps, boxes, costs, _CODES, gaps_between(components), point_odds(boxes[is_whole])), found

    def costs(self, strip: Ink, pieces: list[Piece]) -> Array:
        """-log p of each class, for each piece."""
        if not pieces:
            return np.zeros((0, len(GLYPH_CLASSES)))
        return self.costs_apart([strip] * len(pieces), pieces, np.array([piece.geometry for piece in pieces]))

    def costs_apart(self, strips: list[Ink], pieces: list[Piece], geometry: Array) -> Array:
        """The same for pieces that each have a strip of their own."""
        images = [glyph_image(strip, piece, SIDE) for strip, piece in zip(strips, pieces, strict=True)]
        return -self._network(np.stack(images) / np.float32(255), geometry)[0]


def _adjustments(counts: Array) -> Array:
    """Costs by kind and class, relative to a whole digit of average frequency. Noise and rejects have none."""
    smoothed = counts + 20 * (counts.sum(axis=1, keepdims=True) + 1) / (counts.sum() + len(Kind))
    seen = smoothed.sum(axis=0)
    prior = np.clip(np.log(seen / seen[_IS_DIGIT].mean()), -MOST_PRIOR_GAIN, None)
    costs = PRIOR_WEIGHT * prior - np.log(smoothed / seen)
    costs[:, :2] = 0
    return costs


def glyph_image(strip: Ink, piece: Piece, pixels: int = SIDE) -> Array:
    """Two channels: the piece's own ink, and the ink round it, which shows whether it is whole."""
    left, top, right, bottom = piece.box
    side = int(1.25 * max(piece.width, piece.height, 0.7 * SIZE)) + 2
    x, y = (left + right - side) // 2, (top + bottom - side) // 2
    around = window(strip, x, y, x + side, y + side)
    mask = window(piece.mask.view(np.uint8), x - left, y - top, x - left + side, y - top + side)
    own = around * cv2.dilate(mask, None)
    both = cv2.resize(cv2.merge([own, around - own]), (pixels, pixels), interpolation=cv2.INTER_AREA)
    return cv2.convertScaleAbs(both, alpha=255 / max(int(both[..., 0].max()), 60)).transpose(2, 0, 1)
