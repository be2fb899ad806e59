"""Which reader gives which view of a region. No reader sees a grammar."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.fst import Lattice
from fstextract.inference.model import Model
from fstextract.inference.recogniser import Recogniser
from fstextract.inference.settings import TICKS
from fstextract.recognise.cells import CellCosts, CellReader
from fstextract.recognise.frames import BEAM, FrameReader, Frames
from fstextract.recognise.glyphs import GlyphReader
from fstextract.recognise.methods import CLOSE_UP, FUSED, GLYPHS, Method
from fstextract.recognise.region import Region
from fstextract.recognise.shapes import ShapeReader
from fstextract.recognise.ticks import TickReader
from fstextract.segment.combs import CombLine
from fstextract.segment.lines import Line

Span = tuple[float, float]  # two x

WORD_BEAM = 12.0  # a word has more room than a number for letters that are hard to read
_CURSIVE = re.compile("[a-z]{3}")  # it has no glyphs to cut out


@dataclass(frozen=True, slots=True)
class FirstPass:
    """A whole region, read before anything is sought in it."""

    lattice: Lattice  # of its cells if it is a comb, and of its shapes in the cascade
    frames: Frames | None
    cells: CellCosts | None = None

    @property
    def printed(self) -> float:
        """The probability that it is print."""
        return self.frames.print_share(0, np.inf) if self.frames else 0.0


def is_figures(text: str) -> bool:
    """Whether it is for the figures network to reread, and not the letters network."""
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


class RecogniserSet:
    """The readers of one model: the general one, or the one that was trained on a user's documents."""

    def __init__(self, model: Model, recogniser: Recogniser | None = None, is_adapted: bool = False) -> None:
        self._model, self.is_adapted = model, is_adapted
        self._recogniser = recogniser
        self.line = FrameReader(recogniser or model.recogniser)
        self.glyphs = GlyphReader(model)

    @cached_property
    def figures(self) -> FrameReader:
        return FrameReader(self._recogniser.widened() if self._recogniser else self._model.figures_recogniser)

    @cached_property
    def letters(self) -> FrameReader:
        return FrameReader(self._recogniser.widened() if self._recogniser else self._model.letters_recogniser)

    @cached_property
    def checkers(self) -> list[FrameReader]:
        """They reread doubtful figures. A user's labels of figures don't train the letters network."""
        return [] if self._recogniser else [self.figures.widened(), *[self.letters] * (not self.is_adapted)]

    @cached_property
    def cells(self) -> CellReader:
        return CellReader(self._model)


class Recognisers:
    def __init__(self, model: Model, method: Method = FUSED, recogniser: Recogniser | None = None) -> None:
        self.model, self.method = model, method
        self.general = self._adapted = RecogniserSet(model, recogniser)
        if model.adapted and not recogniser:
            self._adapted = RecogniserSet(model.adapted, is_adapted=True)
        self._reads_cells = method is FUSED and not recogniser  # it takes both of our networks

    def of(self, names: Iterable[str]) -> RecogniserSet:
        """For fields of these names. Training on one field would make them forget others, so it changes no other."""
        return self._adapted if self.model.is_adapted_to(names) else self.general

    def reads_cells(self, region: Region) -> bool:
        return self._reads_cells and isinstance(region.line, CombLine)

    def first_pass(self, region: Region, readers: RecogniserSet) -> FirstPass:
        ink, line = region.ink, region.line
        if not self.method.reads_lines:
            return FirstPass(self._shapes.read(ink, line.track), None)
        frames = readers.line.read(ink, line.track)
        cells = readers.cells.read(line) if self._reads_cells and isinstance(line, CombLine) else None
        return FirstPass((cells or frames).lattice(), frames, cells)

    def second_looks(
        self, readers: RecogniserSet, region: Region, place: Line, within: Span, text: str
    ) -> Iterator[tuple[str, Lattice]]:
        """Each view of a place alone, read when it is asked for. `text` is what the first look made of it."""
        line, track, beam = region.line, place.track, BEAM
        if not self.method.reads_lines:
            return
        if is_word := text.replace(SPACE, "").isalpha():
            # One word says little of its writer's size.
            track = replace(track, centre=line.track.y_at(np.arange(track.left, track.right)), size=line.track.size)
            beam = WORD_BEAM
        rereader = readers.figures if is_figures(text) else readers.letters
        yield CLOSE_UP, rereader.read(region.ink, track, within).lattice(beam)
        if GLYPHS in self.method.views and not is_word and not _CURSIVE.search(text):
            yield GLYPHS, readers.glyphs.read(region.ink, track, within)

    @cached_property
    def ticks(self) -> TickReader:
        return TickReader(self.model.network(TICKS))

    @cached_property
    def _shapes(self) -> ShapeReader:
        return ShapeReader(self.model)
