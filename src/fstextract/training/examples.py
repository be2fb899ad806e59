"""Read the reserve as extraction would, and label what was found: the verifier's examples."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from random import Random

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize
from scipy.special import logsumexp

from fstextract.core.images import Array, Box
from fstextract.decode import PageReading, Readers, Target, search_place
from fstextract.inference.model import Model, update_settings
from fstextract.layout.crop import segment_crop
from fstextract.layout.page import segment_page
from fstextract.locate.near_words import find_labels
from fstextract.locate.page import line_places
from fstextract.search.lexicon import KEYWORD
from fstextract.training.reserve.documents import Document, Key, Kind, Truth
from fstextract.verify.evidence import Evidence
from fstextract.verify.features import Features
from fstextract.verify.fusion import UNFITTED_WEIGHT, rank, twins
from fstextract.verify.judge import Judge
from fstextract.verify.methods import CASCADE, FRAMES, FUSED, METHODS, Method
from fstextract.verify.verifier import MISREAD, NO_FIELD, RIGHT

log = logging.getLogger(__name__)

_PLACES_FOR_WEIGHTS = 5000  # their lattices stay in memory until the weights are known
_WEIGHTS_STIFFNESS = 10.0  # the views say much the same, so their weights would swing on a few crops
_CASCADE_SHARE = 0.2  # of the documents: it is slow, and is not the default


@dataclass(frozen=True)
class _Sighting:
    method: Method
    document: int
    kind: Kind
    is_crop: bool
    evidence: Evidence
    truth: Truth


@dataclass(frozen=True)
class Example:
    method: str
    document: int
    kind: Kind
    features: Features
    outcome: int


def examples_from(documents: Iterable[Document], folder: Path) -> Iterator[Example]:
    """Fit the views' weights on the first places, then label the value that they choose at each place."""
    sightings = _sightings(documents, Model(folder))
    first = list(islice(sightings, _PLACES_FOR_WEIGHTS))
    weights = {name: _view_weights(first, method) for name, method in METHODS.items()}
    log.info("view weights: %s", weights)
    update_settings(folder, view_weights=weights)
    judges = {name: Judge(Model(folder), method) for name, method in METHODS.items()}
    for each in chain(first, sightings):
        ranked, chosen, features = judges[each.method.name].describe(each.evidence)
        if chosen.candidate.field.name not in each.truth.unknown:
            meanings = [entry.candidate.key for entry in twins(ranked, chosen)]
            outcome = outcome_of(meanings, each.truth.fields, each.is_crop)
            yield Example(each.method.name, each.document, each.kind, features, outcome)


def _sightings(documents: Iterable[Document], model: Model) -> Iterator[_Sighting]:
    targets: dict[tuple, Target] = {}
    readers = {method: Readers(model, method) for method in (FUSED, CASCADE)}
    for number, document in enumerate(documents):
        fields, is_crop = tuple(document.fields), document.is_crop
        layout = (segment_crop if is_crop else segment_page)(model.page_network, document.grey)
        has_cascade = Random(-number).random() < _CASCADE_SHARE and all(field.shapes is not None for field in fields)
        for method in (FUSED, CASCADE) if has_cascade else (FUSED,):
            lexicon = document.lexicon if method.reads_lines else None
            if (key := (method, fields, lexicon)) not in targets:
                targets[key] = Target(Judge(model, method), fields, lexicon)
            page = PageReading(document.grey, layout, readers[method])
            for line in line_places(page, [] if is_crop else list(find_labels(page, fields))):
                place = replace(line, is_whole=is_crop, context=document.context)
                for evidence in search_place(page, place, targets[key]).places:
                    if truth := _truth_at(layout.scan_box(evidence.place.box), document):
                        yield (sighting := _Sighting(method, number, document.kind, is_crop, evidence, truth))
                        if method is FUSED:  # the frames method sees the same, less one view
                            yield replace(sighting, method=FRAMES, evidence=_seen_by(FRAMES, evidence))


def _seen_by(method: Method, evidence: Evidence) -> Evidence:
    views = {name: view for name, view in evidence.views.items() if name in method.views}
    costs = {candidate: {name: each[name] for name in views} for candidate, each in evidence.costs.items()}
    return replace(evidence, views=views, costs={c: each for c, each in costs.items() if min(each.values()) < np.inf})


def _truth_at(box: Box, document: Document) -> Truth | None:
    """What is known to be written there. On a real page, ink outside the labelled lines is unknown."""
    x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    found = [r for r in document.truths if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]]
    if not found and document.kind is Kind.PAGE:
        return None
    none: frozenset = frozenset()
    return Truth(box, none.union(*(r.fields for r in found)), none.union(*(r.unknown for r in found)))


def outcome_of(meanings: list[Key], truth: frozenset[Key], is_crop: bool) -> int:
    if truth.intersection(meanings):
        return RIGHT
    fields = {field for field, _ in meanings} - {KEYWORD}  # the wrong keyword is just not there
    value = meanings[0][1]
    alike = [true for field, true in truth if field in fields and Levenshtein.distance(true, value) < len(true) / 2]
    return MISREAD if alike or (is_crop and truth) else NO_FIELD


def _view_weights(places: list[_Sighting], method: Method) -> dict[str, float]:
    """On crops alone: assembled fields fit their lines better than real ones do, which flatters the line's view."""
    cases = []
    for place in (place for place in places if place.method is method and place.is_crop):
        ranked = rank(place.evidence, {})
        true = np.array([entry.candidate.key in place.truth.fields for entry in ranked])
        if true.any() and not true.all() and len(place.evidence.views) == len(method.views):
            cases.append((np.array([[entry.costs[view] for view in method.views] for entry in ranked]), true))
    weights = likeliest_weights(cases, [UNFITTED_WEIGHT] * len(method.views), _WEIGHTS_STIFFNESS)
    return dict(zip(method.views, weights, strict=True))


def likeliest_weights(cases: list[tuple[Array, Array]], start: list[float], stiffness: float = 0.0) -> list[float]:
    """The weights under which true values are likeliest. A case is its values' costs, and which of them are true."""

    def loss(weights: Array) -> float:
        # A wrong label would otherwise flatten every weight.
        fits = [logsumexp(-costs[true] @ weights) - logsumexp(-costs @ weights) for costs, true in cases]
        return float(stiffness * ((weights - start) ** 2).sum() - np.logaddexp(fits, np.log(0.002)).sum())

    return minimize(loss, start, bounds=[(0.05, 1.5)] * len(start), tol=1e-4).x.round(3).tolist()
