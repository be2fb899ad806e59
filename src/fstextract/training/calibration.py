"""Fit the verifier, the confidence model and the thresholds. Rerun it after any change to what comes before them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
from scipy.optimize import minimize
from scipy.stats import beta

from fstextract.confidence.facts import Facts
from fstextract.confidence.model import NEUTRAL, chances, factors, terms_of
from fstextract.core.images import Array
from fstextract.decode.verifier import MISREAD, NO_FIELD, RIGHT, Verdict, as_matrix
from fstextract.inference.model import read_settings, update_settings
from fstextract.inference.settings import ERROR_RATES, SHIPPED_MODEL, VERIFIER
from fstextract.recognise.methods import FUSED, METHODS
from fstextract.training.examples import Example, Reserve, examples_from, view_weights
from fstextract.training.perceptrons import Perceptrons
from fstextract.training.reserve.documents import Kind

log = logging.getLogger(__name__)

CERTAINTY = 0.8  # with which a threshold keeps its error rate, on documents like the reserve's
_FOLDS = 5
_REAL_PAGE_WEIGHT = 4.0  # assembled pages are thick with fields; real ones show how seldom a number is one
_ASSEMBLED_MISREAD_WEIGHT = 0.6  # assembled digits are harder than real ones
_TRUE_MISREADINGS = 0.5  # at most, of the confident ones on forms: in the rest, the glyph looks like what was read
_STIFFNESS = 4.0  # how firmly the confidence model's weights stay neutral
_WRONG_LABELS = 0.002  # so that no wrong label outweighs many right ones


def calibrate(reserve: Reserve, folder: Path) -> None:
    if not (folder / VERIFIER).exists():  # pages can't be read without one
        borrowed, features = read_settings(folder).borrowed, read_settings(SHIPPED_MODEL).verifier_features
        update_settings(folder, borrowed=[*borrowed, VERIFIER], verifier_features=features)
    update_settings(folder, view_weights=(weights := view_weights(reserve, folder)))
    log.info("view weights: %s", weights)
    fit_confidence(fit_verifier(examples_from(reserve, folder), folder), folder)


def fit_verifier(examples: Sequence[Example], folder: Path) -> list[Example]:
    """Returns them with the posteriors of a verifier that has not seen their documents."""
    scored, rows = [each for each in examples if each.features], [each.features for each in examples if each.features]
    names = sorted({name for row in rows for name in row})
    features, outcomes = as_matrix(rows, names), np.array([each.outcome for each in scored])
    weights = np.array([_weight(each) for each in scored])
    folds, unseen = np.array([Random(each.document).randrange(_FOLDS) for each in scored]), np.zeros((len(scored), 3))
    for fold in range(_FOLDS):
        seen = folds != fold
        unseen[~seen] = _fit(features[seen], outcomes[seen], weights[seen], 3).probabilities(features[~seen])
    _fit(features, outcomes, weights, 5).save(folder / VERIFIER)
    update_settings(folder, VERIFIER, verifier_features=names)
    verdicts = (Verdict(1 - each[NO_FIELD], each[RIGHT]) for each in unseen)
    return [each for each in examples if not each.features] + [
        replace(each, facts=each.facts and replace(each.facts, ink=verdict.with_odds(each.odds).right))
        for each, verdict in zip(scored, verdicts, strict=True)
    ]


def fit_confidence(examples: Sequence[Example], folder: Path) -> None:
    results = [(each, each.facts) for each in examples if each.facts]
    own = [(each, facts) for each, facts in results if each.method == FUSED.name]
    weights = likeliest_confidence(
        [facts for _, facts in own], *np.array([(each.is_right, _weight(each)) for each, _ in own]).T
    )
    thresholds = {}
    for method in METHODS:
        chosen = [(each, facts) for each, facts in results if each.method == method and _is_typical(each, facts)]
        confidence = np.array([chances(facts, weights).prod() for _, facts in chosen])
        right = np.array([each.is_right for each, _ in chosen], bool)
        thresholds[method] = thresholds_for(confidence, ~right * [_error_weight(each) for each, _ in chosen])
        threshold = thresholds[method][ERROR_RATES.index(0.01)]
        log.info(
            "%s: %d of %d results are right; above %.3f, %d of those are accepted",
            method, right.sum(), len(right), threshold, (confidence[right] >= threshold).sum(),
        )  # fmt: skip
    update_settings(folder, confidence_weights=weights, thresholds=thresholds)


def likeliest_confidence(facts: Sequence[Facts], right: Array, counts: Array) -> dict[str, float]:
    terms, meant = list(zip(*map(terms_of, facts), strict=True)), np.array([each.meant for each in facts])
    is_linked = np.array([each.link is not None for each in facts])
    names = sorted({*NEUTRAL, *(name for factor in terms for row in factor for name in row)})
    matrices = [as_matrix(list(each), names) for each in terms]
    start = np.array([NEUTRAL.get(each, 0.0) for each in names])

    def loss(weights: Array) -> float:
        reading, link, extent = (each @ weights for each in matrices)
        confidence = factors(reading, link, extent, is_linked).prod(axis=0) * meant
        fit = np.log(np.where(right, confidence, 1 - confidence) + _WRONG_LABELS) @ counts
        return float(_STIFFNESS * ((weights - start) ** 2).sum() - fit)

    return dict(zip(names, minimize(loss, start, bounds=[*map(_bounds, names)]).x.round(3).tolist(), strict=True))


def _bounds(name: str) -> tuple[float, float]:
    """Only the reserve's values are in real writing. Its words and marks are easier, and may not earn more trust."""
    neutral = NEUTRAL.get(name, 0.0)
    if "value" in name or name in ("cell", "support"):
        return -np.inf, np.inf
    return (neutral, np.inf) if name.endswith("extent") else (-np.inf, neutral)


def _is_typical(example: Example, facts: Facts) -> bool:
    """Of what may be accepted. Assembled pages and the lexicons' look-alikes are made to trip the recognisers, and
    tables repeat their cells, which the bound doesn't allow for.
    """
    is_fair = example.kind not in (Kind.ASSEMBLED, Kind.TABLE) and "keyword" not in (example.features or ())
    return is_fair and facts.kind != "blank"


def _weight(example: Example) -> float:
    if example.kind in (Kind.ASSEMBLED, Kind.FORM, Kind.TABLE):
        return _ASSEMBLED_MISREAD_WEIGHT if example.outcome == MISREAD else 1.0
    return _REAL_PAGE_WEIGHT if example.kind is Kind.PAGE and "keyword" not in (example.features or ()) else 1.0


def _error_weight(example: Example) -> float:
    return _TRUE_MISREADINGS if example.kind is Kind.FORM and example.outcome == MISREAD else 1.0


def _fit(features: Array, outcomes: Array, weights: Array, count: int) -> Perceptrons:
    return Perceptrons(features, outcomes, 32, decay=0.5, epochs=50, count=count, weights=weights / weights.mean())


def thresholds_for(confidence: Array, errors: Array, is_bounded: bool = True) -> list[float]:
    """For each error rate, the lowest confidence above which the share that is wrong is surely no more.

    The bound is Clopper and Pearson's. Where too few fields give none, the confidences are taken at their word.
    Without it, for a user's few labels, the errors that were seen and those that the confidences predict both count.
    """
    order, counts = np.argsort(-confidence), np.arange(1, len(confidence) + 1)
    wrong, predicted = np.cumsum(errors[order]), np.cumsum(1 - confidence[order])
    bound = beta.ppf(CERTAINTY, wrong + 1, np.maximum(counts - wrong, 1e-9))
    bound = bound if is_bounded else np.maximum(wrong, predicted) / counts
    lowest = (float(confidence[order][bound <= rate].min(initial=1 - rate / 2)) for rate in ERROR_RATES)
    # A loose budget would otherwise be spent on results that are surely wrong.
    return [round(max(each, 0.5 - rate), 4) for each, rate in zip(lowest, ERROR_RATES, strict=True)]
