"""The shape reader: an arc is one component, as a digit, two touching digits, a separator or a reject.

Or it is a few components that make one broken digit.
"""

import numpy as np

from fstextract.core.alphabet import DIGIT_SHAPE, SHAPES
from fstextract.core.images import Array, Ink
from fstextract.fst import Lattice
from fstextract.inference.model import Model
from fstextract.inference.settings import CONTOUR_SHAPES, STRUCTURE_SHAPES
from fstextract.recognise.assembly import LEAVING, Step, assemble
from fstextract.recognise.glyphs import CLEAR_COST, GLYPH_CLASSES, REJECT, GlyphReader
from fstextract.recognise.pieces import SIZE, Piece, find_pieces, gaps_between, page_boxes, piece_strip
from fstextract.recognise.segmentation import merges
from fstextract.recognise.shape_features import chain_code, structure
from fstextract.segment.strip import Track

PERCEPTRON_WEIGHT = 0.3  # beside the glyph network's 1: each is far too sure that a 0 is an o, or a 2 a z
MERGE_COST = 1.0
SKIP_COST, SKIP_COST_BY_HEIGHT = 1.0, 4.0  # for passing over a fragment, and more for each writing size of its height
_HIGHEST_SKIPPED = 0.6 * SIZE
_LEAST_ODDS = 1e-4  # no one classifier has a veto
_CODES = np.array([*map(ord, SHAPES), 0])
_DIGIT = SHAPES.index(DIGIT_SHAPE)
# By glyph class and shape. To the glyph network, two touching digits are no one character.
_SHAPE_OF_GLYPH = np.array(
    [
        (each.isdigit(), each == REJECT, each in ".,-/", not each.isdigit() and each not in ".,-/")
        for each in GLYPH_CLASSES
    ],
    float,
)


class ShapeReader:
    def __init__(self, model: Model) -> None:
        self._networks = (model.network(CONTOUR_SHAPES), chain_code), (model.network(STRUCTURE_SHAPES), structure)
        self._priors, self._glyphs = np.array(model.settings.shape_priors), GlyphReader(model)

    def posteriors(self, pieces: list[Piece]) -> Array:
        """Those of the chain-code network, of the structural one, and of their product."""
        each = [network(np.array([describe(piece) for piece in pieces]))[0] for network, describe in self._networks]
        product = each[0] * each[1] / self._priors + 1e-9
        return np.stack([*each, product / product.sum(axis=1, keepdims=True)])

    def read(self, ink: Ink, track: Track) -> Lattice:
        strip = piece_strip(ink, track)
        components = find_pieces(strip.ink)
        whole, gaps = self._costs(strip.ink, components), gaps_between(components)
        clear = np.flatnonzero(whole[:, _DIGIT] < CLEAR_COST).tolist()
        groups = [group for first in range(len(components)) for group in merges(components, first, gaps, clear)]
        pieces = components + [group.piece for group in groups]
        costs = np.full((len(pieces), len(_CODES)), np.inf)
        costs[: len(components)] = np.column_stack([whole, list(map(_skip_cost, components))])
        costs[len(components) :, _DIGIT] = self._costs(strip.ink, pieces[len(components) :])[:, _DIGIT] + MERGE_COST
        steps = [Step(number, number + LEAVING) for number in range(len(components))] + [each.step for each in groups]
        return assemble(steps, page_boxes(pieces, strip, track), costs, _CODES, gaps)

    def _costs(self, strip: Ink, pieces: list[Piece]) -> Array:
        """By piece and shape, from the three classifiers together. The line model brings the shapes' own odds."""
        if not pieces:
            return np.zeros((0, len(SHAPES)))
        perceptrons = np.log((self.posteriors(pieces)[:2] + _LEAST_ODDS) / self._priors).sum(axis=0)
        glyphs = np.log(np.exp(-self._glyphs.costs(strip, pieces)) @ _SHAPE_OF_GLYPH + _LEAST_ODDS)
        scores = PERCEPTRON_WEIGHT * perceptrons + glyphs
        return np.logaddexp.reduce(scores, axis=1, keepdims=True) - scores


def _skip_cost(piece: Piece) -> float:
    return SKIP_COST + SKIP_COST_BY_HEIGHT * piece.height / SIZE if piece.height < _HIGHEST_SKIPPED else np.inf
