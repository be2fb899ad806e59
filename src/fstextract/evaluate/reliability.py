"""How often fields of each confidence are right."""

from collections.abc import Iterable
from dataclasses import dataclass

from fstextract.evaluate.matching import Matching

BINS = 10


@dataclass(frozen=True, slots=True)
class Bin:
    lowest: float
    fields: int
    right: int
    expected: float  # how many would be right if the confidences were exact


def reliability(matchings: Iterable[Matching]) -> list[Bin]:
    """Only the bins that hold a field."""
    found: dict[int, list[tuple[float, bool]]] = {}
    for matching in matchings:
        for field, verdict in matching.verdicts:
            if verdict in ("right", "wrong"):
                number = min(int(BINS * field.confidence), BINS - 1)
                found.setdefault(number, []).append((field.confidence, verdict == "right"))
    return [
        Bin(number / BINS, len(pairs), sum(right for _, right in pairs), sum(confidence for confidence, _ in pairs))
        for number, pairs in sorted(found.items())
    ]
