"""A template: the named fields of one form. docs/forms.md describes its file."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fstextract.core.alphabet import ALPHABET, PUNCTUATION, SPACE, fold
from fstextract.core.errors import GrammarError, UsageError
from fstextract.core.results import WRITINGS
from fstextract.core.suggestions import suggest
from fstextract.forms.label_search import key_of
from fstextract.forms.wording import Wording
from fstextract.grammar import Field, load_fields, word_field
from fstextract.grammar.catalogue.loading import load_one_field
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER, Source, as_position, read_source
from fstextract.grammar.values.field import SIGNATURE, TICK, Position
from fstextract.rules import Rule, read_rules

CHOICE = "choice"  # the grammar of a field with options
SIDES = ("right", "below", "above")
BOX_SIDES = ("left", *SIDES)
MOST_PAGES = 1000
_KEYS = ("version", "description", "title", "sample", "pages", "region", "years", "fields", "rules")
_FIELD_KEYS = (
    "grammar", "pattern", "region", "years", "page", "zone", "anchor", "side", "occurrence", "cells", "required",
    "writing", "description", "options", "hidden", "column", "total", "whole", "usual",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Slot:
    """One thing that the form asks for."""

    name: str
    field: Field
    page: int
    zone: Position | None
    anchors: tuple[str, ...]  # any of them, folded
    sides: tuple[str, ...]  # of the anchor; none if the form's structure decides
    occurrence: int | None
    cells: int | None
    required: bool
    writing: str | None
    options: tuple[tuple[str, str], ...] = ()  # of a choice: each value, and its label
    years: str | None = None
    is_asked: bool = False  # by --ask, of a form that the user may not have seen
    wordings: tuple[Wording, ...] = ()  # of an asked label, to be tried in turn where it is not found
    is_hidden: bool = False  # it is read only for the rules
    column: str | int | None = None  # of a table: its heading, or its number
    has_total: bool = False  # in its last row
    is_whole: bool = False  # all the figures in its zone are one value
    usual: tuple[str, ...] = ()  # values that other copies have

    @property
    def field_name(self) -> str:
        return self.field.name


@dataclass(frozen=True, eq=False)
class Template:
    source: Source
    slots: tuple[Slot, ...]
    titles: tuple[str, ...]  # phrases on the first page, folded
    sample: Path | None  # a blank copy
    warnings: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    least_pages: int = 1  # its last ones may have no field

    @property
    def name(self) -> str:
        return Path(self.source.label).stem

    @property
    def page_count(self) -> int:
        return max(self.least_pages, *(slot.page for slot in self.slots))

    def occurrences(self, slot: Slot) -> int:
        """How many times a field's anchor is there, at least."""
        key = slot.page, slot.zone, slot.anchors
        return max(each.occurrence or 1 for each in self.slots if (each.page, each.zone, each.anchors) == key)

    @property
    def fields(self) -> list[Field]:
        return list(dict.fromkeys(slot.field for slot in self.slots))


def read_template(path: Path, region: str | None = None, years: str | None = None) -> Template:
    """`region` and `years` hold where the file gives none. Raises GrammarError."""
    source = read_source(_built_in(path, region) or path, "template")
    if "pattern" in source.table and "fields" not in source.table:
        raise source.error("this is a grammar, not a template. Give it to --grammar.")
    source.refuse_unknown_keys(source.table, _KEYS)
    if not (tables := source.table_at("fields")):
        raise source.error('it names no field. Add a line [fields.birth], and under it grammar = "date".', "fields")
    defaults = {"region": source.text_at("region") or region, "years": source.text_at("years") or years}
    compiled: dict[tuple[str | None, ...], Field] = {}
    slots = tuple(_slot(name, _section(source, name, table), defaults, compiled) for name, table in tables.items())
    sample = _beside(source, source.text_at("sample"), "sample") if source.text_at("sample") else None
    pages = _count(source, "pages", MOST_PAGES) or 1
    return Template(source, slots, _phrases(source, "title"), sample, rules=_rules(source, slots), least_pages=pages)


def _rules(source: Source, slots: Sequence[Slot]) -> tuple[Rule, ...]:
    rules = read_rules(source, {slot.name: slot.field for slot in slots}, _beside)
    for rule in rules:
        if len({slot.page for slot in slots if slot.name in rule.names}) > 1:
            raise source.error(f"{', '.join(rule.names)} are not on one page, as a rule's fields must be.", "rules")
        if len({slot.column is None for slot in slots if slot.name in rule.names}) > 1:
            raise source.error(f"only some of {', '.join(rule.names)} are columns. Give the rule one kind.", "rules")
    if all(slot.is_hidden for slot in slots):
        raise source.error("every field is hidden, so there would be no result. Show one.", "hidden")
    return tuple(rules)


def _built_in(path: Path, region: str | None) -> Path | None:
    """The template that a bare name stands for, unless there is such a file."""
    if path.suffix or os.path.isfile(path):  # noqa: PTH113 (pathlib's raises for a name that is too long)
        return None
    files = {
        each.parent.name.upper(): each for each in BUILT_IN_FOLDER.glob("templates/*/*.toml") if each.stem == path.name
    }
    if files and (region or "").strip().upper() not in files:
        raise UsageError(f"--template {path.name} differs by country. Give --region {', '.join(sorted(files))}.")
    return files.get((region or "").strip().upper())


def combined(templates: Sequence[Template]) -> Template | None:
    """All their fields, for whatever lists them."""
    return replace(templates[0], slots=tuple(slot for each in templates for slot in each.slots)) if templates else None


def _section(source: Source, name: str, table: object) -> Source:
    """One field's table. The text before it is blanked, so that errors point at its own lines."""
    if not isinstance(table, dict) or not name.strip() or not name.isprintable():
        raise source.error(f"{name!r} is no field. Write [fields.NAME] on a line, and its keys below.", name)
    quoted = rf"[\"']?{re.escape(name)}[\"']?"
    heading = re.search(rf"^[ \t]*(\[\s*fields\s*\.\s*{quoted}\s*\]|{quoted}\s*=\s*{{)", source.text, re.MULTILINE)
    start = heading.start() if heading else 0
    return replace(source, table=table, text="\n" * source.text.count("\n", 0, start) + source.text[start:])


def _slot(name: str, source: Source, defaults: Mapping[str, str | None], compiled: dict[Any, Field]) -> Slot:
    source.refuse_unknown_keys(source.table, _FIELD_KEYS)
    anchors, zone, cells = _phrases(source, "anchor"), _zone(source), _count(source, "cells", 200)
    for key in {"occurrence", *["side"] * ("options" not in source.table)} & set(source.table) if not anchors else ():
        raise source.error(f'{key} needs an anchor. Add the label, as in anchor = "Phone".', key)
    required = source.flag_at("required")
    if "whole" in source.table and not zone:
        raise source.error("whole says how to read a zone. Add one, as in zone = [0.5, 0, 1, 0.3].", "whole")
    options = _options(name, source)
    field = (
        word_field(CHOICE, {fold(value): value for value, _ in options})
        if options
        else _field(name, source, defaults, compiled)
    )
    side = _choice(source, "side", BOX_SIDES if options or field.reader == TICK else SIDES)
    if field.reader and not (anchors or zone or cells or "column" in source.table):
        raise source.error(f"{name} is {field.name}, which could be anywhere. Give it an anchor or a zone.", "grammar")
    return Slot(
        name, field, _count(source, "page", MOST_PAGES) or 1, zone, anchors, (side,) if side else (),
        _count(source, "occurrence", 100), cells, required, _choice(source, "writing", WRITINGS), options,
        source.text_at("years") or defaults["years"], is_hidden=source.flag_at("hidden"),
        column=_column(source), has_total=source.flag_at("total"),
        is_whole=source.flag_at("whole"), usual=_usual(source, field),
    )  # fmt: skip


def _field(name: str, source: Source, defaults: Mapping[str, str | None], compiled: dict[Any, Field]) -> Field:
    grammar, pattern = source.text_at("grammar").strip(), source.text_at("pattern")
    if bool(grammar) == bool(pattern):
        raise source.error(f'{name} needs a grammar or a pattern, and not both. Write, say, grammar = "date".', name)
    region, years = (source.text_at(key) or defaults[key] for key in ("region", "years"))
    if (key := (grammar, pattern, region, years)) not in compiled:
        try:
            if grammar.lower().endswith(".toml"):
                compiled[key] = load_one_field(str(_beside(source, grammar, "grammar")), region=region, years=years)
            else:
                (compiled[key],) = load_fields(grammar or (), pattern=pattern or None, region=region, years=years)
        except UsageError as error:
            message = re.sub(r"--(region|years)", r"\1", str(error)).replace("Repeat --field", "Add a field")
            raise source.error(f"{name}: {message}", "grammar" if grammar else "pattern") from None
        except GrammarError as error:
            if not str(error).startswith("--pattern"):
                raise
            raise source.error(str(error).removeprefix("--pattern").lstrip(": "), "pattern") from None
    return compiled[key]


def _usual(source: Source, field: Field) -> tuple[str, ...]:
    usual = tuple(each.strip() for each in source.texts_at("usual") if each.strip())
    if usual and (field.reader in (TICK, SIGNATURE) or {"options", "column"} & set(source.table)):
        raise source.error("usual is for a written answer outside a table. Leave it out.", "usual")
    return usual


def _options(name: str, source: Source) -> tuple[tuple[str, str], ...]:
    given, grammar = source.table.get("options"), source.text_at("grammar").strip().lower()
    if given is None and grammar != CHOICE:
        return ()
    if grammar != CHOICE or "pattern" in source.table:
        raise source.error(f'options are for a choice. Give {name} grammar = "choice", and no pattern.', "options")
    pairs = list(given.items()) if isinstance(given, dict) else [(each, each) for each in source.texts_at("options")]
    if len(pairs) < 2 or not all(isinstance(label, str) and key_of(label) and value.strip() for value, label in pairs):
        advice = 'Write options = ["Yes", "No"], or options = { m = "Male", f = "Female" }.'
        raise source.error(
            f"{name} needs the labels of two or more options. {advice}", "options" if given else "grammar"
        )
    if len({key_of(label) for _, label in pairs}) < len(pairs):
        raise source.error(f"two options of {name} have the same label. Leave one out.", "options")
    return tuple(pairs)


def _column(source: Source) -> str | int | None:
    if (column := source.table.get("column")) is None:
        if "total" in source.table:
            raise source.error('total is for a column of a table. Add its heading, as in column = "Rain".', "total")
        return None
    if not (type(column) is int and column > 0) and not (isinstance(column, str) and key_of(column)):
        raise source.error('column is a heading, or a number from 1. Write, say, column = "Rain".', "column")
    for key in sorted({"anchor", "cells", "options"} & set(source.table)):
        raise source.error(f"{key} can't go with column, which says where the field is. Leave it out.", key)
    return column


def _beside(source: Source, name: str, key: str) -> Path:
    """A file that the template names, from its own folder."""
    for spelling in (name, name.replace("\\", "/")):  # a backslash is a letter of a name, or Windows' separator
        with suppress(OSError):
            if (path := (source.path or Path()).parent / spelling).is_file():
                return path
    raise source.error(f"there is no file {name!r}. Give its path from the template's folder.", key)


def _phrases(source: Source, key: str) -> tuple[str, ...]:
    """Labels folded, and without the colon."""
    phrases = [SPACE.join(fold(text).split()).strip(PUNCTUATION + SPACE) for text in source.texts_at(key)]
    for phrase in phrases:
        if unknown := set(phrase) - set(ALPHABET):
            raise source.error(f"the model can't read {min(unknown)!r} in this {key}. Use a part without it.", key)
        if not key_of(phrase):
            raise source.error(f"this {key} has no letter or digit. Write the words as they are on the form.", key)
    return tuple(dict.fromkeys(phrases))


def _count(source: Source, key: str, most: int) -> int | None:
    value = source.table.get(key)
    if value is not None and not (type(value) is int and 1 <= value <= most):
        raise source.error(f"{key} must be a whole number from 1 to {most}. Write, say, {key} = 2.", key)
    return value


def _choice(source: Source, key: str, choices: tuple[str, ...]) -> str | None:
    if (value := source.text_at(key).strip().lower()) and value not in choices:
        raise source.error(f"{key} can't be {value!r}. {suggest(value, choices)}", key)
    return value or None


def _zone(source: Source) -> Position | None:
    if (zone := source.table.get("zone")) is None:
        return None
    if position := as_position(zone):
        return position
    raise source.error("zone is left, top, right and bottom, from 0 to 1. Write, say, zone = [0.5, 0, 1, 0.3].", "zone")
