"""Give each result its confidence, and accept it or send it to review. Nothing changes the number after this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fstextract.confidence.damage import damage_in
from fstextract.confidence.facts import Facts, facts_of
from fstextract.confidence.model import chances
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import Alternative
from fstextract.decode import Hypothesis, Kind, Verified
from fstextract.decode.rescoring import Policy
from fstextract.recognise.page_reading import PageReading

DIGITS = 4  # after the point


@dataclass(frozen=True)
class Confidence:
    policy: Policy

    def __call__(self, page: PageReading, hypotheses: Sequence[Hypothesis]) -> list[tuple[Hypothesis, Facts]]:
        described = zip(hypotheses, facts_of(page, hypotheses), strict=True)
        return [(self._decided(page, found, facts), facts) for found, facts in described]

    def _decided(self, page: PageReading, found: Hypothesis, facts: Facts) -> Hypothesis:
        model, result, least = page.readers.model, found.result, self.policy.min_confidence or 0
        if found.dropped:
            return found
        if result.value is None and not found.is_blank:
            found = _with_confidence(found, 0.0, 1.0)
            return found.withdrawn(Why.UNDER_MIN_CONFIDENCE()) if least and _was_spotted(found) else found
        reading, link, _ = factors = chances(facts, model.settings.confidence_weights)
        confidence = round(float(factors.prod()), DIGITS)
        found = _with_confidence(found, confidence, float(factors[1:].prod()))
        settings = found.evidence.settings_in(model) if isinstance(found, Verified) else model.settings
        is_sure = confidence >= settings.accept_above(page.readers.method.name, self.policy.max_error)
        if found.is_blank:
            if not is_sure:
                return found.doubted(Why.DOUBTFUL_BLANK())
            return found.withdrawn(Why.BLANK()) if found.is_optional else found
        if confidence < least and found.kind is Kind.VALUE:
            return found.withdrawn(Why.UNDER_MIN_CONFIDENCE()) if _was_spotted(found) else _unread(found)
        is_sure &= confidence >= least
        weakest = Why.OTHER_OWNER() if link < reading else Why.LOW_CONFIDENCE()
        reason = result.reason or (None if self.policy.calibrated else Why.UNCALIBRATED())
        reason = reason or (_damage(page, found) if is_sure else weakest)
        return found.amended(status="review" if reason else "accepted", reason=reason)


def _with_confidence(found: Hypothesis, confidence: float, placed: float) -> Hypothesis:
    """Its rivals are as likely to be in the right place as it is, and share no more than it leaves."""
    result = found.result
    rivals = [placed * each.confidence for each in result.alternatives]
    scale, most = min((1 - confidence) / (sum(rivals) or 1), 1), confidence if result.value is not None else 1
    others = zip(result.alternatives, rivals, strict=True)
    alternatives = tuple(replace(each, confidence=round(min(scale * chance, most), DIGITS)) for each, chance in others)
    return found.amended(confidence=confidence, alternatives=alternatives)


def _was_spotted(found: Hypothesis) -> bool:
    """Nobody said that a field is there."""
    return isinstance(found, Verified) and found.evidence.spot is not None and found.result.name is None


def _unread(found: Hypothesis) -> Hypothesis:
    result = found.result
    others = Alternative(result.field, result.value or "", result.confidence), *result.alternatives
    return found.amended(value=None, confidence=0.0, alternatives=others, known=None).doubted(Why.MISFIT())


def _damage(page: PageReading, found: Hypothesis) -> Reason | None:
    """It takes time, so only what would be accepted is looked at."""
    return next(filter(None, (damage_in(page, each) for each in (found, *found.witnesses))), None)
