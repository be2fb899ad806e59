from pathlib import Path

import pytest
from scipy.stats import binomtest

from fstextract import FieldResult, PageResult
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative
from fstextract.evaluate.matching import match
from fstextract.evaluate.mistakes import mistakes_in
from fstextract.evaluate.scoring import score
from fstextract.evaluate.suite import Document, Label
from fstextract.evaluate.thresholds import Curve, Point, fields_needed

UNSURE = Why.LOW_CONFIDENCE()


def found(value, confidence=0.9, status="accepted", field="zip", others=(), reason=UNSURE):
    alternatives = tuple(Alternative(field, other, 0.1) for other in others)
    return FieldResult(field, value, "", confidence, status, reason, False, (0, 0, 1, 1), alternatives)


def holding(*values, **keys):
    return Document("a", Path("a"), tuple(Label("zip", value, "") for value in values), {}, **keys)


def test_each_true_field_is_matched_once():
    document = holding(*"123", ignored=(("zip", "8"),), unscored=("date",))
    fields = [found("1"), found("1"), found("7", 0.3, "review", others="92"), found("8"), found("9", field="date")]
    assert score([(document, [*fields, found(None, 0, "review")])]).figures() == {
        "fields": 3, "recall": 33.3, "precision": 33.3, "f1": 33.3, "top5": 66.7, "auto": 33.3, "wrong": 50,
        "lost": 0, "ece": 36.7, "unread": 1, "invented": 0,
    }  # fmt: skip
    assert [match(document, fields).among(count) for count in (1, 2, 3)] == [1, 1, 2]


def test_an_answer_is_lost_if_nobody_is_shown_its_place():
    names = "read", "misread", "unread", "blank", "absent"
    form = Document("a", Path("a"), tuple(Label(name, "1", "", name=name) for name in names), {})
    fields = [found("1", field="read"), found("2", field="misread"), found(None, 0, "review", "unread")]
    fields.append(found(None, 0, "missing", "blank"))
    assert score([(form, fields)]).figures()["lost"] == 40
    assert [match(form, fields, only).lost for only in names] == [0, 0, 0, 1, 1]


def test_a_tables_cells_are_lost_by_their_number():
    table = holding(*"1234", grid_size=(4, 1))
    assert score([(table, [found("9"), found(None, 0, "review"), found(None, 0, "missing")])]).lost == 2


def test_miswritten_ink_counts_only_when_it_is_accepted():
    result = score([(holding(is_miswritten=True), [found("1"), found("2", 0.5, "review"), found(None, 0, "review")])])
    assert (result.reported, result.invented, result.unread) == (1, 1, 0)


def test_a_wrong_reading_is_paired_with_the_label_most_like_it():
    fields = found("99999"), found("54329", 0.8), found(None, 0, "review")
    mistakes = mistakes_in(match(holding("75001", "54320"), fields), [PageResult("a", 1, fields)])
    assert [(each.kind, each.label and each.label.value) for each in mistakes] == [
        ("false", None), ("misread", "54320"), ("unread", None), ("missed", "75001"),
    ]  # fmt: skip


def test_thresholds_for_a_wanted_error_rate():
    right = [match(holding("1"), [found("1", 1 - number / 1e4)]) for number in range(400)]
    tied = [match(holding("1"), [found(value, 0.5, "review")]) for value in "1" * 10 + "2" * 10]
    held = match(holding("1"), [found("2", 1.0, "review", reason="it also fits phone")])
    curve = Curve([*right, *tied, held])
    assert curve.measured(0.01) == curve.safe(0.01) == Point(pytest.approx(0.9601), 400, 0)
    assert curve.measured(0.03) == Point(0.5, 420, 10)
    assert (curve.safe(0.03).accepted, curve.safe(0.001)) == (400, None)
    lowest, highest = curve.spread(0.03)
    assert lowest == 0.5
    assert highest == pytest.approx(0.9601, abs=0.001)
    assert Curve([held]).measured(0.5) is None


@pytest.mark.parametrize(("wrong", "accepted"), [(0, 381), (3, 50), (1, 1)])
def test_the_interval_is_wilsons(wrong, accepted):
    assert Point(0, accepted, wrong).interval == pytest.approx(
        binomtest(wrong, accepted).proportion_ci(method="wilson")
    )


def test_how_many_fields_prove_a_rate():
    needed = fields_needed(0.01)
    assert Point(0, needed, 0).interval[1] <= 0.01 < Point(0, needed - 1, 0).interval[1]
