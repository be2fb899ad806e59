"""A suite's documents, as one model reads them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pynini

from fstextract.core.alphabet import fold
from fstextract.core.errors import WrongForm
from fstextract.evaluate.labels import cached_forms, canonical
from fstextract.evaluate.suite import Document, Label
from fstextract.files import PageRanges, Scan, open_document
from fstextract.forms.template import Slot
from fstextract.fst.building import literal
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.values.field import SPELLING
from fstextract.pipeline import Options, Plan, resolve
from fstextract.pipeline.trace import Trace
from fstextract.search.framing import spacer
from fstextract.search.lexicon import KEYWORD


class Reading:
    def __init__(self, model: Path) -> None:
        self._model = model
        self._plans: dict[str, Plan] = {}

    def plan(self, document: Document) -> Plan:
        if (key := repr(document.options)) not in self._plans:
            self._plans[key] = resolve(Options(**{**document.options, "model": self._model}))
        return self._plans[key]

    def traces(self, document: Document) -> list[Trace]:
        traces = []
        for number, page in pages_of(document):
            with suppress(WrongForm):  # its labels count as missed
                traces.append(self.plan(document).pipeline(page, number))
        return traces

    def field(self, document: Document, label: Label) -> GrammarField | None:
        """Two of a template's fields may share a name and differ in their pattern, region or years."""
        named = [slot.field for slot in self._slots(document) if slot.name == label.name]
        fields = named or [field for field in self.plan(document).fields if field.name == label.field]
        return next((field for field in fields if isinstance(field, GrammarField)), None)

    def checked(self, document: Document) -> tuple[Document, list[str]]:
        """The document with its labels as canonical values, and what is wrong with those that have none."""
        # Readers are adapted by grammar, so that takes the place of a template's name.
        grammars = {slot.name: slot.field_name for slot in self._slots(document)}
        fields = [*self.plan(document).fields, *(slot.field for slot in self._slots(document))]
        untrained = {KEYWORD, *(slot.field_name for slot in self._slots(document) if slot.options)}
        untrained |= {field.name for field in fields if field.reader not in (None, SPELLING)}
        labels, faults, unscored = [], [], untrained | {grammars.get(name, name) for name in document.unscored}
        for label in document.labels:
            if (name := label.name or label.field) in grammars:
                label = replace(label, field=grammars[name], name=name)
            if label.field in untrained:
                continue
            field = self.field(document, label)
            if field and (value := _value_of(field, label.value)):
                labels.append(replace(label, value=value))
            else:
                fault = f"{label.value!r} doesn't fit {label.field}" if field else f"{label.field} is not sought"
                faults.append(f"{label.source}: {fault}, so it is left out. Correct the label or the options.")
                unscored.add(label.field)
        ignored = tuple((grammars.get(name, name), value) for name, value in document.ignored)
        spelt = tuple({field.name for field in fields if field.reader == SPELLING})
        checked = replace(
            document, labels=tuple(labels), ignored=ignored, unscored=tuple(sorted(unscored)), spelt=spelt
        )
        return checked, faults

    def _slots(self, document: Document) -> tuple[Slot, ...]:
        template = self.plan(document).template
        return template.slots if template else ()


def _value_of(field: GrammarField, label: str) -> str | None:
    """A name or a text is its own value."""
    if field.reader:
        return label if field.values(" ".join(fold(label).split())) else None
    return canonical(field, label)


def pages_of(document: Document) -> Iterator[tuple[int, Scan]]:
    with open_document(document.path) as opened:
        for number in PageRanges.parse(document.pages).among(opened.page_count):
            yield number, opened.scan(number)


def forms_of(field: GrammarField, value: str) -> pynini.Fst:
    """Every way of writing a canonical value, at what the grammar charges for each."""
    if field.reader:
        return pynini.compose(spacer(), literal("".join(fold(value).split()))).project("input").arcsort("ilabel")
    found = cached_forms(field, value)
    assert found is not None
    return pynini.compose(found[1], field.acceptor).arcsort("ilabel")
