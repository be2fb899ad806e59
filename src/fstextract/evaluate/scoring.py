"""Count an extractor's right and wrong fields. A field is right when its name and its whole value are."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from fstextract.core.results import FieldResult
from fstextract.evaluate.suite import Document


@dataclass(frozen=True, slots=True)
class Score:
    fields: int = 0  # true ones
    reported: int = 0
    right: int = 0
    among_five: int = 0  # right, or among a wrong field's first four alternatives
    accepted: int = 0
    accepted_right: int = 0

    @property
    def f1(self) -> float:
        return 2 * self.right / max(self.fields + self.reported, 1)

    def shares(self) -> dict[str, float]:
        return {
            "recall": self.right / max(self.fields, 1),
            "precision": self.right / max(self.reported, 1),
            "F1": self.f1,
            "in the top five": self.among_five / max(self.fields, 1),
            "accepted and right": self.accepted_right / max(self.fields, 1),
            "wrong among accepted": (self.accepted - self.accepted_right) / max(self.accepted, 1),
        }


def score(results: Iterable[tuple[Document, Iterable[FieldResult]]]) -> Score:
    counts = Counter[str]()
    for document, fields in results:
        wanted = Counter((label.field, label.value) for label in document.labels)
        ignored, alternatives = Counter(document.ignored), Counter[tuple[str, str]]()
        counts["fields"] += wanted.total()
        for field in sorted(fields, key=lambda field: -field.confidence):
            if field.value is None or field.field in document.unscored:
                continue
            key, accepted = (field.field, field.value), field.status == "accepted"
            if not (right := wanted[key] > 0) and ignored[key] > 0:
                ignored[key] -= 1
                continue
            wanted[key] -= right
            counts.update(reported=1, right=right, among_five=right, accepted=accepted, accepted_right=right * accepted)
            alternatives.update(() if right else ((other.field, other.value) for other in field.alternatives[:4]))
        counts["among_five"] += (wanted & alternatives).total()
    return Score(**counts)
