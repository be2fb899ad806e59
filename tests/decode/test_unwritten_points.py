import math

import pytest

from fstextract.decode.unwritten_points import MISSED_POINT_COST, forgiving_missed_points
from fstextract.grammar import load_fields
from fstextract.search import Candidate

(AMOUNT,) = load_fields(["amount"], region="US")


def line_cost(pointed, close_up):
    """What the line view, which read `$4150` alone, holds against another spelling."""
    whole, other = (Candidate(AMOUNT, AMOUNT.values(text)[0], text) for text in ("$4150", pointed))
    costs = {whole: {"line": whole.value.cost, "close_up": 3.0}, other: {"line": math.inf, "close_up": close_up}}
    return forgiving_missed_points(costs)[other]["line"] - other.value.cost


def test_a_point_that_the_close_up_sees_costs_little_in_a_view_that_missed_it():
    assert line_cost("$41.50", close_up=0.1) == pytest.approx(MISSED_POINT_COST)


@pytest.mark.parametrize(("pointed", "close_up"), [("$41.50", 5.0), ("$41.58", 0.1)])
def test_a_point_that_it_doubts_and_other_digits_are_not_forgiven(pointed, close_up):
    assert line_cost(pointed, close_up) == math.inf
