"""A field made of grammar files: its regional forms, united."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import pynini

from fstextract.core.alphabet import SPACE
from fstextract.fst.determinising import compact
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.gaps import EXTRA_SPACE_COST, with_repeated_spaces
from fstextract.grammar.compile.shape_level import shapes_of
from fstextract.grammar.values.field import Field, Position, Value

_CACHE_SIZE = 20_000


@dataclass(frozen=True, eq=False)
class GrammarField(Field):
    forms: tuple[Form, ...]
    _known_values: dict[tuple[str, date], tuple[Value, ...]] = field(default_factory=dict, repr=False)

    @property
    def names(self) -> frozenset[str]:
        return frozenset([self.name, *(name for form in self.forms for name in form.definition.names)])

    @property
    def is_phrase(self) -> bool:
        return any(form.definition.is_phrase for form in self.forms)

    @property
    def reader(self) -> str | None:
        return self.forms[0].definition.reader

    @cached_property
    def shapes(self) -> pynini.Fst | None:
        shapes = shapes_of(_single_spaced(self.forms))
        return None if shapes is None else with_repeated_spaces(shapes, EXTRA_SPACE_COST)

    def values(self, written: str) -> tuple[Value, ...]:
        key = written, date.today()  # the day decides a two-digit year
        if (values := self._known_values.get(key)) is None:
            if len(self._known_values) >= _CACHE_SIZE:
                self._known_values.clear()
            values = self._known_values[key] = self._find_values(written)
        return values

    def _find_values(self, written: str) -> tuple[Value, ...]:
        if written != written.strip(SPACE):
            return ()
        single_spaced = SPACE.join(filter(None, written.split(SPACE)))
        surcharge = EXTRA_SPACE_COST * (len(written) - len(single_spaced))
        found = [pair for form in self.forms for pair in form.values(single_spaced, surcharge)]
        has_own_reading = any(not is_fallback and not value.fault for value, is_fallback in found)
        values = [value for value, is_fallback in found if not (is_fallback and has_own_reading)]
        alike: dict[str, dict[str, Value]] = {}
        for value in sorted(values, key=lambda value: (value.fault is not None, value.cost)):
            alike.setdefault(value.value.lower(), {}).setdefault(value.value, value)
        cases = (each.values() for each in alike.values())
        return tuple(replace(first, recased=tuple(each for each in rest if not each.fault)) for first, *rest in cases)


def unite(name: str, forms: Sequence[Form]) -> GrammarField:
    definitions = [form.definition for form in forms]
    return GrammarField(
        name=name,
        sources=tuple(definition.source.label for definition in definitions),
        acceptor=with_repeated_spaces(_single_spaced(forms), EXTRA_SPACE_COST),
        has_check_digit=any(definition.has_check_digit for definition in definitions),
        near=tuple(dict.fromkeys(phrase for definition in definitions for phrase in definition.near)),
        position=_covering([definition.position for definition in definitions]),
        forms=tuple(forms),
    )


def _single_spaced(forms: Sequence[Form]) -> pynini.Fst:
    """The forms stand side by side: merging them takes longer than it saves, and can double their size."""
    first, *others = (compact(form.acceptor()) for form in forms)
    return pynini.union(first, *others).rmepsilon().arcsort("ilabel") if others else first


def _covering(positions: Sequence[Position | None]) -> Position | None:
    boxes = [position for position in positions if position]
    if len(boxes) < len(positions):
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)
