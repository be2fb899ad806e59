"""From the options that name fields to the fields themselves."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pynini

from fstextract.core.errors import UsageError
from fstextract.grammar.catalogue.catalogue import FILE_SUFFIXES, Catalogue, Entry, Given, NoSuchForm
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.grammar_field import GrammarField, unite
from fstextract.grammar.syntax.definition import define
from fstextract.grammar.syntax.patterns import Imported
from fstextract.grammar.syntax.source import Source
from fstextract.grammar.values.checks import Predicate
from fstextract.grammar.values.dates import YEARS_HINT, parse_years
from fstextract.grammar.values.field import Field

DEFAULT_FIELDS = ("zip", "phone", "date")
PATTERN = "pattern"
_NAME = re.compile(r"[^\W\d][\w-]*")


def load_fields(
    names: Sequence[str] = (),
    *,
    grammars: Sequence[Given] = (),
    pattern: str | Sequence[str] | None = None,
    region: str | None = None,
    years: str | None = None,
    default: bool = True,
    checks: Mapping[str, Predicate] | None = None,
    warn: Callable[[str], None] | None = None,
) -> list[Field]:
    """Compile the named fields, or else those in `grammars`, and one called `pattern` for any regexes.

    With nothing asked for, it gives zip, phone and date, or nothing if `default` is false. With `warn`, a field that
    the region lacks is left out, as long as another remains.
    Raises UsageError for a wrong option and GrammarError for a wrong grammar.
    """
    chosen_years = None if years is None else parse_years(years)
    if years is not None and chosen_years is None:
        raise UsageError(f"--years can't be {years!r}. {YEARS_HINT}")
    catalogue = Catalogue(grammars, region)
    imported: Imported = {}
    # A file that the user gave is checked even if no field uses it: a misspelt `name` may be the reason.
    definitions = {entry: define(entry.source(), imported) for entry in catalogue.given}
    names = [names] if isinstance(names, str) else names or [entry.name for entry in catalogue.given]
    patterns = dict.fromkeys([pattern] if isinstance(pattern, str) else pattern or ())
    if not names and not patterns and default:
        names = DEFAULT_FIELDS
    requests, lacking = _requests(catalogue, names)
    for name, error in lacking.items():
        if warn is None or not catalogue.region or (not requests and not patterns):
            raise error
        warn(f"The field {name!r} has no form for {catalogue.region}, so it is not sought.")
    wanted = {
        name: [definitions.get(entry) or define(entry.source(), imported) for entry in entries]
        for entries, name in requests.items()
    }
    for each in patterns:
        source = Source("--pattern", {"pattern": unicodedata.normalize("NFC", each)})
        wanted.setdefault(PATTERN, []).append(define(source))
    for name, predicate in (checks or {}).items():
        if name not in wanted or not callable(predicate):
            raise UsageError(f"checks[{name!r}] must be a function for a field that is sought: {', '.join(wanted)}.")
        wanted[name] = [replace(definition, predicate=predicate) for definition in wanted[name]]
    return [unite(name, [Form(each, chosen_years) for each in chosen]) for name, chosen in wanted.items()]


def _requests(catalogue: Catalogue, names: Sequence[str]) -> tuple[dict[tuple[Entry, ...], str], dict[str, NoSuchForm]]:
    requests: dict[tuple[Entry, ...], str] = {}
    lacking = {}
    for name in names:
        try:
            # `zip` and `postcode` are one field, which would otherwise compete with itself.
            requests.setdefault(tuple(catalogue.choose(name)), name)
        except NoSuchForm as error:
            lacking[name] = error
    return requests, lacking


def load_one_field(
    name: str | None,
    *,
    grammars: Sequence[Given] = (),
    pattern: str | Sequence[str] | None = None,
    region: str | None = None,
    years: str | None = None,
) -> GrammarField:
    """The one field that a name, a grammar file or a pattern asks for. `name` may be a grammar file's path."""
    names = [name] if name else []
    if name and name.lower().endswith(FILE_SUFFIXES):
        entries = Catalogue([Path(name)]).given
        names, grammars, region = (
            [entry.name for entry in entries],
            [Path(name), *grammars],
            region or entries[0].region,
        )
    fields = load_fields(names, grammars=grammars, pattern=pattern, region=region, years=years, default=False)
    if len(fields) == 1 and isinstance(fields[0], GrammarField):
        return fields[0]
    choice = ", ".join(field.name for field in fields) or "a field's name, a grammar file or --pattern"
    raise UsageError(f"Say which one field you mean: {choice}.")


def load_grammar(
    source: str | os.PathLike[str] | pynini.Fst,
    region: str | None = None,
    *,
    years: str | None = None,
    check: Predicate | None = None,
    name: str | None = None,
) -> GrammarField:
    """From a field's name, a regex, a .toml, .fst or .far file, or a transducer. `name` picks a rule of a .far.

    A plain word is a name, so that a misspelt one is refused: as a regex, write it in brackets.
    """
    load = partial(load_one_field, region=region, years=years)
    if isinstance(source, pynini.Fst):
        field = load(None, grammars=[source])
    elif not isinstance(source, str | os.PathLike):
        raise UsageError(f"A grammar can't be a {type(source).__name__}. Give a name, a regex, a path or a pynini.Fst.")
    elif not isinstance(source, str) or (source.lower().endswith(FILE_SUFFIXES)):
        field = load(name, grammars=[Path(source)])
    else:
        field = load(source) if _NAME.fullmatch(source) else load(None, pattern=source)
    if check is None:
        return field
    return unite(field.name, [Form(replace(form.definition, predicate=check), form.years) for form in field.forms])
