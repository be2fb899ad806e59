"""Turn a transducer that writes tags into one that writes the value itself, with its templates applied.

A group is written as it is read wherever its template allows. Otherwise its text is remembered in the state, which
takes a state for each text: few for a day or a month, and too many for a long number.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import pynini

from fstextract.fst.building import from_arcs
from fstextract.fst.determinising import determinised
from fstextract.grammar.compile.transducer import CLOSE_TAG, compile_tree
from fstextract.grammar.syntax.definition import Definition
from fstextract.grammar.syntax.tree import Fallback, Group
from fstextract.grammar.values.dates import FIRST_DAY
from fstextract.grammar.values.value_template import Slot, ValueTemplate

FALLBACK_TAG = CLOSE_TAG  # in the result, it marks the paths of a fallback

Pieces = tuple[str | Slot, ...]
_ISO_DATE = Slot("year"), Slot("month", 2, lead="-"), Slot("day", 2, lead="-")


@dataclass(frozen=True, slots=True)
class _Filling:
    """A template that is open."""

    pieces: Pieces  # those not yet written
    texts: tuple[tuple[str, str], ...] = ()  # of the groups that were read too early

    def wants(self, name: str) -> bool:
        return any(isinstance(piece, Slot) and piece.name == name for piece in self.pieces)

    def spelt(self, pieces: Pieces) -> str:
        texts = dict(self.texts)
        return "".join(each if isinstance(each, str) else each.fill(texts.get(each.name, "")) for each in pieces)


@dataclass(frozen=True, slots=True)
class _Reading:
    """A group that is open."""

    name: str = ""
    text: str | None = None  # so far, if it is to be remembered
    is_written: bool = False
    owed: int = 0  # characters to come, given the zeros that went before
    is_padded: bool = False


Stack = tuple[_Filling | _Reading, ...]


class Templates:
    """A grammar's transducer, with the way to step along it that applies the templates. For `unfold`."""

    def __init__(self, definition: Definition) -> None:
        pieces = _pieces(definition)
        groups = [piece.name for piece in pieces or () if isinstance(piece, Slot)]
        self._left_out = FIRST_DAY if pieces is _ISO_DATE else ""  # only Python can tell what a range of days is
        self._transducer = compile_tree(definition.tree, definition.drop, [*groups, self._left_out])
        self.fst = self._transducer.fst
        self.start: Stack = ()
        if pieces is not None:
            self.fst = (self.fst + from_arcs([(0, "", CLOSE_TAG, 0.0, 1)], [1])).rmepsilon()
            self.start = (_Filling(pieces),)
        # What follows a remembered group is copied for each of its texts, so it should be there only once.
        mapper = pynini.EncodeMapper(encode_labels=True, encode_weights=True)
        if smaller := determinised(self.fst.copy().encode(mapper)):
            self.fst = smaller.minimize().decode(mapper)
        self._groups_ahead = cache(self._find_groups_ahead)

    def step(self, stack: Stack, read: str, symbol: str, target: int) -> Iterator[tuple[Stack, str, str]]:
        if symbol == CLOSE_TAG:
            outcomes = _closed(stack)
        elif symbol < CLOSE_TAG:
            outcomes = _written(stack, symbol)
        elif isinstance(mark := self._transducer.mark_of(symbol), ValueTemplate):
            outcomes = [((*stack, _Filling(mark.pieces)), "")]
        elif isinstance(mark, Fallback):
            outcomes = [((*stack, _Reading()), FALLBACK_TAG)]
        else:
            outcomes = [] if mark.name == self._left_out else list(self._opened(stack, mark.name, target))
        return ((after, read, output) for after, output in outcomes)

    def _opened(self, stack: Stack, name: str, state: int) -> Iterator[tuple[Stack, str]]:
        fillings = [(depth, each) for depth, each in enumerate(stack) if isinstance(each, _Filling)]
        at = self._place_to_write(stack, *fillings[-1], name, state) if fillings else None
        if at is None:
            yield (*stack, _Reading(name, "" if any(each.wants(name) for _, each in fillings) else None)), ""
            return
        (depth, filling), text = fillings[-1], "" if any(each.wants(name) for _, each in fillings[:-1]) else None
        slot, rest = filling.pieces[at], replace(filling, pieces=filling.pieces[at + 1 :])
        assert isinstance(slot, Slot)
        rest = replace(rest, texts=tuple(pair for pair in rest.texts if rest.wants(pair[0])))
        # Padding comes first, so the length is guessed, and a wrong guess leads nowhere.
        for zeros in range(slot.width + 1):
            reading = _Reading(name, text, True, slot.width - zeros, zeros > 0)
            for outer, output in _written(stack[:depth], filling.spelt(filling.pieces[:at]) + slot.lead + "0" * zeros):
                yield (*outer, rest, *stack[depth + 1 :], reading), output

    def _place_to_write(self, stack: Stack, depth: int, filling: _Filling, name: str, state: int) -> int | None:
        """The group's place among the pieces, if this is its last text and every piece before it is known."""
        names = [piece.name if isinstance(piece, Slot) else None for piece in filling.pieces]
        inside = [each for each in stack[depth + 1 :] if isinstance(each, _Reading)]
        if names.count(name) != 1 or any(each.is_written or each.name in names for each in inside):
            return None
        at = names.index(name)
        return at if self._groups_ahead(state, len(stack) + 1 - depth).isdisjoint(names[: at + 1]) else None

    def _find_groups_ahead(self, origin: int, open_marks: int) -> set[str]:
        """The groups that may start before so many marks have closed."""
        names, queue, seen = set(), [(origin, open_marks)], {origin}
        for state, depth in queue:
            for arc in self.fst.arcs(state):
                symbol = chr(arc.olabel)
                if symbol > CLOSE_TAG and isinstance(mark := self._transducer.mark_of(symbol), Group):
                    names.add(mark.name)
                if (after := depth + (symbol > CLOSE_TAG) - (symbol == CLOSE_TAG)) and arc.nextstate not in seen:
                    seen.add(arc.nextstate)
                    queue.append((arc.nextstate, after))
        return names


def remembered(stack: Stack) -> Iterator[str]:
    """What the open groups have read, where it is kept for later."""
    return (frame.text for frame in stack if isinstance(frame, _Reading) and frame.text)


def _pieces(definition: Definition) -> Pieces | None:
    """Those of the whole value's template, if it has one."""
    if not definition.template:
        return _ISO_DATE if definition.years else None
    return tuple(
        replace(piece, width=max(piece.width, 2))
        if definition.years and isinstance(piece, Slot) and piece.name in ("month", "day")
        else piece
        for piece in definition.template.pieces
    )


def _written(stack: Stack, text: str) -> Sequence[tuple[Stack, str]]:
    """Text passes down through the open groups, and through each template that is writing one of them."""
    frames, passes = list(stack), False
    for depth, frame in reversed(list(enumerate(stack))) if text else ():
        if isinstance(frame, _Filling):
            if not passes:
                return [(tuple(frames), "")]
            passes = False
        elif frame.is_padded and len(text) > frame.owed:
            return []
        elif frame.is_written or frame.text is not None:
            passes |= frame.is_written
            remembered = None if frame.text is None else frame.text + text
            frames[depth] = replace(frame, text=remembered, owed=max(frame.owed - len(text), 0))
    return [(tuple(frames), text)]


def _closed(stack: Stack) -> Sequence[tuple[Stack, str]]:
    outer, top = stack[:-1], stack[-1]
    if isinstance(top, _Filling):
        return _written(outer, top.spelt(top.pieces))
    if top.owed:
        return []
    if (text := top.text) is None:
        return [(outer, "")]
    return [(tuple(_remembering(frame, top.name, text) for frame in outer), "")]


def _remembering(frame: _Filling | _Reading, name: str, text: str) -> _Filling | _Reading:
    if not isinstance(frame, _Filling) or not frame.wants(name):
        return frame
    width = min(piece.width for piece in frame.pieces if isinstance(piece, Slot) and piece.name == name)
    padded = text and text.rjust(width, "0")  # so that 7 and 07 share their states
    return replace(frame, texts=tuple(sorted((dict(frame.texts) | {name: padded}).items())))
