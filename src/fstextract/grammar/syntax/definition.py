"""A grammar file with every key checked, ready to compile."""

import string
from dataclasses import dataclass
from typing import Any

from fstextract.core.alphabet import SPACE, fold
from fstextract.core.suggestions import suggest
from fstextract.grammar.syntax.patterns import KEYS, Imported, Patterns
from fstextract.grammar.syntax.source import Source, as_position, is_number
from fstextract.grammar.syntax.tree import Node
from fstextract.grammar.values.checks import Check, Predicate, RangeCheck, WeightedSum, check_names, find_check
from fstextract.grammar.values.dates import FIRST_DAY, YEARS_HINT, Years, parse_years
from fstextract.grammar.values.field import READERS, Position
from fstextract.grammar.values.value_template import ValueTemplate

CHECKED_GROUP = "checked"  # if the pattern has this group, the check digit covers it alone
DATE_GROUPS = ("year", "month", "day")
_BASE_36 = string.digits + string.ascii_uppercase


@dataclass(frozen=True, slots=True)
class Examples:
    accept: dict[str, str | None]  # text, and the value that it must give if the file says
    reject: tuple[str, ...]


@dataclass(frozen=True)
class Definition:
    source: Source
    description: str
    tree: Node
    extra_spaces: bool
    drop: str
    template: ValueTemplate | None
    check: Check | None
    ranges: tuple[RangeCheck, ...]
    years: Years | None  # set if and only if the field is checked as a date
    near: tuple[str, ...]
    position: Position | None
    examples: Examples
    is_phrase: bool
    reader: str | None = None
    predicate: Predicate | None = None  # a caller's own check, which no file can give

    @property
    def names(self) -> list[str]:
        return [self.source.name, *self.source.texts_at("aliases")]

    @property
    def has_check_digit(self) -> bool:
        """A caller's check is taken for one: what fails it goes to review, and is not dropped."""
        return bool(self.predicate or (self.check and self.check.has_check_digit))

    @property
    def date_groups(self) -> tuple[str, ...]:
        return (*DATE_GROUPS, FIRST_DAY) if self.years else ()

    @property
    def used_groups(self) -> set[str]:
        return {
            *(self.template.names if self.template else ()),
            *([CHECKED_GROUP] if self.check else ()),
            *(check.group for check in self.ranges if check.group),
            *self.date_groups,
        }


def define(source: Source, imported: Imported | None = None) -> Definition:
    """Pass the same `imported` for several files, and what they share is parsed once."""
    try:
        patterns = Patterns(source, {} if imported is None else imported)
        tree = patterns.tree()
        groups = tree.groups
    except RecursionError:
        raise source.error("the pattern is nested too deeply. Remove some brackets or parts.", "pattern") from None
    for key in ("name", "region"):
        source.text_at(key)
    source.texts_at("aliases")
    is_date = str(source.table.get("check")).lower() == "date"
    return Definition(
        source=source,
        description=source.text_at("description"),
        tree=tree,
        extra_spaces=patterns.spaces != "exact",
        drop="".join(source.texts_at("drop")) if "drop" in source.table else SPACE,
        template=patterns.template(source.table["value"], tree, "value") if "value" in source.table else None,
        check=None if is_date else _check(source),
        ranges=_ranges(source, groups),
        years=_years(source, groups, is_date),
        near=tuple(SPACE.join(fold(phrase).split()) for phrase in source.texts_at("near") if phrase.strip()),
        position=_position(source),
        examples=_examples(source),
        is_phrase=source.flag_at("phrase"),
        reader=_reader(source),
    )


def _check(source: Source) -> Check | None:
    if isinstance(spec := source.table.get("check"), dict):
        return _weighted_sum(source, spec)
    if not (name := source.text_at("check")):
        return None
    if check := find_check(name):
        return check
    advice = suggest(name, check_names(), "Use luhn, mod97, date, or a python-stdnum module such as fr.siret.")
    raise source.error(f"there is no check called {name!r}. {advice}", "check")


def _weighted_sum(source: Source, spec: dict[str, Any]) -> WeightedSum:
    source.refuse_unknown_keys(spec, ("weights", "modulus", "from", "remainder", "keys", "symbols"))
    weights, modulus, remainder = spec.get("weights"), spec.get("modulus"), spec.get("remainder", 0)
    side, keys, symbols = spec.get("from", "left"), spec.get("keys", ""), spec.get("symbols", _BASE_36)
    if not isinstance(weights, list) or not weights or any(type(weight) is not int for weight in weights):
        problem = "weights must be a list of whole numbers. Write it as in weights = [3, 1]."
    elif type(modulus) is not int or modulus < 2:
        problem = "modulus must be a whole number, 2 or more. Write it as in modulus = 11."
    elif type(remainder) is not int or not 0 <= remainder < modulus or (keys and remainder):
        problem = f"remainder must be from 0 to {modulus - 1}, and can't go with keys. Correct it, or leave it out."
    elif side not in ("left", "right"):
        problem = f'from can\'t be {side!r}. Write from = "left" or from = "right".'
    elif not isinstance(keys, str) or len(keys) not in (0, modulus):
        problem = f"keys must have a character for each remainder from 0 to {modulus - 1}. Put them in one text."
    elif not isinstance(symbols, str) or not symbols:
        problem = 'symbols must be the characters in order of worth. Write it as in symbols = "0123456789X".'
    else:
        return WeightedSum(tuple(weights), modulus, side == "right", symbols.upper(), remainder, keys.upper())
    raise source.error(problem, "check")


def _ranges(source: Source, groups: set[str]) -> tuple[RangeCheck, ...]:
    spec = source.table.get("range", {})
    checks = []
    for group, bounds in spec.items() if isinstance(spec, dict) else [(None, spec)]:
        if not _is_range(bounds):
            raise source.error("a range is two numbers, lowest first. Write it as in [1, 52].", "range")
        if group is not None and group not in groups:
            advice = suggest(group, groups, f"Name one in the pattern with (?P<{group}>...).")
            raise source.error(f"the range is for {group!r}, but no group has that name. {advice}", "range")
        checks.append(RangeCheck(group, *bounds))
    return tuple(checks)


def _years(source: Source, groups: set[str], is_date: bool) -> Years | None:
    if not is_date:
        if "years" in source.table:
            raise source.error('years only applies to dates. Add check = "date", or use range.', "years")
        return None
    if not {"year", "month"} <= groups:
        raise source.error("a date needs named groups. Use (?P<day>...), (?P<month>...) and (?P<year>...).", "check")
    if "years" not in source.table:
        return Years()
    if years := parse_years(str(source.table["years"])):
        return years
    raise source.error(f"years can't be {source.table['years']!r}. {YEARS_HINT}", "years")


def _position(source: Source) -> Position | None:
    if (box := source.table.get("position")) is None:
        return None
    if position := as_position(box):
        return position
    message = "position is left, top, right and bottom, in fractions of the page. The top half is [0, 0, 1, 0.5]."
    raise source.error(message, "position")


def _reader(source: Source) -> str | None:
    if (reader := source.text_at("reader")) and reader not in READERS:
        raise source.error(f"reader can't be {reader!r}. {suggest(reader, READERS)}", "reader")
    return reader or None


def _examples(source: Source) -> Examples:
    table = source.table_at("examples")
    if misplaced := next((key for key in table if key in KEYS), None):
        raise source.error(f"{misplaced} is below [examples], which hides it. Move it above [examples].", misplaced)
    source.refuse_unknown_keys(table, ("accept", "reject"))
    accept = table.get("accept")
    if not isinstance(accept, dict):
        accept = dict.fromkeys(source.texts_at("accept", table))
    elif not all(isinstance(value, str) for value in accept.values()):
        raise source.error('an example and its value both need quotes. Write "54 740" = "54740".', "accept")
    return Examples(accept, tuple(source.texts_at("reject", table)))


def _is_range(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(is_number, value)) and value[0] <= value[1]
