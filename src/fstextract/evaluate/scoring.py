"""Count an extractor's right and wrong fields."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fstextract.core.results import FieldResult
from fstextract.evaluate.matching import Matching, match
from fstextract.evaluate.reliability import reliability
from fstextract.evaluate.suite import Document


@dataclass(frozen=True, slots=True)
class Score:
    fields: int = 0  # true ones
    reported: int = 0
    right: int = 0
    among_five: int = 0  # right, or among a wrong field's first four alternatives
    accepted: int = 0
    accepted_right: int = 0
    lost: int = 0
    unread: int = 0
    invented: int = 0  # accepted in a file that holds no field
    miscalibration: float = 0.0  # how far the right fields are from the number expected, summed over confidence bins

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

    def figures(self) -> dict[str, float]:
        """Counts and percentages, as `eval` reports them."""
        return {
            "fields": self.fields,
            "recall": percent(self.right, self.fields),
            "precision": percent(self.right, self.reported),
            "f1": percent(2 * self.right, self.fields + self.reported),
            "top5": percent(self.among_five, self.fields),
            "auto": percent(self.accepted_right, self.fields),
            "wrong": percent(self.accepted - self.accepted_right, self.accepted),
            "lost": percent(self.lost, self.fields),
            "ece": percent(self.miscalibration, self.reported),
            "unread": self.unread,
            "invented": self.invented,
        }


def percent(part: float, whole: float = 1) -> float:
    return round(100 * part / whole, 1) if whole else 0.0


def score(results: Iterable[tuple[Document, Iterable[FieldResult]]]) -> Score:
    return tally([match(document, fields) for document, fields in results])


def tally(matchings: Sequence[Matching]) -> Score:
    verdicts = [(each.document, field, verdict) for each in matchings for field, verdict in each.verdicts]
    accepted = [(document, verdict) for document, field, verdict in verdicts if field.status == "accepted"]
    bins = reliability(matchings)
    return Score(
        fields=sum(each.true_fields for each in matchings),
        reported=sum(each.fields for each in bins),
        right=sum(each.right for each in bins),
        among_five=sum(each.among(5) for each in matchings),
        accepted=len(accepted),
        accepted_right=sum(verdict == "right" for _, verdict in accepted),
        lost=sum(each.lost for each in matchings),
        unread=sum(verdict == "unread" for *_, verdict in verdicts),
        invented=sum(not document.labels for document, _ in accepted),
        miscalibration=sum(abs(each.expected - each.right) for each in bins),
    )
