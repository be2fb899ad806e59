"""An evaluation's figures as plain data: what the JSON holds, and the table and the report show."""

from collections.abc import Sequence
from typing import Any

from fstextract.evaluate.evaluation import Evaluation
from fstextract.evaluate.matching import Matching
from fstextract.evaluate.reliability import BINS, reliability
from fstextract.evaluate.scoring import percent, tally
from fstextract.evaluate.thresholds import Curve, Point

Summary = dict[str, Any]

VERSION = 1
GENERATOR = "fstextract eval"
USUAL_ERRORS = (0.001, 0.01, 0.02, 0.05)


def summarise(evaluation: Evaluation) -> Summary:
    matchings, depth = evaluation.matchings(), max(evaluation.plan.options.nbest, 5)
    labels = [label for document in evaluation.documents for label in document.labels]
    names = {label.field for label in labels} | {field.field for each in matchings for field, _ in each.verdicts}
    curve = Curve(matchings)
    return {
        "generator": GENERATOR,
        "version": VERSION,
        "suite": str(evaluation.suite),
        "files": len(evaluation.documents),
        **_figures(matchings, depth),
        "failed": _failed(evaluation),
        "unchecked_labels": sum(not label.is_checked for label in labels),
        "by_field": {name: _figures(evaluation.matchings(name), depth) for name in sorted(names)},
        "max_error": evaluation.max_error,
        "thresholds": [
            _threshold(evaluation, curve, rate, len(labels)) for rate in sorted({*USUAL_ERRORS, evaluation.max_error})
        ],
        "curve": [_point(point, len(labels)) for point in curve.points],
        "reliability": [
            {
                "from": each.lowest,
                "to": round(each.lowest + 1 / BINS, 2),
                "fields": each.fields,
                "confidence": percent(each.expected, each.fields),
                "right": percent(each.right, each.fields),
            }
            for each in reliability(matchings)
        ],
        "errors": [mistake.to_dict() for mistake in evaluation.mistakes()],
        "failures": [page.to_dict() for pages in evaluation.results for page in pages if page.error],
    }


def _figures(matchings: Sequence[Matching], depth: int) -> dict[str, Any]:
    score = tally(matchings)
    top = [percent(sum(each.among(count) for each in matchings), score.fields) for count in range(1, depth + 1)]
    return score.figures() | {"top": top, "reported": score.reported, "accepted": score.accepted}


def _failed(evaluation: Evaluation) -> int:
    """As a harness round the command counts: the files with no result, and the runs that would exit with an error."""
    pairs = list(zip(evaluation.documents, evaluation.results, strict=True))
    runs = {(repr(document.options), document.pages) for document, pages in pairs if any(p.error for p in pages)}
    return len(runs) + sum(all(page.error for page in pages) for _, pages in pairs)


def _threshold(evaluation: Evaluation, curve: Curve, max_error: float, true_fields: int) -> dict[str, Any]:
    def described(point: Point | None) -> dict[str, Any] | None:
        if point is None:
            return None
        return _point(point, true_fields) | {
            "wrong_interval": [round(100 * end, 2) for end in point.interval],
            "max_error_option": evaluation.option_for(point.threshold),
        }

    measured = described(curve.measured(max_error))
    measured = measured and measured | {"threshold_interval": list(curve.spread(max_error))}
    return {"max_error": max_error, "measured": measured, "safe": described(curve.safe(max_error))}


def _point(point: Point, true_fields: int) -> dict[str, Any]:
    auto, wrong = percent(point.accepted - point.wrong, true_fields), round(100 * point.wrong / point.accepted, 2)
    return {"threshold": point.threshold, "accepted": point.accepted, "auto": auto, "wrong": wrong}
