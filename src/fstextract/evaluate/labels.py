"""Spell labels as the extractor spells values."""

import re
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from fstextract.core.alphabet import fold
from fstextract.evaluate.suite import Document, Key
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.grammar.values.field import SPELLING
from fstextract.pipeline import Plan
from fstextract.search.lexicon import KEYWORD

cached_forms = cache(written_forms)
_INTEGER = re.compile(r"([0-9]+)([.,]0+)?")
_MIDNIGHT = re.compile(r"(.+?)[ T](0?0:00(:00)?|12:00(:00)? AM)")
_SERIAL_ZERO = date(1899, 12, 30)


def canonical(field: GrammarField, label: str) -> str | None:
    """A label is the value, or the text as it is written, or what a spreadsheet made of either."""
    return _meant(field, label) or _before_spreadsheet(field, label)


def _meant(field: GrammarField, text: str) -> str | None:
    if (found := cached_forms(field, text)) and not found[0].fault:
        return found[0].value
    values = (each.cased_as(text).value for each in field.values(_folded(text)) if not each.fault)
    return next((value for value in values if cached_forms(field, value)), None)


def _before_spreadsheet(field: GrammarField, label: str) -> str | None:
    """It drops leading zeros, adds `.0` or a midnight, and may show a date as its serial number."""
    if not (number := _INTEGER.fullmatch(label)):
        return _meant(field, timed[1]) if (timed := _MIDNIGHT.fullmatch(label)) else None
    padded = next(filter(None, (_meant(field, zeros + number[1]) for zeros in ("", "0", "00"))), None)
    day = (_SERIAL_ZERO + timedelta(int(number[1]))).isoformat() if len(number[1]) == 5 else None
    meanings = {padded, day if day and _meant(field, day) == day else None} - {None}
    return meanings.pop() if len(meanings) == 1 else None


def respelt(document: Document, plan: Plan) -> tuple[Document, list[str]]:
    """The document with its labels as values, and what is wrong with those that no reading can match."""
    labels, faults, excused = [], [], list[Key]()
    for label in document.labels:
        if plan.template:  # its fields are scored by name, or two dates could stand in for each other
            label = replace(label, field=label.name or label.field, name=label.name or label.field)
        value = _value(plan, label.field, label.value)
        if label.field not in plan.sources:
            faults.append(f"{label.source}: {label.field} is not sought, so it counts as missed. Check the options.")
        elif value is None:
            problem = f"{label.value!r} doesn't fit {label.field}, so it counts as missed"
            faults.append(f"{label.source}: {problem}. Correct the label or the options.")
            excused.append((label.field, None))  # what was read there may well be right
        elif value != label.value and document.is_canonical:
            faults.append(f"{label.source}: {label.value!r} is not a value, so it counts as missed. Write {value!r}.")
        else:
            label = replace(label, value=value)
        labels.append(label)
    kinds = (
        {slot.name: slot.field for slot in plan.template.slots} if plan.template else {f.name: f for f in plan.fields}
    )
    spelt = tuple(name for name, field in kinds.items() if field.reader == SPELLING)
    return replace(document, labels=tuple(labels), ignored=(*document.ignored, *excused), spelt=spelt), faults


def _value(plan: Plan, name: str, label: str) -> str | None:
    text = _folded(label)
    if name == KEYWORD and plan.lexicon:
        field = plan.lexicon.shortlist(text)
    elif plan.template:
        field = next((slot.field for slot in plan.template.slots if slot.name == name), None)
    else:
        field = next((field for field in plan.fields if field.name == name), None)
    if field and field.reader == SPELLING:
        return label
    values = [value.value for value in field.values(text) if not value.fault] if field else []
    if label in values:  # as most are, and running the grammar backwards is slow
        return label
    return canonical(field, label) if isinstance(field, GrammarField) else next(iter(values), None)


def _folded(text: str) -> str:
    return " ".join(fold(text).split())
