"""Train the glyph network on pieces that our own segmentation made."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fstextract.readers.glyphs import GLYPH_CLASSES, REJECT, glyph_image
from fstextract.training.given_lines import RealLine
from fstextract.training.labelled_pieces import LabelledStrip, aligned_pieces, composed_pieces
from fstextract.training.networks import GlyphNetwork
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.trainer import train

FIELDS_A_MINUTE = 4000  # composed for each minute of training
BATCH = 256


@dataclass(frozen=True)
class _Examples:
    images: Tensor
    geometry: Tensor
    labels: Tensor

    def inputs(self, chosen: Tensor | slice) -> tuple[Tensor, Tensor]:
        return (self.images[chosen] / 255).contiguous(memory_format=torch.channels_last), self.geometry[chosen]


def train_glyphs(
    network: GlyphNetwork, lines: list[RealLine], banks: tuple[GlyphBank, GlyphBank], checkpoint: Path, minutes: float
) -> None:
    rng = Random(0)
    composed = int(FIELDS_A_MINUTE * minutes) + 20
    real = [line for line in lines if not line.reserved and line.source != "lyon"]
    numbers = [line for line in real if any(map(str.isdigit, line.phrase.text))]
    chosen = rng.sample(numbers, min(len(numbers), composed // 4)) + rng.sample(real, min(len(real), composed // 30))
    examples = _examples(chain(islice(composed_pieces(banks[0], rng), composed), map(aligned_pieces, chosen)), rng)
    reserve = _examples(islice(composed_pieces(banks[1], rng), min(composed, 300)), rng)

    def batch_loss() -> Tensor:
        batch = torch.randint(len(examples.labels), (BATCH,))
        images, geometry = examples.inputs(batch)
        images = images.roll((rng.randint(-1, 1), rng.randint(-1, 1)), (2, 3))
        return functional.cross_entropy(network(images, geometry), examples.labels[batch], label_smoothing=0.002)

    def report() -> str:
        right = network(*reserve.inputs(slice(None))).argmax(1) == reserve.labels
        digits = torch.tensor([symbol.isdigit() for symbol in GLYPH_CLASSES])[reserve.labels]
        return f"reserve's accuracy: all pieces {right.float().mean():.1%}, digits {right[digits].float().mean():.1%}"

    train(network, batch_loss, checkpoint, minutes, (0.003, 0.0), report)


def _examples(strips: Iterator[LabelledStrip], rng: Random) -> _Examples:
    images, geometry, labels = [], [], []
    for strip, pieces in strips:
        for item in pieces:
            # Wrong cuts outnumber characters five to one, and real lines are mostly letters.
            share = 0.2 if item.glyph == REJECT else 0.5 if item.glyph and item.glyph.isalpha() else 1
            if item.glyph is not None and rng.random() < share:
                images.append(glyph_image(strip, item.piece))
                geometry.append(item.piece.geometry)
                labels.append(GLYPH_CLASSES.index(item.glyph))
    return _Examples(torch.from_numpy(np.stack(images)), torch.tensor(geometry), torch.tensor(labels))
