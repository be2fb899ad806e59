"""The options that say what to report and what to accept."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Policy:
    keyword_bias: float = 0.0
    max_error: float = 0.01  # the share of accepted fields that may be wrong
    min_confidence: float | None = None  # None reports whatever is probably a field
    nbest: int = 5
    calibrated: bool = True
