"""What each accept threshold would give, and the one for a wanted error rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from fstextract.core.images import Array
from fstextract.core.reasons import Why, why_of
from fstextract.evaluate.matching import Matching

LEVEL = 0.95  # of the intervals
_RESAMPLES = 1000
_Z = NormalDist().inv_cdf((1 + LEVEL) / 2)


@dataclass(frozen=True, slots=True)
class Point:
    threshold: float
    accepted: int
    wrong: int

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, for the share that is wrong. Unlike the normal one, it holds when none is."""
        count, share = self.accepted, self.wrong / self.accepted
        middle, reach = share + _Z**2 / (2 * count), _Z * (share * (1 - share) / count + (_Z / count / 2) ** 2) ** 0.5
        return max(middle - reach, 0) / (1 + _Z**2 / count), min((middle + reach) / (1 + _Z**2 / count), 1)


class Curve:
    def __init__(self, matchings: Sequence[Matching]) -> None:
        rows = [
            (field.confidence, verdict != "right", number)
            for number, matching in enumerate(matchings)
            for field, verdict in matching.verdicts
            if field.status == "accepted" or why_of(field.reason) in (Why.LOW_CONFIDENCE, Why.OTHER_OWNER)
        ]
        confidences, self._is_wrong, files = np.array(sorted(rows, reverse=True)).reshape(-1, 3).T
        self._files, self._file_count = files.astype(int), len(matchings)
        self._ends = np.flatnonzero(np.diff(confidences, append=-1))  # no threshold parts equal confidences
        self._thresholds = confidences[self._ends]
        accepted, wrong = self._counts(np.ones(len(rows)))
        # From the strictest.
        self.points = list(map(Point, self._thresholds.tolist(), map(int, accepted), map(int, wrong)))

    def measured(self, max_error: float) -> Point | None:
        """The lowest threshold at which no more than that share was wrong."""
        return next((each for each in reversed(self.points) if each.wrong <= max_error * each.accepted), None)

    def safe(self, max_error: float) -> Point | None:
        """The lowest at which the whole interval is within that share."""
        return next((each for each in reversed(self.points) if each.interval[1] <= max_error), None)

    def spread(self, max_error: float) -> tuple[float, float]:
        """Where the measured threshold falls when the files are resampled. 1 stands for none being high enough."""
        random, found = np.random.default_rng(0), []
        for _ in range(_RESAMPLES):
            draws = np.bincount(random.integers(self._file_count, size=self._file_count), minlength=self._file_count)
            accepted, wrong = self._counts(draws[self._files])
            is_drawn = np.diff(accepted, prepend=0) > 0
            found.append(self._thresholds[is_drawn & (wrong <= max_error * accepted)].min(initial=1.0))
        lowest, highest = np.quantile(found, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="nearest")
        return float(lowest), float(highest)

    def _counts(self, weights: Array) -> tuple[Array, Array]:
        return np.cumsum(weights)[self._ends], np.cumsum(weights * self._is_wrong)[self._ends]


def fields_needed(max_error: float) -> int | None:
    """How many accepted fields, with no error among them, bring the interval within that share."""
    return int(np.ceil(_Z**2 * (1 - max_error) / max_error)) if max_error else None
