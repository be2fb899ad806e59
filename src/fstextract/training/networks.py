"""The two PyTorch networks. Both take ink scaled to 0-1."""

import string

import torch
from torch import Tensor, nn

from fstextract.core.alphabet import ALPHABET
from fstextract.layout.strip import STRIP_HEIGHT
from fstextract.readers.glyphs import GLYPH_CLASSES, SIDE

# Class 0 is the CTC blank. Capitals are kept so that results can show the text as written.
LINE_CLASSES = ("", *ALPHABET, *string.ascii_uppercase)
LINE_STRIDE = 4


def _convolution(before: int, after: int, stride: int | tuple[int, int] = 1, size: int = 3) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv2d(before, after, size, stride, size // 2, bias=False), nn.BatchNorm2d(after), nn.ReLU(inplace=True)
    )


class _Residual(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.body = _convolution(channels, channels)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.body(x)


class LineNetwork(nn.Module):
    """Convolutions, then two BiLSTM layers. A second CTC head on the convolutions keeps characters in place."""

    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.Sequential(
            _convolution(1, 32, 2, size=5),
            _convolution(32, 64, 2),
            _Residual(64),
            _convolution(64, 96, (2, 1)),
            _Residual(96),
            _Residual(96),
        )
        self.projection = nn.Sequential(nn.Linear(96 * STRIP_HEIGHT // 8, 192), nn.LayerNorm(192), nn.ReLU())
        self.context = nn.ModuleList(nn.LSTM(size, 128, bidirectional=True) for size in (192, 256))
        self.dropout = nn.Dropout1d(0.08)
        self.local_head = nn.Linear(192, len(LINE_CLASSES))
        self.head = nn.Linear(256, len(LINE_CLASSES) + 1)  # the last output says whether it is print

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """For each frame and strip: class logits, the logit of print, and the convolutions' own class logits."""
        local = self.shapes(strips)
        return *self.read(local), self.local_head(local)

    def shapes(self, strips: Tensor) -> Tensor:
        return self.projection(self.convolutions(strips).permute(3, 0, 2, 1).flatten(2))

    def read(self, local: Tensor) -> tuple[Tensor, Tensor]:
        first = self.context[0](self._drop(local))[0]
        logits = self.head(self._drop(first + self.context[1](first)[0]))
        return logits[..., :-1], logits[..., -1]

    def _drop(self, frames: Tensor) -> Tensor:
        # One mask a strip: a mask a frame would take longer to draw than the layer takes to run.
        return frames * self.dropout(torch.ones_like(frames[0])[..., None])[..., 0] if self.training else frames


class GlyphNetwork(nn.Module):
    """One character, noise or a reject, from a piece of ink, its surroundings and its place on the line."""

    def __init__(self) -> None:
        super().__init__()
        self.convolutions = nn.Sequential(
            _convolution(2, 32, 2, size=5),
            _Residual(32),
            _convolution(32, 64, 2),
            _Residual(64),
            _convolution(64, 96, 2),
            nn.Flatten(),
        )
        self.image = nn.Linear(96 * (SIDE // 8) ** 2, 160)
        self.geometry = nn.Linear(3, 160)
        self.head = nn.Linear(160, len(GLYPH_CLASSES))

    def forward(self, images: Tensor, geometry: Tensor) -> Tensor:
        hidden = self.image(self.convolutions(images)) + self.geometry(3 * geometry)
        return self.head(hidden.relu()).float().log_softmax(1)
