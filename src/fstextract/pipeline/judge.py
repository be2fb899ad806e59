"""Decide what to report for one place: which value, how surely, and whether a person should look."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fstextract.core.images import Box
from fstextract.core.results import Alternative, FieldResult
from fstextract.grammar import Field
from fstextract.grammar.keywords import WordField
from fstextract.inference.model import Model, Settings
from fstextract.pipeline.methods import Method
from fstextract.search import Filler
from fstextract.verify.evidence import Evidence
from fstextract.verify.features import Features, describe
from fstextract.verify.fusion import Ranked, habit_costs, rank, twins
from fstextract.verify.verifier import Verdict, Verifier

ALTERNATIVES = 4
TIE_SHARE = 0.85  # a value with less than this share of its written text's meanings is ambiguous
# How much likelier than the best valid reading a reading that fails its check may be. Past the first, a
# person confirms the repair; past the second, the writer most likely made the mistake.
DOUBTFUL_REPAIR, FORCED_REPAIR = 4.0, 150.0
UNCALIBRATED = "the confidence of another recogniser is uncalibrated"


@dataclass(frozen=True, slots=True)
class Judgement:
    evidence: Evidence
    ranked: list[Ranked]
    features: Features
    verdict: Verdict
    result: FieldResult
    dropped: str | None = None  # why it is not reported


class Judge:
    def __init__(self, model: Model, method: Method, keyword_bias: float = 0.0, calibrated: bool = True) -> None:
        self._model, self._keyword_bias, self._calibrated = model, keyword_bias, calibrated
        self._method = method.name

    def describe(self, evidence: Evidence) -> tuple[list[Ranked], Ranked, Features]:
        """The ranked values, the one to report, and what the verifier will know of it."""
        settings = self._settings(evidence)
        priors = settings.habit_weight * habit_costs(evidence, settings.habits)
        ranked = rank(evidence, settings.view_weights.get(self._method, {}), priors)
        valid = [entry for entry in ranked if not entry.candidate.value.fault]
        chosen = valid[0] if valid and ranked[0].share < FORCED_REPAIR * valid[0].share else ranked[0]
        rivals = ranked if chosen.candidate.value.fault else _normalised(valid)
        chosen = rivals[0]
        is_keyword = isinstance(chosen.candidate.field, WordField)
        return ranked, chosen, describe(evidence, rivals, chosen, self._filler if is_keyword else None)

    def judge(self, evidence: Evidence, box: Box, odds: Callable[[Field], float]) -> Judgement:
        """`odds` says how much likelier each field is for what stands round this place."""
        ranked, chosen, features = self.describe(evidence)
        valid = _normalised([entry for entry in ranked if not entry.candidate.value.fault], odds)
        meanings = twins(valid, chosen) if not chosen.candidate.value.fault else [chosen]
        chosen, meant = meanings[0], meanings[0].share / sum(entry.share for entry in meanings)
        candidate = chosen.candidate
        settings = self._settings(evidence)
        verdict = self._verifier.judge(features, settings.correction).with_odds(odds(candidate.field))
        text = evidence.path_of(candidate).text
        result = FieldResult(
            candidate.field.name, None, text, 0.0, "review", candidate.value.fault, evidence.printed > 0.5, box
        )
        if not candidate.value.fault:
            confidence = round(verdict.right * meant, 4)
            reason = self._reason(ranked, meanings, confidence >= settings.accept_above.get(self._method, 1.0))
            result = replace(
                result,
                value=candidate.value.value,
                confidence=confidence,
                status="review" if reason else "accepted",
                reason=reason,
                alternatives=_alternatives(valid, meanings, verdict),
            )
        bias = self._keyword_bias if "keyword" in features else 0.0
        probable = verdict.with_odds(float(np.exp(bias))).present >= 0.5
        return Judgement(evidence, ranked, features, verdict, result, None if probable else "probably no such field")

    def _settings(self, evidence: Evidence) -> Settings:
        return ((evidence.adapted and self._model.adapted) or self._model).settings

    def _reason(self, ranked: list[Ranked], meanings: list[Ranked], is_sure: bool) -> str | None:
        best = meanings[0]
        if best.share < TIE_SHARE * sum(entry.share for entry in meanings):
            field, value = meanings[1].candidate.key
            return f"it could also be {value}" if field == best.candidate.field.name else f"it also fits {field}"
        if best.candidate.value.doubt:
            return best.candidate.value.doubt
        best_valid = next(entry for entry in ranked if not entry.candidate.value.fault)
        if ranked[0].share > DOUBTFUL_REPAIR * best_valid.share:
            return f"it looks more like {ranked[0].candidate.value.value}, where {ranked[0].candidate.value.fault}"
        if not self._calibrated:
            return UNCALIBRATED
        return None if is_sure else "low confidence"

    @cached_property
    def _verifier(self) -> Verifier:
        return Verifier(self._model)

    @cached_property
    def _filler(self) -> Filler:
        return Filler(self._model.filler_costs())


def _normalised(ranked: list[Ranked], odds: Callable[[Field], float] = lambda _: 1.0) -> list[Ranked]:
    shares = [entry.share * odds(entry.candidate.field) + 1e-30 for entry in ranked]
    entries = [replace(entry, share=share / sum(shares)) for entry, share in zip(ranked, shares, strict=True)]
    return sorted(entries, key=lambda entry: -entry.share)


def _alternatives(valid: list[Ranked], meanings: list[Ranked], verdict: Verdict) -> tuple[Alternative, ...]:
    """Other meanings of the same text share `right`; other readings share the chance of a misreading."""
    others = [entry for entry in valid if entry not in meanings]
    found = []
    for entries, chance, skipped in ((meanings, verdict.right, 1), (others, verdict.present - verdict.right, 0)):
        total = sum(entry.share for entry in entries)
        found += [(chance * entry.share / total, entry.candidate.key) for entry in entries[skipped:]]
    best = verdict.right * meanings[0].share / sum(entry.share for entry in meanings)
    found = sorted(found, key=lambda pair: -pair[0])[:ALTERNATIVES]
    return tuple(Alternative(*key, round(min(max(confidence, 0.0), best), 4)) for confidence, key in found)
