"""Pair one document's fields with its labels. A field is right when its name and its whole value are."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from fstextract.core.alphabet import fold
from fstextract.core.images import overlap
from fstextract.core.results import FieldResult
from fstextract.evaluate.grids import lined_up
from fstextract.evaluate.suite import Document, Label
from fstextract.search.spelling import letters_in

# `unread` has no value. `withheld` is miswritten ink that was rightly not accepted.
Verdict = Literal["right", "wrong", "unread", "withheld"]
_SAME_PLACE = 0.5  # the overlap of two boxes


@dataclass(frozen=True, slots=True)
class Matching:
    document: Document
    verdicts: tuple[tuple[FieldResult, Verdict], ...]  # surest first
    missed: tuple[Label, ...]
    lost: int = 0  # labels for which nobody is shown anything

    def judged(self, *verdicts: Verdict) -> list[FieldResult]:
        return [field for field, verdict in self.verdicts if verdict in verdicts]

    @property
    def true_fields(self) -> int:
        return len(self.judged("right")) + len(self.missed)

    def among(self, count: int) -> int:
        """How many labels were read, or are among a wrong field's first `count` readings."""
        others = [other for field in self.judged("wrong") for other in field.alternatives[: count - 1]]
        offered = Counter(_key(self.document, other.field, other.value) for other in others)
        missed = Counter(_key(self.document, label.field, label.value) for label in self.missed)
        return len(self.judged("right")) + (offered & missed).total()


def match(document: Document, fields: Iterable[FieldResult], only: str | None = None) -> Matching:
    """Each label is matched once, by the surest field. `only` names the one kind of field to look at."""
    found = list(fields)
    document, fields = lined_up(document, found)
    wanted = [label for label in document.labels if only in (None, label.field)]
    lost = _lost(document, wanted, [field for field in found if only in (None, field.field)])
    ignored, verdicts = list(document.ignored), list[tuple[FieldResult, Verdict]]()
    for field in sorted(fields, key=lambda field: -field.confidence):
        key, is_accepted = (field.field, field.value), field.status == "accepted"
        if only not in (None, field.field) or _is_unscored(field, document):
            continue
        if document.is_miswritten and not is_accepted:
            verdicts.append((field, "withheld"))
        elif field.value is None and not is_accepted:
            verdicts.append((field, "unread"))
        elif equal := [label for label in wanted if _is_read(label, field, document)]:
            wanted.remove(max(equal, key=lambda label: overlap(label.box, field.box) if label.box else 0))
            verdicts.append((field, "right"))
        elif excuse := next((each for each in (key, (field.field, None)) if each in ignored), None):
            ignored.remove(excuse)
        else:
            verdicts.append((field, "wrong"))
    return Matching(document, tuple(verdicts), tuple(wanted), lost)


def _lost(document: Document, labels: list[Label], fields: list[FieldResult]) -> int:
    """Answers with no result, or `missing`. A table's cells are only counted, since a misread row can't be lined up."""
    shown = [field.field for field in fields if field.status != "missing"]
    if document.grid_size:
        return max(len(labels) - len(shown), 0)
    return sum(label.field not in shown for label in labels if label.name)


def _is_read(label: Label, field: FieldResult, document: Document) -> bool:
    if label.field != field.field or label.cell not in (None, (field.row, field.column)):
        return False
    return _key(document, label.field, label.value) == _key(document, field.field, field.value or "")


def _key(document: Document, name: str, value: str) -> tuple[str, str]:
    return name, letters_in(fold(value)) if name in document.spelt else value


def _is_unscored(field: FieldResult, document: Document) -> bool:
    """Of a kind that is only partly labelled, a reading counts only where there is a label."""
    if document.scored and field.field not in document.scored:
        return True
    return field.field in document.unscored and not any(
        label.value == field.value or (label.box and overlap(label.box, field.box) > _SAME_PLACE)
        for label in document.labels
        if label.field == field.field
    )
