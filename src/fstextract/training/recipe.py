"""The stages that build the shipped model, in order. Each resumes from what the work folder holds."""

import logging
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeVar

import cv2
import torch

from fstextract.inference.recogniser import Recogniser
from fstextract.readers.frames import FrameReader
from fstextract.training.alignment import align, harvest_digits
from fstextract.training.calibration import calibrate
from fstextract.training.corpus import Corpus
from fstextract.training.export import export_glyphs, export_lines
from fstextract.training.filler_model import train_filler
from fstextract.training.found_lines import found_lines
from fstextract.training.given_lines import RealLine, given_lines
from fstextract.training.glyph_network import train_glyphs
from fstextract.training.line_network import train_lines, typical_strips
from fstextract.training.networks import GlyphNetwork, LineNetwork
from fstextract.training.reserve import Document, assembled_documents, real_documents
from fstextract.training.shape_networks import train_shapes
from fstextract.training.synthesis.glyph_bank import GlyphBank, load_bank
from fstextract.training.synthesis.strings import Words
from fstextract.training.trainer import load_weights

log = logging.getLogger(__name__)
T = TypeVar("T")
Banks = tuple[GlyphBank, GlyphBank]  # to train on, and reserved

FIRST_MINUTES, SECOND_MINUTES, GLYPH_MINUTES = 14, 173, 34
SHAPE_LINES = 2500
ASSEMBLED_PAGES = 160


@dataclass
class Recipe:
    corpus: Corpus
    output: Path
    work: Path
    effort: float = 1.0

    def __post_init__(self) -> None:
        self.work.mkdir(parents=True, exist_ok=True)
        cv2.setNumThreads(1)
        torch.set_num_threads(1)

    def train_readers(self) -> None:
        lines, banks = self.lines, self.banks
        network = LineNetwork()
        load_weights(network, self.work / "lines-first.pt")
        train_lines(network, lines, banks, self.work / "lines-second.pt", SECOND_MINUTES * self.effort, (0.002, 2e-5))
        export_lines(network, self.output, typical_strips(lines, banks[0]))
        glyphs = GlyphNetwork()
        counts = train_glyphs(glyphs, lines, banks, self.work / "glyphs.pt", GLYPH_MINUTES * self.effort)
        export_glyphs(glyphs, counts, self.output)
        train_shapes(lines, banks[0], self.output, int(SHAPE_LINES * self.effort) + 50)
        words, texts = Words(), [line.phrase.text for line in lines if not line.reserved]
        train_filler(texts + words.english[::2] + words.french[::12], self.output)

    def calibrate(self) -> None:
        calibrate(self.reserve(), self.output)

    def reserve(self) -> Iterator[Document]:
        pages = int(ASSEMBLED_PAGES * self.effort) + 8
        return chain(assembled_documents(self.lines, self.banks[1], pages), real_documents(self.corpus))

    @cached_property
    def lines(self) -> list[RealLine]:
        """Real lines, cut by their polygons and by our line finder, and aligned by a first network."""

        def bootstrap() -> list[RealLine]:
            given = self._kept("given-lines", lambda: list(given_lines(self.corpus)))
            network, minutes = LineNetwork(), FIRST_MINUTES * self.effort
            train_lines(network, given, self._plain_banks(), self.work / "lines-first.pt", minutes, (0.003, 0.0015))
            export_lines(network, self.work / "first")
            reader = FrameReader(Recogniser(self.work / "first"))
            found = self._kept("found-lines", lambda: list(found_lines(self.corpus, reader)))
            return [aligned for line in given + found if (aligned := align(line, reader))]

        return self._kept("aligned-lines", bootstrap)

    @cached_property
    def banks(self) -> Banks:
        return self._kept("all-glyphs", lambda: harvest_digits(self.lines, self._plain_banks()))

    def _plain_banks(self) -> Banks:
        return self._kept("glyph-banks", lambda: (load_bank(self.corpus, False), load_bank(self.corpus, True)))

    def _kept(self, name: str, make: Callable[[], T]) -> T:
        """Prepared data, from the work folder if an earlier run left it there."""
        path = self.work / f"{name}.pickle"
        if not path.exists():
            log.info("preparing %s", name)
            path.with_suffix(".part").write_bytes(pickle.dumps(make()))
            path.with_suffix(".part").replace(path)
        with path.open("rb") as file:
            return pickle.load(file)
