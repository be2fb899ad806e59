"""Train the tick network, on generated boxes alone."""

from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from fstextract.inference.settings import TICKS
from fstextract.recognise.ticks import CROP_WIDTH, HEIGHT, NO_BOX
from fstextract.training.export import export
from fstextract.training.rounded_weights import store_in_8_bits
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.ticks import UNSURE, TickMaker
from fstextract.training.trainer import train

MINUTES = 14
CROPS, ROWS = 40_000, 60_000
HELD_OUT = 500  # of each
BATCH = 32  # of each
BOX_WEIGHT = 2.0  # of a column with a box, which few have


def _convolution(before: int, after: int, stride: int | tuple[int, int] = 1, size: int = 3) -> list[nn.Module]:
    return [nn.Conv2d(before, after, size, stride, size // 2, bias=False), nn.BatchNorm2d(after), nn.ReLU(inplace=True)]


class TickNetwork(nn.Module):
    """One body with two heads: a class and a box's side for each column of a row, and a class for a whole crop."""

    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(
            *_convolution(1, 16, 2, size=5),
            *_convolution(16, 32, 2),
            *_convolution(32, 32),
            *_convolution(32, 48, (2, 1)),
            nn.Conv2d(48, 64, (HEIGHT // 8, 3), padding=(0, 1), bias=False),
            nn.BatchNorm2d(64),
            nn.ReLU(inplace=True),
        )
        self.context = nn.Sequential(nn.Conv2d(64, 64, (1, 5), padding=(0, 2)), nn.ReLU())
        self.row_head = nn.Conv2d(64, NO_BOX + 2, 1)
        self.crop_head = nn.Linear(64, NO_BOX)

    def forward(self, images: Tensor) -> tuple[Tensor, Tensor]:
        local = self.body(images)
        features = local + self.context(local)
        return self.row_head(features)[:, :, 0].float(), self.crop_head(features.amax(dim=(2, 3))).float()


class _Probabilities(nn.Module):
    def __init__(self, network: TickNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, images: Tensor) -> tuple[Tensor, Tensor]:
        columns, whole = self.network(images)
        return torch.cat([columns[:, :-1].softmax(1), columns[:, -1:]], 1), whole.softmax(1)


def train_ticks(folder: Path, work: Path, effort: float = 1.0) -> None:
    """Write the network into a model folder. Its checkpoint goes in `work`."""
    maker = TickMaker(Words().english, Random(0))
    crops, states = _stacked([maker.crop() for _ in range(round(CROPS * effort) + HELD_OUT + BATCH)])
    rows, classes, sides = _stacked([maker.row() for _ in range(round(ROWS * effort) + HELD_OUT + BATCH)])
    network, weights = TickNetwork(), torch.tensor([BOX_WEIGHT] * NO_BOX + [1])

    def batch_loss() -> Tensor:
        some, others = (torch.randint(HELD_OUT, len(each), (BATCH,)) for each in (crops, rows))
        mirrored = crops[some].flip(2) if torch.rand(()) < 0.3 else crops[some]
        whole, columns = network(_varied(mirrored))[1], network(_varied(rows[others]))[0]
        has_box = sides[others] > 0
        return (
            functional.cross_entropy(whole, states[some], label_smoothing=0.003)
            + 4 * functional.cross_entropy(columns[:, :-1], classes[others], weights, ignore_index=UNSURE)
            + 0.3 * ((columns[:, -1] - sides[others]).abs() * has_box).sum() / (has_box.sum() + 1)
        )

    def report() -> str:
        whole, columns = network(crops[:HELD_OUT, None])[1], network(rows[:HELD_OUT, None])[0][:, :-1]
        has_box = sides[:HELD_OUT] > 0
        right = whole.argmax(1) == states[:HELD_OUT], (columns.argmax(1) == classes[:HELD_OUT])[has_box]
        return "crops {:.1%} right, boxes in rows {:.1%}".format(*(each.float().mean() for each in right))

    train(network, batch_loss, work / "ticks.pt", MINUTES * effort, (0.006, 1e-4), report)
    example = {"images": torch.zeros(1, 1, HEIGHT, CROP_WIDTH)}
    export(_Probabilities(network), folder / TICKS, example, ["columns", "whole"], free_axis=3)
    store_in_8_bits(folder / TICKS)


def _stacked(examples: list[tuple]) -> list[Tensor]:
    return [torch.from_numpy(np.array(part)) for part in zip(*examples, strict=True)]


def _varied(images: Tensor) -> Tensor:
    """Paler or darker, and a pixel higher or lower."""
    rise = int(torch.randint(3, ()))
    moved = functional.pad(images, (0, 0, 1, 1))[:, None, rise : rise + HEIGHT]
    return moved * torch.empty(len(images), 1, 1, 1).uniform_(0.75, 1.1)
