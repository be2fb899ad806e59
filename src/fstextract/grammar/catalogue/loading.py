"""From the options that name fields to the fields themselves."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.grammar.catalogue.catalogue import Catalogue, Entry
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.grammar_field import GrammarField, unite
from fstextract.grammar.syntax.definition import define
from fstextract.grammar.syntax.patterns import Imported
from fstextract.grammar.syntax.source import Source
from fstextract.grammar.values.dates import YEARS_HINT, parse_years
from fstextract.grammar.values.field import Field

DEFAULT_FIELDS = ("zip", "phone", "date")


def load_fields(
    names: Sequence[str] = (),
    *,
    grammars: Sequence[Path] = (),
    pattern: str | None = None,
    region: str | None = None,
    years: str | None = None,
    default: bool = True,
) -> list[Field]:
    """Compile the named fields, or else those in `grammars`, and one called `pattern` for a regex.

    With nothing asked for, it gives zip, phone and date, or nothing if `default` is false.
    Raises UsageError for a wrong option and GrammarError for a wrong grammar.
    """
    chosen_years = None if years is None else parse_years(years)
    if years is not None and chosen_years is None:
        raise UsageError(f"--years can't be {years!r}. {YEARS_HINT}")
    catalogue = Catalogue(grammars)
    region = catalogue.region(region)
    imported: Imported = {}
    # A file that the user gave is checked even if no field uses it: a misspelt `name` may be the reason.
    definitions = {entry: define(entry.source(), imported) for entry in catalogue.given}
    names = [names] if isinstance(names, str) else names or [entry.name for entry in catalogue.given]
    if not names and pattern is None and default:
        names = DEFAULT_FIELDS
    requests: dict[tuple[Entry, ...], str] = {}
    for name in names:
        # `zip` and `postcode` are one field, which would otherwise compete with itself.
        requests.setdefault(tuple(catalogue.choose(name, region)), name)
    fields: list[Field] = []
    for entries, name in requests.items():
        chosen = [definitions.get(entry) or define(entry.source(), imported) for entry in entries]
        fields.append(unite(name, [Form(definition, chosen_years) for definition in chosen]))
    if pattern is not None:
        source = Source("--pattern", {"pattern": unicodedata.normalize("NFC", pattern)})
        fields.append(unite("pattern", [Form(define(source))]))
    return fields


def load_one_field(
    name: str | None,
    *,
    grammars: Sequence[Path] = (),
    pattern: str | None = None,
    region: str | None = None,
    years: str | None = None,
) -> GrammarField:
    """The one field that a name, a grammar file or a pattern asks for. `name` may be a grammar file's path."""
    if name and name.lower().endswith(".toml"):
        entry = Catalogue([Path(name)]).given[0]
        name, grammars, region = entry.name, [Path(name), *grammars], region or entry.region
    names = [name] if name else []
    fields = load_fields(names, grammars=grammars, pattern=pattern, region=region, years=years, default=False)
    if len(fields) == 1 and isinstance(fields[0], GrammarField):
        return fields[0]
    choice = ", ".join(field.name for field in fields) or "a field's name, a grammar file or --pattern"
    raise UsageError(f"Say which one field you mean: {choice}.")
