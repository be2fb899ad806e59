"""From sheets' plates to what a scanner, a fax or a phone makes of them, with the truth moved alike.

It is in PyTorch, a batch at a time, so that one sheet gives many different tiles, and a GPU can make them.
"""

import math
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from fstextract.core.images import Array
from fstextract.segment.channels import Area, Shape
from fstextract.training.synthesis.pages.sheet import Plate, Sheet

CAPTURES = {"scan": 0.45, "fax": 0.18, "photo": 0.37}
_REVERSED = 0.5  # a tint that is darker has light print on it
_TURNED = 0.22


@dataclass(frozen=True)
class Tiles:
    """A batch. All but the first two are at half size."""

    images: Tensor  # RGB, from 0 to 1
    layers: Tensor
    shapes: Tensor
    areas: Tensor  # in the bytes of `Sheet.areas`
    unknown: Tensor
    sources: Tensor  # for each pixel, where on its sheet it is, from -1 to 1


def planes_of(sheet: Sheet) -> tuple[Array, Array]:
    return sheet.plates, np.concatenate([sheet.shapes, sheet.areas, sheet.unknown[None]])


class Camera:
    def __init__(self, count: int, height: int, width: int, device: torch.device, capture: str = "") -> None:
        """`capture` is one of CAPTURES, or empty for a mix."""
        self._count, self._shape, self._device = count, (height, width), device
        which = self._uniform(0, 1)
        is_fax, is_photo = which < CAPTURES["fax"], which > 1 - CAPTURES["photo"]
        self._is_fax, self._is_photo = (
            (mixed if not capture else torch.full_like(mixed, capture == name)).float()
            for mixed, name in ((is_fax, "fax"), (is_photo, "photo"))
        )

    def capture(self, plates: Tensor, truth: Tensor, *, is_whole: bool = False) -> Tiles:
        """Of a part of each sheet, or of all of it, upright."""
        grid, turns = self._grid(plates.shape[2:], is_whole)
        half = functional.avg_pool2d(grid.permute(0, 3, 1, 2), 2).permute(0, 2, 3, 1)
        inks = functional.grid_sample(plates.float() / 255, grid, align_corners=False)
        shapes = functional.grid_sample(truth[:, : len(Shape)].float() / 255, half, align_corners=False)
        rest = functional.grid_sample(truth[:, len(Shape) :].float(), half, "nearest", align_corners=False)
        areas, unknown = rest[:, :-1], rest[:, -1:].to(torch.uint8)
        outside = (grid.abs().amax(3) > 1).float()[:, None]
        swapped = shapes[:, [0, 1, Shape.WALL, Shape.RULE, 4, 5, Shape.COLUMN_EDGE, Shape.ROW_EDGE]]
        shapes = torch.where(turns % 2 == 1, swapped, shapes)
        is_negative = self._chance(0.015)
        dark = (inks[:, Plate.TINT, None] > _REVERSED).float()
        areas[:, Area.TURNS, None] = (areas[:, Area.TURNS, None] + turns) % 4
        areas[:, Area.REVERSED, None] = 255 * (dark - is_negative).abs()[..., ::2, ::2]
        areas[:, Area.OUTSIDE, None] = 255 * outside[..., ::2, ::2]
        printed, paper, contrast = self._printed(inks, dark)
        images = self._scanned(torch.lerp(printed, self._table(paper), outside), contrast)
        images = torch.lerp(images, 1 - images, is_negative)
        return Tiles(images, ((inks[:, :2] - 0.14) / 0.22).clamp(0, 1), shapes, areas, unknown, grid)

    def flat(self, inks: Tensor) -> Tensor:
        """The images of plates, from 0 to 1, that lie squarely before it and fill its view."""
        printed, _, contrast = self._printed(inks, torch.zeros_like(inks[:, :1]))
        return self._scanned(printed, contrast)

    def _grid(self, sheet: torch.Size, is_whole: bool) -> tuple[Tensor, Tensor]:
        """Zoom is kept near 1, so that a sheet's sizes stay true."""
        height, width = self._shape
        ys, xs = (torch.arange(n, device=self._device) - (n - 1) / 2 for n in self._shape)
        xs, ys, photo = xs[None, None, None], ys[None, None, :, None], self._is_photo
        turns = self._uniform(1.3, 2.7).round() * self._chance(0 if is_whole else _TURNED)
        tilt = (
            self._normal(0.012)
            + photo * self._normal(0.04)
            + self._chance(0 if is_whole else 0.07) * self._normal(0.25)
        )
        angle = tilt - turns * math.pi / 2
        depth = (1 + photo * (self._normal(0.08) * xs + self._normal(0.1) * ys) / sheet[1]) * self._uniform(
            0.88, 1.12 - 0.1 * is_whole
        )
        curl = self._field(3, 2) * (photo * self._uniform(0, 5) + 0.4)
        across = (xs * angle.cos() - ys * angle.sin()) / depth * self._uniform(0.92 + 0.08 * is_whole, 1.08) + curl[
            :, :1
        ]
        down = (xs * angle.sin() + ys * angle.cos()) / depth + curl[:, 1:]
        reach = 0 if is_whole else 1.15 - min(height, width) / sheet[1]
        points = [
            2 * each / side + self._uniform(-reach, reach) for each, side in ((across, sheet[1]), (down, sheet[0]))
        ]
        return torch.cat(points, 1).permute(0, 2, 3, 1), turns

    def _printed(self, inks: Tensor, dark: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The sheet, its paper's colour, and the contrast of the paler of its two kinds of text."""
        hand, printed, rules, clutter, tint = inks.split(1, 1)
        paper = 1 - self._chance(0.55) * (self._uniform(0, 0.22, 3) * self._uniform(0, 1) + self._uniform(0, 0.08))
        toner = self._uniform(0, 0.25) + self._chance(0.2) * self._uniform(0, 0.45, 3)
        ruling = torch.lerp(toner, self._uniform(0.05, 0.7, 3), self._chance(0.25))
        blue = torch.cat([self._uniform(0.02, 0.35), self._uniform(0.05, 0.4), self._uniform(0.4, 0.85)], 1)
        pen = torch.lerp(self._uniform(0, 0.3).expand_as(blue), blue, self._chance(0.45))
        pen = torch.lerp(pen, self._uniform(0, 0.7, 3), self._chance(0.1))
        is_pencil = self._chance(0.26) * (1 - self._is_fax)
        pen = torch.lerp(pen, self._uniform(0.35, 0.8).expand_as(pen) + 0.11 * self._chance(0.25), is_pencil)
        second = (self._field(4) > 0.7).float() * self._chance(0.25)  # part of the page is in another pen
        pen = torch.lerp(pen, self._uniform(0, 0.65) + self._uniform(0, 0.15, 3), second)
        grain = self._field(self._shape[1] * 2 // 3)
        pressure = (
            1 + self._field(24) * self._uniform(0, 0.2) + grain * (0.1 + is_pencil * self._uniform(0, 0.5))
        ).clamp(0.25, 1.2)
        wear = (1 + grain * self._chance(0.3) * self._uniform(0, 0.45)).clamp(0.2, 1.1)
        rules = rules * (1 - self._chance(0.15) * (self._field(self._shape[1] // 4) > self._uniform(-0.5, 1)).float())
        screen = 1 + self._chance(0.3) * (1 - dark) * grain.sign() * self._uniform(0, 0.9)
        image = 1 - tint * screen * (1 - self._uniform(0, 0.5, 3) * self._chance(0.6) * (1 - 0.3 * dark))
        image = image * (1 - clutter * (1 - torch.lerp(toner, self._uniform(0, 0.9, 3), self._chance(0.65))))
        for ink, colour in (rules * wear, ruling), (printed * wear, toner), (hand * pressure, pen):
            ink = ink.clamp(0, 1)
            image = torch.lerp(image * (1 - ink * (1 - colour)), torch.lerp(image, torch.ones_like(image), ink), dark)
        contrast = 1 - torch.maximum(pen.mean(1, keepdim=True).mean((2, 3), keepdim=True), toner.mean(1, keepdim=True))
        back = _blurred(torch.maximum(hand, torch.maximum(printed, rules)).roll(1, 0).flip(3), self._uniform(0.2, 2))
        image = image * (1 - back * self._chance(0.25) * self._uniform(0.05, 0.5) * contrast)
        fading = 1 - self._chance(0.2) * (1 - is_pencil) * self._uniform(0, 0.75)
        image = 1 - (1 - image) * fading * (1 + grain * (1 - fading) * self._uniform(0, 0.9)).clamp(0.15, 1.6)
        fibres = self._field(self._shape[1] * 2 // 3) * self._chance(0.2) * self._uniform(0, 0.2) * contrast * fading
        image = image * paper * (1 + self._field(40) * self._uniform(0, 0.02) + fibres)
        return image, paper, contrast * fading

    def _table(self, paper: Tensor) -> Tensor:
        """More paper, a scanner's lid, wood or a cloth."""
        wood = functional.interpolate(self._noise(1, 60, 4), self._shape, mode="bicubic")
        cloth = (self._field(10, 3) * 3 + self._field(36, 3) * self._uniform(0, 3)).tanh()
        texture = torch.lerp(
            torch.lerp(wood, self._field(90), self._chance(0.4)).expand_as(cloth), cloth, self._chance(0.4)
        )
        table = self._uniform(0, 0.7) + self._uniform(0, 0.3, 3) + texture * self._uniform(0, 0.25) * self._is_photo
        return torch.lerp(paper.expand_as(table), table, torch.maximum(self._is_photo, self._chance(0.25))).clamp(0, 1)

    def _scanned(self, image: Tensor, contrast: Tensor) -> Tensor:
        photo, fax, white = self._is_photo, self._is_fax, image.amax((2, 3), keepdim=True).mean(1, keepdim=True)
        shadow = (
            torch.sigmoid((self._field(2) - 0.3) * self._uniform(3, 60)) * self._chance(0.5) * self._uniform(0, 0.55)
        )
        light = (
            self._uniform(0.45, 1) * (1 + self._uniform(-0.07, 0.07, 3)) * (1 + 0.08 * self._field(3)) * (1 - shadow)
        )
        image = image * torch.lerp(torch.ones_like(light), light, photo)
        image = _blurred(
            image, self._uniform(0.2, 0.65) + self._chance(0.33) * self._uniform(0, 1.05) * (1 - 0.7 * fax)
        )
        image = image + (image - _blurred(image, self._uniform(1, 2))) * self._chance(0.25) * self._uniform(0, 1.5)
        noise = self._noise(1, *self._shape)
        image = image + noise * self._uniform(0, 1) ** 2 * (0.015 + 0.025 * photo + 0.04 * fax) * (0.4 + contrast)
        grey = image.mean(1, keepdim=True)
        cut = white * (1 - contrast * self._uniform(0.18, 0.5) + self._chance(0.12) * (noise.sigmoid() - 0.7))
        faxed = _blurred(((grey - cut) * self._uniform(8, 60) + 0.5).clamp(0, 1), self._uniform(0.1, 0.7))
        image = torch.lerp(torch.lerp(image, grey.expand_as(image), self._chance(0.35)), faxed.expand_as(image), fax)
        image = (image * (1 + self._chance(0.3) * (1 - photo) * self._uniform(0, 0.12))).clamp(0, 1) ** self._uniform(
            0.8, 1.3
        )
        return _compressed(image, self._chance(0.55) * self._uniform(0, 0.045) * (0.3 + contrast) + 1e-3).clamp(0, 1)

    def _noise(self, *shape: int) -> Tensor:
        return torch.randn(self._count, *shape, device=self._device)

    def _field(self, steps: int, channels: int = 1) -> Tensor:
        """Smooth noise, with so many rises and falls across a tile."""
        coarse = self._noise(channels, max(steps * self._shape[0] // self._shape[1], 2), steps)
        return functional.interpolate(coarse, self._shape, mode="bicubic" if steps < 12 else "bilinear")

    def _uniform(self, low: float, high: float, channels: int = 1) -> Tensor:
        return torch.empty(self._count, channels, 1, 1, device=self._device).uniform_(low, high)

    def _normal(self, spread: float) -> Tensor:
        return spread * self._noise(1, 1, 1)

    def _chance(self, share: float) -> Tensor:
        return (self._uniform(0, 1) < share).float()


def _blurred(images: Tensor, sigmas: Tensor) -> Tensor:
    taps = torch.exp(-0.5 * (torch.arange(-3, 4, device=images.device).view(-1, 1, 1, 1, 1) / sigmas) ** 2)
    taps, blurred = taps / taps.sum(0), functional.pad(images, (3, 3, 3, 3), "replicate")
    for axis in 2, 3:  # on a processor, far faster than a convolution by groups
        shifted = [blurred.narrow(axis, shift, images.shape[axis]) for shift in range(len(taps))]
        blurred = taps[0] * shifted[0]
        for tap, each in zip(taps[1:], shifted[1:], strict=True):
            blurred.addcmul_(each, tap)
    return blurred


def _compressed(images: Tensor, steps: Tensor) -> Tensor:
    """As JPEG does: the cosines of each block are rounded, the finer ones more."""
    count, channels, height, width = images.shape
    order = torch.arange(8.0, device=images.device)
    cosines = torch.cos((2 * order + 1) * order[:, None] * math.pi / 16) * (1 + order[:, None].sign()).sqrt() / 8**0.5
    blocks = images.reshape(count, channels * height // 8, 8, width // 8, 8).transpose(2, 3).reshape(count, -1, 64)
    basis, step = torch.kron(cosines, cosines), steps.view(-1, 1, 1) * (1 + 0.6 * (order + order[:, None])).flatten()
    blocks = ((blocks @ basis.T / step).round() * step) @ basis
    return blocks.view(count, -1, width // 8, 8, 8).transpose(2, 3).reshape(images.shape)
