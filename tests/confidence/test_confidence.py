from dataclasses import replace

import numpy as np
import pytest
from forms_drawn import Form
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import MODEL

from fstextract.confidence.facts import Facts
from fstextract.confidence.model import chances
from fstextract.core.reasons import Why
from fstextract.decode import Kind
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve

CHANCES = st.floats(0.01, 0.99)


def confidence(facts, weights=MODEL.settings.confidence_weights):
    return chances(facts, weights).prod()


@settings(max_examples=60, derandomize=True)
@given(st.sampled_from(Kind), CHANCES, CHANCES, CHANCES)
def test_any_doubt_of_the_ink_the_link_or_the_extent_lowers_it(kind, ink, link, extent):
    facts = Facts(kind, ink, 0.0, link, extent, {})
    assert 0 < confidence(facts) < 1
    for doubt in {"ink": ink / 2}, {"link": link / 2}, {"extent": extent / 2}:
        assert confidence(replace(facts, **doubt)) < confidence(facts)


def test_a_model_that_was_never_fitted_multiplies_the_chances():
    assert confidence(Facts(Kind.VALUE, 0.9, 0.0, 0.8, 0.5, {}), {}) == pytest.approx(0.36)


@pytest.fixture(scope="module")
def decided():
    """The results of a form with one answer and one blank, if their hypotheses had been a little different."""
    form = Form()
    for row, label in enumerate(("Account number:", "Member number:")):
        form.print(label, 60, 100 + 130 * row, 30)
        form.rule(330, 135 + 130 * row, 800, 135 + 130 * row)
    form.write("40275", 380, 92)
    pipeline = resolve(Options(ask={"Account number": "number", "Member number": "number"})).pipeline
    trace = pipeline(Scan(form.grey))
    undecided = [
        each.amended(confidence=facts.ink if each.result.value else 0.0) for each, facts in trace.decided
    ]  # fmt: skip

    def decide(index, reason=None, **changes):
        changed = replace(undecided[index], **changes).doubted(reason)
        ((found, _),) = pipeline.confidence(trace.page, [changed])
        return None if found.dropped else found.result

    return decide


def test_a_clear_answer_is_accepted_and_a_clean_blank_is_missing(decided):
    answer, blank = decided(0), decided(1)
    assert (answer.value, answer.status, blank.status) == ("40275", "accepted", "missing")
    assert 0.95 < blank.confidence <= 1


def test_clear_ink_that_may_be_another_labels_goes_to_review(decided):
    result = decided(0, link=0.4)
    assert (result.value, result.status, result.reason.why) == ("40275", "review", Why.OTHER_OWNER)
    assert result.confidence < 0.8


def test_an_answer_that_may_go_on_is_not_accepted(decided):
    assert decided(0, extent=0.4).status == "review"


def test_no_confidence_overrules_a_reason(decided):
    result = decided(0, Why.CROSSED_OUT())
    assert (result.status, result.reason.why) == ("review", Why.CROSSED_OUT) and result.confidence > 0.9


@pytest.mark.parametrize("doubt", [{"link": 0.5}, {"stray": 2.0}])
def test_a_blank_with_ink_in_it_or_near_it_goes_to_review(decided, doubt):
    result = decided(1, **doubt)
    assert (result.value, result.status, result.reason.why) == (None, "review", Why.DOUBTFUL_BLANK)


def test_an_optional_blank_is_left_out_only_if_it_is_sure(decided):
    assert decided(1, is_optional=True) is None
    assert decided(1, is_optional=True, link=0.5).status == "review"


def test_alternatives_share_no_more_than_the_value_leaves(decided):
    result = decided(0, link=0.4)
    assert result.alternatives and np.sum([each.confidence for each in result.alternatives]) <= 1 - result.confidence
