"""Decide what to report for one place: which value, how surely, and whether a person should look."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fstextract.core.images import Box
from fstextract.core.results import Alternative, FieldResult
from fstextract.grammar import Field
from fstextract.grammar.compile.keywords import WordField
from fstextract.inference.model import Model, Settings
from fstextract.search import Filler
from fstextract.search.known import KnownValues
from fstextract.verify.evidence import Evidence
from fstextract.verify.features import Features, describe
from fstextract.verify.fusion import Ranked, habit_costs, rank, twins
from fstextract.verify.methods import Method
from fstextract.verify.policy import Policy
from fstextract.verify.verifier import Verdict, Verifier

TIE_SHARE = 0.85  # a value with less than this share of its written text's meanings is ambiguous
# How much likelier than the best valid reading a reading that fails its check may be. Past the first, a
# person confirms the repair; past the second, the writer most likely made the mistake.
DOUBTFUL_REPAIR, FORCED_REPAIR = 4.0, 150.0
LOW_CONFIDENCE = "low confidence"  # the one reason for review that a threshold decides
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
    def __init__(
        self, model: Model, method: Method, policy: Policy | None = None, known: Mapping[str, KnownValues] | None = None
    ) -> None:
        self._model, self._method, self._policy, self._known = model, method.name, policy or Policy(), known or {}

    def describe(self, evidence: Evidence) -> tuple[list[Ranked], Ranked, Features]:
        """The ranked values, the one to report, and what the verifier will know of it."""
        settings = self._settings(evidence)
        priors = settings.habit_weight * habit_costs(evidence, settings.habits)
        ranked = rank(evidence, settings.view_weights.get(self._method, {}), priors)
        valid = [entry for entry in ranked if not entry.candidate.value.fault]
        is_forced = not valid or ranked[0].share > FORCED_REPAIR * max(
            each.share * self._listed(each) for each in valid
        )
        rivals = ranked if is_forced else _normalised(valid)
        chosen = ranked[0] if is_forced else max(rivals, key=lambda entry: entry.share * self._listed(entry))
        is_keyword = isinstance(chosen.candidate.field, WordField)
        return ranked, chosen, describe(evidence, rivals, chosen, self._filler if is_keyword else None)

    def judge(
        self, evidence: Evidence, box: Box, odds: Callable[[Field], float], damage: Callable[[], str | None] = str
    ) -> Judgement:
        """`odds` says how much likelier each field is for what stands round this place; `damage` looks at its ink."""
        ranked, chosen, features = self.describe(evidence)
        settings, valid = self._settings(evidence), [entry for entry in ranked if not entry.candidate.value.fault]
        verdict = self._verifier.judge(features, settings.correction)
        if self._known and not chosen.candidate.value.fault:
            verdict = self._with_lists(verdict, _normalised(valid), chosen)
        valid = _normalised(valid, lambda entry: odds(entry.candidate.field) * self._listed(entry))
        meanings = twins(valid, chosen) if not chosen.candidate.value.fault else [chosen]
        candidate, meant = meanings[0].candidate, meanings[0].share / sum(entry.share for entry in meanings)
        verdict, text = verdict.with_odds(odds(candidate.field)), evidence.path_of(candidate).text
        result = FieldResult(
            candidate.field.name, None, text, 0.0, "review", candidate.value.fault, evidence.printed > 0.5, box
        )
        if not candidate.value.fault:
            confidence, known = round(verdict.right * meant, 4), self._known.get(candidate.field.name)
            is_sure = confidence >= settings.accept_above(self._method, self._policy.max_error)
            reason = self._reason(ranked, meanings) or (damage() if is_sure else LOW_CONFIDENCE) or None
            result = replace(
                result,
                value=candidate.value.value,
                confidence=confidence,
                status="review" if reason else "accepted",
                reason=reason,
                alternatives=_alternatives(valid, meanings, verdict)[: self._policy.nbest - 1],
                known=known.row(candidate.value.value) if known else None,
            )
        return Judgement(evidence, ranked, features, verdict, result, self._dropped(result, verdict, features))

    def _dropped(self, result: FieldResult, verdict: Verdict, features: Features) -> str | None:
        if self._policy.min_confidence is not None and result.value is not None:
            return "under --min-confidence" if result.confidence < self._policy.min_confidence else None
        bias = self._policy.keyword_bias if "keyword" in features else 0.0
        return "probably no such field" if verdict.with_odds(float(np.exp(bias))).present < 0.5 else None

    def _listed(self, entry: Ranked) -> float:
        """How much likelier a --known list makes a value."""
        known = self._known.get(entry.candidate.field.name)
        return float(np.exp(known.bonus(entry.candidate.value.value))) if known else 1.0

    def _with_lists(self, verdict: Verdict, valid: list[Ranked], chosen: Ranked) -> Verdict:
        """Bayes' rule, since the verifier knows only the ink."""
        same = twins(valid, chosen)
        rivals, share = [entry for entry in valid if entry not in same], sum(entry.share for entry in same)
        right = verdict.right if valid[0] in same else min(verdict.right, verdict.present * share)
        rival_odds = sum(each.share * self._listed(each) for each in rivals) / max(1 - share, 1e-9)
        misread = (verdict.present - right) * max(rival_odds, 1)
        right *= self._listed(chosen)
        total = 1 - verdict.present + misread + right
        return Verdict((misread + right) / total, right / total)

    def _settings(self, evidence: Evidence) -> Settings:
        return ((evidence.adapted and self._model.adapted) or self._model).settings

    def _reason(self, ranked: list[Ranked], meanings: list[Ranked]) -> str | None:
        best, (name, value) = meanings[0], meanings[0].candidate.key
        if best.share < TIE_SHARE * sum(entry.share for entry in meanings):
            field, other = meanings[1].candidate.key
            return f"it could also be {other}" if field == name else f"it also fits {field}"
        if best.candidate.value.doubt:
            return best.candidate.value.doubt
        if name in self._known and self._known[name].row(value) is None:
            return f"it is not in {self._known[name].path.name}"
        best_valid = next(entry for entry in ranked if not entry.candidate.value.fault)
        if ranked[0].share > DOUBTFUL_REPAIR * best_valid.share:
            return f"it looks more like {ranked[0].candidate.value.value}, where {ranked[0].candidate.value.fault}"
        return None if self._policy.calibrated else UNCALIBRATED

    @cached_property
    def _verifier(self) -> Verifier:
        return Verifier(self._model)

    @cached_property
    def _filler(self) -> Filler:
        return Filler(self._model.filler_costs())


def _normalised(ranked: list[Ranked], odds: Callable[[Ranked], float] = lambda _: 1.0) -> list[Ranked]:
    shares = [entry.share * odds(entry) + 1e-30 for entry in ranked]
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
    found = sorted(found, key=lambda pair: -pair[0])
    return tuple(Alternative(*key, round(min(max(confidence, 0.0), best), 4)) for confidence, key in found)
