"""The stages that build the shipped model, in order. Each resumes from what the work folder holds."""

import logging
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from random import Random
from typing import TypeVar

import cv2
import torch

from fstextract.batch.cores import reuse_freed_memory
from fstextract.core.errors import UsageError
from fstextract.inference.model import Model, read_settings, update_settings
from fstextract.inference.network import Network
from fstextract.inference.recogniser import Recogniser
from fstextract.inference.settings import GLYPHS, LINKER, PAGE, TICKS
from fstextract.recognise.frames import FrameReader
from fstextract.training.alignment import align, harvest_digits
from fstextract.training.calibration import calibrate
from fstextract.training.corpus import Corpus
from fstextract.training.export import FIGURES, LETTERS, LINES, Role, export_glyphs, export_lines, load_exported
from fstextract.training.filler_model import train_filler
from fstextract.training.found_lines import found_lines
from fstextract.training.given_lines import RealLine, given_lines
from fstextract.training.glyph_network import train_glyphs, typical_glyphs
from fstextract.training.line_network import Material, train_lines
from fstextract.training.links.examples import LinkedSheet
from fstextract.training.links.naf import naf_sheets
from fstextract.training.links.network import train_linker
from fstextract.training.links.pages import linked_sheets
from fstextract.training.links.phrasebook import Phrasebook
from fstextract.training.links.sketches import sketched_sheets
from fstextract.training.loose_words import cut_out_words, pen_lines
from fstextract.training.name_lists import common_words, proper_names
from fstextract.training.networks import GlyphNetwork, LineNetwork
from fstextract.training.page_export import PAGE_WEIGHTS, export_page
from fstextract.training.page_network import PageNetwork
from fstextract.training.page_training import train_pages
from fstextract.training.reserve.assembled import assembled_documents, written_documents
from fstextract.training.reserve.degraded import some_degraded
from fstextract.training.reserve.documents import Document
from fstextract.training.reserve.forms import form_documents
from fstextract.training.reserve.scanned import scanned_documents
from fstextract.training.shape_networks import train_shapes
from fstextract.training.spelling_model import train_spelling
from fstextract.training.synthesis.glyph_bank import GlyphBank, load_bank
from fstextract.training.synthesis.pages.stock import Stock
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.texts import Texts
from fstextract.training.tick_network import train_ticks
from fstextract.training.trainer import load_weights

log = logging.getLogger(__name__)
T = TypeVar("T")
Banks = tuple[GlyphBank, GlyphBank]  # to train on, and reserved

FIRST_MINUTES = 14
SHAPE_LINES = 1200
ASSEMBLED_PAGES, ASSEMBLED_FORMS = 100, 300
LINKED_PAGES, SKETCHES_A_PAGE, LINKER_MINUTES = 2500, 4, 60


@dataclass(frozen=True)
class Stage:
    minutes: float
    rate: float  # at its start; it falls in a line to nothing


# For the line, figures, letters and glyph networks.
FROM_NOTHING = Stage(230, 0.002), Stage(60, 0.0008), Stage(600, 0.003), Stage(50, 0.003)
FROM_A_MODEL = Stage(56, 0.0012), Stage(33, 0.0005), Stage(60, 0.0003), Stage(12, 0.0015)
PAGE_FROM_NOTHING, PAGE_FROM_A_MODEL = Stage(600, 0.0035), Stage(30, 0.0002)


@dataclass
class Recipe:
    corpus: Corpus
    output: Path
    work: Path
    effort: float = 1.0
    start: Path | None = None  # a model folder whose networks are trained further
    letters: bool = False  # build a letters network, even if `start` has none

    def __post_init__(self) -> None:
        self.work.mkdir(parents=True, exist_ok=True)
        cv2.setNumThreads(1)
        torch.set_num_threads(1)
        reuse_freed_memory()

    def train_readers(self) -> None:
        self.output.mkdir(parents=True, exist_ok=True)
        self.train_page_network()  # first, since it cuts out the real lines
        lines, banks = self.lines, self.banks
        line_stage, figures_stage, letters_stage, glyph_stage = FROM_A_MODEL if self.start else FROM_NOTHING
        network, glyphs = self._started(LINES) or LineNetwork(), GlyphNetwork()
        if self.start:
            load_exported(glyphs, self.start / GLYPHS)
        else:
            load_weights(network, self.work / "lines-first.pt")
        self.train_line_network(network, LINES, line_stage)
        self.train_line_network(self._started(FIGURES) or network, FIGURES, figures_stage)
        if letters := self._started(LETTERS):
            self.train_line_network(letters, LETTERS, letters_stage)
        elif self.letters:
            self.train_line_network(LineNetwork(LETTERS.design), LETTERS, FROM_NOTHING[2])
        else:
            update_settings(self.output, widened=[LETTERS.manifest])
        self.train_glyph_network(glyphs, glyph_stage)
        train_shapes(lines, banks[0], self.output, int(SHAPE_LINES * self.effort) + 50)
        words, texts = Words(), [line.phrase.text for line in lines if not line.reserved]
        train_filler(texts + words.english[::2] + words.french[::12], self.output)
        train_ticks(self.output, self.work, self.effort)
        update_settings(self.output, TICKS)
        self.train_linker()  # last, since it learns from pages as the others read them

    def train_linker(self) -> None:
        def sheets(held_out: bool, count: int) -> list[LinkedSheet]:
            seeds, book = range(count * held_out, count * (1 + held_out)), books[held_out]
            pages = linked_sheets(self.stocks[held_out], Model(self.output), seeds)
            sketches = sketched_sheets(book, range(SKETCHES_A_PAGE * seeds.start, SKETCHES_A_PAGE * seeds.stop))
            return [*pages, *sketches, *islice(naf_sheets(self.corpus, book, held_out, Random(0)), count)]

        count, forms = int(LINKED_PAGES * self.effort) + 5, list(self.corpus.printed_forms())
        books = [Phrasebook([lines for lines, reserved in forms if reserved <= each], self.texts) for each in (0, 1)]
        taught, held_out = self._kept("linked-sheets", lambda: (sheets(False, count), sheets(True, count // 10 + 1)))
        minutes = LINKER_MINUTES * self.effort
        train_linker(taught, held_out, books[0].vocabulary, self.output / LINKER, self.work, minutes)
        update_settings(self.output, LINKER)

    def train_page_network(self) -> None:
        network, stage = PageNetwork(), PAGE_FROM_NOTHING
        if self.start and (self.start / PAGE_WEIGHTS).exists():
            load_exported(network, self.start / PAGE_WEIGHTS)
            stage = PAGE_FROM_A_MODEL
        train_pages(network, self.stocks, self.work / "page.pt", stage.minutes * self.effort, (stage.rate, 0.0))
        export_page(network, self.output, self.stocks[1])
        update_settings(self.output, PAGE)

    def _started(self, role: Role) -> LineNetwork | None:
        return role.loaded(self.start) if self.start and (role is LINES or (self.start / role.file).exists()) else None

    def train_line_network(self, network: LineNetwork, role: Role, stage: Stage) -> None:
        material = Material(self.lines, self.banks, self.texts, self.output / PAGE)
        checkpoint, minutes = (self.work / role.file).with_suffix(".pt"), stage.minutes * self.effort
        train_lines(network, material, checkpoint, minutes, (stage.rate, 0.0), role.mix)
        export_lines(network, self.output, role, material.typical_strips(role.mix))

    def train_glyph_network(self, network: GlyphNetwork, stage: Stage) -> None:
        minutes = stage.minutes * self.effort
        counts = train_glyphs(network, self.lines, self.banks, self.work / "glyphs.pt", minutes, stage.rate)
        export_glyphs(network, counts, self.output, typical_glyphs(self.banks[0]))

    def calibrate(self) -> None:
        if read_settings(self.output).extends_shipped:
            raise UsageError(f"{self.output}: it has only adapted readers. To refit it, run fstextract train again.")
        train_spelling(self.corpus, self.output, self.effort)
        self.lines, self.banks  # noqa: B018 (prepared once, before the workers start)
        calibrate(self.reserve, self.output)

    def reserve(self) -> Iterator[Document]:
        made = self.lines, self.banks[1], int(ASSEMBLED_PAGES * self.effort) + 8
        forms = form_documents(self.banks[1], int(ASSEMBLED_FORMS * self.effort) + 2)
        pages = chain(written_documents(*made), assembled_documents(*made), scanned_documents(self.corpus))
        return chain(some_degraded(pages), forms)

    @cached_property
    def lines(self) -> list[RealLine]:
        """Real lines and words, aligned to their text by the starting model or by a first network."""

        def bootstrap() -> list[RealLine]:
            corpus, pages = self.corpus, Network(self.output / PAGE)
            given = self._kept(
                "given-lines", lambda: [*given_lines(corpus), *cut_out_words(corpus, pages), *pen_lines(corpus)]
            )
            reader = FrameReader(Recogniser(self.start or self._first_network(given)))
            found = self._kept("found-lines", lambda: list(found_lines(corpus, pages, reader)))
            return [aligned for line in given + found if (aligned := align(line, reader))]

        return self._kept("aligned-lines", bootstrap)

    def _first_network(self, lines: list[RealLine]) -> Path:
        network, material = LineNetwork(), Material(lines, self._plain_banks(), self.texts)
        train_lines(network, material, self.work / "lines-first.pt", FIRST_MINUTES * self.effort, (0.003, 0.0015))
        export_lines(network, self.work / "first", LINES)
        return self.work / "first"

    @cached_property
    def stocks(self) -> tuple[Stock, Stock]:
        return self._kept("stocks", lambda: (Stock(self.corpus, False), Stock(self.corpus, True)))

    @cached_property
    def texts(self) -> Texts:
        return Texts(
            *self._kept("texts", lambda: ([*proper_names()], [*common_words()], sorted({*self.corpus.prose()})))
        )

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
