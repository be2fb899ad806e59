"""Try typed text on a field: its values, or the place where it stops matching."""

import math
import unicodedata
from dataclasses import dataclass

import pynini

from fstextract.core.alphabet import fold
from fstextract.grammar.inspect.symbol_names import describe_symbols
from fstextract.grammar.values.field import Field, Value


@dataclass(frozen=True, slots=True)
class Trial:
    text: str  # as typed, less the spaces at its ends
    values: tuple[Value, ...]
    matched: int  # how many of its characters some field could start with
    expected: str  # the symbols that could come after those
    could_end: bool  # whether those characters are a whole field

    @property
    def is_valid(self) -> bool:
        return any(not value.fault for value in self.values)

    @property
    def wanted(self) -> str:
        """What could come after the matched characters, in words."""
        return " or ".join(filter(None, (describe_symbols(self.expected), "the end" * self.could_end)))


def try_text(field: Field, text: str) -> Trial:
    text = unicodedata.normalize("NFC", text).strip()
    acceptor = field.acceptor
    states, matched = {acceptor.start()}, 0
    for character in text:
        if not (reached := _advance(acceptor, states, fold(character))):
            break
        states, matched = reached, matched + 1
    expected = "".join(sorted({chr(arc.ilabel) for state in states for arc in acceptor.arcs(state)}))
    could_end = any(float(acceptor.final(state)) < math.inf for state in states)
    return Trial(text, field.values(fold(text)), matched, expected, could_end)


def _advance(acceptor: pynini.Fst, states: set[int], symbols: str) -> set[int]:
    for symbol in symbols:
        states = {arc.nextstate for state in states for arc in acceptor.arcs(state) if arc.ilabel == ord(symbol)}
    return states
