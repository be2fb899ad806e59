"""What the stages after the search pass on: a result, and what became of it."""

from dataclasses import dataclass, replace
from typing import Any, Self

from fstextract.core.images import Box
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import FieldResult
from fstextract.verify.evidence import Evidence
from fstextract.verify.features import Features
from fstextract.verify.fusion import Ranked
from fstextract.verify.verifier import Verdict


@dataclass(frozen=True, eq=False)
class Claim:
    """That a field is at some place. One that is dropped is kept, for `explain`."""

    result: FieldResult
    dropped: Reason | None = None  # why it is not reported

    def amended(self, **changes: Any) -> Self:
        """With some keys of its result changed."""
        return replace(self, result=replace(self.result, **changes))

    def doubted(self, reason: Reason) -> Self:
        return self.amended(status="review", reason=reason)

    def withdrawn(self, reason: Reason) -> Self:
        """The first reason for dropping it stands."""
        return self if self.dropped else replace(self, dropped=reason)


@dataclass(frozen=True, eq=False, kw_only=True)
class Judgement(Claim):
    """A claim that came through the search and the verifier."""

    evidence: Evidence
    ranked: list[Ranked]
    features: Features
    verdict: Verdict


def blank(field: str, box: Box) -> Claim:
    return Claim(FieldResult(field, None, "", 0.0, "missing", Why.BLANK(), False, box))


def misfit(field: str, text: str, box: Box, printed: bool = False) -> Claim:
    """Ink that should be the field, and that no value of it explains."""
    return Claim(FieldResult(field, None, text, 0.0, "review", Why.MISFIT(), printed, box))
