"""A field that repeats a few values, such as a town, is likelier to have one of them than a near spelling."""

from collections import Counter
from collections.abc import Sequence

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.core.reasons import Why, why_of
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode import PageReading, Target
from fstextract.decode.deciding import decided
from fstextract.verify.claim import Claim
from fstextract.verify.damage import damage

SURE = 0.8  # the confidence of an answer that is learnt from
FEWEST_REPEATS, LEAST_REPEATED = 3, 0.5  # copies with one value, and the share of sure answers that are such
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


def with_usual(page: PageReading, target: Target, claim: Claim, usual: Sequence[str]) -> Claim:
    """A doubtful reading is confirmed, or gives way to a usual rival, which a person then checks."""
    result, listed = claim.result, {_key(each): each for each in usual}
    if result.value is None or why_of(result.reason) is not Why.LOW_CONFIDENCE or result.field in target.judge.known:
        return claim
    chances = {result.value: result.confidence} | {each.value: each.confidence for each in result.alternatives}
    unseen = max(1 - sum(chances.values()), 0)
    if target.reader:  # a wrong letter is far likelier than a near word, which doesn't hold for digits
        near = process.extractOne(_key(result.value), list(listed), scorer=Levenshtein.normalized_distance)
        if near[1] <= NEAR and near[0] not in map(_key, chances):
            chances[listed[near[0]]], unseen = UNSEEN_SHARE * unseen, (1 - UNSEEN_SHARE) * unseen
    weights = {value: chance * ODDS ** (_key(value) in listed) for value, chance in chances.items()}
    # A misreading of another usual value is likelier too.
    total = sum(weights.values()) + unseen * (1 + UNSEEN_SHARE * ODDS * (len(listed) > 1)) or 1
    best, *others = sorted(weights, key=lambda value: -weights[value])
    alternatives = tuple(Alternative(result.field, each, round(weights[each] / total, 4)) for each in others)
    if not any(_key(value) in listed for value in chances):
        return claim
    claim = claim.amended(value=best, confidence=round(weights[best] / total, 4), alternatives=alternatives)
    if best != result.value:
        return claim.doubted(Why.LIKE_OTHER_COPIES(value=result.value))
    is_sure = decided(page, target, claim.result).result.status == "accepted"
    if is_sure and (reason := damage(page.grey, result.box)):
        return claim.doubted(reason)
    return claim.amended(status="accepted", reason=None) if is_sure else claim


def _key(value: str) -> str:
    """Case and spacing differ from hand to hand."""
    return "".join(fold(value).split())
