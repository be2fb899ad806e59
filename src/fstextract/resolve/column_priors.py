"""The numbers of a column are mostly of one size, so a reading that is unlike the rest is less likely to be right."""

from collections import Counter
from collections.abc import Iterable, Iterator

from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode import Query
from fstextract.decode.hypothesis import Hypothesis, Verified

FEWEST_CELLS = 5  # that are read well enough to say what a column holds
TELLING = 0.5  # the confidence of such a cell
TRUST = 4  # so many cells count as much as knowing nothing
ANY_LENGTH, ANY_START = 0.3, 0.1  # the chances, knowing nothing, of a number's length and first character
MOST_ODDS = 6.0  # either way, so that clear ink is never overruled
LISTED = 0.9  # the share of misreadings where the right value is among the rivals


class _Habits:
    """How often a column's values have each length before the point, and each first character."""

    def __init__(self, results: Iterable[FieldResult]) -> None:
        shapes = [_shape(each.field, each.value) for each in results if each.value and each.confidence > TELLING]
        self.count, self._starts = len(shapes), Counter(shapes)
        self._lengths = Counter(shape[:2] for shape in shapes)

    def odds(self, field: str, value: str, without: FieldResult) -> float:
        """How much likelier the column's other cells make a value."""
        shape = _shape(field, value)
        own = _shape(without.field, without.value) if without.value and without.confidence > TELLING else ()
        alike, same = self._lengths[shape[:2]] - (own[:2] == shape[:2]), self._starts[shape] - (own == shape)
        odds = (alike / ANY_LENGTH + TRUST) / (self.count - bool(own) + TRUST)
        odds *= (same / ANY_START + TRUST) / (alike + TRUST)
        return min(max(odds, 1 / MOST_ODDS), MOST_ODDS)


def _shape(field: str, value: str) -> tuple[str, int, str]:
    return field, len(value.partition(".")[0]), value[:1]


def by_their_columns(query: Query, hypotheses: list[Hypothesis]) -> Iterator[Hypothesis]:
    """The hypotheses of one table. None gains confidence, since one hand's misreadings are alike too."""
    columns: dict[int | None, list[FieldResult]] = {}
    for hypothesis in hypotheses:
        columns.setdefault(hypothesis.result.column, []).append(hypothesis.result)
    habits = {column: _Habits(results) for column, results in columns.items()}
    for hypothesis in hypotheses:
        own = habits[hypothesis.result.column]
        # A list of known values says more than the neighbours can.
        is_open = (
            own.count >= FEWEST_CELLS
            and hypothesis.result.value
            and hypothesis.result.field not in query.rescorer.known
        )
        yield _weighed(query, hypothesis, own) if is_open and isinstance(hypothesis, Verified) else hypothesis


def _weighed(query: Query, hypothesis: Verified, habits: _Habits) -> Hypothesis:
    result = hypothesis.result
    read, valid = (
        (result.field, result.value or ""),
        [each for each in hypothesis.ranked if not each.candidate.value.fault],
    )
    rivals = {each.candidate.key: each for each in valid if each.candidate.key != read}
    misread = LISTED * (1 - result.confidence) / (sum(each.share for each in rivals.values()) or 1)
    chances = {read: result.confidence} | {key: misread * each.share for key, each in rivals.items()}
    weights = {key: chance * habits.odds(*key, without=result) for key, chance in chances.items()}
    total = sum(weights.values()) + 1 - sum(chances.values())
    best, *others = sorted(weights, key=weights.__getitem__, reverse=True)
    confidence = weights[best] / total
    if best == read and confidence >= result.confidence:
        return hypothesis
    alternatives = tuple(Alternative(*key, weights[key] / total) for key in others[: query.count - 1])
    hypothesis = hypothesis.amended(confidence=confidence, alternatives=alternatives)
    if best != read:
        text = hypothesis.evidence.path_of(rivals[best].candidate).text
        return hypothesis.amended(field=best[0], value=best[1], text=text).doubted(Why.LIKE_ITS_COLUMN(value=read[1]))
    return hypothesis
