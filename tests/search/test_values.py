import re
from collections import Counter
from itertools import groupby, product
from math import exp, prod
from string import ascii_lowercase

import numpy as np
import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lattices import lattice_of, sure

from fstextract.grammar import load_fields
from fstextract.search import Syntax
from fstextract.search.values import VALUES, best_strings

PATTERNS = [r"\d{3}", r"1\d*", r"[12]a?[27]", r"(12|7a)+", r"\d{1,2}a\d?"]
SYNTAXES = {pattern: Syntax(load_fields(pattern=pattern)) for pattern in PATTERNS}


def columns_of(symbols):
    column = st.dictionaries(st.sampled_from(symbols), st.integers(1, 9), min_size=1, max_size=3)
    return st.lists(column.map(lambda c: {s: n / sum(c.values()) for s, n in c.items()}), min_size=1, max_size=5)


def posteriors(syntax, columns, framewise=False):
    view = syntax.view(lattice_of(columns, framewise))
    return {candidate.value.value: exp(-view.cost_of(candidate)) for candidate in syntax.candidates(view)}


def every_path(columns, framewise):
    for path in product(*(column.items() for column in columns)):
        symbols = [symbol for symbol, _ in path]
        text = "".join(symbol for symbol, _ in groupby(symbols)).replace("_", "") if framewise else "".join(symbols)
        yield text, prod(p for _, p in path)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(columns_of(["1", "2", "7", "a", ""]), st.sampled_from(PATTERNS), st.integers(1, 6))
def test_the_n_best_agree_with_brute_force(columns, pattern, count):
    best = {}
    for text, probability in every_path(columns, framewise=False):
        if re.fullmatch(pattern, text):
            best[text] = max(probability, best.get(text, 0))
    found = best_strings(pynini.compose(lattice_of(columns).fst, SYNTAXES[pattern].acceptor), count, beam=50)
    assert [exp(-cost) for cost in found.values()] == pytest.approx(sorted(best.values())[::-1][:count], rel=0.01)
    assert {text: exp(-cost) for text, cost in found.items()} == pytest.approx({t: best[t] for t in found}, rel=0.01)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(columns_of(["1", "2", "7", "a", "_"]), st.sampled_from(PATTERNS))
def test_posteriors_are_sums_over_every_alignment(columns, pattern):
    sums = Counter()
    for text, probability in every_path(columns, framewise=True):
        if re.fullmatch(pattern, text):
            sums[text] += probability
    found = posteriors(SYNTAXES[pattern], columns, framewise=True)
    assert len(found) == min(len(sums), VALUES)
    assert found == pytest.approx({value: sums[value] for value in found}, rel=0.01)


def test_spellings_of_one_value_add_up():
    columns = [*sure("6"), {".": 0.35, "-": 0.35, "": 0.3}, *sure("121994"), {"3": 0.6, "8": 0.4}]
    found = posteriors(Syntax(load_fields(["customer"])), columns)
    assert found == pytest.approx({"61219943": 0.6, "61219948": 0.4}, abs=0.01)


def test_doubtful_gaps_do_not_crowd_out_other_values():
    columns = [column for digit in "065420043" for column in ({digit: 1.0}, {" ": 0.5, "": 0.5})]
    found = posteriors(Syntax(load_fields(["phone"], region="FR")), [*columns, {"3": 0.99, "8": 0.01}])
    assert list(found) == ["0654200433", "0654200438"]


def test_equal_regional_forms_do_not_add_up_past_one():
    found = posteriors(Syntax(load_fields(["zip"])), [*sure("7500"), {"1": 0.5, "a": 0.5}])
    assert found == pytest.approx({"75001": 0.5}, abs=0.01)


def test_a_reading_that_fails_its_check_digit_is_kept_beside_the_valid_one():
    syntax = Syntax(load_fields(["card"]))
    last = dict.fromkeys("023456789", 0.11) | {"7": 0.115, "1": 0.005}
    found = syntax.candidates(syntax.view(lattice_of([*sure("411111111111111"), last])))
    assert [(c.value.value[-1], bool(c.value.fault)) for c in found] == [("7", True), ("1", False)]


def test_an_impossible_date_is_no_candidate():
    columns = [*sure("30/0"), {"2": 0.9, "7": 0.1}, *sure("/1989")]
    assert list(posteriors(Syntax(load_fields(["date"], region="FR")), columns)) == ["1989-07-30"]


def test_noise_costs_a_large_grammar_no_more_than_writing_does():
    syntax, rng = Syntax(load_fields(["amount-words"], region="US")), np.random.default_rng(0)
    columns = [
        dict(zip(ascii_lowercase + " _", rng.dirichlet(np.full(28, 0.3)) + 1e-6, strict=True)) for _ in range(24)
    ]
    view = syntax.view(lattice_of(columns, framewise=True))
    whole, affordable = (view.fitted(syntax.acceptor, beam) for beam in (np.inf, view.affordable_beam(syntax.acceptor)))
    assert affordable.num_states() < whole.num_states() / 3
