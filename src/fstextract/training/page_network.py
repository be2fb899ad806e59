"""The page network: a U-Net whose work is mostly at an eighth of the page's size and below."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from fstextract.segment.channels import DROP_UNIT, PAPER, USUAL_SIZE, Area, Layer, Shape
from fstextract.training.page_capture import Tiles
from fstextract.training.synthesis.pages.sheet import NO_DROP, SIZE_STEPS, Unknown

# Each target's weight in the loss, and what makes it unknown. Rare ones weigh more.
_SHAPES = {
    Shape.HAND_LINE: (3.0, Unknown.LINES), Shape.PRINT_LINE: (2.0, Unknown.LINES), Shape.RULE: (0.7, Unknown.RULES),
    Shape.WALL: (1.5, Unknown.RULES), Shape.COMB_CELL: (4.0, Unknown.BOXES), Shape.TICK_BOX: (5.0, Unknown.BOXES),
    Shape.ROW_EDGE: (1.5, Unknown.TABLES), Shape.COLUMN_EDGE: (2.0, Unknown.TABLES),
}  # fmt: skip
_AREAS = {
    Area.TABLE: (0.2, Unknown.TABLES), Area.STRUCK: (2.0, Unknown.RULES), Area.DIGITS: (0.4, Unknown.DIGITS),
    Area.TYPED: (0.7, Unknown.LINES), Area.REVERSED: (0.3, Unknown(0)), Area.OUTSIDE: (0.05, Unknown(0)),
}  # fmt: skip
_LAYER_WEIGHTS = 4.0, 2.5


def _convolution(inputs: int, outputs: int, side: int = 3, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    padding = (side - 1) // 2 * dilation
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, side, stride, padding, dilation, bias=False), nn.BatchNorm2d(outputs), nn.ReLU(True)
    )


class _Level(nn.Module):
    """Halves the size, and looks further with each dilation."""

    def __init__(self, inputs: int, width: int, dilations: tuple[int, ...]) -> None:
        super().__init__()
        self.down = _convolution(inputs, width, stride=2)
        self.convolutions = nn.ModuleList(_convolution(width, width, dilation=each) for each in dilations)

    def forward(self, features: Tensor) -> Tensor:
        features = self.down(features)
        for convolution in self.convolutions:
            features = features + convolution(features)
        return features


class _Rise(nn.Module):
    """Doubles the size, and adds what the way down saw there."""

    def __init__(self, inputs: int, skipped: int, width: int) -> None:
        super().__init__()
        self.narrow, self.mix = _convolution(inputs, skipped, 1), _convolution(skipped, width)

    def forward(self, features: Tensor, skipped: Tensor) -> Tensor:
        return self.mix(functional.interpolate(self.narrow(features), scale_factor=2.0) + skipped)


class PageNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = _convolution(3, 16, 4, 2)
        self.levels = nn.ModuleList(
            [_Level(16, 32, (1,)), _Level(32, 64, (1, 1)), _Level(64, 96, (1, 2, 1)), _Level(96, 112, (1, 2, 4))]
        )
        self.rises = nn.ModuleList([_Rise(112, 96, 96), _Rise(96, 64, 64), _Rise(64, 32, 48), _Rise(48, 16, 16)])
        self.layers_head = nn.Conv2d(16, 4 * len(Layer), 1)
        self.shapes_head = nn.Conv2d(48, 4 * len(Shape), 1)
        self.areas_head = nn.Conv2d(48, Area.TURNS + 3, 1)
        for head in self.layers_head, self.shapes_head:
            nn.init.constant_(head.bias, -3)  # type: ignore[arg-type]

    def forward(self, images: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """From RGB between 0 and 1. Each output is in log odds, and the first two have four channels a pixel."""
        features = [self.stem(images - PAPER)]
        for level in self.levels:
            features.append(level(features[-1]))
        risen = [features.pop()]
        for rise in self.rises:
            risen.append(rise(risen[-1], features.pop()))
        return self.layers_head(risen[-1]), self.shapes_head(risen[-2]), self.areas_head(risen[-2])


def page_losses(outputs: tuple[Tensor, Tensor, Tensor], tiles: Tiles) -> dict[str, Tensor]:
    layers, shapes = (functional.pixel_shuffle(each, 2).float() for each in outputs[:2])
    areas, truth, unknown = outputs[2].float(), tiles.areas[..., ::2, ::2], tiles.unknown

    def cross_entropy(scores: Tensor, wanted: Tensor, table: dict, unknown: Tensor) -> Tensor:
        weights, flags = (
            torch.tensor(each, device=scores.device).view(1, -1, 1, 1) for each in zip(*table.values(), strict=True)
        )
        known = (unknown & flags.to(torch.uint8)) == 0
        return functional.binary_cross_entropy_with_logits(scores, wanted, weights * known) * len(table)

    whole = unknown.repeat_interleave(2, 2).repeat_interleave(2, 3)
    strokes = {layer: (weight, Unknown.STROKES) for layer, weight in zip(Layer, _LAYER_WEIGHTS, strict=True)}
    on_line = tiles.shapes[:, :2, ::2, ::2].amax(1) * (truth[:, Area.SIZE] > 0)
    on_hand = (
        (tiles.layers[:, Layer.HAND, ::4, ::4] > 0.5) & (truth[:, Area.TURNS] == 0) & (truth[:, Area.DROP] != NO_DROP)
    )
    size = functional.smooth_l1_loss(
        areas[:, Area.SIZE] + USUAL_SIZE, truth[:, Area.SIZE] / SIZE_STEPS, reduction="none", beta=0.1
    )
    drop = functional.smooth_l1_loss(
        areas[:, Area.DROP], (truth[:, Area.DROP] - NO_DROP) / DROP_UNIT, reduction="none", beta=0.2
    )
    # Which way up a line on its side is, is left to a second look.
    turned = torch.where(truth[:, Area.TURNS] == 3, 1, truth[:, Area.TURNS].long())
    turns = functional.cross_entropy(areas[:, Area.TURNS :], turned, reduction="none")
    return {
        "layers": cross_entropy(layers, tiles.layers, strokes, whole),
        "shapes": cross_entropy(shapes, tiles.shapes, _SHAPES, unknown),
        "areas": cross_entropy(areas[:, : Area.SIZE], truth[:, : Area.SIZE] / 255, _AREAS, unknown[..., ::2, ::2]),
        "size": 1.5 * (size * on_line).mean(),
        "drop": 3 * (drop * on_hand).mean(),
        "turns": 4 * (turns * on_line).mean(),
    }
