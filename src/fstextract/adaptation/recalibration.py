"""Fit an adapted model's few remaining numbers on documents that its readers have not seen."""

from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from fstextract.core.images import Array
from fstextract.evaluate.suite import Document
from fstextract.inference.model import Model, read_settings, update_settings
from fstextract.inference.settings import ADAPTED
from fstextract.pipeline.trace import Trace
from fstextract.training.calibration import thresholds_for
from fstextract.training.examples import likeliest_weights, outcome_of
from fstextract.verify.evidence import Evidence
from fstextract.verify.fusion import habit_costs, rank, twins
from fstextract.verify.judge import Judge
from fstextract.verify.methods import FUSED
from fstextract.verify.verifier import RIGHT, Verifier, corrected

HABIT_WEIGHT = 0.5  # before it is fitted
# How firmly the numbers stay where they were, so that a few documents can't move them far.
_WEIGHT_STIFFNESS, _CORRECTION_STIFFNESS = 20.0, (8.0, 0.5, 0.5, 0.5)
_UNCORRECTED = np.array([1.0, 0, 0, 0])

Place = tuple[Document, Evidence]


def recalibrate(model: Path, held_out: list[tuple[Document, list[Trace]]]) -> None:
    places = [
        (document, item.evidence)
        for document, traces in held_out
        for trace in traces
        for item in trace.judgements
        if item.evidence.adapted and item.result.field not in document.unscored
    ]
    if places:
        _fit_weights(model / ADAPTED, places)
        _fit_correction(model, places)


def _truth(document: Document) -> frozenset[tuple[str, str]]:
    return frozenset((label.field, label.value) for label in document.labels) | frozenset(
        (field, value) for field, value in document.ignored if value
    )


def _fit_weights(folder: Path, places: list[Place]) -> None:
    settings, cases = read_settings(folder), []
    for document, evidence in places:
        true = np.array([candidate.key in _truth(document) for candidate in evidence.costs])
        if true.any() and not true.all() and len(evidence.views) == len(FUSED.views):
            by_candidate = {entry.candidate: entry.costs for entry in rank(evidence, {})}
            costs = [[by_candidate[candidate][view] for view in FUSED.views] for candidate in evidence.costs]
            cases.append((np.column_stack([costs, habit_costs(evidence, settings.habits)]), true))
    start = [*(settings.view_weights[FUSED.name][view] for view in FUSED.views), settings.habit_weight]
    *weights, habit_weight = likeliest_weights(cases, start, _WEIGHT_STIFFNESS)
    fused = {FUSED.name: dict(zip(FUSED.views, weights, strict=True))}
    update_settings(folder, view_weights=settings.view_weights | fused, habit_weight=habit_weight)


def _fit_correction(folder: Path, places: list[Place]) -> None:
    model, rows, outcomes = Model(folder), [], []
    judge = Judge(model, FUSED)
    for document, evidence in places:
        ranked, chosen, features = judge.describe(evidence)
        meanings = [entry.candidate.key for entry in twins(ranked, chosen)]
        outcomes.append(outcome_of(meanings, _truth(document), is_crop=evidence.spot is None))
        rows.append(features)
    predicted = Verifier(model).outcomes(rows)

    def loss(correction: Array) -> float:
        chances = corrected(predicted, correction.tolist())[np.arange(len(rows)), outcomes]
        return float(_CORRECTION_STIFFNESS @ (correction - _UNCORRECTED) ** 2 / 2 - np.log(chances).sum())

    correction = minimize(loss, _UNCORRECTED, bounds=[(0.3, 2)] + [(-6, 6)] * 3).x.round(3).tolist()
    confidence = corrected(predicted, correction)[:, RIGHT]
    thresholds = model.settings.thresholds | {FUSED.name: thresholds_for(confidence, np.array(outcomes) == RIGHT)}
    update_settings(folder / ADAPTED, correction=correction, thresholds=thresholds)
