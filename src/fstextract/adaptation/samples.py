"""Find each labelled value's ink, and align the value to it. Nobody draws a box."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pynini
from rapidfuzz.distance import Levenshtein

from fstextract.adaptation.documents import Reading, forms_of, pages_of
from fstextract.core.alphabet import PUNCTUATION, SPACE, fold, joined_up
from fstextract.core.images import Box, Ink, overlap
from fstextract.core.results import FieldResult
from fstextract.decode.spotter import extent
from fstextract.evaluate.grids import lined_up
from fstextract.evaluate.suite import Document, Label
from fstextract.fst import Lattice, Path
from fstextract.fst.building import literal
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.pipeline.trace import Trace
from fstextract.recognise.assembly import number_states
from fstextract.recognise.frames import FrameReader
from fstextract.recognise.glyphs import NOISE, REJECT, GlyphReader
from fstextract.recognise.pieces import HEIGHT, SIZE, Piece, piece_strip
from fstextract.recognise.region import Region
from fstextract.recognise.segmentation import Kind
from fstextract.search import LineModel
from fstextract.search.line_model import symbols_of
from fstextract.segment.graph import PageGraph
from fstextract.segment.strip import STRIP_HEIGHT, WRITING_SIZE, Strip, Track, window
from fstextract.training.labelled_pieces import LabelledPiece, LabelledStrip
from fstextract.training.line_network import as_strip
from fstextract.training.synthesis.phrase import Phrase

_LOCATING_BEAM, _LOCATING_BONUS = 14.0, 22.0  # the value is known to be there, so it may be hard to read
_ALIGNING_BEAM = 26.0
_LEAST_LIKENESS = 0.4  # of a name or a text to what was read in its place
_WORST_GLYPHS = 2.0  # nats a character


@dataclass(frozen=True, slots=True)
class Sample:
    document: Document
    label: Label
    field: GrammarField
    forms: pynini.Fst  # of the value, with any punctuation round it
    ink: Ink  # a strip of the field alone, as the glyph reader sees it


@dataclass(frozen=True, slots=True)
class Aligned:
    sample: Sample
    text: str  # the likeliest way that the value is written
    cost: float  # above the free reading's
    free_text: str


def find_samples(document: Document, reading: Reading, reader: FrameReader) -> Iterator[Sample]:
    """One for each label whose ink was found."""
    ink_of = _Finder(document, reading, reader).ink_of
    for label in dict.fromkeys(document.labels):
        field = reading.field(document, label)
        assert isinstance(field, GrammarField)
        forms = forms_of(field, label.value)
        if (ink := ink_of(label, field, forms)) is not None:
            yield Sample(document, label, field, (_marks() + forms + _marks()).rmepsilon().arcsort("ilabel"), ink)


@dataclass(frozen=True)
class _Finder:
    document: Document
    reading: Reading
    reader: FrameReader

    def ink_of(self, label: Label, field: GrammarField, forms: pynini.Fst) -> Ink | None:
        if self.document.options.get("crop"):
            return _whole(self._layouts[0])
        if label.cell:
            return self._ink_under(self._by_cell.get(label))
        return self._ink_under(self._most_like(label)) if field.reader else _located(forms, *self._lines)

    @cached_property
    def _layouts(self) -> list[PageGraph]:
        return [self.reading.plan(self.document).pipeline.segment(page) for _, page in pages_of(self.document)]

    @cached_property
    def _lines(self) -> tuple[list, list[Lattice]]:
        lines = [(layout, line) for layout in self._layouts for line in layout.lines]
        return lines, [self.reader.read(page.ink_of(line), line.track).lattice(_LOCATING_BEAM) for page, line in lines]

    @cached_property
    def _read(self) -> list[tuple[FieldResult, Trace]]:
        return [(result, trace) for trace in self.reading.traces(self.document) for result in trace.fields]

    @cached_property
    def _by_cell(self) -> dict[Label, tuple[FieldResult, Trace] | None]:
        """A short value is in many cells, and its own may be the hardest to read."""
        read = {(each[0].row, each[0].column): each for each in reversed(self._read)}
        moved = lined_up(self.document, [result for result, _ in self._read])[0].labels
        return {
            label: read.get(each.cell) for label, each in zip(self.document.labels, moved, strict=True) if each.cell
        }

    def _most_like(self, label: Label) -> tuple[FieldResult, Trace] | None:
        def likeness(read: tuple[FieldResult, Trace]) -> float:
            return Levenshtein.normalized_similarity(fold(read[0].text), fold(label.value))

        best = max((each for each in self._read if each[0].field == label.field), key=likeness, default=None)
        return best if best and likeness(best) > _LEAST_LIKENESS else None

    def _ink_under(self, read: tuple[FieldResult, Trace] | None) -> Ink | None:
        if read is None or not (regions := self._regions[id(read[1])]):
            return None
        box = read[0].box
        own = box if box in regions else max(regions, key=lambda each: overlap(each, box))
        return piece_strip(regions[own].ink, regions[own].line.track).ink if overlap(own, box) else None

    @cached_property
    def _regions(self) -> dict[int, dict[Box, Region]]:
        """By each trace's id, those that were searched, by their boxes on the scan."""
        traces = {id(trace): trace for _, trace in self._read}
        return {
            key: {trace.page.scan_box(each.region): each.region for each in reversed(trace.decoder.findings)}
            for key, trace in traces.items()
        }


def _whole(layout: PageGraph) -> Ink | None:
    return piece_strip(layout.ink, layout.lines[0].track).ink if layout.lines else None


def _located(forms: pynini.Fst, lines: list, lattices: list[Lattice]) -> Ink | None:
    model = LineModel(forms, bonus=_LOCATING_BONUS)
    spots = [
        (spot.inside.cost - lattice.best_path.cost, index, spot)
        for index, lattice in enumerate(lattices)
        for spot in model.locate(lattice)
    ]
    if not spots:
        return None
    _, index, spot = min(spots, key=lambda found: found[0])
    layout, line = lines[index]
    within = extent(line, spot.before, spot.inside, spot.after)
    place = line.part(*within)
    return place and piece_strip(layout.ink_of(line), place.track, within).ink


@cache
def _marks() -> pynini.Fst:
    return pynini.union(*map(literal, SPACE + PUNCTUATION)).closure().optimize()


def align_text(sample: Sample, reader: FrameReader) -> Aligned | None:
    strip = Strip(as_strip(Phrase(sample.ink, ""), margin=0), 0, 1)
    frames = reader.read_strip(strip, Track(0, np.array([STRIP_HEIGHT / 2]), WRITING_SIZE))
    lattice = frames.lattice(_ALIGNING_BEAM)
    if (path := _best_path(lattice, sample.forms)) is None:
        return None
    free = lattice.best_path
    return Aligned(sample, " ".join(_as_written(path, sample).split()), path.cost - free.cost, free.text.strip())


def _as_written(path: Path, sample: Sample) -> str:
    """In the case that was read, unless the grammar tells cases apart: then the label knows."""
    value, text = sample.label.value, joined_up(path.spelt_out)
    letters = [each for each in value if each.isalpha()]
    is_cased = not sample.field.reader and any(each.recased for each in sample.field.values(fold(value)))
    has_its_letters = fold("".join(letters)) == "".join(filter(str.isalpha, path.symbols))
    if is_cased and has_its_letters and len(letters) == sum(map(str.isalpha, text)):
        return "".join(letters.pop(0) if each.isalpha() else each for each in text)
    return text


def align_pieces(aligned: Aligned, reader: GlyphReader) -> LabelledStrip:
    """The best segmentation's pieces are its characters, and the other cuts and merges are rejects."""
    ink = aligned.sample.ink
    lattice, segments = reader.read_strip(Strip(ink, 0, 1), Track(0, np.array([HEIGHT / 2]), SIZE))
    path = _best_path(lattice, aligned.sample.forms) if segments else None
    if path is None or path.cost > _WORST_GLYPHS * (len(path.arcs) + 1):
        return ink, []
    ends = number_states([segment.step for segment in segments])[1]
    read = dict(
        zip(zip(lattice.sources[path.arcs], lattice.targets[path.arcs], strict=True), path.symbols, strict=True)
    )
    symbols = [read.get(tuple(pair)) for pair in ends]
    chosen = [segment.piece for segment, symbol in zip(segments, symbols, strict=True) if symbol]
    labelled = []
    for segment, symbol in zip(segments, symbols, strict=True):
        likeness = max((_likeness(segment.piece, other) for other in chosen), default=0.0)
        unread = NOISE if segment.kind == Kind.WHOLE and not likeness else REJECT if likeness < 0.7 else None
        labelled.append(LabelledPiece(segment.piece, symbol or unread, None, segment.kind))
    return ink, labelled


def _best_path(lattice: Lattice, forms: pynini.Fst) -> Path | None:
    return next(lattice.paths(pynini.compose(lattice.fst_for(symbols_of(forms)), forms)), None)


def _likeness(piece: Piece, other: Piece) -> float:
    """The share of their ink that they have in common."""
    if piece.box[0] >= other.box[2] or other.box[0] >= piece.box[2]:
        return 0.0
    x, y = piece.box[0] - other.box[0], piece.box[1] - other.box[1]
    common = (window(other.mask, x, y, x + piece.width, y + piece.height) & piece.mask).sum()
    return float(common / (piece.mask.sum() + other.mask.sum() - common))
