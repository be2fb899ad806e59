import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract.resolve.joint import weigh
from fstextract.rules.kinds import Before, Same, Sum

SAME = Same(("a", "b"))


def test_two_doubtful_readings_that_agree_are_sure():
    outcome = weigh(SAME, {"a": {"12": 0.7, "17": 0.2}, "b": {"12": 0.6}})
    assert outcome.values == {"a": "12", "b": "12"}
    assert outcome.chances["a"]["12"] > 0.98


def test_a_clear_reading_mends_a_doubtful_one():
    assert weigh(SAME, {"a": {"17": 0.6, "12": 0.35}, "b": {"12": 0.99}}).values == {"a": "12", "b": "12"}


def test_two_clear_readings_that_differ_are_left_as_they_are():
    assert weigh(SAME, {"a": {"17": 0.99, "12": 0.001}, "b": {"12": 0.99, "17": 0.002}}).values is None


def test_a_sum_chooses_the_reading_that_adds_up():
    chances = {"a": {"10.50": 0.9}, "b": {"7.00": 0.6, "1.00": 0.3}, "total": {"11.50": 0.95}}
    assert weigh(Sum(("a", "b", "blank", "total")), chances).values == {"a": "10.50", "b": "1.00", "total": "11.50"}


def test_dates_in_order_say_little_of_either():
    outcome = weigh(Before(("a", "b")), {"a": {"2020-01-01": 0.5}, "b": {"2024-01-01": 0.5}})
    assert outcome.chances["a"]["2020-01-01"] < 0.65


@pytest.mark.parametrize(("first", "second", "holds"), [("9", "10", True), ("2024-02-01", "2024-01-31", False)])
def test_order_is_of_numbers_where_both_are(first, second, holds):
    assert Before(("a", "b")).holds({"a": first, "b": second}) == holds


def complete(weights):
    return {value: weight / sum(weights.values()) for value, weight in weights.items()}


READINGS = st.dictionaries(st.sampled_from("1234"), st.integers(1, 50), min_size=1).map(complete)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sampled_from([Same, Sum, Before]), READINGS, READINGS)
def test_with_every_reading_listed_it_is_bayes_rule(kind, a, b):
    rule = kind(("a", "b"))
    joint = {(x, y): a[x] * b[y] * (rule.odds if rule.holds({"a": x, "b": y}) else 1) for x, y in product(a, b)}
    for value, chance in weigh(rule, {"a": a, "b": b}).chances["a"].items():
        assert math.isclose(chance, sum(joint[value, y] for y in b) / sum(joint.values()), rel_tol=1e-6)
