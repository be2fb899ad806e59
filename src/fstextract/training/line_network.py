"""Train the line network from line transcriptions alone."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count, groupby
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor, nn
from torch.nn import functional

from fstextract.core.images import Array, Ink
from fstextract.layout.strip import MARGIN, STRIP_HEIGHT, WRITING_SIZE
from fstextract.training.given_lines import RealLine
from fstextract.training.line_batches import CPU_COLUMNS, GPU_COLUMNS, Batch, Batches, replayed
from fstextract.training.networks import LINE_CLASSES, LineNetwork
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.lines import NO_WRITING, LineGenerator, Mix
from fstextract.training.synthesis.phrase import SIZE, Phrase
from fstextract.training.synthesis.strings import fill
from fstextract.training.synthesis.traces import PENDIGITS, UNIPEN
from fstextract.training.trainer import train

_LOCAL_WEIGHT, _PRINT_WEIGHT = 0.3, 0.1
_LOCAL_WARM_UP = 200  # steps: an exported network has no local head, and a new one would unsettle the rest
_TEACHER_WEIGHT, _TEMPERATURE = 1.5, 2.0  # softened, a teacher also shows what each character is nearly
_FIGURES = "numbers", "digits"  # how the names of those checks end that hold no words
STRIP_MARGIN = round(MARGIN * WRITING_SIZE)


def line_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def train_lines(
    network: LineNetwork,
    lines: list[RealLine],
    banks: tuple[GlyphBank, GlyphBank],
    checkpoint: Path,
    minutes: float,
    rates: tuple[float, float],
    mixes: Mapping[Mix, float],
    teacher: LineNetwork | None = None,
) -> None:
    """`banks` holds the glyphs to train on, then the reserved ones. `mixes` gives each its share of the batches."""
    rng, device = Random(), line_device()
    shares = {_generator(lines, banks[0], rng, mix): share for mix, share in mixes.items()}
    # Lines that can't be split into words only fit in wide batches.
    widths = (256, 512, 512, 768) if any(line.phrase.cuts for line in lines) else (384, 768, 1024, 1024)
    if device.type == "cuda":
        batches = replayed(Batches(shares, widths, GPU_COLUMNS, rng), device)
    else:
        batches = iter(Batches(shares, widths, CPU_COLUMNS, rng))
    checks, steps = _reserved_phrases(lines, banks[1]), count(1)

    def batch_loss() -> Tensor:
        return line_loss(network, next(batches), min(next(steps) / _LOCAL_WARM_UP, 1) ** 2, teacher)

    def report() -> str:
        sizes = [mix.size for mix in mixes]
        errors = {
            name: _character_error(network, phrases, max(sizes) if name.endswith(_FIGURES) else min(sizes))
            for name, phrases in checks.items()
        }
        return "reserve's character error: " + ", ".join(f"{name} {error:.1%}" for name, error in errors.items())

    networks = nn.ModuleList(filter(None, (network, teacher))).eval()
    networks.to(device, memory_format=torch.channels_last)  # type: ignore[call-overload]
    train(network, batch_loss, checkpoint, minutes, rates, report)
    networks.cpu()


def line_loss(network: LineNetwork, batch: Batch, warmth: float = 1.0, teacher: LineNetwork | None = None) -> Tensor:
    """`warmth` goes from 0 to 1 as the local head is brought in."""
    strips = _as_input(batch.strips)
    logits, print_logits, local_logits = network(strips)
    written = batch.printed != NO_WRITING
    style = functional.binary_cross_entropy_with_logits(print_logits.float(), batch.printed.float(), reduction="none")
    loss = _PRINT_WEIGHT * (style * written).sum() / written.sum()
    if teacher:
        with torch.no_grad():
            taught = teacher(strips)[0]
        own, wanted = ((each.float() / _TEMPERATURE).log_softmax(2) for each in (logits, taught))
        loss += _TEACHER_WEIGHT * functional.kl_div(own, wanted, reduction="sum", log_target=True) / len(batch.targets)
    texts = batch.targets, batch.lengths
    return loss + ctc_loss(logits, *texts) + _LOCAL_WEIGHT * warmth * ctc_loss(local_logits, *texts)


def typical_strips(lines: list[RealLine], bank: GlyphBank, mixes: Mapping[Mix, float]) -> list[Ink]:
    generators = {_generator(lines, bank, Random(0), mix): share for mix, share in mixes.items()}
    return [generator.line(512).ink for generator, share in generators.items() for _ in range(round(60 * share))]


def _generator(lines: list[RealLine], bank: GlyphBank, rng: Random, mix: Mix) -> LineGenerator:
    return LineGenerator([(line.phrase, line.weight) for line in lines if not line.reserved], bank, rng, mix)


def as_strip(phrase: Phrase, margin: int = STRIP_MARGIN, size: int = WRITING_SIZE) -> Ink:
    ink = cv2.resize(phrase.ink, None, fx=size / SIZE, fy=size / SIZE, interpolation=cv2.INTER_AREA)
    top = (ink.shape[0] - STRIP_HEIGHT) // 2
    return np.pad(ink[top : top + STRIP_HEIGHT], ((0, 0), (margin, margin)))


def best_text(scores: Array) -> str:
    return "".join(LINE_CLASSES[number] for number, _ in groupby(scores.argmax(axis=1)))


def as_tensor(strips: Array) -> Tensor:
    return _as_input(torch.from_numpy(strips)[:, None])


def _as_input(strips: Tensor) -> Tensor:
    return (strips / 255).contiguous(memory_format=torch.channels_last)


def ctc_loss(logits: Tensor, targets: Tensor, lengths: Tensor) -> Tensor:
    frames = torch.full_like(lengths, len(logits))
    return functional.ctc_loss(logits.float().log_softmax(2), targets, frames, lengths, 0, "sum", True) / len(targets)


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


def _character_error(network: LineNetwork, phrases: list[Phrase], size: int) -> float:
    """Whatever the case and the spaces, on which labels and ink often differ."""
    errors, by_width = 0, defaultdict(list)
    for phrase in phrases:
        strip = as_strip(phrase, size=size)
        # Few widths keep the convolution library's cache small.
        strip = np.pad(strip, ((0, 0), (0, -strip.shape[1] % 128)))
        by_width[strip.shape[1]].append((strip, phrase.text))
    for rows in by_width.values():
        strips, texts = zip(*rows, strict=True)
        logits = network(as_tensor(np.stack(strips)).to(network.head.weight.device))[0]
        for scores, text in zip(logits.transpose(0, 1).cpu().numpy(), texts, strict=True):
            errors += Levenshtein.distance(*(each.lower().replace(" ", "") for each in (best_text(scores), text)))
    return errors / sum(len(phrase.text.replace(" ", "")) for phrase in phrases)
