"""Accept or doubt a reading that has a confidence of its own, and no verdict from the verifier."""

from fstextract.core.reasons import Reason, Why
from fstextract.core.results import FieldResult
from fstextract.decode.page_reading import PageReading
from fstextract.decode.target import Target
from fstextract.verify.claim import Claim


def decided(page: PageReading, target: Target, result: FieldResult, doubt: Reason | None = None) -> Claim:
    """By the thresholds that hold for every other field."""
    policy, settings = target.judge.policy, target.judge.model.settings
    is_sure = result.confidence >= settings.accept_above(page.readers.method.name, policy.max_error)
    reason = doubt or (None if is_sure else Why.LOW_CONFIDENCE())
    status = "review" if reason else "accepted"
    return Claim(result).amended(confidence=round(result.confidence, 4), status=status, reason=reason)
