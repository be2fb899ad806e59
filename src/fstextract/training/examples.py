"""Read the reserve as extraction does, and label what was found: the examples that confidence is fitted on."""

import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import minimize
from scipy.special import logsumexp

from fstextract.batch import available_cores
from fstextract.confidence.facts import Facts
from fstextract.core.images import Array
from fstextract.decode import Query, Verified
from fstextract.decode.evidence import Evidence
from fstextract.decode.features import Features
from fstextract.decode.fusion import UNFITTED_WEIGHT, rank, twins
from fstextract.decode.rescoring import Rescorer
from fstextract.decode.verifier import MISREAD, NO_FIELD, RIGHT
from fstextract.files import Scan
from fstextract.inference.model import Model
from fstextract.pipeline.plan import assemble
from fstextract.pipeline.stages import Pipeline
from fstextract.pipeline.trace import Trace
from fstextract.recognise.methods import CASCADE, FRAMES, FUSED, METHODS, Method
from fstextract.recognise.views import Recognisers
from fstextract.search.lexicon import KEYWORD
from fstextract.training.reserve.documents import Document, Key, Kind

T = TypeVar("T")
Reserve = Callable[[], Iterable[Document]]

_CROPS_FOR_WEIGHTS = 1500
_WEIGHTS_STIFFNESS = 10.0  # the views say much the same, so their weights would swing on a few crops
_CASCADE_SHARE = 0.2  # of the documents: it is slow, and is not the default
_KEPT_PIPELINES = 40

_rescorer = cache(Rescorer)
_work: Callable[[int, int], list[Any]]  # what forked workers inherit


@dataclass(frozen=True)
class Example:
    """A place that the verifier scored, a result that got a confidence, or both."""

    method: str
    document: int
    kind: Kind
    features: Features | None = None
    outcome: int = NO_FIELD
    odds: float = 1.0  # on the verifier's, of what it doesn't see
    facts: Facts | None = None
    is_right: bool = False


def examples_from(reserve: Reserve, folder: Path) -> list[Example]:
    return _on_every_core(reserve, folder, _examples_in)


def view_weights(reserve: Reserve, folder: Path) -> dict[str, dict[str, float]]:
    """On crops alone: assembled fields fit their lines better than real ones do, which flatters the line's view."""

    def crops() -> Iterable[Document]:
        return islice((each for each in reserve() if each.options.crop), _CROPS_FOR_WEIGHTS)

    cases, weights = _on_every_core(crops, folder, _cases_in), {}
    for name, method in METHODS.items():
        own, start = [case for used, case in cases if used == name], [UNFITTED_WEIGHT] * len(method.views)
        weights[name] = dict(zip(method.views, likeliest_weights(own, start, _WEIGHTS_STIFFNESS), strict=True))
    return weights


def _on_every_core(reserve: Reserve, folder: Path, take: Callable[[int, Document, Trace], Iterable[T]]) -> list[T]:
    """In the order of the documents, however many cores there are."""
    global _work

    def work(first: int, step: int) -> list[tuple[int, list[T]]]:
        read, documents = _Reader(Model(folder)), islice(enumerate(reserve()), first, None, step)
        return [(n, [each for trace in read(n, page) for each in take(n, page, trace)]) for n, page in documents]

    _work, cores = work, available_cores()
    with multiprocessing.get_context("fork").Pool(cores) as pool:
        parts = chain.from_iterable(pool.starmap(_do_work, [(first, cores) for first in range(cores)]))
    return [each for _, part in sorted(parts, key=lambda pair: pair[0]) for each in part]


def _do_work(first: int, step: int) -> list[Any]:
    return _work(first, step)


class _Reader:
    def __init__(self, model: Model) -> None:
        self._recognisers = {method: Recognisers(model, method) for method in (FUSED, CASCADE)}
        self._model = model
        self._pipelines: dict[tuple, Pipeline] = {}

    def __call__(self, number: int, document: Document) -> Iterator[Trace]:
        has_shapes = not document.template and all(field.shapes is not None for field in document.fields)
        for method in (FUSED, CASCADE) if has_shapes and Random(-number).random() < _CASCADE_SHARE else (FUSED,):
            lexicon, templates = document.lexicon if method.reads_lines else None, [*filter(None, [document.template])]
            key = method, tuple(document.fields), lexicon, document.options, document.template
            query = Query(_rescorer(self._model, method), document.fields, lexicon)
            pipeline = self._pipelines.pop(key, None) or assemble(
                document.options, query, self._recognisers[method], templates
            )
            self._pipelines = dict([*self._pipelines.items(), (key, pipeline)][-_KEPT_PIPELINES:])
            yield pipeline(Scan(document.grey))


def _examples_in(number: int, document: Document, trace: Trace) -> Iterator[Example]:
    method, model, finals = trace.page.readers.method, trace.page.readers.model, dict[int, Example]()
    base = Example(method.name, number, document.kind)
    for found, facts in (each for each in trace.decided if not each[0].dropped):
        if (is_right := document.is_right(found.result)) is not None:
            example = replace(base, facts=facts, is_right=is_right)
            finals |= {id(found.evidence): example} if isinstance(found, Verified) else {}
            yield from [] if isinstance(found, Verified) else [example]
    for found in trace.decoder.verified:
        evidence, truth = found.evidence, document.truth_at(found.result.box)
        example, is_whole = finals.get(id(evidence), base), evidence.spot is None and document.is_asked
        for each in (FUSED, FRAMES) if method is FUSED else (method,):  # the frames method sees one view less
            if truth is None or not (seen := _seen_by(each, evidence)).costs:
                continue
            ranked, chosen, features = _rescorer(model, each).describe(seen)
            if (field := chosen.candidate.field).name in truth.unknown:
                continue
            outcome = outcome_of([entry.candidate.key for entry in twins(ranked, chosen)], truth.fields, is_whole)
            odds = evidence.context(field).odds(unfitted_only=True)
            is_right = (
                example.is_right if ranked[0].candidate.key == found.ranked[0].candidate.key else outcome == RIGHT
            )
            yield replace(example, method=each.name, features=features, outcome=outcome, odds=odds, is_right=is_right)


def _cases_in(_: int, document: Document, trace: Trace) -> Iterator[tuple[str, tuple[Array, Array]]]:
    method = trace.page.readers.method
    for found in trace.decoder.verified:
        for each in (FUSED, FRAMES) if method is FUSED else (method,):
            if len((seen := _seen_by(each, found.evidence)).views) == len(each.views) and seen.costs:
                ranked = rank(seen, {})
                true = np.array([entry.candidate.key in document.truths[0].fields for entry in ranked])
                if true.any() and not true.all():
                    yield each.name, (np.array([[entry.costs[view] for view in each.views] for entry in ranked]), true)


def _seen_by(method: Method, evidence: Evidence) -> Evidence:
    views = {name: view for name, view in evidence.views.items() if name in method.views}
    costs = {candidate: {name: each[name] for name in views} for candidate, each in evidence.costs.items()}
    return replace(evidence, views=views, costs={c: each for c, each in costs.items() if min(each.values()) < np.inf})


def outcome_of(meanings: list[Key], truth: frozenset[Key], is_whole: bool) -> int:
    if truth.intersection(meanings):
        return RIGHT
    fields = {field for field, _ in meanings} - {KEYWORD}  # the wrong keyword is just not there
    value = meanings[0][1]
    alike = [true for field, true in truth if field in fields and Levenshtein.distance(true, value) < len(true) / 2]
    return MISREAD if alike or (is_whole and truth) else NO_FIELD


def likeliest_weights(cases: list[tuple[Array, Array]], start: list[float], stiffness: float = 0.0) -> list[float]:
    """The weights under which true values are likeliest. A case is its values' costs, and which of them are true."""

    def loss(weights: Array) -> float:
        # A wrong label would otherwise flatten every weight.
        fits = [logsumexp(-costs[true] @ weights) - logsumexp(-costs @ weights) for costs, true in cases]
        return float(stiffness * ((weights - start) ** 2).sum() - np.logaddexp(fits, np.log(0.002)).sum())

    return minimize(loss, start, bounds=[(0.05, 1.5)] * len(start), tol=1e-4).x.round(3).tolist()
