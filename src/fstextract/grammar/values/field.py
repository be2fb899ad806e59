"""What the search and the pipeline know of a field, however it was defined."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import pynini

Position = tuple[float, float, float, float]  # left, top, right, bottom, in fractions of the page
SPELLING, TICK, SIGNATURE = READERS = ("spelling", "tick", "signature")


@dataclass(frozen=True, slots=True)
class Value:
    """One meaning of a written string."""

    value: str  # canonical: "0654200433" for "06.54.20.04.33"
    cost: float = 0.0  # the grammar's weights plus its tolerance of gaps; 0 is the likeliest form
    doubt: str | None = None  # a reason to send it to review
    fault: str | None = None  # it fits the pattern but fails the check, so it is no value to report
    recased: tuple["Value", ...] = ()  # what the same letters mean in other cases, where the grammar tells them apart

    def cased_as(self, text: str) -> "Value":
        """The one of its cases that has the letters of a typed text, or else itself."""
        letters = [*filter(str.isalpha, text)]
        return next((each for each in self.recased if [*filter(str.isalpha, each.value)] == letters), self)


@dataclass(frozen=True, eq=False)
class Field(ABC):
    """A field under the name that was asked for, with its regional forms united. Threads may share it."""

    name: str
    sources: tuple[str, ...]  # the files that it came from, for people to read
    # Over folded text as written, gaps included. Epsilon-free, sorted by input label, and deterministic
    # within each regional form unless that took too many states. Copy it before changing it.
    acceptor: pynini.Fst
    has_check_digit: bool
    near: tuple[str, ...]  # folded words or phrases that raise its odds
    position: Position | None  # the part of the page where it is likelier

    @property
    def names(self) -> frozenset[str]:
        """Every name that asks for this field."""
        return frozenset([self.name])

    @property
    def is_phrase(self) -> bool:
        """Whether it is a run of words of which a part is a value too, so that it must be read whole."""
        return False

    @property
    def reader(self) -> str | None:
        """One of READERS, for a field that no pattern could find on a page."""
        return None

    @property
    def shapes(self) -> pynini.Fst | None:
        """The letter-free part of `acceptor` over shape symbols and spaces, if there is such a part."""
        return None

    @abstractmethod
    def values(self, written: str) -> tuple[Value, ...]:
        """The distinct values of a folded string, cheapest first and faulty ones last. Empty if it doesn't fit."""
