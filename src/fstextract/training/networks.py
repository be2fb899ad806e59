"""The two PyTorch networks. Both take ink scaled to 0-1."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from fstextract.core.alphabet import LIGATURES, accent_of, unaccented
from fstextract.recognise.glyphs import GLYPH_CLASSES, SIDE
from fstextract.segment.strip import STRIP_HEIGHT
from fstextract.training.corpus import WRITABLE

LINE_CLASSES = ("", *WRITABLE)  # class 0 is the CTC blank
LINE_STRIDE = 4
_PLAIN_CLASSES = LINE_CLASSES[: LINE_CLASSES.index("Z") + 1]
_UNMET = -6.0  # the logit of a mark before any training


@dataclass(frozen=True)
class Design:
    height: int
    stages: tuple[tuple[int, int], ...]  # each halves the height: its channels, and its residual convolutions
    features: int
    memory: int  # of an LSTM in one direction
    dropout: float


SMALL = Design(STRIP_HEIGHT, ((32, 0), (64, 1), (96, 2)), 192, 128, 0.08)
LARGE = Design(48, ((64, 0), (128, 2), (192, 3), (256, 2)), 384, 256, 0.12)


def _parts(character: str) -> tuple[str, str]:
    """Its plain class and its mark. Each accent is then learnt from all the letters that carry it."""
    if character in _PLAIN_CLASSES:
        return character, ""
    plain = unaccented(character)[0]
    return plain, accent_of(character) or (character.lower() if character.lower() in LIGATURES + "ð" else "bar")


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

    plain_of: Tensor
    mark_of: Tensor

    def __init__(self, design: Design = SMALL) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        before, both_ways = 1, 2 * design.memory
        for number, (channels, residuals) in enumerate(design.stages):
            layers.append(_convolution(before, channels, 2 if number < 2 else (2, 1), size=3 if number else 5))
            layers += [_Residual(channels) for _ in range(residuals)]
            before = channels
        self.convolutions = nn.Sequential(*layers)
        projection = nn.Linear(before * (design.height >> len(design.stages)), design.features)
        self.projection = nn.Sequential(projection, nn.LayerNorm(design.features), nn.ReLU())
        self.context = nn.ModuleList(
            nn.LSTM(size, design.memory, bidirectional=True) for size in (design.features, both_ways)
        )
        self.dropout = nn.Dropout1d(design.dropout)
        self.local_head = nn.Linear(design.features, len(LINE_CLASSES))
        self.head = nn.Linear(both_ways, len(_PLAIN_CLASSES) + 1)  # the last output says whether it is print
        plains, marks = zip(*map(_parts, LINE_CLASSES), strict=True)
        kinds = sorted(set(marks))
        self.mark_head = nn.Linear(both_ways, len(kinds) - 1)
        nn.init.zeros_(self.mark_head.weight)
        nn.init.constant_(self.mark_head.bias, _UNMET)
        # Each class's row in the two heads, and then print's. Mark 0 is none.
        self.register_buffer("plain_of", torch.tensor([*map(_PLAIN_CLASSES.index, plains), len(_PLAIN_CLASSES)]))
        self.register_buffer("mark_of", torch.tensor([*map(kinds.index, marks), 0]))

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """For each frame and strip: class logits, the logit of print, and the convolutions' own class logits."""
        local = self.shapes(strips)
        return *self.read(local), self.local_head(local)

    def shapes(self, strips: Tensor) -> Tensor:
        return self.projection(self.convolutions(strips).permute(3, 0, 2, 1).flatten(2))

    def read(self, local: Tensor) -> tuple[Tensor, Tensor]:
        first = self.context[0](self._drop(local))[0]
        weight = self._joined(self.head.weight, self.mark_head.weight)
        bias = self._joined(self.head.bias, self.mark_head.bias)
        logits = nn.functional.linear(self._drop(first + self.context[1](first)[0]), weight, bias)
        return logits[..., :-1], logits[..., -1]

    def _joined(self, plain: Tensor, marks: Tensor) -> Tensor:
        return plain[self.plain_of] + torch.cat([0 * marks[:1], marks])[self.mark_of]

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
