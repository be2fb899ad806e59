"""What each kind of rule asks of its fields' values."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import ClassVar

from fstextract.core.alphabet import fold
from fstextract.core.reasons import Reason, Why
from fstextract.grammar.values.field import SPELLING, Field
from fstextract.search.spelling import letters_in

Values = Mapping[str, str]  # by field


def comparable(field: Field, value: str) -> str:
    """Names are the same if their letters and digits are."""
    return letters_in(fold(value)) if field.reader == SPELLING else value


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    names: tuple[str, ...]
    # How much likelier values are for keeping it. Writers do slip, and mostly into a value that looks alike.
    odds: ClassVar[float] = 150.0
    luck: ClassVar[float] = 0.01  # the chance that readings which nobody listed keep it

    @abstractmethod
    def holds(self, values: Values) -> bool:
        """Blank fields are left out."""

    @abstractmethod
    def breach(self, name: str, values: Values) -> Reason:
        """Why one field goes to review when it doesn't hold."""

    def applies(self, filled: Collection[str]) -> bool:
        return len(filled) > 1

    def suggestions(self, likely: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        """Fields and values to look for in the ink, given each field's likeliest."""
        return iter(())

    def others(self, name: str) -> str:
        return ", ".join(each for each in self.names if each != name)


class Same(Rule):
    luck = 0.002

    def holds(self, values: Values) -> bool:
        return len(set(values.values())) == 1

    def breach(self, name: str, values: Values) -> Reason:
        other = next((each for each in values if values[each] != values[name]), None)
        return Why.DIFFERS(name=other, value=values[other]) if other else Why.UNCONFIRMED(names=self.others(name))

    def suggestions(self, likely: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        return ((name, value) for name in likely for values in likely.values() for value in values)


class Sum(Rule):
    """The last field is the total. A blank one counts as 0."""

    luck = 0.02

    def applies(self, filled: Collection[str]) -> bool:
        return len(filled) > 1 and self.names[-1] in filled

    def holds(self, values: Values) -> bool:
        return (total := _number(values[self.names[-1]])) is not None and self._added(values) == total

    def breach(self, name: str, values: Values) -> Reason:
        return Why.WRONG_SUM(names=self.others(self.names[-1]), total=self.names[-1])

    def _added(self, values: Values) -> Decimal | None:
        parts = [_number(values[name]) for name in self.names[:-1] if name in values]
        return None if None in parts else sum(filter(None, parts), Decimal())


class Before(Rule):
    """Each is no later than the next. Dates and times sort as their values are spelt."""

    odds, luck = 50.0, 0.5

    def holds(self, values: Values) -> bool:
        return all(_in_order(*pair) for pair in pairwise(values[name] for name in self.names if name in values))

    def breach(self, name: str, values: Values) -> Reason:
        return Why.OUT_OF_ORDER(names=", ".join(self.names))


def _number(value: str) -> Decimal | None:
    try:
        return number if (number := Decimal(value)).is_finite() else None
    except InvalidOperation:
        return None


def _in_order(first: str, second: str) -> bool:
    one, other = _number(first), _number(second)
    return first <= second if one is None or other is None else one <= other
