"""The options that say what to report and what to accept."""

from dataclasses import dataclass

from fstextract.core.errors import UsageError


@dataclass(frozen=True, slots=True)
class Policy:
    keyword_bias: float = 0.0
    max_error: float = 0.01  # the share of accepted fields that may be wrong
    min_confidence: float | None = None  # None reports whatever is probably a field
    nbest: int = 5
    calibrated: bool = True

    def __post_init__(self) -> None:
        for option, value, least, most in (
            ("--keyword-bias", self.keyword_bias, -20, 20),
            ("--max-error", self.max_error, 0, 1),
            ("--min-confidence", self.min_confidence or 0, 0, 1),
            ("--nbest", self.nbest, 1, 100),
        ):
            if not least <= value <= most:
                raise UsageError(f"{option} can't be {value}. Give a number from {least} to {most}.")
