"""`--ask`: a template that is written on the command line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.forms.label_search import key_of
from fstextract.forms.template import CHOICE, Slot, Template
from fstextract.forms.wording import Wording, wordings_of
from fstextract.grammar import Field
from fstextract.grammar.catalogue.catalogue import NoSuchForm
from fstextract.grammar.catalogue.loading import load_one_field
from fstextract.grammar.syntax.source import Source

MOST_ASKS, LONGEST_LABEL = 500, 300
OR = "|"  # between the alternatives of a label


def asked_template(
    asks: Mapping[str, str], grammars: Sequence[Path], region: str | None, years: str | None
) -> Template:
    """Raises UsageError or GrammarError."""
    if not isinstance(asks, Mapping) or not all(isinstance(each, str) for pair in asks.items() for each in pair):
        raise UsageError("ask must give each label its kind, both as text. Write, say, {'Date of birth': 'date'}.")
    if len(asks) > MOST_ASKS:
        raise UsageError(f"--ask is given {len(asks):,} times, and the limit is {MOST_ASKS}. Ask for less at a time.")
    for label in asks:
        if not key_of(label):
            raise UsageError(f"--ask {label!r}: it has no Latin letter or digit to find. Use a template's zone.")
        if len(label) > LONGEST_LABEL:
            raise UsageError(f"--ask {label[:30]!r}...: the limit is {LONGEST_LABEL} characters. Give its end.")
    fields, lacking = dict[str, Field](), dict[str, NoSuchForm]()
    for label, kind in asks.items():
        try:
            fields[kind] = fields.get(kind) or _field(label, kind, grammars, region, years)
        except NoSuchForm as error:
            lacking[label] = error
    if not fields:
        raise next(iter(lacking.values()))
    warnings = tuple(f"--ask {label!r} is left out: {error}" for label, error in lacking.items())
    slots = (
        Slot(label, fields[kind], 1, None, (given[0],), (), None, None, True, None, (), years, True, _wordings(given))
        for label, kind in asks.items()
        if kind in fields and (given := [each.strip() for each in label.split(OR) if key_of(each)])
    )
    return Template(Source("--ask", dict(asks)), tuple(slots), (), None, warnings)


def _wordings(given: Sequence[str]) -> tuple[Wording, ...]:
    """Beside the first of a label's alternatives. The others come first, in the order in which they are given."""
    others = sorted((each for one in given for each in wordings_of(one)), key=lambda each: -each.chance)
    keys = set(map(key_of, given))
    others = [replace(each, spellings=tuple(s for s in each.spellings if key_of(s) not in keys)) for each in others]
    return (*(Wording((each,)) for each in given[1:]), *others)


def _field(label: str, kind: str, grammars: Sequence[Path], region: str | None, years: str | None) -> Field:
    if kind.lower() == CHOICE:
        raise UsageError(f"--ask {label!r}: a choice needs its options. Ask for each as a tick, or use a template.")
    try:
        return load_one_field(kind, grammars=grammars, region=region, years=years)
    except NoSuchForm:
        raise
    except UsageError as error:
        raise UsageError(f"--ask '{label}={kind}': {error}") from None
