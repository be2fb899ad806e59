"""List the grammars that can be asked for, and run their examples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fstextract.core.errors import GrammarError
from fstextract.grammar.catalogue.catalogue import Catalogue, Entry
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.grammar_field import unite
from fstextract.grammar.inspect.inspection import summarise
from fstextract.grammar.inspect.trial import Trial, try_text
from fstextract.grammar.syntax.definition import Definition, define
from fstextract.grammar.syntax.patterns import Imported
from fstextract.grammar.syntax.source import BUILT_IN_LABEL
from fstextract.grammar.values.field import Field


@dataclass(frozen=True, slots=True)
class Listing:
    name: str
    region: str | None
    aliases: tuple[str, ...]
    source: str
    is_replaced: bool  # a file of higher precedence is used in its place
    description: str = ""
    example: str = ""  # the file's first, or else a sample
    examples_run: int = 0
    problems: tuple[str, ...] = ()  # why it doesn't compile, or which examples fail


def list_grammars(grammars: Sequence[Path] = (), *, region: str | None = None, check: bool = False) -> list[Listing]:
    """One listing a file: the user's first, then the built-ins. With `check`, each is compiled and its examples run."""
    catalogue = Catalogue(grammars, region)
    imported: Imported = {}
    listings = [
        _listing(entry, catalogue.is_replaced(entry), imported, check)
        for entry in catalogue.entries
        if region is None or entry.region in (catalogue.region, None)
    ]
    return sorted(listings, key=lambda one: (one.source.startswith(BUILT_IN_LABEL), one.name, one.source))


def _listing(entry: Entry, is_replaced: bool, imported: Imported, check: bool) -> Listing:
    heading = (entry.name, entry.region, entry.aliases, entry.label, is_replaced)
    try:
        definition = define(entry.source(), imported)
        example = next(iter(definition.examples.accept), "")
        if example and not check:
            return Listing(*heading, definition.description, example)
        field = unite(entry.name, [Form(definition)])
    except GrammarError as error:
        return Listing(*heading, problems=(str(error),))
    example = example or "".join(summarise(field, samples=1).samples)
    if not check:
        return Listing(*heading, definition.description, example)
    count = len(definition.examples.accept) + len(definition.examples.reject)
    return Listing(*heading, definition.description, example, count, tuple(_failures(definition, field)))


def _failures(definition: Definition, field: Field) -> Iterator[str]:
    place = definition.source.place
    for text, expected in definition.examples.accept.items():
        if problem := _why_not_accepted(try_text(field, text), expected):
            yield f"{place('accept', text)}: {text!r} {problem}."
    for text in definition.examples.reject:
        if (trial := try_text(field, text)).is_valid:
            yield f"{place('reject', text)}: {text!r} should be rejected, but gives {trial.values[0].value!r}."


def _why_not_accepted(trial: Trial, expected: str | None) -> str | None:
    if not trial.values:
        rest = trial.text[trial.matched :]
        return f"stops matching at {rest!r}" if rest else "ends too soon"
    best = trial.values[0]
    if best.fault:
        return f"fits the pattern, but {best.fault}"
    tied = [value.value for value in trial.values if value.cost == best.cost and not value.fault]
    return None if expected is None or expected in tied else f"gives {best.value!r}, not {expected!r}"
