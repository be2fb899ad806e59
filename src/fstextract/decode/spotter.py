"""Find the places on a line where a field may be, and have each reader of the method read them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fstextract.core.alphabet import SHAPES, SPACE
from fstextract.core.images import Ink
from fstextract.decode.comb_search import CombSearch
from fstextract.fst import Lattice, Path
from fstextract.grammar import Field
from fstextract.inference import model as files
from fstextract.inference.model import Model
from fstextract.inference.recogniser import Recogniser
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.lines import Line
from fstextract.readers.cells import CellReader
from fstextract.readers.frames import BEAM, FrameReader, Frames
from fstextract.readers.glyphs import GlyphReader
from fstextract.readers.shapes import ShapeReader
from fstextract.search import SHAPE_KINDS, Candidate, Lexicon, LineModel, Spot, Syntax, View
from fstextract.search.filler import ngram_acceptor
from fstextract.search.known import KnownValues
from fstextract.search.line_model import FIELD_BONUS
from fstextract.search.values import VALUES, pool
from fstextract.verify.evidence import CLOSE_UP, GLYPHS, Evidence, middles
from fstextract.verify.methods import FUSED, Method

Span = tuple[float, float]  # two x
Search = tuple[Syntax, list[Spot]]  # what was sought, and where it may be

# A place whose best value costs more, beside the grammar's weights, is not worth a second look.
HOPELESS_FRAMES, HOPELESS_GLYPHS = 6.0, 10.0
# The longer a keyword, the less likely it is to fit by chance, and the more of it may be hard to read.
KEYWORD_BONUS, KEYWORD_LETTER_BONUS, KEYWORD_BEAM = 6.0, 1.0, 12.0
FILLER_BEAM = 2.0
THRIFTY_BONUS = 4.0
SHAPE_BONUS = 6.0
SHAPE_PATHS = 12
SECOND_LOOK_VALUES = 3
FIRST_LOOK_BEAM, SECOND_LOOK_BEAM = 7.0, 4.0  # for proposing values; they are scored on the whole lattice
MOST_UNSEEN = 2  # characters that a place may have beyond those that located it
WIDER = 1.25
CROP_BEAMS = (9.0, 20.0)
_CURSIVE = re.compile("[a-z]{3}")  # it has no glyphs to cut out


@dataclass(frozen=True, slots=True)
class LineFindings:
    line: Line
    lattice: Lattice
    spots: list[Spot]
    places: list[Evidence]  # the spots that were worth reading
    frames: Frames | None = None


@dataclass(frozen=True, slots=True)
class _Readers:
    frames: FrameReader
    glyphs: GlyphReader
    adapted: bool = False


class Spotter:
    def __init__(
        self,
        model: Model,
        method: Method,
        syntax: Syntax,
        lexicon: Lexicon | None = None,
        keyword_bias: float = 0.0,
        recogniser: Recogniser | None = None,
        known: Mapping[str, KnownValues] | None = None,
        nbest: int = VALUES,
    ) -> None:
        self._known, self._count = list((known or {}).values()), max(nbest, VALUES)
        self._model, self._method, self._syntax, self._lexicon = model, method, syntax, lexicon
        self._keyword_bias, self._entries = keyword_bias, len(lexicon or ())
        self._general = self._adapted = _Readers(FrameReader(recogniser or model.recogniser), GlyphReader(model))
        self._reads_cells = method is FUSED and not recogniser  # it takes both of our networks
        if model.adapted and not recogniser:
            self._adapted = _Readers(FrameReader(model.adapted.recogniser), GlyphReader(model.adapted), adapted=True)

    def search_line(self, ink: Ink, line: Line) -> LineFindings:
        if isinstance(line, CombLine) and self._reads_cells:
            return self._search_comb(ink, line, is_crop=False)
        frames = self._general.frames.read(ink, line.track) if self._method.reads_lines else None
        lattice = frames.lattice() if frames else self._shapes.read(ink, line.track)
        searches: list[Search] = []
        if self._syntax.fields:
            searches.append(
                (self._syntax, self._locate(lattice) if frames else self._line_model.locate(lattice, SHAPE_PATHS))
            )
        if frames and self._lexicon:
            searches += self._locate_keywords(self._lexicon, frames, lattice.free_reading, line.track.size)
        places = [self._read_spot(ink, line, frames, syntax, spot) for syntax, spots in searches for spot in spots]
        located = [spot for _, spots in searches for spot in spots]
        return LineFindings(line, lattice, located, [*filter(None, places)], frames)

    def read_crop(self, ink: Ink, line: Line) -> LineFindings:
        """The whole line is the field, so there is nothing to locate."""
        if isinstance(line, CombLine) and self._reads_cells:
            return self._search_comb(ink, line, is_crop=True)
        readers = self._readers_for(self._syntax.fields)
        frames = readers.frames.read(ink, line.track) if self._method.reads_lines else None
        for beam in CROP_BEAMS if frames else CROP_BEAMS[:1]:
            lattice = frames.lattice(beam) if frames else readers.glyphs.read(ink, line.track)
            keywords = self._shortlist(lattice)
            syntax = Syntax(self._syntax.fields + (keywords.fields if keywords else ()))
            if syntax.fields and (candidates := syntax.candidates(first := syntax.view(lattice), self._count)):
                within = 0, ink.shape[1]
                others = self._second_looks(readers, ink, line, line, within, _text(first, candidates))
                views, costs = self._cross_read(syntax, first, candidates, others)
                printed = frames.print_share(*within) if frames else 0.0
                evidence = Evidence(line, line, lattice, None, views, costs, printed, readers.adapted, self._entries)
                return LineFindings(line, lattice, [], [evidence])
        return LineFindings(line, lattice, [], [])

    def read_freely(self, ink: Ink, line: Line) -> tuple[Lattice, float]:
        """A line's lattice, and the probability that it is print."""
        frames = self._general.frames.read(ink, line.track)
        cells = self._cells.read(line) if isinstance(line, CombLine) and self._reads_cells else None
        return cells.lattice() if cells else frames.lattice(), frames.print_share(0, np.inf)

    def _search_comb(self, ink: Ink, line: CombLine, is_crop: bool) -> LineFindings:
        costs = self._cells.read(line)
        lattice, printed = costs.lattice(), self._general.frames.read(ink, line.track).print_share(0, np.inf)
        keywords = self._shortlist(lattice)
        syntax = Syntax(self._syntax.fields + keywords.fields) if keywords else self._syntax
        search = CombSearch(line, costs, printed, self._known, self._count)
        places = [] if not syntax.fields else search.whole(syntax) if is_crop else search.places(syntax)
        return LineFindings(line, lattice, [], [replace(each, lexicon_size=self._entries) for each in places])

    def _locate(self, lattice: Lattice) -> list[Spot]:
        """Where any digit is a field, the best path gains by breaking a number up, so a thriftier one is taken too."""
        spots = self._line_model.locate(lattice)
        if self._thrifty_model and any(each.isdigit() for spot in spots for each in spot.neighbours):
            spans = {spot.inside.arcs[[0, -1]].tobytes() for spot in spots}
            spots += [
                each for each in self._thrifty_model.locate(lattice) if each.inside.arcs[[0, -1]].tobytes() not in spans
            ]
        return spots

    def _locate_keywords(self, lexicon: Lexicon, frames: Frames, reading: Path, size: float) -> list[Search]:
        field, spans = lexicon.resembling(reading.symbols)
        if field is None:
            return []
        # Only the words that resemble an entry need their unlikely letters.
        beams, xs = np.full((len(frames.boxes), 1), FILLER_BEAM), frames.boxes[:, 0]
        for start, end in spans:
            beams[(xs > reading.boxes[start, 0] - size) & (xs < reading.boxes[end - 1, 2] + size)] = KEYWORD_BEAM
        bonus = KEYWORD_BONUS + max(self._keyword_bias, 0)
        model = LineModel(field.acceptor, bonus=bonus, letter_bonus=KEYWORD_LETTER_BONUS)
        return [(Syntax([field]), model.locate(frames.lattice(beams)))]

    def _readers_for(self, fields: Iterable[Field]) -> _Readers:
        """Training on one field would make the readers forget the others, so it changes no other."""
        return self._adapted if any(self._model.is_adapted_to(field.name) for field in fields) else self._general

    def _shortlist(self, lattice: Lattice) -> Syntax | None:
        field = self._lexicon.shortlist(lattice.free_reading.symbols) if self._lexicon else None
        return Syntax([field]) if field else None

    def _read_spot(self, ink: Ink, line: Line, frames: Frames | None, syntax: Syntax, spot: Spot) -> Evidence | None:
        within = extent(line, spot.before, spot.inside, spot.after)
        if (place := line.part(*within)) is None:
            return None
        is_keyword = syntax is not self._syntax
        if frames:
            if len(syntax.fields) > 1:
                syntax = syntax.of_at_most(sum(map(str.isalnum, spot.inside.symbols)) + MOST_UNSEEN)
            first = syntax.view(spot.window(), spot.neighbours)
        else:
            first = syntax.view(self._readers_for(syntax.fields).glyphs.read(ink, place.track, within))
        candidates = syntax.candidates(first, self._count, FIRST_LOOK_BEAM if frames and not is_keyword else np.inf)
        limit = np.inf if is_keyword else HOPELESS_FRAMES if frames else HOPELESS_GLYPHS
        if not candidates or first.costs_more_than(limit + candidates[0].value.cost, candidates[0]):
            return None
        readers = self._readers_for([candidates[0].field])
        others = self._second_looks(readers, ink, line, place, within, _text(first, candidates))
        views, costs = self._cross_read(syntax, first, candidates, others)
        printed = frames.print_share(*within) if frames else 0.0
        return Evidence(line, place, spot.inside.lattice, spot, views, costs, printed, readers.adapted, self._entries)

    def _cross_read(
        self, syntax: Syntax, first: View, candidates: list[Candidate], others: dict[str, Lattice]
    ) -> tuple[dict[str, View], dict[Candidate, dict[str, float]]]:
        """Let the other views propose values too, and every view score them all."""
        views, syntax = {self._method.views[0]: first}, syntax.narrowed(each.field for each in candidates)
        for name, lattice in others.items():
            views[name] = syntax.view(lattice)
            candidates = candidates + syntax.candidates(views[name], SECOND_LOOK_VALUES, SECOND_LOOK_BEAM)
        listed = [each for known in self._known for each in known.candidates(candidates, list(views.values()))]
        pooled = pool(candidates + listed)
        costs = {name: view.costs_of(pooled) for name, view in views.items()}
        return views, {each: {name: costs[name][index] for name in views} for index, each in enumerate(pooled)}

    def _second_looks(
        self, readers: _Readers, ink: Ink, line: Line, place: Line, within: Span, text: str
    ) -> dict[str, Lattice]:
        track, lattices, beam = place.track, dict[str, Lattice](), BEAM
        if not self._method.reads_lines:
            return lattices
        if text.replace(SPACE, "").isalpha():
            # One word says little of its writer's size.
            track = replace(track, centre=line.track.y_at(np.arange(track.left, track.right)), size=line.track.size)
            beam = KEYWORD_BEAM
        elif GLYPHS in self._method.views and not _CURSIVE.search(text):
            lattices[GLYPHS] = readers.glyphs.read(ink, track, within)
        return {CLOSE_UP: readers.frames.read(ink, track, within, stretch=WIDER).lattice(beam)} | lattices

    @cached_property
    def _line_model(self) -> LineModel:
        if self._method.reads_lines:
            return LineModel(self._syntax.acceptor, bonus=FIELD_BONUS)
        class_of = {symbol: number for number, symbol in enumerate((SPACE, *SHAPES))}
        transitions = ngram_acceptor(np.array(self._model.settings.shape_transitions), class_of)
        return LineModel(self._syntax.shapes, SHAPE_KINDS, SHAPE_BONUS, transitions)

    @cached_property
    def _thrifty_model(self) -> LineModel | None:
        is_loose = any(field.values("7") for field in self._syntax.fields)
        return LineModel(self._syntax.acceptor, bonus=THRIFTY_BONUS) if is_loose else None

    @cached_property
    def _cells(self) -> CellReader:
        return CellReader(self._model)

    @cached_property
    def _shapes(self) -> ShapeReader:
        contour, structural = (self._model.network(name) for name in (files.CONTOUR_SHAPES, files.STRUCTURE_SHAPES))
        return ShapeReader(contour, structural, self._model.settings.shape_priors)


def _text(view: View, candidates: list[Candidate]) -> str:
    """The best value as it is written, with its case."""
    path = view.path_of(candidates[0])
    return path.text if path else candidates[0].spelling


def extent(line: Line, before: Path, inside: Path, after: Path) -> Span:
    """The two x that part some characters from the rest of their line.

    A frame marks a point somewhere on its character, so each end moves out to the widest gap beyond it.
    """
    first, last = middles(inside.boxes)[[0, -1]]
    reach = 2 * line.track.size
    left = max([first - reach, *middles(before.boxes)[: len(before.symbols.rstrip(SPACE))][-1:]])
    right = min([last + reach, *middles(after.boxes)[len(after.symbols) - len(after.symbols.lstrip(SPACE)) :][:1]])
    return line.widest_gap(left, first)[0], line.widest_gap(last, right)[0]
