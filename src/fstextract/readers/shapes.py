"""The shape reader: an arc is one component, as a digit, two touching digits, a separator or a reject."""

import numpy as np

from fstextract.core.alphabet import SHAPES
from fstextract.core.images import Array, Ink
from fstextract.fst import Lattice
from fstextract.inference.network import Network
from fstextract.layout.strip import Track
from fstextract.readers.assembly import LEAVING, Step, assemble
from fstextract.readers.pieces import SIZE, Piece, find_pieces, gaps_between, page_boxes, piece_strip
from fstextract.readers.shape_features import chain_code, structure

_CODES = np.array([*map(ord, SHAPES), 0])
_SKIP_COST = 3.0  # for passing over a fragment as high as a digit; smaller ones cost less


class ShapeReader:
    def __init__(self, contour: Network, structural: Network, priors: list[float]) -> None:
        self._networks = ((contour, chain_code), (structural, structure))
        self._priors = np.array(priors)

    def posteriors(self, pieces: list[Piece]) -> Array:
        """Those of the chain-code network, of the structural one, and of their product."""
        each = [network(np.array([describe(piece) for piece in pieces]))[0] for network, describe in self._networks]
        product = each[0] * each[1] / self._priors + 1e-9
        return np.stack([*each, product / product.sum(axis=1, keepdims=True)])

    def read(self, ink: Ink, track: Track) -> Lattice:
        strip = piece_strip(ink, track)
        pieces = find_pieces(strip.ink)
        # Divided by priors, posteriors become likelihoods, to which the line model adds its own odds.
        costs = -np.log(self.posteriors(pieces)[-1] / self._priors) if pieces else np.zeros((0, len(SHAPES)))
        skips = [
            _SKIP_COST * (1 + 2 * piece.height / SIZE) if piece.height < 0.6 * SIZE else np.inf for piece in pieces
        ]
        steps = [Step(number, number + LEAVING) for number in range(len(pieces))]
        boxes = page_boxes(pieces, strip, track)
        return assemble(steps, boxes, np.column_stack([costs, skips]), _CODES, gaps_between(pieces))
