"""Fit the views' weights, the verifier and the thresholds on the reserve. Rerun it after any reader changes."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize
from scipy.special import logsumexp

from fstextract.core.images import Array
from fstextract.decode import PageReading, Readers, Target, search_place
from fstextract.inference.model import ERROR_RATES, VERIFIER, Model, update_settings
from fstextract.layout.page import analyse_crop, analyse_page
from fstextract.locate.near_words import find_labels
from fstextract.locate.page import line_places
from fstextract.search import Syntax
from fstextract.search.lexicon import KEYWORD
from fstextract.training.perceptrons import Perceptrons
from fstextract.training.reserve import Document, Key, Region
from fstextract.verify.evidence import Evidence
from fstextract.verify.features import Features
from fstextract.verify.fusion import UNFITTED_WEIGHT, rank, twins
from fstextract.verify.judge import Judge
from fstextract.verify.methods import CASCADE, FRAMES, FUSED, METHODS, Method
from fstextract.verify.verifier import MISREAD, NO_FIELD, RIGHT, as_matrix

log = logging.getLogger(__name__)

_FOLDS = 3
_REAL_WEIGHT = 4
_REAL_KINDS = ("page", "nist")


@dataclass(frozen=True)
class Place:
    method: Method
    document: int
    kind: str
    evidence: Evidence
    region: Region


@dataclass(frozen=True)
class Example:
    method: str
    document: int
    kind: str
    features: Features
    outcome: int


def calibrate(documents: Iterable[Document], folder: Path) -> None:
    fit_verifier(examples_from(documents, folder), folder)


def examples_from(documents: Iterable[Document], folder: Path) -> list[Example]:
    """Fit the views' weights, then label the value that they choose at each place."""
    places = list(_places(documents, Model(folder)))
    weights = {
        name: _view_weights([p for p in places if p.method is method], method) for name, method in METHODS.items()
    }
    log.info("view weights: %s", weights)
    update_settings(folder, view_weights=weights)
    judges = {name: Judge(Model(folder), method) for name, method in METHODS.items()}
    examples = []
    for place in places:
        ranked, chosen, features = judges[place.method.name].describe(place.evidence)
        if chosen.candidate.field.name not in place.region.unknown:
            meanings = [entry.candidate.key for entry in twins(ranked, chosen)]
            outcome = outcome_of(meanings, place.region.fields, place.kind == "crop")
            examples.append(Example(place.method.name, place.document, place.kind, features, outcome))
    return examples


def fit_verifier(examples: list[Example], folder: Path) -> None:
    names = sorted({name for example in examples for name in example.features})
    features = as_matrix([example.features for example in examples], names)
    outcomes = np.array([example.outcome for example in examples])
    # Assembled pages are thick with fields. Real ones show how seldom a number in running text is one.
    repeats = np.array(
        [_REAL_WEIGHT if each.kind == "page" and "keyword" not in each.features else 1 for each in examples]
    )
    folds = np.array([Random(example.document).randrange(_FOLDS) for example in examples])
    # Thresholds come from predictions on documents that the predicting network has not seen.
    unseen = np.zeros((len(examples), 3))
    for fold in range(_FOLDS):
        unseen[folds == fold] = _fit(features, outcomes, repeats * (folds != fold), 2).probabilities(
            features[folds == fold]
        )
    thresholds = {}
    for method in METHODS:
        # Assembled documents are made to trip the readers, and some of their digits are past reading.
        chosen = np.array([example.method == method and example.kind in _REAL_KINDS for example in examples])
        confidence, right = unseen[chosen, RIGHT], outcomes[chosen] == RIGHT
        thresholds[method] = thresholds_for(confidence, right)
        threshold = thresholds[method][ERROR_RATES.index(0.01)]
        counts = Counter(example.outcome for example in examples if example.method == method)
        log.info(
            "%s: %d right, %d misread, %d no field; above %.3f, %.1f%% of the right ones are accepted",
            method, counts[RIGHT], counts[MISREAD], counts[NO_FIELD], threshold,
            100 * (confidence[right] >= threshold).mean(),
        )  # fmt: skip
    _fit(features, outcomes, repeats, 5).save(folder / VERIFIER)
    update_settings(folder, verifier_features=names, thresholds=thresholds)


def _fit(features: Array, outcomes: Array, repeats: Array, count: int) -> Perceptrons:
    features, outcomes = features.repeat(repeats, axis=0), outcomes.repeat(repeats)
    return Perceptrons(features, outcomes, hidden=32, decay=0.8, epochs=60, count=count)


def _places(documents: Iterable[Document], model: Model) -> Iterator[Place]:
    targets: dict[tuple, Target] = {}
    readers = {method: Readers(model, method) for method in (FUSED, CASCADE)}
    for number, document in enumerate(documents):
        layout = (analyse_crop if document.kind == "crop" else analyse_page)(document.grey)
        syntax = Syntax(document.fields)
        # The cascade is slow and is not the default, so it gets every third document.
        for method in (FUSED, CASCADE) if Random(-number).random() < 1 / 3 and syntax.shapes is not None else (FUSED,):
            lexicon = document.lexicon if method.reads_lines else None
            if (key := (method, syntax.fields, lexicon)) not in targets:
                targets[key] = Target(Judge(model, method), syntax.fields, lexicon)
            page, is_crop = PageReading(document.grey, layout, readers[method]), document.kind == "crop"
            lines = line_places(page, [] if is_crop else list(find_labels(page, syntax.fields)))
            found = (search_place(page, replace(line, is_whole=is_crop), targets[key]) for line in lines)
            for evidence in (evidence for findings in found for evidence in findings.places):
                if region := _region_at(layout.scan_box(evidence.place.box), document):
                    yield (place := Place(method, number, document.kind, evidence, region))
                    if method is FUSED:  # the frames method sees the same, less one view
                        yield replace(place, method=FRAMES, evidence=_seen_by(FRAMES, evidence))


def _seen_by(method: Method, evidence: Evidence) -> Evidence:
    views = {name: view for name, view in evidence.views.items() if name in method.views}
    costs = {candidate: {name: each[name] for name in views} for candidate, each in evidence.costs.items()}
    return replace(evidence, views=views, costs={c: each for c, each in costs.items() if min(each.values()) < np.inf})


def _region_at(box: tuple[int, int, int, int], document: Document) -> Region | None:
    """What is known to be written there. On a real page, ink outside the labelled lines is unknown."""
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    found = [r for r in document.regions if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]]
    if not found and document.kind == "page":
        return None
    none: frozenset = frozenset()
    return Region(box, none.union(*(r.fields for r in found)), none.union(*(r.unknown for r in found)))


def outcome_of(meanings: list[Key], truth: frozenset[Key], is_crop: bool) -> int:
    if truth.intersection(meanings):
        return RIGHT
    fields = {field for field, _ in meanings} - {KEYWORD}  # the wrong keyword is just not there
    value = meanings[0][1]
    alike = [true for field, true in truth if field in fields and Levenshtein.distance(true, value) < len(true) / 2]
    return MISREAD if alike or (is_crop and truth) else NO_FIELD


def _view_weights(places: list[Place], method: Method) -> dict[str, float]:
    """One weight for all. Assembled fields fit their lines better than real ones do, which flatters the line's view."""
    cases = []
    for place in places:
        ranked = rank(place.evidence, {})
        true = np.array([entry.candidate.key in place.region.fields for entry in ranked])
        if true.any() and not true.all() and len(place.evidence.views) == len(method.views):
            cases.append((np.array([[sum(entry.costs.values())] for entry in ranked]), true))
    return dict.fromkeys(method.views, likeliest_weights(cases, [UNFITTED_WEIGHT])[0])


def likeliest_weights(cases: list[tuple[Array, Array]], start: list[float], stiffness: float = 0.0) -> list[float]:
    """The weights under which true values are likeliest. A case is its values' costs, and which of them are true."""

    def loss(weights: Array) -> float:
        # A wrong label would otherwise flatten every weight.
        fits = [logsumexp(-costs[true] @ weights) - logsumexp(-costs @ weights) for costs, true in cases]
        return float(stiffness * ((weights - start) ** 2).sum() - np.logaddexp(fits, np.log(0.002)).sum())

    return minimize(loss, start, bounds=[(0.05, 1.5)] * len(start), tol=1e-4).x.round(3).tolist()


def thresholds_for(confidence: Array, right: Array) -> list[float]:
    """For each error rate, the lowest confidence above which at most that share of the fields is wrong.

    A few fields may hold no error by luck, so the errors that their confidences predict count too.
    """
    order, counts = np.argsort(-confidence), np.arange(1, len(confidence) + 1)
    seen, predicted = np.cumsum(~right[order]) / counts, np.cumsum(1 - confidence[order]) / counts
    errors = np.maximum(seen, predicted)
    return [round(float(confidence[order][errors <= rate].min(initial=1 - rate / 2)), 4) for rate in ERROR_RATES]
