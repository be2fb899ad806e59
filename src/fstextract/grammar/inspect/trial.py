"""Try typed text on a field: its values, or the place where it stops matching."""

import unicodedata
from dataclasses import dataclass

from fstextract.core.alphabet import fold
from fstextract.fst.walker import Walker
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
    walker = Walker(field.acceptor)
    states, matched = walker.start, 0
    for character in text:
        if (reached := walker.after(states, fold(character))) is None:
            break
        states, matched = reached, matched + 1
    onward = walker.onward(states)
    return Trial(text, field.values(fold(text)), matched, "".join(sorted(onward.states)), onward.may_end)
