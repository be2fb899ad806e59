"""What a document of the reserve is, and which fields a known text holds."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from fstextract.core.alphabet import fold
from fstextract.core.images import Box, Grey
from fstextract.core.reasons import Why, why_of
from fstextract.core.results import FieldResult
from fstextract.forms.template import Template
from fstextract.grammar import Field
from fstextract.pipeline import Options
from fstextract.search import Lexicon
from fstextract.search.spelling import letters_in

Key = tuple[str, str]  # field and value

CROP, TABLE = Options(crop=True), Options(table=True)
YEAR = r"(1\d|20)\d\d"
_LIKELY = 2.5  # a text that costs more than this in a grammar isn't meant as that field


class Kind(Enum):
    PAGE = auto()  # scanned, and labelled only on its lines
    STRIP = auto()  # scanned, and labelled as a whole
    WRITTEN = auto()  # real lines or numbers, on paper of our making
    ASSEMBLED = auto()  # from single glyphs
    FORM = auto()  # likewise, and asked by its labels
    TABLE = auto()  # of real numbers and assembled ones


@dataclass(frozen=True, slots=True)
class Truth:
    """A part of a document whose text is known, and the fields in it."""

    box: Box
    fields: frozenset[Key]
    unknown: frozenset[str] = frozenset()  # fields for which it has no truth


@dataclass(frozen=True)
class Document:
    kind: Kind
    grey: Grey
    fields: Sequence[Field]
    truths: list[Truth]
    lexicon: Lexicon | None = None
    options: Options = field(default_factory=Options)  # of where to look
    template: Template | None = None
    answers: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by the template's names; none if it is blank

    @property
    def is_asked(self) -> bool:
        """Whether it says where its fields are."""
        return self.options.crop or self.options.table or self.template is not None

    def truth_at(self, box: Box) -> Truth | None:
        """What is known to be written there. On a real page, ink outside the labelled lines is unknown."""
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        found = [r for r in self.truths if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]]
        if not found and self.kind is Kind.PAGE:
            return None
        none: frozenset = frozenset()
        return Truth(box, none.union(*(r.fields for r in found)), none.union(*(r.unknown for r in found)))

    def is_right(self, result: FieldResult) -> bool | None:
        """None if that is not known, or if it claims neither a value nor a blank."""
        is_blank = why_of(result.reason) in (Why.BLANK, Why.DOUBTFUL_BLANK)
        if result.value is None and not is_blank:
            return None
        if result.name and result.name in self.answers:
            answers = self.answers[result.name]
            return not answers if is_blank else comparable(result.field, result.value or "") in answers
        truth = self.truth_at(result.box)
        if truth is None or result.field in truth.unknown:
            return None
        return not (self.is_asked and self.truths) if is_blank else (result.field, result.value) in truth.fields


def comparable(kind: str, value: str) -> str:
    return letters_in(fold(value)) if kind in ("name", "text", "email") else value


def meanings(text: str, fields: Sequence[Field], most_cost: float = _LIKELY) -> frozenset[Key]:
    most_cost = math.inf if "@" in text else most_cost  # however unusual, an address can be nothing else
    found = [(field.name, value) for field in fields for value in field.values(fold(text))]
    return frozenset((name, value.value) for name, value in found if not value.fault and value.cost <= most_cost)


def fields_in(text: str, fields: Sequence[Field]) -> frozenset[Key]:
    """The meanings of every run of up to five words, with and without a sign before it."""
    words = list(re.finditer(r"[^\W_]+", text))
    runs = [
        text[start : last.end()]
        for number, word in enumerate(words)
        for start in {word.start(), len(text[: word.start()].rstrip("(+$"))}
        for last in words[number : number + 5]
    ]
    return frozenset().union(*(meanings(run, fields, 1.0 if " " in run else _LIKELY) for run in runs))
