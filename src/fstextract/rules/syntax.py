"""A template's `[[rules]]`. docs/rules.md describes them."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from fstextract.core.suggestions import suggest
from fstextract.grammar import Field
from fstextract.grammar.syntax.source import Source
from fstextract.rules.kinds import Before, Rule, Same, Sum
from fstextract.rules.rows import read_row_rule

MOST_FIELDS = 50  # in one rule
_KEYS = {"same": (), "row": ("list", "columns"), "sum": ("total",), "before": ()}  # by kind, its other keys
_PLAIN: dict[str, Callable[[tuple[str, ...]], Rule]] = {"same": Same, "sum": Sum, "before": Before}
_HEADING = re.compile(r"^[ \t]*\[\[\s*rules\s*\]\]", re.MULTILINE)


def read_rules(source: Source, fields: Mapping[str, Field], beside: Callable[[Source, str, str], Path]) -> list[Rule]:
    """`beside` finds the file that a key names. Raises GrammarError."""
    return [_rule(section, fields, beside) for section in _sections(source)]


def _sections(source: Source) -> Iterator[Source]:
    """The text before each is blanked, so that errors point at its own lines."""
    tables = source.table.get("rules", [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise source.error("start each rule with a line [[rules]], with two brackets on each side.", "rules")
    starts = [heading.start() for heading in _HEADING.finditer(source.text)]
    for table, start in zip(tables, starts + [0] * len(tables), strict=False):
        yield replace(source, table=table, text="\n" * source.text.count("\n", 0, start) + source.text[start:])


def _rule(source: Source, fields: Mapping[str, Field], beside: Callable[[Source, str, str], Path]) -> Rule:
    source.refuse_unknown_keys(source.table, [key for kind, others in _KEYS.items() for key in (kind, *others)])
    if len(kinds := [kind for kind in _KEYS if kind in source.table]) != 1:
        raise source.error(f"a rule needs just one of {', '.join(_KEYS)}. Give each its own [[rules]].", "rules")
    source.refuse_unknown_keys(source.table, (kind := kinds[0], *_KEYS[kind]))
    for key in set(_KEYS[kind]) - {"columns", *source.table}:
        raise source.error(f'{kind} needs a {key}. Add {key} = "…" under it.', kind)
    names = (*source.texts_at(kind), *([source.text_at("total")] if kind == "sum" else []))
    for name in names:
        if name not in fields:
            raise source.error(f"there is no field {name!r}. {suggest(name, fields)}", kind)
        if fields[name].reader and kind in ("sum", "before"):
            raise source.error(f"{name} is {fields[name].name}, which {kind} can't count or order. Leave it out.", kind)
    if not 2 <= len(set(names)) == len(names) <= MOST_FIELDS:
        raise source.error(f'{kind} needs from 2 to {MOST_FIELDS} different fields. Write {kind} = ["a", "b"].', kind)
    if kind != "row":
        return _PLAIN[kind](names)
    path = beside(source, source.text_at("list"), "list")
    return read_row_rule({name: fields[name] for name in names}, path, _columns(source, len(names)))


def _columns(source: Source, count: int) -> list[str | int]:
    columns = source.table.get("columns", [])
    is_list = isinstance(columns, list) and len(columns) in (0, count)
    if not is_list or not all(isinstance(each, str) or (type(each) is int and each > 0) for each in columns):
        raise source.error(
            "columns needs a heading, or a number from 1, for each field. Write, say, [2, 1].", "columns"
        )
    return columns
