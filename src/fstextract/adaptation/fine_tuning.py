"""Train the readers a little further, on aligned samples."""

from pathlib import Path
from random import Random

import cv2
import numpy as np
from torch import Tensor

from fstextract.adaptation.samples import Aligned
from fstextract.inference.model import Model
from fstextract.inference.settings import GLYPHS
from fstextract.segment.strip import stretch
from fstextract.training.export import Role, export_glyphs, export_lines, load_exported
from fstextract.training.glyph_network import GlyphExamples
from fstextract.training.labelled_pieces import LabelledStrip
from fstextract.training.line_network import as_strip, as_tensor, ctc_loss
from fstextract.training.networks import LARGE, GlyphNetwork
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.lines import Mix
from fstextract.training.synthesis.paper import Paper, distort
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase
from fstextract.training.synthesis.strokes import PATHS
from fstextract.training.trainer import Progress, train

_BATCH_COLUMNS = 6144
_TYPICAL_ROWS = 40
_FULL_RATE = 0.001
_FULL_RATE_SAMPLES = 3000  # fewer are learnt by heart at that rate
_PRIOR_EXAMPLES = 2000  # what the general model's segmentation counts weigh beside the user's


def tune_lines(
    base: Model, role: Role, samples: list[Aligned], folder: Path, minutes: float, progress: Progress
) -> None:
    network = role.loaded(base.file(role.manifest).parent)
    rows, checkpoint = _Rows(samples, role.mix), (folder / role.file).with_suffix(".pt")

    def batch_loss() -> Tensor:
        strips, texts = zip(*(rows.row() for _ in range(max(_BATCH_COLUMNS // rows.width, 4))), strict=True)
        return ctc_loss(network(as_tensor(np.stack(strips)))[0], list(texts))

    train(network, batch_loss, checkpoint, minutes, (_rate(len(samples)), 0.0), progress=progress)
    # Only the large network is slow enough to be worth running in 8 bits.
    export_lines(network, folder, role, [rows.row()[0] for _ in range(_TYPICAL_ROWS * (role.design is LARGE))])


def tune_glyphs(base: Model, strips: list[LabelledStrip], folder: Path, minutes: float, progress: Progress) -> None:
    network = GlyphNetwork()
    load_exported(network, base.file(GLYPHS))
    counts = np.array(base.settings.glyph_counts)
    if strips := [strip for strip in strips if strip[1]]:
        examples, rates = GlyphExamples.of(strips, Random(0)), (_rate(len(strips)), 0.0)
        train(network, lambda: examples.loss(network, 128), folder / "glyphs.pt", minutes, rates, progress=progress)
        counts = examples.counts + counts * _PRIOR_EXAMPLES / counts.sum()
    export_glyphs(network, counts, folder)


def _rate(samples: int) -> float:
    return _FULL_RATE * min(samples / _FULL_RATE_SAMPLES, 1) ** 0.5


class _Rows:
    """Distorted samples, side by side. Some are drawn with other digits, so that values aren't learnt by heart."""

    def __init__(self, samples: list[Aligned], mix: Mix) -> None:
        self._rng, self._size, self._height = Random(), mix.size, mix.height
        self._samples, self._paper = samples, Paper(self._rng)
        widest = np.percentile([each.sample.ink.shape[1] for each in samples], 99) * mix.size / SIZE
        self.width = int(np.clip(np.ceil(1.5 * widest / 64) * 64, 256, 1536))
        self._drawn_share = float(np.interp(len(samples), (100, 3000), (0.5, 0.15)))

    def row(self) -> tuple[np.ndarray, str]:
        rng, room = self._rng, round(self.width * SIZE / self._size)
        ink, texts, x = np.zeros((HEIGHT, room), np.uint8), list[str](), rng.randint(0, 8)
        for _ in range(room // SIZE):
            phrase = self._phrase()
            piece = distort(phrase.ink, rng, 0.7)
            if x + piece.shape[1] > room and texts:
                break
            if x + piece.shape[1] > room:
                piece = cv2.resize(piece, (room - x, HEIGHT), interpolation=cv2.INTER_AREA)
            ink[:, x : x + piece.shape[1]] = piece
            texts.append(phrase.text)
            x += piece.shape[1] + rng.randint(0, SIZE // 2)
        ink = self._paper.soil(ink, rng) if rng.random() < 0.3 else ink
        return stretch(as_strip(Phrase(ink, ""), 0, self._size, self._height)), " ".join(texts)

    def _phrase(self) -> Phrase:
        rng = self._rng
        chosen = rng.choice(self._samples)
        if rng.random() < self._drawn_share and set(chosen.text) <= {*PATHS, " "}:
            text = "".join(str(rng.randrange(10)) if c.isdigit() else c for c in chosen.text)
            return Phrase(np.pad(Hand(GlyphBank(), rng).write(text).ink, ((0, 0), (SIZE // 2,) * 2)), text)
        return Phrase(chosen.sample.ink, chosen.text)
