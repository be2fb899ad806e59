"""Choose one place's value among those that its views propose, and have the verifier give its posterior."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fstextract.core.images import Box
from fstextract.core.reasons import Reason, Why
from fstextract.core.results import PRINTED, Alternative, FieldResult
from fstextract.decode.evidence import Evidence
from fstextract.decode.features import Features, describe
from fstextract.decode.fusion import Ranked, habit_costs, rank, twins
from fstextract.decode.hypothesis import Verified
from fstextract.decode.left_out_marks import doubt_of_marks
from fstextract.decode.verifier import Verdict, Verifier
from fstextract.grammar.compile.keywords import WordField
from fstextract.inference.model import Model
from fstextract.recognise.methods import Method
from fstextract.recognise.region import Region
from fstextract.search import Filler
from fstextract.search.known import KnownValues

TIE_SHARE = 0.85  # a value with less than this share of its written text's meanings is ambiguous
# How much likelier than the best valid reading a reading that fails its check may be. Past the first, a
# person confirms the repair; past the second, the writer most likely made the mistake.
DOUBTFUL_REPAIR, FORCED_REPAIR = 4.0, 150.0


@dataclass(frozen=True, slots=True)
class Policy:
    """The options that say what to report and what to accept."""

    keyword_bias: float = 0.0
    max_error: float = 0.01  # the share of accepted fields that may be wrong
    min_confidence: float | None = None  # None reports whatever is probably a field
    nbest: int = 5
    calibrated: bool = True


class Rescorer:
    def __init__(
        self, model: Model, method: Method, policy: Policy | None = None, known: Mapping[str, KnownValues] | None = None
    ) -> None:
        self.model, self.policy, self.known, self._method = model, policy or Policy(), known or {}, method.name

    def describe(self, evidence: Evidence) -> tuple[list[Ranked], Ranked, Features]:
        """The ranked values, the one to report, and what the verifier will know of it."""
        settings = evidence.settings_in(self.model)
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

    def verified(self, evidence: Evidence, region: Region, box: Box) -> Verified:
        ranked, chosen, features = self.describe(evidence)
        valid = [entry for entry in ranked if not entry.candidate.value.fault]
        verdict = self._verifier.verdict(features, evidence.settings_in(self.model).correction)
        if self.known and not chosen.candidate.value.fault:
            verdict = self._with_lists(verdict, _normalised(valid), chosen)
        valid = _normalised(valid, lambda entry: evidence.context(entry.candidate.field).odds() * self._listed(entry))
        meanings = twins(valid, chosen) if not chosen.candidate.value.fault else [chosen]
        candidate, meant = meanings[0].candidate, meanings[0].share / sum(entry.share for entry in meanings)
        verdict = verdict.with_odds(evidence.context(candidate.field).odds(unfitted_only=True))
        text = evidence.path_of(candidate).text
        fault = Why.FAILS_CHECK(fault=candidate.value.fault)
        result = FieldResult(candidate.field.name, None, text, 0.0, "review", fault, evidence.printed > PRINTED, box)
        if not candidate.value.fault:
            known = self.known.get(candidate.field.name)
            result = replace(
                result,
                value=candidate.value.value,
                confidence=verdict.right * meant,
                reason=self._doubt(ranked, meanings) or doubt_of_marks(evidence, candidate),
                alternatives=_alternatives(valid, meanings, verdict)[: self.policy.nbest - 1],
                known=known.row(candidate.value.value) if known else None,
            )
        bias = self.policy.keyword_bias if "keyword" in features else 0.0
        is_kept = self.policy.min_confidence is not None or verdict.with_odds(float(np.exp(bias))).is_present
        return Verified(
            result=result, ink=result.confidence, region=region, dropped=None if is_kept else Why.NO_FIELD(),
            evidence=evidence, ranked=ranked, features=features, verdict=verdict, meant=meant,
        )  # fmt: skip

    def _listed(self, entry: Ranked) -> float:
        """How much likelier a --known list makes a value."""
        known = self.known.get(entry.candidate.field.name)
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

    def _doubt(self, ranked: list[Ranked], meanings: list[Ranked]) -> Reason | None:
        best, (name, value) = meanings[0], meanings[0].candidate.key
        if best.share < TIE_SHARE * sum(entry.share for entry in meanings):
            field, other = meanings[1].candidate.key
            return Why.AMBIGUOUS(value=other) if field == name else Why.ALSO_FITS(field=field)
        if best.candidate.value.doubt:
            return Why.DOUBTED_BY_GRAMMAR(doubt=best.candidate.value.doubt)
        if name in self.known and self.known[name].row(value) is None:
            return Why.UNLISTED(file=self.known[name].path.name)
        best_valid = next(entry for entry in ranked if not entry.candidate.value.fault)
        if ranked[0].share > DOUBTFUL_REPAIR * best_valid.share:
            return Why.REPAIRED(value=ranked[0].candidate.value.value, fault=ranked[0].candidate.value.fault)
        return None

    @cached_property
    def _verifier(self) -> Verifier:
        return Verifier(self.model)

    @cached_property
    def _filler(self) -> Filler:
        return Filler(self.model.filler_costs())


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
    return tuple(Alternative(*key, min(max(confidence, 0.0), best)) for confidence, key in found)
