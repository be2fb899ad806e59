"""What became of an expected value."""

from dataclasses import dataclass
from enum import StrEnum

from fstextract.core.images import Box
from fstextract.explain.case import Place


class Outcome(StrEnum):
    FOUND = "found"
    ABSENT = "not in the lattice"
    REFUSED = "refused by the grammar"
    OUTSCORED = "outscored by another value"
    NO_FIELD = "outscored by the no-field path"
    DROPPED = "dropped by the verifier"
    FILTERED = "left out by --writing"


@dataclass(frozen=True, slots=True)
class Finding:
    expected: str
    outcome: Outcome
    details: tuple[str, ...]
    line: int | None = None
    box: Box | None = None  # on the scan
    place: Place | None = None
    reported_box: Box | None = None  # as extraction gives it

    @property
    def where(self) -> str:
        return f"line {self.line}, box {','.join(map(str, self.reported_box))}" if self.reported_box else ""

    def in_words(self) -> list[str]:
        headline = f"{self.expected}: {self.outcome}" + (f" ({self.where})" if self.box else "")
        return [headline, *(f"  {detail}" for detail in self.details)]
