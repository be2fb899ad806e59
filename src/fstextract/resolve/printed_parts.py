"""Complete a value with the parts of it that the form prints."""

import re
from collections.abc import Iterable

from fstextract.core.reasons import Why
from fstextract.core.results import Alternative
from fstextract.decode import Hypothesis
from fstextract.forms.kinds import AMOUNT, NUMBER
from fstextract.forms.printed_parts import HALVES, PrintedParts
from fstextract.grammar import Field

_CENTS = re.compile(r"(.*\d)\W*(\d)\W*(\d)\W*")


def with_printed_parts(found: Hypothesis, field: Field, parts: PrintedParts) -> Hypothesis:
    if found.result.value is None:
        return found
    if "time" in field.names:
        return _in_its_half_of_the_day(found, field, parts.halves_of_day)
    if field.names.isdisjoint((AMOUNT, NUMBER)) or not (digits := _CENTS.fullmatch(found.result.text)):
        return found
    value = parts.has_cents and _value(field, (f"{digits[1]}{point}{digits[2]}{digits[3]}" for point in ".,"))
    if not value or value == found.result.value:
        return found
    if AMOUNT in field.names:
        return found.amended(value=value, alternatives=())
    return _or_else(found, field, value)


def _in_its_half_of_the_day(found: Hypothesis, field: Field, printed: dict[str, bool]) -> Hypothesis:
    """A person looks unless exactly one of them is ringed: a stroke may choose one, or cancel it."""
    values = {half: _value(field, [f"{found.result.text} {half}"]) for half in HALVES}
    if not printed or None in values.values():
        return found
    if len(ringed := [half for half in printed if printed[half]]) == 1:
        return found.amended(value=values[ringed[0]], alternatives=())
    return _or_else(found, field, next(str(each) for each in values.values() if each != found.result.value))


def _or_else(found: Hypothesis, field: Field, value: str) -> Hypothesis:
    other = Alternative(field.name, value, half := found.result.confidence / 2)
    return found.amended(confidence=half, alternatives=(other,)).doubted(Why.AMBIGUOUS(value=value))


def _value(field: Field, spellings: Iterable[str]) -> str | None:
    values = [each for spelling in spellings for each in field.values(spelling.lower()) if not each.fault]
    return min(values, key=lambda each: each.cost).value if values else None
