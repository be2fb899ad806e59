"""Fit an adapted model's few remaining numbers on documents that its readers have not seen."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from fstextract.confidence.facts import Facts
from fstextract.confidence.model import chances
from fstextract.core.images import Array
from fstextract.decode import Verified
from fstextract.decode.evidence import Evidence
from fstextract.decode.fusion import habit_costs, rank, twins
from fstextract.decode.rescoring import Rescorer
from fstextract.decode.verifier import RIGHT, Verifier, corrected
from fstextract.evaluate.grids import lined_up
from fstextract.evaluate.suite import Document
from fstextract.inference.model import Model, read_settings, update_settings
from fstextract.inference.settings import ADAPTED
from fstextract.pipeline.trace import Trace
from fstextract.recognise.methods import FUSED
from fstextract.training.calibration import thresholds_for
from fstextract.training.examples import likeliest_weights, outcome_of
from fstextract.training.reserve.documents import Key

HABIT_WEIGHT = 0.5  # before it is fitted
# How firmly the numbers stay where they were, so that a few documents can't move them far.
_WEIGHT_STIFFNESS, _CORRECTION_STIFFNESS = 20.0, (8.0, 0.5, 0.5, 0.5)
_UNCORRECTED = np.array([1.0, 0, 0, 0])

Place = tuple[frozenset[Key], Evidence]  # with the values that are right there


def recalibrate(model: Path, held_out: list[tuple[Document, list[Trace]]]) -> None:
    places = [place for document, traces in held_out for place in _places(document, traces)]
    if places:
        _fit_weights(model / ADAPTED, places)
        facts = {
            id(found.evidence): facts
            for _, traces in held_out
            for trace in traces
            for found, facts in trace.decided
            if isinstance(found, Verified)
        }
        _fit_correction(model, places, [facts.get(id(evidence)) for _, evidence in places])


def _places(document: Document, traces: list[Trace]) -> Iterator[Place]:
    """In a table, a misreading is often the value of another cell."""
    labels = lined_up(document, [result for trace in traces for result in trace.fields])[0].labels
    ignored = frozenset((field, value) for field, value in document.ignored if value)
    anywhere = ignored | {(label.field, label.value) for label in labels}
    by_cell = {label.cell: frozenset([(label.field, label.value)]) for label in labels if label.cell}
    for found in (each for trace in traces for each in trace.verified):
        result = found.result
        truth = by_cell.get((result.row or 0, result.column or 0)) if by_cell else anywhere
        if truth is not None and found.evidence.adapted and result.field not in document.unscored:
            yield truth, found.evidence


def _fit_weights(folder: Path, places: list[Place]) -> None:
    settings, cases = read_settings(folder), []
    for truth, evidence in places:
        true = np.array([candidate.key in truth for candidate in evidence.costs])
        if true.any() and not true.all() and len(evidence.views) == len(FUSED.views):
            by_candidate = {entry.candidate: entry.costs for entry in rank(evidence, {})}
            costs = [[by_candidate[candidate][view] for view in FUSED.views] for candidate in evidence.costs]
            cases.append((np.column_stack([costs, habit_costs(evidence, settings.habits)]), true))
    start = [*(settings.view_weights[FUSED.name][view] for view in FUSED.views), settings.habit_weight]
    *weights, habit_weight = likeliest_weights(cases, start, _WEIGHT_STIFFNESS)
    fused = {FUSED.name: dict(zip(FUSED.views, weights, strict=True))}
    update_settings(folder, view_weights=settings.view_weights | fused, habit_weight=habit_weight)


def _fit_correction(folder: Path, places: list[Place], facts: list[Facts | None]) -> None:
    model, rows, outcomes = Model(folder), [], []
    rescorer = Rescorer(model, FUSED)
    for truth, evidence in places:
        ranked, chosen, features = rescorer.describe(evidence)
        meanings = [entry.candidate.key for entry in twins(ranked, chosen)]
        outcomes.append(outcome_of(meanings, truth, is_whole=evidence.spot is None))
        rows.append(features)
    predicted = Verifier(model).outcomes(rows)

    def loss(correction: Array) -> float:
        chances = corrected(predicted, correction.tolist())[np.arange(len(rows)), outcomes]
        return float(_CORRECTION_STIFFNESS @ (correction - _UNCORRECTED) ** 2 / 2 - np.log(chances).sum())

    correction = minimize(loss, _UNCORRECTED, bounds=[(0.3, 2)] + [(-6, 6)] * 3).x.round(3).tolist()
    inks, settings = corrected(predicted, correction)[:, RIGHT].tolist(), model.settings
    confidence = np.array([
        chances(replace(each, ink=ink), settings.confidence_weights).prod() if each else ink
        for each, ink in zip(facts, inks, strict=True)
    ])  # fmt: skip
    # A few documents bound no error rate. Then the general thresholds stand, unless these show them too low.
    bounded, seen = (thresholds_for(confidence, np.array(outcomes) != RIGHT, each) for each in (True, False))
    own = np.minimum(bounded, np.maximum(seen, settings.thresholds[FUSED.name])).tolist()
    thresholds = settings.thresholds | {FUSED.name: own}
    update_settings(folder / ADAPTED, correction=correction, thresholds=thresholds)
