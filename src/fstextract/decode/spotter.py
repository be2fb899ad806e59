"""First pass: find the spots on a line where a field may be."""

from functools import cached_property

import numpy as np

from fstextract.core.alphabet import SHAPES, SPACE
from fstextract.decode.evidence import middles
from fstextract.fst import Lattice, Path
from fstextract.inference.model import Model
from fstextract.recognise.frames import Frames
from fstextract.recognise.views import WORD_BEAM, FirstPass, Span
from fstextract.search import SHAPE_KINDS, Lexicon, LineModel, Spot, Syntax
from fstextract.search.filler import ngram_acceptor
from fstextract.search.line_model import FIELD_BONUS
from fstextract.segment.lines import Line

# The longer a keyword, the less likely it is to fit by chance, and the more of it may be hard to read.
KEYWORD_BONUS, KEYWORD_LETTER_BONUS = 6.0, 1.0
FILLER_BEAM = 2.0
THRIFTY_BONUS = 4.0
SHAPE_BONUS = 6.0
SHAPE_PATHS = 5


class Spotter:
    def __init__(self, syntax: Syntax, lexicon: Lexicon | None, keyword_bias: float, model: Model) -> None:
        self._syntax, self._lexicon, self._keyword_bias, self._model = syntax, lexicon, keyword_bias, model

    def spots(self, overview: FirstPass, size: float) -> list[tuple[Syntax, Spot]]:
        """Each with what may be there. `size` is the writing's."""
        lattice, frames, spots = overview.lattice, overview.frames, list[tuple[Syntax, Spot]]()
        if self._syntax.fields:
            found = self._locate(lattice) if frames else self._shape_model.locate(lattice, SHAPE_PATHS)
            spots += [(self._syntax, spot) for spot in found]
        if frames and self._lexicon:
            spots += self._locate_keywords(self._lexicon, frames, lattice.best_path, size)
        return spots

    def _locate(self, lattice: Lattice) -> list[Spot]:
        """Where any digit is a field, the best path gains by breaking a number up, so a thriftier one is taken too."""
        spots = self._line_model.locate(lattice)
        if self._thrifty_model and any(each.isdigit() for spot in spots for each in spot.neighbours):
            spans = {spot.inside.arcs[[0, -1]].tobytes() for spot in spots}
            spots += [
                each for each in self._thrifty_model.locate(lattice) if each.inside.arcs[[0, -1]].tobytes() not in spans
            ]
        return spots

    def _locate_keywords(
        self, lexicon: Lexicon, frames: Frames, reading: Path, size: float
    ) -> list[tuple[Syntax, Spot]]:
        field, spans = lexicon.resembling(reading.symbols)
        if field is None:
            return []
        # Only the words that resemble an entry need their unlikely letters.
        beams, xs = np.full((len(frames.boxes), 1), FILLER_BEAM), frames.boxes[:, 0]
        for start, end in spans:
            beams[(xs > reading.boxes[start, 0] - size) & (xs < reading.boxes[end - 1, 2] + size)] = WORD_BEAM
        bonus, syntax = KEYWORD_BONUS + max(self._keyword_bias, 0), Syntax([field])
        model = LineModel(field.acceptor, bonus=bonus, letter_bonus=KEYWORD_LETTER_BONUS)
        return [(syntax, spot) for spot in model.locate(frames.lattice(beams))]

    @cached_property
    def _line_model(self) -> LineModel:
        return LineModel(self._syntax.acceptor, bonus=FIELD_BONUS)

    @cached_property
    def _thrifty_model(self) -> LineModel | None:
        is_loose = any(field.values("7") for field in self._syntax.fields)
        return LineModel(self._syntax.acceptor, bonus=THRIFTY_BONUS) if is_loose else None

    @cached_property
    def _shape_model(self) -> LineModel:
        class_of = {symbol: number for number, symbol in enumerate((SPACE, *SHAPES))}
        transitions = ngram_acceptor(np.array(self._model.settings.shape_transitions), class_of)
        return LineModel(self._syntax.shapes, SHAPE_KINDS, SHAPE_BONUS, transitions)


def extent(line: Line, before: Path, inside: Path, after: Path) -> Span:
    """The two x that part some characters from the rest of their line.

    A frame marks a point somewhere on its character, so each end moves out to the widest gap beyond it.
    """
    first, last = middles(inside.boxes)[[0, -1]]
    reach = 2 * line.track.size
    left = max([first - reach, *middles(before.boxes)[: len(before.symbols.rstrip(SPACE))][-1:]])
    right = min([last + reach, *middles(after.boxes)[len(after.symbols) - len(after.symbols.lstrip(SPACE)) :][:1]])
    return line.widest_gap(left, first)[0], line.widest_gap(last, right)[0]
