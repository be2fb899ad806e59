"""First pass: the best path through (filler | field)* says where on a line the fields are."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pynini

from fstextract.core import alphabet
from fstextract.core.images import Array
from fstextract.fst import Lattice, Path
from fstextract.fst.packing import input_labels, pack_arcs
from fstextract.search.placements import FIELD_REST, FIELD_START, FILLER, best_placements
from fstextract.search.thinning import Allowance

# A symbol costs the same in a field and in the filler; a field earns one constant bonus. The bonus is
# generous, since the verifier decides.
FIELD_BONUS = 7.0
DIGIT_NEIGHBOUR_PENALTY = 3.75  # for a digit across one separator, as in `1750-1780`
_SPLIT_COST = 0.3  # in place of the bonus, for a field just after another: splitting a long one must never pay
_DIGIT_BONUS = 0.1  # for each digit in a field, so that two dates side by side beat one date and some filler
OPENING_MARK_BONUS = 1.2  # so that a minus or a bracket joins a field whose grammar has a use for it
_JOINTS, _SHORTEST_SET_OFF = "-/,;", 8

# Most of a page is words, where a search for numbers has no need of every letter. As shares of the bonus:
_LIKELY_DIGIT, _LETTER_BEAM, _FAR_BEAM = 0.15, 0.7, 0.2
# A line with fewer frames that are surely a digit holds no long number, and is often a tangle that is slow to search.
_SURE_DIGIT, _SURE_FRAMES, _LONG_NUMBER = 0.7, 2, 3
_TANGLE_FRAMES, _TANGLE_COST = 25, 5.5  # about five characters, and what their best path may cost
_DIGIT_REACH = 5  # writing sizes from a likely digit, past which a frame is far
# Locating needs only some reading that fits, and not the right one.
_FOR_NUMBERS, _FOR_WORDS = Allowance((3, 5, 5), 3), Allowance((2, 12, 3), 10)

_ROOT, _FIELD, _WORD_FIELD = range(0x110000, 0x110003)  # nonterminals, past every code point


@dataclass(frozen=True, slots=True)
class Kinds:
    """How a lattice's symbols bear on where a field may start and end."""

    digits: str
    letters: str
    separators: str


TEXT_KINDS = Kinds(alphabet.DIGITS, alphabet.LETTERS + alphabet.UNKNOWN, alphabet.SPACE + alphabet.PUNCTUATION)
SHAPE_KINDS = Kinds(
    alphabet.DIGIT_SHAPE + alphabet.DOUBLE_SHAPE, alphabet.REJECT_SHAPE, alphabet.SPACE + alphabet.SEPARATOR_SHAPE
)


@dataclass(frozen=True, slots=True)
class Spot:
    """A place where a field may be, as a part of one path along the whole line."""

    before: Path
    inside: Path
    after: Path
    kinds: Kinds
    rank: int  # 0 if it is on the best path

    @property
    def lead(self) -> str:
        """From the digit or letter before the field, if there is one, up to the field."""
        symbols = self.before.symbols
        return symbols[max(len(symbols.rstrip(self.kinds.separators)) - 1, 0) :]

    @property
    def trail(self) -> str:
        symbols = self.after.symbols
        return symbols[: len(symbols) - len(symbols.lstrip(self.kinds.separators)) + 1]

    @property
    def neighbours(self) -> tuple[str, str]:
        """The nearest digit or letter on each side, or the empty string."""
        return self.lead.strip(self.kinds.separators), self.trail.strip(self.kinds.separators)

    @property
    def neighbours_are_fields(self) -> tuple[bool, bool]:
        left, right = self.neighbours
        before, after = np.s_[-len(self.lead) :: -1], np.s_[len(self.trail) - 1 :]
        return (
            bool(left) and self._is_whole_field(self.before.symbols[before], self.before.outputs[before]),
            bool(right) and self._is_whole_field(self.after.symbols[after], self.after.outputs[after]),
        )

    def _is_whole_field(self, symbols: str, outputs: Array) -> bool:
        """Going outwards. With a stray digit before the next space, it is all one long number."""
        run = zip(symbols.partition(alphabet.SPACE)[0], outputs, strict=False)
        return outputs[0] != FILLER and all(output != FILLER for symbol, output in run if symbol in self.kinds.digits)

    @property
    def is_set_off(self) -> bool:
        """Whether a mark that it doesn't use itself parts it from each number beside it, as in `904638/27-02-2024`.

        It must be too long, and too well marked out, to be a chance part of one number.
        """
        marks = [symbol for symbol in self.inside.symbols if symbol in self.kinds.separators]
        joints = [
            (between, is_field)
            for between, neighbour, is_field in zip(
                (self.lead[1:], self.trail[:-1]), self.neighbours, self.neighbours_are_fields, strict=True
            )
            if neighbour and neighbour in self.kinds.digits
        ]
        is_long = len(self.inside.symbols.replace(alphabet.SPACE, "")) >= _SHORTEST_SET_OFF
        return (is_long and bool(joints)) and all(
            any(mark in _JOINTS and (mark not in marks or len(between) > 1) for mark in between)
            and (is_field or len(marks) >= 2)
            for between, is_field in joints
        )

    def window(self) -> Lattice:
        """The lattice between the neighbours."""
        lattice, (left, right) = self.inside.lattice, self.neighbours
        start = lattice.targets[self.before.arcs[-len(self.lead)]] if left else 0
        end = lattice.sources[self.after.arcs[len(self.trail) - 1]] if right else lattice.end
        return lattice.between(int(start), int(end))


class LineModel:
    """Whole runs only: no digit or letter may touch a field, though punctuation may."""

    def __init__(
        self,
        acceptor: pynini.Fst,
        kinds: Kinds = TEXT_KINDS,
        bonus: float = FIELD_BONUS,
        transitions: pynini.Fst | None = None,
        letter_bonus: float = 0.0,
    ) -> None:
        """`transitions` weighs each symbol by the one before it. A field earns `letter_bonus` for each letter."""
        tagged = pynini.compose(acceptor, _tagger(kinds, letter_bonus))
        from_letter = pynini.compose(acceptor, _tagger(kinds, letter_bonus, kinds.letters))
        # A keyword is no part of the number beside it.
        frame = _frame(kinds, bonus, 0.0 if letter_bonus else DIGIT_NEIGHBOUR_PENALTY)
        model = pynini.replace([(_ROOT, frame), (_FIELD, tagged), (_WORD_FIELD, from_letter)], epsilon_on_replace=True)
        self._fst = (model if transitions is None else pynini.compose(transitions, model)).arcsort("ilabel")
        self._kinds, self._symbols, self._bonus = kinds, symbols_of(acceptor), bonus
        self._needs_digit = needs_digit(acceptor, kinds)
        self._needs_long_number = needs_digit(acceptor, kinds, _LONG_NUMBER)

    def locate(self, lattice: Lattice, paths: int = 1) -> list[Spot]:
        """The distinct places that hold a field in the best `paths` ways to place fields."""
        spots: dict[tuple[int, int], Spot] = {}
        if (beam := self._beam(lattice)) is None:
            return []
        kinds, beam = self._kinds, (_FOR_NUMBERS if self._needs_digit else _FOR_WORDS).beams(lattice, beam)
        fst = lattice.fst_for(self._symbols + alphabet.SPACE, (kinds.digits, kinds.letters, kinds.separators), beam)
        for path in best_placements(lattice, pynini.compose(fst, self._fst), paths):
            rank = len({spot.rank for spot in spots.values()})
            ends = np.flatnonzero(np.append(path.outputs != FIELD_REST, True))
            for first in np.flatnonzero(path.outputs == FIELD_START).tolist():
                last = int(ends[ends > first][0])
                states = int(lattice.sources[path.arcs[first]]), int(lattice.targets[path.arcs[last - 1]])
                spots.setdefault(states, Spot(path[:first], path[first:last], path[last:], self._kinds, rank))
        return list(spots.values())

    def _beam(self, lattice: Lattice) -> Array | float | None:
        """How dear an arc can be and still be of use to a field. None if the line can hold no field."""
        if not lattice.framewise or not self._needs_digit:
            return np.inf
        is_digit = lattice.holds(self._kinds.digits)
        digits = is_digit & (lattice.excess < _LIKELY_DIGIT * self._bonus)
        sure = np.bincount(lattice.sources[is_digit], np.exp(-lattice.costs[is_digit])) > _SURE_DIGIT
        if not digits.any() or (self._needs_long_number and sure.sum() < _SURE_FRAMES):
            return None
        xs, size = lattice.boxes[:, 0], lattice.boxes[0, 3] - lattice.boxes[0, 1]
        places, reach = np.unique(xs[digits]), _DIGIT_REACH * size
        within = np.searchsorted(places, lattice.edges + reach) - np.searchsorted(
            places, lattice.edges - reach, "right"
        )
        is_near = within[lattice.sources] > 0
        near = np.where(lattice.holds(self._kinds.letters), _LETTER_BEAM, 1) * self._bonus
        return np.where(_is_tangled(lattice), 0, np.where(is_near, near, _FAR_BEAM * self._bonus))


def _is_tangled(lattice: Lattice) -> Array:
    """For each arc, whether the frames round it are past reading."""
    least = np.zeros(lattice.end)
    least[lattice.sources] = lattice.costs - lattice.excess
    return np.convolve(least, np.ones(_TANGLE_FRAMES))[lattice.sources + _TANGLE_FRAMES // 2] > _TANGLE_COST


def needs_digit(acceptor: pynini.Fst, kinds: Kinds = TEXT_KINDS, count: int = 1) -> bool:
    """Whether all that it accepts has `count` digits or more."""
    arcs = [(seen, ord(s), ord(s), 0.0, seen) for seen in range(count) for s in kinds.letters + kinds.separators]
    arcs += [(seen, ord(s), ord(s), 0.0, seen + 1) for seen in range(count - 1) for s in kinds.digits]
    return pynini.compose(acceptor, pack_arcs(arcs, [0.0] * count)).num_states() == 0


def symbols_of(acceptor: pynini.Fst) -> str:
    """The symbols on its arcs."""
    return "".join(map(chr, sorted(set(input_labels(acceptor).tolist()))))


@cache
def _tagger(kinds: Kinds, letter_bonus: float, first: str = "") -> pynini.Fst:
    """`first` limits the symbols that a field may start with."""
    labels = [ord(symbol) for symbol in kinds.digits + kinds.letters + kinds.separators]
    starts = map(ord, first) if first else labels
    arcs = [(0, label, FIELD_START, -OPENING_MARK_BONUS * (chr(label) in "-("), 1) for label in starts]
    arcs += [(1, label, FIELD_REST, -letter_bonus * (chr(label) in kinds.letters), 1) for label in labels]
    digits = {ord(symbol) for symbol in kinds.digits}
    arcs = [(state, label, tag, cost - _DIGIT_BONUS * (label in digits), 1) for state, label, tag, cost, _ in arcs]
    return pack_arcs(arcs, [np.inf, 0])


@cache
def _frame(kinds: Kinds, bonus: float, penalty: float) -> pynini.Fst:
    """The filler, whose states remember what came last, with an arc for a field wherever one may start."""
    states = range(7)
    clear, letter, digit, past_digit, field, past_field, further = states
    after_field = past_field, further
    moves = [(state, kinds.letters, 0.0, letter) for state in states if state != field]
    moves += [(state, kinds.digits, penalty * (state in after_field), digit) for state in states if state != field]
    moves += [(state, kinds.separators, 0.0, clear) for state in (clear, letter, past_digit)]
    moves += [(digit, kinds.separators, 0.0, past_digit), (field, kinds.separators, 0.0, past_field)]
    # However many separators follow a field, or one imagined space would earn a second bonus inside a number.
    moves += [(state, kinds.separators, 0.0, further) for state in after_field]
    arcs = [(state, ord(s), FILLER, cost, target) for state, symbols, cost, target in moves for s in symbols]
    arcs += [(state, 0, _FIELD, _SPLIT_COST, field) for state in after_field]
    arcs += [(clear, 0, _FIELD, -bonus, field), (past_digit, 0, _FIELD, penalty - bonus, field)]
    return pack_arcs([*arcs, (further, 0, _WORD_FIELD, -bonus, field)], [0.0] * len(states))
