"""A field that repeats a few values, such as a town, is likelier to have one of them than a near spelling."""

from collections import Counter
from collections.abc import Sequence

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode import Query
from fstextract.decode.hypothesis import Hypothesis

SURE = 0.8  # the confidence of an answer that is learnt from
FEWEST_REPEATS, LEAST_REPEATED = 3, 0.5  # copies with one value, and the share of sure answers that are such
CLEAR = 0.98  # a posterior that needs no help
ODDS = 12.0  # of a usual value: low enough that clear ink is never overruled
NEAR, UNSEEN_SHARE = 0.25, 0.1  # a usual text so few edits a letter away gets that share of what no reading has


def usual_among(results: Sequence[FieldResult]) -> list[str]:
    """Commonest first. None where the values differ from copy to copy, as names do."""
    sure = [each.value for each in results if each.value and each.confidence > SURE]
    counts = Counter(map(_key, sure))
    repeated = {key: count for key, count in counts.most_common() if count >= FEWEST_REPEATS}
    if sum(repeated.values()) < LEAST_REPEATED * len(sure):
        return []
    return [Counter(each for each in sure if _key(each) == key).most_common(1)[0][0] for key in repeated]


def with_usual(query: Query, hypothesis: Hypothesis, usual: Sequence[str]) -> Hypothesis:
    """A doubtful reading is confirmed, or gives way to a usual rival, which a person then checks."""
    result, listed = hypothesis.result, {_key(each): each for each in usual}
    if result.value is None or result.reason or result.confidence > CLEAR or result.field in query.rescorer.known:
        return hypothesis
    chances = {result.value: result.confidence} | {each.value: each.confidence for each in result.alternatives}
    unseen = max(1 - sum(chances.values()), 0)
    if query.reader:  # a wrong letter is far likelier than a near word, which doesn't hold for digits
        near = process.extractOne(_key(result.value), list(listed), scorer=Levenshtein.normalized_distance)
        if near and near[1] <= NEAR and near[0] not in map(_key, chances):
            chances[listed[near[0]]], unseen = UNSEEN_SHARE * unseen, (1 - UNSEEN_SHARE) * unseen
    weights = {value: chance * ODDS ** (_key(value) in listed) for value, chance in chances.items()}
    # A misreading of another usual value is likelier too.
    total = sum(weights.values()) + unseen * (1 + UNSEEN_SHARE * ODDS * (len(listed) > 1)) or 1
    best, *others = sorted(weights, key=lambda value: -weights[value])
    alternatives = tuple(Alternative(result.field, each, weights[each] / total) for each in others)
    if not any(_key(value) in listed for value in chances):
        return hypothesis
    hypothesis = hypothesis.amended(value=best, confidence=weights[best] / total, alternatives=alternatives)
    return hypothesis if best == result.value else hypothesis.doubted(Why.LIKE_OTHER_COPIES(value=result.value))


def _key(value: str) -> str:
    """Case and spacing differ from hand to hand."""
    return "".join(fold(value).split())
