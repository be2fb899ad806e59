"""Fit the shape reader's two networks, its priors, and the line model's transitions."""

from dataclasses import replace
from itertools import chain, islice, pairwise
from pathlib import Path
from random import Random

import numpy as np

from fstextract.core.alphabet import DIGIT_SHAPE, SHAPES
from fstextract.inference.model import update_settings
from fstextract.inference.settings import CONTOUR_SHAPES, STRUCTURE_SHAPES
from fstextract.recognise.pieces import gaps_between
from fstextract.recognise.segmentation import Kind
from fstextract.recognise.shape_features import chain_code, structure
from fstextract.training.given_lines import RealLine
from fstextract.training.labelled_pieces import LabelledPiece, LabelledStrip, aligned_pieces, composed_pieces
from fstextract.training.perceptrons import Perceptrons
from fstextract.training.synthesis.glyph_bank import GlyphBank

_SPACE_GAP = 0.45  # writing sizes


def shape_examples(lines: list[RealLine], bank: GlyphBank, count: int) -> list[LabelledStrip]:
    """The components of `count` real lines, and of twice as many composed fields, with their broken digits merged."""
    rng = Random(0)
    real = map(aligned_pieces, rng.choices(lines, [line.weight for line in lines], k=count))
    strips = chain(real, islice(composed_pieces(bank, rng), 2 * count))
    return [(strip, [item for item in map(_with_shape, pieces) if item.shape]) for strip, pieces in strips]


def _with_shape(item: LabelledPiece) -> LabelledPiece:
    is_mended_digit = item.kind == Kind.MERGED and item.glyph and item.glyph.isdigit()
    return replace(item, shape=DIGIT_SHAPE) if is_mended_digit else item


def train_shapes(lines: list[RealLine], bank: GlyphBank, folder: Path, count: int) -> None:
    strips = shape_examples([line for line in lines if not line.reserved], bank, count)
    items = [item for _, pieces in strips for item in pieces]
    labels = np.array([SHAPES.index(item.shape) for item in items])
    for name, describe in ((CONTOUR_SHAPES, chain_code), (STRUCTURE_SHAPES, structure)):
        Perceptrons(np.array([describe(item.piece) for item in items]), labels, 96, 0.01, 20).save(folder / name)
    # Class 0 is a space, or the start of the line.
    counts = np.ones((len(SHAPES) + 1,) * 2)
    for _, pieces in strips:
        sequence = [0]
        for item, gap in zip(pieces, [*gaps_between([item.piece for item in pieces]), np.inf], strict=False):
            sequence += [1 + SHAPES.index(item.shape)] + [0] * int(gap > _SPACE_GAP)
        for before, after in pairwise(sequence):
            counts[before, after] += 1
    # The lattice prices spaces by their width, so a transition only chooses among the shapes.
    transitions = np.column_stack([np.zeros(len(counts)), -np.log(counts[:, 1:] / counts[:, 1:].sum(1, keepdims=True))])
    priors = np.bincount(labels) / len(labels)
    update_settings(folder, shape_priors=priors.round(4).tolist(), shape_transitions=transitions.round(3).tolist())
