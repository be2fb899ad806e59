"""Train the glyph network on pieces that our own segmentation made."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fstextract.core.images import Array
from fstextract.recognise.glyphs import GLYPH_CLASSES, REJECT, glyph_image
from fstextract.recognise.segmentation import Kind
from fstextract.training.given_lines import RealLine
from fstextract.training.labelled_pieces import LabelledStrip, aligned_pieces, composed_pieces
from fstextract.training.networks import GlyphNetwork
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.trainer import train

FIELDS_A_MINUTE = 1600  # composed for each minute of training
BATCH = 256
_KNOTS = torch.stack([*torch.meshgrid([torch.linspace(-1, 1, 4)] * 2, indexing="xy"), torch.ones(4, 4)])


@dataclass(frozen=True)
class GlyphExamples:
    images: Tensor
    geometry: Tensor
    labels: Tensor
    counts: Array  # by kind of segment, then class

    @classmethod
    def of(cls, strips: Iterable[LabelledStrip], rng: Random) -> "GlyphExamples":
        images, geometry, labels, counts = [], [], [], np.zeros((len(Kind), len(GLYPH_CLASSES)))
        for strip, pieces in strips:
            for item in pieces:
                # Wrong cuts outnumber characters five to one, and real lines are mostly letters.
                share = 0.2 if item.glyph == REJECT else 0.5 if item.glyph and item.glyph.isalpha() else 1
                if item.glyph is not None and rng.random() < share:
                    images.append(glyph_image(strip, item.piece))
                    geometry.append(item.piece.geometry)
                    labels.append(GLYPH_CLASSES.index(item.glyph))
                    counts[item.kind, labels[-1]] += 1
        return cls(torch.from_numpy(np.stack(images)), torch.tensor(geometry), torch.tensor(labels), counts)

    def inputs(self, chosen: Tensor | slice) -> tuple[Tensor, Tensor]:
        return (self.images[chosen] / 255).contiguous(memory_format=torch.channels_last), self.geometry[chosen]

    def loss(self, network: GlyphNetwork, size: int = BATCH) -> Tensor:
        """On a random batch."""
        batch = torch.randint(len(self.labels), (size,))
        images, geometry = self.inputs(batch)
        return functional.cross_entropy(network(_warped(images), geometry), self.labels[batch], label_smoothing=0.002)


def train_glyphs(
    network: GlyphNetwork,
    lines: list[RealLine],
    banks: tuple[GlyphBank, GlyphBank],
    checkpoint: Path,
    minutes: float,
    rate: float,
) -> Array:
    """Returns the examples' counts."""
    rng = Random(0)
    composed = int(FIELDS_A_MINUTE * minutes) + 20
    real = [line for line in lines if not line.reserved and line.source != "lyon"]
    numbers = [line for line in real if any(map(str.isdigit, line.phrase.text))]
    chosen = rng.sample(numbers, min(len(numbers), composed // 4)) + rng.sample(real, min(len(real), composed // 30))
    strips = chain(islice(composed_pieces(banks[0], rng), composed), map(aligned_pieces, chosen))
    examples = GlyphExamples.of(strips, rng)
    reserve = GlyphExamples.of(islice(composed_pieces(banks[1], rng), min(composed, 300)), rng)

    def report() -> str:
        right = network(*reserve.inputs(slice(None))).argmax(1) == reserve.labels
        digits = torch.tensor([symbol.isdigit() for symbol in GLYPH_CLASSES])[reserve.labels]
        return f"reserve's accuracy: all pieces {right.float().mean():.1%}, digits {right[digits].float().mean():.1%}"

    train(network, lambda: examples.loss(network), checkpoint, minutes, (rate, 0.0), report)
    return examples.counts


def typical_glyphs(bank: GlyphBank) -> tuple[Tensor, Tensor]:
    rng = Random(0)
    return GlyphExamples.of(islice(composed_pieces(bank, rng), 60), rng).inputs(slice(None))


def _warped(images: Tensor) -> Tensor:
    """Turn, shear and bend each image anew, since each is seen many times."""
    count, _, side, _ = images.shape
    with torch.autocast("cpu", enabled=False):
        affine = torch.eye(2, 3) + torch.randn(count, 2, 3) * torch.tensor([[0.07, 0.13, 0.03], [0.06, 0.05, 0.03]])
        knots = torch.einsum("nij,jyx->niyx", affine, _KNOTS) + 0.04 * torch.randn(count, 2, 4, 4)
        grid = functional.interpolate(knots, side, mode="bilinear", align_corners=True).permute(0, 2, 3, 1)
        warped = functional.grid_sample(images, grid, align_corners=True)
    return warped.contiguous(memory_format=torch.channels_last)
