"""A document's errors, with each wrong reading beside the label that it probably stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rapidfuzz.distance import Levenshtein

from fstextract.core.images import Box, overlap
from fstextract.core.results import FieldResult, PageResult
from fstextract.evaluate.matching import Matching
from fstextract.evaluate.suite import Document, Label

_LEAST_LIKENESS = 0.5


@dataclass(frozen=True, slots=True)
class Mistake:
    document: Document
    page: int | None
    read: FieldResult | None
    label: Label | None

    @property
    def kind(self) -> str:
        if not self.read:
            return "missed"
        return "unread" if self.read.value is None else "misread" if self.label else "false"

    @property
    def box(self) -> Box | None:
        return self.read.box if self.read else self.label.box if self.label else None

    @property
    def gravity(self) -> tuple[bool, bool, float]:
        """Nobody would see an accepted error, and next a missed field."""
        read = self.read
        return bool(read and read.status == "accepted"), not read, read.confidence if read else 0.0

    def to_dict(self) -> dict[str, Any]:
        label = self.label and {"field": self.label.field, "value": self.label.value, "source": self.label.source}
        place = {"kind": self.kind, "file": self.document.name, "page": self.page}
        return place | {"label": label, "read": self.read and self.read.to_dict()}


def mistakes_in(matching: Matching, pages: Sequence[PageResult]) -> Iterator[Mistake]:
    document, labels, fields = matching.document, dict(enumerate(matching.missed)), matching.judged("wrong", "unread")
    page_of = {id(field): page.page for page in pages for field in page.fields}
    is_crop = bool(document.options.get("crop"))
    pairs = [
        (_likeness(field, page_of[id(field)], label) + is_crop, place, number)
        for place, field in enumerate(fields)
        for number, label in labels.items()
    ]
    partners: dict[int, Label] = {}
    for likeness, place, number in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness >= _LEAST_LIKENESS and place not in partners and number in labels:
            partners[place] = labels.pop(number)
    for place, field in enumerate(fields):
        if place in partners or field.status != "missing":  # a blank with no label is rightly blank
            yield Mistake(document, page_of[id(field)], field, partners.get(place))
    for label in labels.values():
        yield Mistake(document, label.page or (pages[0].page if len(pages) == 1 else None), None, label)


def _likeness(field: FieldResult, page: int | None, label: Label) -> float:
    if label.page not in (None, page):
        return 0.0
    if label.box:
        return overlap(label.box, field.box)
    readings = [field.value or field.text, *(other.value for other in field.alternatives)]
    return max(Levenshtein.normalized_similarity(reading, label.value) for reading in readings)
