"""What a person may say that a field is, and the grammar that then checks what they type."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import cast

from fstextract.core.alphabet import fold
from fstextract.core.errors import UsageError
from fstextract.core.results import FieldResult
from fstextract.forms.template import Slot
from fstextract.grammar import Field, load_fields
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.catalogue.loading import DEFAULT_FIELDS
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.grammar.values.field import SPELLING
from fstextract.pipeline import Options
from fstextract.pipeline.plan import templates_of
from fstextract.review.grammars import Grammar, describe_field
from fstextract.review.origin import PATTERN
from fstextract.search.lexicon import KEYWORD, Lexicon

_SAMPLE = 20  # values that must fit, to show that it is the results' own grammar


@dataclass(frozen=True, slots=True)
class Kind:
    field: str
    grammar: int  # an index, since a form's fields share grammars
    name: str | None = None  # what a form calls it
    template: str | None = None
    sheet: int | None = None  # the form's page


def kinds_for(
    options: Options, found: Sequence[FieldResult], warn: Callable[[str], None]
) -> tuple[list[Kind], list[Grammar]]:
    """A wrong option stops the run. A field whose grammar is unknown only gets a warning."""
    load_fields(
        grammars=_files(options), region=options.region, pattern=options.pattern, years=options.years, default=False
    )
    if templates := templates_of(replace(options, fields=())):
        slots = [(template, slot) for template in templates for slot in template.slots if not slot.is_hidden]
        by_field = {slot.field: slot for _, slot in slots}
        numbers = {field: number for number, field in enumerate(by_field)}
        kinds = [Kind(slot.field_name, numbers[slot.field], slot.name, form.name, slot.page) for form, slot in slots]
        return kinds, list(map(_slot_grammar, by_field.values()))
    names, grammars = _sought(options, found), list[Grammar]()
    for name in names:
        values = (each.value for each in found if each.field == name and each.value and each.status != "corrected")
        try:
            grammars.append(_grammar(name, options, dict.fromkeys(values)))
        except UsageError as error:
            warn(f"What is typed for {name} will not be checked, as {error}")
            grammars.append({})
    return [Kind(name, index) for index, name in enumerate(names)], grammars


def _slot_grammar(slot: Slot) -> Grammar:
    return {"words": [value for value, _ in slot.options]} if slot.options else _described(slot.field)


def _described(field: Field) -> Grammar:
    """Names and text are kept as they are typed, with their case and accents."""
    return describe_field(field) if isinstance(field, GrammarField) and field.reader != SPELLING else {}


def _files(options: Options) -> Sequence[Path]:
    return cast(Sequence[Path], options.grammars)


def _sought(options: Options, found: Sequence[FieldResult]) -> Sequence[str]:
    names = [*options.fields, *(field.field for field in found)]
    names += [other.field for field in found for other in field.alternatives]
    names = names or [entry.name for entry in Catalogue(_files(options)).given]
    names += [PATTERN] * bool(options.pattern) + [KEYWORD] * bool(options.keywords)
    return list(dict.fromkeys(names)) or DEFAULT_FIELDS


def _grammar(name: str, options: Options, values: Iterable[str]) -> Grammar:
    if name == KEYWORD and isinstance(options.keywords, Path):
        return {"words": Lexicon.from_file(options.keywords).entries}
    names, pattern = ([], options.pattern) if name == PATTERN and options.pattern else ([name], None)
    files = _files(options) if names else ()
    try:
        field = load_fields(names, grammars=files, pattern=pattern, region=options.region, years=options.years)[0]
    except UsageError:
        option = {KEYWORD: "--keywords", PATTERN: "--pattern"}.get(name, "--grammar, --region or --template")
        raise UsageError(f"its grammar is unknown. Give the {option} that you extracted with.") from None
    assert isinstance(field, GrammarField)
    for value in islice(values, 0 if field.reader else _SAMPLE):
        if not field.values(fold(value)) and not written_forms(field, value):
            raise UsageError(f"{value!r} doesn't fit it. Give the --region and --grammar that you extracted with.")
    return _described(field)
