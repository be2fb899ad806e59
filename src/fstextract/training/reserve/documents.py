"""What a document of the reserve is, and which fields a known text holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from fstextract.core.alphabet import fold
from fstextract.core.images import Box, Grey
from fstextract.grammar import Field
from fstextract.search import Lexicon
from fstextract.verify.context import Context

Key = tuple[str, str]  # field and value

YEAR = r"(1\d|20)\d\d"
_LIKELY = 2.5  # a text that costs more than this in a grammar isn't meant as that field


class Kind(Enum):
    PAGE = auto()  # scanned, and labelled only on its lines
    STRIP = auto()  # scanned, and labelled as a whole
    WRITTEN = auto()  # real lines or numbers, on paper of our making
    ASSEMBLED = auto()  # from single glyphs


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
    is_crop: bool = False
    context: Context = field(default_factory=Context)


def meanings(text: str, fields: Sequence[Field], most_cost: float = _LIKELY) -> frozenset[Key]:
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
