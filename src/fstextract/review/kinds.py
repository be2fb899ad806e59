"""What a person may say that a field is, and the grammar that then checks what they type."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import cast

from fstextract.core.alphabet import fold
from fstextract.core.errors import UsageError
from fstextract.core.results import FieldResult
from fstextract.forms.hints import DAY_FIRST, MONTH_FIRST, date_order
from fstextract.forms.kinds import TEXT
from fstextract.forms.template import Slot, Template
from fstextract.grammar import Field, load_fields
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.catalogue.loading import DEFAULT_FIELDS
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.grammar.values.field import SIGNATURE, SPELLING, TICK
from fstextract.pipeline import Options
from fstextract.review.grammars import Grammar, describe_field
from fstextract.review.origin import PATTERN
from fstextract.search.lexicon import KEYWORD, Lexicon

_SAMPLE = 20  # values that must fit, to show that it is the results' own grammar
_REGIONS = {DAY_FIRST: "GB", MONTH_FIRST: "US"}  # that write a date so
Warn = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Kind:
    field: str
    grammar: int  # an index, since a form's fields share grammars
    name: str | None = None  # what a form calls it
    template: str | None = None
    sheet: int | None = None  # the form's page
    is_column: bool = False
    order: str | None = None  # of a date, if its label says


def kinds_of_forms(
    templates: Sequence[Template], found: Sequence[FieldResult], warn: Warn
) -> tuple[list[Kind], list[Grammar]]:
    slots = [(template, slot) for template in templates for slot in template.slots if not slot.is_hidden]
    if misfit := _misfit([slot for _, slot in slots], found):
        warn(f"These results seem to come from another form: {misfit}. Give the --template or --ask that read them.")
    by_field = {slot.field: slot for _, slot in slots}
    numbers = {field: number for number, field in enumerate(by_field)}
    kinds = [
        Kind(
            slot.field_name, numbers[slot.field], slot.name, form.name, slot.page, slot.column is not None,
            next(filter(None, map(date_order, slot.anchors)), None),
        )
        for form, slot in slots
    ]  # fmt: skip
    return kinds, [
        {"options": slot.options} if slot.options else _described(slot.field, slot.years) for slot in by_field.values()
    ]


def kinds_sought(options: Options, found: Sequence[FieldResult], warn: Warn) -> tuple[list[Kind], list[Grammar]]:
    """A wrong option stops the run. A field whose grammar is unknown only gets a warning."""
    load_fields(
        grammars=_files(options), region=options.region, pattern=options.pattern, years=options.years, default=False
    )
    names, grammars = _sought(options, found), list[Grammar]()
    for name in names:
        try:
            grammars.append(_grammar(name, options, [each for each in found if each.field == name]))
        except UsageError as error:
            warn(f"What is typed for {name} will not be checked, as {error}")
            grammars.append({})
    return [Kind(name, index) for index, name in enumerate(names)], grammars


def _misfit(slots: Sequence[Slot], found: Sequence[FieldResult]) -> str | None:
    for name, field in dict.fromkeys((each.name, each.field) for each in found if each.name):
        own = [slot for slot in slots if slot.name == name and slot.field_name == field]
        if not own:
            return f"this one has no {field} called {name!r}"
        read = [each for each in found if each.name == name]
        if len(own) == 1 and (value := _stray_value(own[0].field, read)):
            return f"{value!r} doesn't fit its {name}"
    return None


def _stray_value(field: Field, found: Iterable[FieldResult]) -> str | None:
    """One that this grammar can't have read."""
    if field.reader or not isinstance(field, GrammarField):
        return None
    values = dict.fromkeys(each.value for each in found if each.value and each.status != "corrected")
    strays = (each for each in islice(values, _SAMPLE) if not (field.values(fold(each)) or written_forms(field, each)))
    return next(strays, None)


def _described(field: Field, years: str | None) -> Grammar:
    """Names and text are kept as they are typed, with their case and accents."""
    if not isinstance(field, GrammarField) or field.reader == SPELLING:
        return {}
    grammar = describe_field(field)
    if field.reader in (TICK, SIGNATURE):
        grammar["options"] = [(value, value) for value in ("yes", "no")]
    if field.name == "date":
        dates = {order: load_fields(["date"], region=region, years=years)[0] for order, region in _REGIONS.items()}
        grammar["orders"] = {order: describe_field(cast(GrammarField, date)) for order, date in dates.items()}
    return grammar


def _files(options: Options) -> Sequence[Path]:
    return cast(Sequence[Path], options.grammars)


def _sought(options: Options, found: Sequence[FieldResult]) -> Sequence[str]:
    names = [*options.fields, *(field.field for field in found)]
    names += [other.field for field in found for other in field.alternatives]
    names = names or [entry.name for entry in Catalogue(_files(options)).given]
    names += [TEXT] * (options.all or (options.table and not options.fields))  # in case a kind was inferred wrongly
    names += [PATTERN] * bool(options.pattern) + [KEYWORD] * bool(options.keywords)
    return list(dict.fromkeys(names)) or DEFAULT_FIELDS


def _grammar(name: str, options: Options, found: Iterable[FieldResult]) -> Grammar:
    if name == KEYWORD and isinstance(options.keywords, Path):
        return {"words": Lexicon.from_file(options.keywords).entries}
    names, pattern = ([], options.pattern) if name == PATTERN and options.pattern else ([name], None)
    files = _files(options) if names else ()
    try:
        field = load_fields(names, grammars=files, pattern=pattern, region=options.region, years=options.years)[0]
    except UsageError:
        option = {KEYWORD: "--keywords", PATTERN: "--pattern"}.get(name, "--grammar, --region or --template")
        raise UsageError(f"its grammar is unknown. Give the {option} that you extracted with.") from None
    if value := _stray_value(field, found):
        raise UsageError(f"{value!r} doesn't fit it. Give the --region and --grammar that you extracted with.")
    return _described(field, options.years)
