"""Fields' grammars as data, for templates/grammar.js to check what a person types."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass
from itertools import islice
from typing import Any

import pynini

from fstextract.core.alphabet import fold
from fstextract.core.errors import UsageError
from fstextract.core.results import FieldResult
from fstextract.forms.template import read_template
from fstextract.fst.building import lowest_cost
from fstextract.grammar import load_fields
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.transducer import compile_tree
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.grammar.syntax.definition import Definition
from fstextract.grammar.syntax.tree import Group, Mark
from fstextract.grammar.values.dates import Years
from fstextract.grammar.values.value_template import ValueTemplate
from fstextract.review.origin import PATTERN, Origin
from fstextract.search.lexicon import KEYWORD, Lexicon

Grammar = dict[str, Any]  # with `forms`, with `words`, or empty for a field that can't be checked
_SAMPLE = 20  # values that must fit, to show that it is the results' own grammar


@dataclass(frozen=True, slots=True)
class Kind:
    """What a person may say that a field is."""

    field: str
    grammar: int  # an index, since a form's fields share grammars
    name: str | None = None  # what a form calls it
    sheet: int | None = None  # the form's page


def kinds_for(
    origin: Origin, found: Sequence[FieldResult], warn: Callable[[str], None]
) -> tuple[list[Kind], list[Grammar]]:
    Catalogue(origin.grammars).region(origin.region)  # a wrong option stops the run, and an unknown field doesn't
    load_fields(pattern=origin.pattern, years=origin.years, default=False)
    if origin.template:
        slots = read_template(origin.template, origin.region, origin.years).slots
        fields = list(dict.fromkeys(slot.field for slot in slots))
        kinds = [Kind(slot.field_name, fields.index(slot.field), slot.name, slot.page) for slot in slots]
        return kinds, [describe_field(field) if isinstance(field, GrammarField) else {} for field in fields]
    grammars: list[Grammar] = []
    for name in origin.fields:
        values = (each.value for each in found if each.field == name and each.value and each.status != "corrected")
        try:
            grammars.append(_grammar(name, origin, dict.fromkeys(values)))
        except UsageError as error:
            warn(f"What is typed for {name} will not be checked, as {error}")
            grammars.append({})
    return [Kind(name, index) for index, name in enumerate(origin.fields)], grammars


def _grammar(name: str, origin: Origin, values: Iterable[str]) -> Grammar:
    if name == KEYWORD and origin.keywords:
        return {"words": Lexicon.from_file(origin.keywords).entries}
    names, pattern = ([], origin.pattern) if name == PATTERN and origin.pattern else ([name], None)
    try:
        field = load_fields(
            names, grammars=origin.grammars if names else (), pattern=pattern, region=origin.region, years=origin.years
        )[0]
    except UsageError:
        option = {KEYWORD: "--keywords", PATTERN: "--pattern"}.get(name, "--grammar, --region or --template")
        raise UsageError(f"its grammar is unknown. Give the {option} that you extracted with.") from None
    assert isinstance(field, GrammarField)
    for value in islice(values, _SAMPLE):
        if not field.values(fold(value)) and not written_forms(field, value):
            raise UsageError(f"{value!r} doesn't fit it. Give the --region and --grammar that you extracted with.")
    return describe_field(field)


def describe_field(field: GrammarField) -> Grammar:
    return {"forms": [_form(form.definition, form.years) for form in field.forms]}


def _form(definition: Definition, years: Years | None) -> dict[str, Any]:
    transducer = compile_tree(definition.tree, definition.drop, definition.used_groups)
    fst = transducer.fst
    return {
        "example": next(iter(definition.examples.accept), None),
        "start": fst.start(),
        "arcs": [_arcs(fst, state) for state in fst.states()],
        "finals": {
            state: round(cost - lowest_cost(fst), 3)
            for state in fst.states()
            if (cost := float(fst.final(state))) < math.inf
        },
        "marks": list(map(_mark, transducer.marks)),
        "extraSpaces": definition.extra_spaces,
        "drop": fold(definition.drop),
        "template": definition.template and definition.template.text,
        "years": years and {"span": years.span and [years.span[0], years.span[-1]], "past": years.past},
        "ranges": [[group, *map(_finite, bounds)] for group, *bounds in map(astuple, definition.ranges)],
        "check": definition.check and definition.check.module_name,
    }


def _finite(bound: float) -> float:
    return min(max(bound, -1e300), 1e300)  # JSON has no infinity


def _arcs(fst: pynini.Fst, state: int) -> list[tuple[str, str, float, int]]:
    """Parallel arcs share one entry: what each reads, what each writes, the cost and the target."""
    bundles = defaultdict(list)
    for arc in fst.arcs(state):
        read, written = (chr(label) if label else "" for label in (arc.ilabel, arc.olabel))
        bundles[round(float(arc.weight), 3), arc.nextstate, bool(written), "" if read else f"_{written}"].append(
            (read, written)
        )
    return [
        ("".join(read for read, _ in pairs), "".join(written for _, written in pairs), cost, target)
        for (cost, target, *_), pairs in bundles.items()
    ]


def _mark(mark: Mark) -> dict[str, Any]:
    if isinstance(mark, Group):
        return {"group": mark.name}
    return {"template": mark.text} if isinstance(mark, ValueTemplate) else {"fallback": True}
