import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import Page

from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.recognise.hand import MOST_DIGITS, Digits, Hand

SIZE = 30
OPEN, ROUND, OTHER = np.eye(3)


def digits(*rows, y=0):
    """Each row is a shape, and the odds of some classes."""
    xs = SIZE * np.arange(len(rows), dtype=float)
    odds = np.array([[classes.get(digit, 0.0) for digit in range(10)] for _, classes in rows])
    return Digits(xs, np.column_stack([xs, np.full_like(xs, y)]), odds, np.array([shape for shape, _ in rows]))


def costs_beside(*seen):
    """Of an open digit that could be a 4 or a 9."""
    hand, doubtful = Hand(), digits((OPEN, {4: 0.5, 9: 0.5}))
    hand.add(doubtful)
    for row in seen:
        hand.add(row)
    return hand.costs(doubtful, SIZE)[0]


@pytest.mark.parametrize(("alike", "unlike"), [(4, 9), (9, 4)])
def test_a_doubtful_digit_leans_to_the_sure_one_that_it_looks_like(alike, unlike):
    costs = costs_beside(digits((OPEN, {alike: 1}), (ROUND, {unlike: 1}), y=100))
    assert costs[alike] < 0 < costs[unlike]


def test_a_shape_that_is_always_in_doubt_is_the_class_that_has_no_other_shape():
    costs = costs_beside(digits(*[(OPEN, {4: 0.4, 9: 0.6})] * 5, *[(ROUND, {9: 1})] * 5, y=100))
    assert costs[4] + 1 < costs[9]


def test_a_digit_that_is_read_twice_is_no_witness_for_itself():
    assert costs_beside(digits((OPEN, {9: 1}), y=2)) == pytest.approx(np.zeros(10))


def test_only_the_latest_digits_are_kept():
    later = digits(*[(OTHER, {0: 1})] * MOST_DIGITS, y=200)
    assert costs_beside(digits((OPEN, {9: 1}), y=100), later)[[4, 9]] == pytest.approx([0, 0])


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(0, 2**32), st.integers(1, 30))
def test_the_hand_moves_probability_between_digits_and_adds_none(seed, count):
    rng = np.random.default_rng(seed)
    shapes, xs = rng.random((count, 8)), SIZE * np.arange(count)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    hand, seen = Hand(), Digits(xs, np.column_stack([xs, xs]), rng.dirichlet(np.full(10, 0.2), count), shapes)
    hand.add(seen)
    assert (seen.odds * np.exp(-hand.costs(seen, SIZE))).sum(axis=1) == pytest.approx(np.ones(count))


def test_a_field_is_judged_by_the_digits_of_the_lines_below_it():
    def cost(below):
        page = Page(640, 300)
        page.write("54320", 40, 60)
        if below:
            page.write(below, 40, 180)
        judgement = resolve(Options(fields=["zip"], region="FR")).pipeline(Scan(np.array(page.image))).verified[0]
        return judgement.evidence.hand_costs[judgement.ranked[0].candidate]

    assert cost("0123456789 9876543210") < min(cost(""), 0)
