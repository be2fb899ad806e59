"""A suite's documents, as one model reads them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pynini

from fstextract.core.images import Grey
from fstextract.evaluate.labels import cached_forms, canonical
from fstextract.evaluate.suite import Document, Label
from fstextract.files import PageRanges, open_document
from fstextract.grammar.grammar_field import GrammarField
from fstextract.pipeline import Extractor
from fstextract.pipeline.page_reader import Trace
from fstextract.search.lexicon import KEYWORD


class Reading:
    def __init__(self, model: Path) -> None:
        self._model = model
        self._extractors: dict[str, Extractor] = {}

    def extractor(self, document: Document) -> Extractor:
        if (key := repr(document.options)) not in self._extractors:
            self._extractors[key] = Extractor(**document.options, model=self._model)
        return self._extractors[key]

    def traces(self, document: Document) -> list[Trace]:
        return [self.extractor(document)._trace(page) for page in pages_of(document)]

    def field(self, document: Document, label: Label) -> GrammarField | None:
        fields = (field for field in self.extractor(document)._fields if field.name == label.field)
        return next((field for field in fields if isinstance(field, GrammarField)), None)

    def checked(self, document: Document) -> tuple[Document, list[str]]:
        """The document with its labels as canonical values, and what is wrong with those that have none."""
        labels, faults, unscored = [], [], {KEYWORD, *document.unscored}
        for label in (label for label in document.labels if label.field != KEYWORD):
            field = self.field(document, label)
            if field and (value := canonical(field, label.value)):
                labels.append(replace(label, value=value))
            else:
                fault = f"{label.value!r} doesn't fit {label.field}" if field else f"{label.field} is not sought"
                faults.append(f"{label.source}: {fault}, so it is left out. Correct the label or the options.")
                unscored.add(label.field)
        return replace(document, labels=tuple(labels), unscored=tuple(sorted(unscored))), faults


def pages_of(document: Document) -> Iterator[Grey]:
    with open_document(document.path) as opened:
        yield from map(opened.page, PageRanges.parse(document.pages).among(opened.page_count))


def forms_of(field: GrammarField, value: str) -> pynini.Fst:
    """Every way of writing a canonical value, at what the grammar charges for each."""
    found = cached_forms(field, value)
    assert found is not None
    return pynini.compose(found[1], field.acceptor).arcsort("ilabel")
