"""Spell labels as the extractor spells values."""

from dataclasses import replace
from functools import cache

from fstextract.core.alphabet import fold
from fstextract.evaluate.suite import Document
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.pipeline import Plan
from fstextract.search.lexicon import KEYWORD

cached_forms = cache(written_forms)


def canonical(field: GrammarField, label: str) -> str | None:
    """A label is the value, or the text as it is written, perhaps less the zeros that a spreadsheet dropped."""
    for text in (label, "0" + label, "00" + label) if label.isdigit() else (label,):
        if (found := cached_forms(field, text)) and not found[0].fault:
            return found[0].value
        for value in field.values(_folded(text)):
            if not value.fault and cached_forms(field, value.value):
                return value.value
    return None


def respelt(document: Document, plan: Plan) -> tuple[Document, list[str]]:
    """The document with its labels as values, and what is wrong with those that no reading can match."""
    labels, faults = [], []
    for label in document.labels:
        if plan.template:  # its fields are scored by name, or two dates could stand in for each other
            label = replace(label, field=label.name or label.field)
        value = _value(plan, label.field, label.value)
        if label.field not in plan.sources:
            faults.append(f"{label.source}: {label.field} is not sought, so it counts as missed. Check the options.")
        elif value is None:
            problem = f"{label.value!r} doesn't fit {label.field}, so it counts as missed"
            faults.append(f"{label.source}: {problem}. Correct the label or the options.")
        elif value != label.value and document.is_canonical:
            faults.append(f"{label.source}: {label.value!r} is not a value, so it counts as missed. Write {value!r}.")
        else:
            label = replace(label, value=value)
        labels.append(label)
    return replace(document, labels=tuple(labels)), faults


def _value(plan: Plan, name: str, label: str) -> str | None:
    text = _folded(label)
    if name == KEYWORD and plan.lexicon:
        field = plan.lexicon.shortlist(text)
    elif plan.template:
        field = next((slot.field for slot in plan.template.slots if slot.name == name), None)
        if field is None:  # free text
            return label
    else:
        field = next((field for field in plan.fields if field.name == name), None)
    values = [value.value for value in field.values(text) if not value.fault] if field else []
    if label in values:  # as most are, and running the grammar backwards is slow
        return label
    return canonical(field, label) if isinstance(field, GrammarField) else next(iter(values), None)


def _folded(text: str) -> str:
    return " ".join(fold(text).split())
