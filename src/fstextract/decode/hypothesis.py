"""What decoding passes on: a result so far, and what it was made from."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any, Self

from fstextract.core.images import Box
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import FieldResult
from fstextract.decode.evidence import Evidence
from fstextract.decode.features import Features
from fstextract.decode.fusion import Ranked
from fstextract.decode.verifier import Verdict
from fstextract.recognise.region import Region


class Kind(StrEnum):
    """What its posterior comes from."""

    VALUE = auto()
    SPELLING = auto()
    TICK = auto()
    RING = auto()
    SIGNATURE = auto()
    BLANK = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Hypothesis:
    """Until the last stage, its result's confidence is a posterior, and its reason one that rules acceptance out."""

    result: FieldResult
    kind: Kind = Kind.VALUE
    ink: float = 0.0  # the posterior by its own ink alone
    meant: float = 1.0  # its value's share of all that its text can mean
    region: Region | None = None
    link: float | None = None  # the chance that it is its label's own
    extent: float = 1.0  # and that its answer has no more parts, and no fewer
    stray: float = 0.0  # the ink in a blank, in squares of the writing's size
    is_optional: bool = False  # so it is not reported if it is surely blank
    nearest: "Verified | None" = None  # to ink that doesn't fit
    witnesses: tuple["Hypothesis", ...] = ()  # hidden fields that it stands for too
    dropped: Reason | None = None  # why it is not reported; it is kept for `explain`

    @property
    def is_blank(self) -> bool:
        return self.result.status == "missing"

    def amended(self, **changes: Any) -> Self:
        """With some keys of its result changed."""
        return replace(self, result=replace(self.result, **changes))

    def doubted(self, reason: Reason | None) -> Self:
        return self.amended(status="review", reason=reason) if reason else self

    def withdrawn(self, reason: Reason) -> Self:
        """The first reason for dropping it stands."""
        return self if self.dropped else replace(self, dropped=reason)


@dataclass(frozen=True, eq=False, kw_only=True)
class Verified(Hypothesis):
    """One that came through the search and the verifier."""

    region: Region
    evidence: Evidence
    ranked: list[Ranked]
    features: Features
    verdict: Verdict


def blank(field: str, box: Box, stray: float = 0.0) -> Hypothesis:
    result = FieldResult(field, None, "", 0.0, "missing", Why.BLANK(), False, box)
    return Hypothesis(result=result, kind=Kind.BLANK, stray=stray)


def misfit(field: str, text: str, box: Box, printed: bool = False) -> Hypothesis:
    """Ink that should be the field, and that no value of it explains."""
    return Hypothesis(result=FieldResult(field, None, text, 0.0, "review", Why.MISFIT(), printed, box))
