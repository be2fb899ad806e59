"""Train the line network from line transcriptions alone."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional
from torch.utils.data import DataLoader, IterableDataset

from fstextract.core.alphabet import fold, joined_up, spelt_out
from fstextract.core.images import Array, Ink
from fstextract.segment.strip import MARGIN, STRIP_HEIGHT, WRITING_SIZE
from fstextract.training.given_lines import RealLine
from fstextract.training.networks import LINE_CLASSES, LINE_STRIDE, LineNetwork
from fstextract.training.recapture import Recapture
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.lines import LETTERS, NO_WRITING, PAGES, LineGenerator, Mix
from fstextract.training.synthesis.phrase import SIZE, Phrase
from fstextract.training.synthesis.strings import fill
from fstextract.training.synthesis.texts import Texts
from fstextract.training.synthesis.traces import PENDIGITS, UNIPEN
from fstextract.training.trainer import spare_cores, train, training_device

BATCH_COLUMNS = 12288
_WIDTHS = (64, 128, 256, 256, 512, 512, 512, 512, 768, 768)  # the narrowest hold a character or two, as a cell does
_UNCUT_WIDTHS = (384, 768, 1024, 1024)  # for lines that can't be split into words
_KEPT_BATCHES = 400
_LOCAL_WEIGHT, _PRINT_WEIGHT = 0.3, 0.1
_LOCAL_WARM_UP = 200  # steps: an exported network has no local head, and a new one would unsettle the rest
STRIP_MARGIN = round(MARGIN * WRITING_SIZE)
_CLASS_OF = {symbol: number for number, symbol in enumerate(LINE_CLASSES)}


@dataclass(frozen=True)
class Material:
    """What training lines are made from."""

    lines: list[RealLine]
    banks: tuple[GlyphBank, GlyphBank]  # the glyphs to train on, then the reserved ones
    texts: Texts
    page_network: Path | None = None  # to cut some of them out with, as extraction does

    def generator(self, rng: Random, mix: Mix) -> LineGenerator:
        real = [(line.phrase, line.weight) for line in self.lines if not line.reserved]
        recapture = Recapture(self.page_network) if self.page_network else None
        return LineGenerator(real, self.banks[0], self.texts, rng, mix, recapture)

    def typical_strips(self, mix: Mix) -> list[Ink]:
        generator = self.generator(Random(0), mix)
        return [generator.line(512).ink for _ in range(60)]


@dataclass
class _Batches(IterableDataset):
    material: Material
    mix: Mix
    widths: tuple[int, ...]
    repeats: bool  # each batch, since making one takes longer than a small network takes to learn from it

    def __iter__(self) -> Iterator[tuple[Array, Array, list[str]]]:
        """Strips, whether each frame is print, and texts."""
        generator = self.material.generator(rng := Random(), self.mix)
        recent = deque[tuple[Array, Array, list[str]]](maxlen=_KEPT_BATCHES)
        while True:
            width = rng.choice(self.widths)
            batch = [generator.line(width) for _ in range(BATCH_COLUMNS // width)]
            printed = np.stack([line.printed[::LINE_STRIDE] for line in batch], axis=1)
            recent.append((np.stack([line.ink for line in batch]), printed, [line.text for line in batch]))
            yield recent[-1]
            if self.repeats and len(recent) > _KEPT_BATCHES // 8:
                yield rng.choice(recent)


def train_lines(
    network: LineNetwork,
    material: Material,
    checkpoint: Path,
    minutes: float,
    rates: tuple[float, float],
    mix: Mix = PAGES,
) -> None:
    widths = _WIDTHS if any(line.phrase.cuts for line in material.lines) else _UNCUT_WIDTHS
    checks, steps = _reserved_phrases(material.lines, material.banks[1]), count(1)
    repeats = not spare_cores() and mix is not LETTERS
    batches = iter(DataLoader(_Batches(material, mix, widths, repeats), None, num_workers=spare_cores()))
    network.to(device := training_device())

    def batch_loss() -> Tensor:
        strips, printed, texts = next(batches)
        logits, print_logits, local_logits = network(as_tensor(strips.to(device)))
        printed = printed.to(device)
        style = functional.binary_cross_entropy_with_logits(print_logits.float(), printed.float(), reduction="none")
        written = printed != NO_WRITING
        local = _LOCAL_WEIGHT * min(next(steps) / _LOCAL_WARM_UP, 1) ** 2 * ctc_loss(local_logits, texts)
        return ctc_loss(logits, texts) + local + _PRINT_WEIGHT * (style * written).sum() / written.sum()

    def report() -> str:
        return "reserve's character error: " + ", ".join(
            f"{source} {_character_error(network, phrases, mix):.1%}" for source, phrases in checks.items() if phrases
        )

    train(network, batch_loss, checkpoint, minutes, rates, report)
    network.cpu()


def as_strip(phrase: Phrase, margin: int = STRIP_MARGIN, size: int = WRITING_SIZE, height: int = STRIP_HEIGHT) -> Ink:
    ink = cv2.resize(phrase.ink, None, fx=size / SIZE, fy=size / SIZE, interpolation=cv2.INTER_AREA)
    top = (ink.shape[0] - height) // 2
    return np.pad(ink[top : top + height], ((0, 0), (margin, margin)))


def best_text(scores: Array) -> str:
    return "".join(LINE_CLASSES[number] for number, _ in groupby(scores.argmax(axis=1)))


def as_tensor(strips: Array | Tensor) -> Tensor:
    return (torch.as_tensor(strips)[:, None] / 255).contiguous(memory_format=torch.channels_last)


def ctc_loss(logits: Tensor, texts: list[str]) -> Tensor:
    texts = list(map(spelt_out, texts))
    targets = torch.tensor([_CLASS_OF[character] for text in texts for character in text])
    frames, lengths = [len(logits)] * len(texts), [len(text) for text in texts]
    scores = logits.float().log_softmax(2)
    loss = functional.ctc_loss(
        scores, targets.to(scores.device), torch.tensor(frames), torch.tensor(lengths), 0, "sum", True
    )
    return loss / len(targets)


def _reserved_phrases(lines: list[RealLine], bank: GlyphBank) -> dict[str, list[Phrase]]:
    rng, by_source = Random(0), defaultdict(list)
    for line in lines:
        if line.reserved:
            by_source[line.source].append(line.phrase)
    chosen = {source: rng.sample(phrases, min(len(phrases), 100)) for source, phrases in by_source.items()}
    numbers = [number for line in lines if line.reserved for number in line.phrase.numbers()]
    chosen["numbers"] = rng.sample(numbers, min(len(numbers), 500))
    for source in {"swiss", UNIPEN, PENDIGITS} & {*bank.sets, *bank.scripts}:
        hands = (Hand(bank, rng, {source: 1}, rough=False) for _ in range(120))
        chosen[f"{source} digits"] = [hand.write(fill("9" * 10, rng)) for hand in hands]
    return dict(sorted(chosen.items()))


def _character_error(network: LineNetwork, phrases: list[Phrase], mix: Mix) -> float:
    """Whatever the case, the accents and the spaces, on which labels and ink often differ."""
    errors = 0
    for phrase in phrases:
        strip = as_strip(phrase, size=mix.size, height=mix.height)
        # Few widths keep the convolution library's cache small.
        strip = np.pad(strip, ((0, 0), (0, -strip.shape[1] % 64)))
        text = best_text(network(as_tensor(strip[None]).to(training_device()))[0][:, 0].cpu().numpy())
        errors += Levenshtein.distance(*(fold(each).replace(" ", "") for each in (joined_up(text), phrase.text)))
    return errors / sum(len(phrase.text.replace(" ", "")) for phrase in phrases)
