"""Fields' grammars as data, for templates/grammar.js to check what a person types."""

import math
from collections import defaultdict
from dataclasses import asdict, astuple
from typing import Any

import pynini

from fstextract.core.alphabet import fold
from fstextract.fst.building import lowest_cost
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.transducer import compile_tree
from fstextract.grammar.syntax.definition import Definition
from fstextract.grammar.syntax.tree import Group, Mark
from fstextract.grammar.values.checks import WeightedSum
from fstextract.grammar.values.dates import Years
from fstextract.grammar.values.value_template import ValueTemplate

Grammar = dict[str, Any]  # with `forms`, `words` or a choice's `options`; or empty for a field that can't be checked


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
        "check": definition.check and definition.check.name,
        "sum": asdict(definition.check) if isinstance(definition.check, WeightedSum) else None,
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
