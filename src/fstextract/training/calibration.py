"""Fit the verifier and the thresholds on the reserve. Rerun it after any change to a reader, layout or search."""

import logging
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from random import Random

import numpy as np

from fstextract.core.images import Array
from fstextract.inference.model import update_settings
from fstextract.inference.settings import ERROR_RATES, VERIFIER
from fstextract.training.examples import Example, examples_from
from fstextract.training.perceptrons import Perceptrons
from fstextract.training.reserve.documents import Document, Kind
from fstextract.verify.methods import METHODS
from fstextract.verify.verifier import MISREAD, NO_FIELD, RIGHT, as_matrix

log = logging.getLogger(__name__)

_FOLDS = 5
_REAL_PAGE_WEIGHT = 4.0  # assembled pages are thick with fields; real ones show how seldom a number is one
_ASSEMBLED_MISREAD_WEIGHT = 0.6  # assembled digits are harder than real ones


def calibrate(documents: Iterable[Document], folder: Path) -> None:
    fit_verifier(list(examples_from(documents, folder)), folder)


def fit_verifier(examples: list[Example], folder: Path) -> None:
    names = sorted({name for example in examples for name in example.features})
    features = as_matrix([example.features for example in examples], names)
    outcomes = np.array([example.outcome for example in examples])
    weights = np.array([_weight(example) for example in examples])
    folds = np.array([Random(example.document).randrange(_FOLDS) for example in examples])
    # Thresholds come from predictions on documents that the predicting network has not seen.
    unseen = np.zeros((len(examples), 3))
    for fold in range(_FOLDS):
        seen = folds != fold
        unseen[~seen] = _fit(features[seen], outcomes[seen], weights[seen], 3).probabilities(features[~seen])
    thresholds = {}
    for method in METHODS:
        chosen = np.array([example.method == method and _is_typical(example) for example in examples])
        confidence, right = unseen[chosen, RIGHT], outcomes[chosen] == RIGHT
        thresholds[method] = thresholds_for(confidence, right)
        threshold = thresholds[method][ERROR_RATES.index(0.01)]
        counts = Counter(example.outcome for example in examples if example.method == method)
        log.info(
            "%s: %d right, %d misread, %d no field; above %.3f, %.1f%% of the right ones are accepted",
            method, counts[RIGHT], counts[MISREAD], counts[NO_FIELD], threshold,
            100 * (confidence[right] >= threshold).mean(),
        )  # fmt: skip
    _fit(features, outcomes, weights, 5).save(folder / VERIFIER)
    update_settings(folder, VERIFIER, verifier_features=names, thresholds=thresholds)


def _is_typical(example: Example) -> bool:
    """Assembled documents and the lexicons' look-alikes are made to trip the readers, and some are past reading."""
    return example.kind is not Kind.ASSEMBLED and "keyword" not in example.features


def _weight(example: Example) -> float:
    if example.kind is Kind.ASSEMBLED:
        return _ASSEMBLED_MISREAD_WEIGHT if example.outcome == MISREAD else 1.0
    return _REAL_PAGE_WEIGHT if example.kind is Kind.PAGE and "keyword" not in example.features else 1.0


def _fit(features: Array, outcomes: Array, weights: Array, count: int) -> Perceptrons:
    return Perceptrons(features, outcomes, 32, decay=0.5, epochs=50, count=count, weights=weights / weights.mean())


def thresholds_for(confidence: Array, right: Array) -> list[float]:
    """For each error rate, the lowest confidence above which at most that share of the fields is wrong.

    A few fields may hold no error by luck, so the errors that their confidences predict count too.
    """
    order, counts = np.argsort(-confidence), np.arange(1, len(confidence) + 1)
    seen, predicted = np.cumsum(~right[order]) / counts, np.cumsum(1 - confidence[order]) / counts
    errors = np.maximum(seen, predicted)
    return [round(float(confidence[order][errors <= rate].min(initial=1 - rate / 2)), 4) for rate in ERROR_RATES]
