"""What became of a value."""

from dataclasses import dataclass
from enum import StrEnum

from fstextract.core.images import Box
from fstextract.explain.case import Place


class Outcome(StrEnum):
    """After the first two, in the order of the stages."""

    FOUND = "found"
    READ = "read"  # nobody said what to expect
    NO_LABEL = "label not found"
    NO_TABLE = "table or column not found"
    OTHER_INK = "other ink linked"
    BLANK = "taken for blank"
    ABSENT = "misread"
    REFUSED = "outside the grammar"
    OUTSCORED = "outscored by another value"
    NO_FIELD = "outscored by ordinary writing"
    DROPPED = "taken for something else"
    FILTERED = "left out by --writing"


@dataclass(frozen=True, slots=True)
class Finding:
    """Its boxes are on the scan."""

    expected: str | None
    outcome: Outcome
    details: tuple[str, ...]
    line: int | None = None
    box: Box | None = None
    place: Place | None = None
    reported_box: Box | None = None  # as extraction gives it
    advice: tuple[str, ...] = ()
    name: str = ""  # of its question, field or cell
    labels: tuple[Box, ...] = ()
    written_at: Box | None = None  # if that is not where it was sought

    @property
    def is_lost(self) -> bool:
        return self.outcome not in (Outcome.FOUND, Outcome.READ)

    @property
    def title(self) -> str:
        return " for ".join(filter(None, (self.expected, self.name)))

    @property
    def where(self) -> str:
        if not self.reported_box:
            return ""
        return (
            f"line {self.line}, " * bool(self.line and not self.name) + f"box {','.join(map(str, self.reported_box))}"
        )

    def in_words(self) -> list[str]:
        headline = f"{self.title}: {self.outcome}" + (f" ({self.where})" if self.where else "")
        return [headline, *(f"  {detail}" for detail in self.details), *(f"  Try: {each}" for each in self.advice)]
