import pytest

from fstextract import Extractor, FieldResult
from fstextract.core.errors import GrammarError
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative
from fstextract.decode import Query
from fstextract.decode.hypothesis import Hypothesis
from fstextract.decode.rescoring import Rescorer
from fstextract.pipeline import Options, resolve
from fstextract.resolve.usual_values import usual_among, with_usual


def read(value, confidence=0.95, *others, reason=None):
    alternatives = tuple(Alternative("text", *each) for each in others)
    status = "review" if reason else "accepted"
    return FieldResult("text", value, value, confidence, status, reason, False, (0, 0, 50, 20), alternatives)


@pytest.fixture(scope="module")
def weighed():
    plan = resolve(Options("text", crop=True))
    query = Query(Rescorer(plan.model, plan.pipeline.recognisers.method), plan.fields)
    return lambda result: with_usual(query, Hypothesis(result=result), ["Portland"]).result


def test_only_values_that_repeat_are_kept():
    assert usual_among([*map(read, ["Leeds", "LEEDS", "Leeds", "York"]), *[read("Yerk", 0.3)] * 3]) == ["Leeds"]
    assert usual_among([*map(read, ["Ann", "Ann", "Ann", "Bo", "Cy", "Di", "Ed"])]) == []


def test_a_doubtful_usual_value_is_confirmed(weighed):
    result = weighed(read("PORTLAND", 0.9, ("PORTLANO", 0.05)))
    assert (result.value, result.status) == ("PORTLAND", "accepted") and result.confidence > 0.99


def test_a_usual_rival_takes_a_doubtful_readings_place_for_a_person_to_check(weighed):
    result = weighed(read("Porfland", 0.3))
    assert (result.value, result.status, result.alternatives[0].value) == ("Portland", "review", "Porfland")


@pytest.mark.parametrize(
    "result",
    [
        read("Cortland", 0.99, ("Portland", 0.005)),
        read("Camden", 0.5),
        read("Portland", 0.9, reason=Why.CROSSED_OUT()),
    ],
)
def test_a_clear_rare_value_and_any_other_doubt_stay(weighed, result):
    assert weighed(result) == result


def test_a_tick_has_no_usual_values(tmp_path):
    (path := tmp_path / "form.toml").write_text('[fields.paid]\ngrammar = "tick"\nanchor = "Paid"\nusual = ["yes"]\n')
    with pytest.raises(GrammarError, match="usual is for a written answer"):
        Extractor(template=path)
