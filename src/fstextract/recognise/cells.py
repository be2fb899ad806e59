"""The cell reader: an arc is the character in one cell of a comb, so nothing needs segmenting."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import Lattice
from fstextract.inference.model import Model
from fstextract.recognise.characters import IS_DIGIT, IS_LETTER, LOOKS, SYMBOLS, CharacterClassifier, normalised
from fstextract.segment.combs import Cell, CombLine

BEAM = 12.0
MARK_SIZE = 0.4  # of a character: what is smaller is punctuation, or dirt
EXPECTED_KIND_GAIN = 3.5  # nats: enough to settle O or 0 and S or 5, and too little to make a digit of an N
_ARCS = SYMBOLS + SPACE + "\0"
_CODES, _WRITTEN = (np.array([ord(symbol) for symbol in symbols]) for symbols in (_ARCS, _ARCS.upper()))
_IS_SIGN = ~IS_DIGIT & ~IS_LETTER
_OPENS_NO_FIELD = np.append(_IS_SIGN & ~np.isin(list(SYMBOLS), list("+#$€£₹")), [False, False])
_PLACEHOLDER = re.compile(r"([djgt0o]{2}mm|mm[d0o]{2})([yajv]{2}){1,2}|[yv]{4}mm[d0o]{2}")


@dataclass(frozen=True, slots=True)
class CellCosts:
    cells: Sequence[Cell]
    looks: Array  # by look, cell and arc; the first look is the mean of the others
    is_character: Array  # by cell: not empty, and no small mark

    def __getitem__(self, part: slice) -> "CellCosts":
        return CellCosts(self.cells[part], self.looks[:, part], self.is_character[part])

    def lattice(self, look: int = 0, expected: Sequence[tuple[int, str]] = ()) -> Lattice:
        """`expected` has cells by number, each with a symbol of the kind that it should hold: a digit or a letter."""
        costs = self.looks[look].copy()
        for number, symbol in expected:
            costs[number, : len(SYMBOLS)] -= EXPECTED_KIND_GAIN * (
                IS_DIGIT * symbol.isdigit() + IS_LETTER * symbol.isalpha()
            )
        # The search trims punctuation off a field, and would turn a number into a shorter one by taking 1 for /.
        for end in (0, -1):
            costs[end, _OPENS_NO_FIELD & self.is_character[end]] = np.inf
        costs = normalised(costs)
        cells, arcs = np.nonzero(costs <= BEAM)
        boxes = np.array([cell.box for cell in self.cells], float)
        edges = np.append(boxes[:, 0], boxes[-1, 2])
        return Lattice(cells, cells + 1, _CODES[arcs], _WRITTEN[arcs], costs[cells, arcs], boxes[cells], edges)


class CellReader:
    def __init__(self, model: Model) -> None:
        self._classifier = CharacterClassifier(model)

    def read(self, line: CombLine) -> CellCosts:
        written = {number: cell.ink for number, cell in enumerate(line.cells) if cell.ink is not None}
        size = float(np.percentile([len(ink) for ink in written.values()], 70))
        characters = [number for number, ink in written.items() if len(ink) > MARK_SIZE * size]
        costs = np.full((len(LOOKS), len(line.cells), len(_ARCS)), np.inf)
        costs[:, characters, :-2] = self._classifier.looks([written[number] for number in characters])
        for number, cell in enumerate(line.cells):
            if cell.ink is not None and number not in characters:
                drop = ((cell.box[1] + cell.box[3]) / 2 - float(line.track.y_at(cell.box[0]))) / size
                mark = self._classifier.glyph_costs([cell.ink], min(max(cell.ink.shape) / size, 1), drop=drop)
                costs[:, number, :-1] = np.append(mark, 2.5)
            if cell.is_gap:  # what is printed between two groups need not be in the pattern
                costs[:, number, -2:] = 0 if cell.ink is None else 1.5
            elif cell.ink is None:
                costs[:, number, -2] = 0
        looks = np.concatenate([costs.mean(axis=0, keepdims=True), costs])
        read = CellCosts(line.cells, looks, np.isin(range(len(line.cells)), characters))
        if _PLACEHOLDER.fullmatch("".join(filter(str.isalnum, read.lattice().best_path.symbols))):
            looks[:] = np.where(ord(SPACE) == _CODES, 0, np.inf)  # it holds only the printed hint of a date's order
        return read
