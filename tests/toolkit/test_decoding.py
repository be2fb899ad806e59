import math
import re
from collections import Counter
from functools import cache
from itertools import groupby, product

import numpy as np
import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract import UsageError
from fstextract.fst.building import arc_count
from fstextract.toolkit import decode, grammar, lattice_from_ctc, spot

DIGITS = "0123456789"
ALPHABET = DIGITS + " -./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyzé:"


def scores_of(text, doubts=None, floor=1e-5):
    """Each character has two frames and then a blank. `doubts` gives some places other probabilities."""
    scores = np.full((3 * len(text), len(ALPHABET) + 1), floor)
    for place, character in enumerate(text):
        scores[3 * place + 2, 0] = 1
        for symbol, probability in (doubts or {}).get(place, {character: 1}).items():
            scores[3 * place : 3 * place + 2, 1 + ALPHABET.index(symbol)] = probability
    return scores / scores.sum(axis=1, keepdims=True)


def lattice_of(*arguments):
    return lattice_from_ctc(scores_of(*arguments), ALPHABET)


def by_regex(pattern):
    return lambda text: [(text, 0)] if re.fullmatch(pattern, text) else []


def is_third(text):
    return text.isdigit() and int(text) % 3 == 0


def by_transducer():
    """It has weights, two texts for one value, and two values for one text."""
    symbol = pynini.string_map([("1", "1", "0"), ("2", "2", "0.5"), ("2", "1", "1.5"), ("-", "", "1")])
    return ("1" + symbol.closure(1, 3)).optimize()


def meanings_by_transducer(text):
    if not re.fullmatch("1[12-]{1,3}", text):
        return []
    ways = {"1": [("1", 0)], "2": [("2", 0.5), ("1", 1.5)], "-": [("", 1)]}
    costs = {}
    for path in product(*map(ways.get, text)):
        value = "".join(written for written, _ in path)
        costs[value] = min(costs.get(value, math.inf), sum(cost for _, cost in path))
    return costs.items()


CASES = {
    "digits": (lambda: grammar(r"\d{2,3}"), by_regex(r"\d{2,3}")),
    "repeats": (lambda: grammar("1+2?"), by_regex("1+2?")),
    "signs": (lambda: grammar(r"-?\d+"), by_regex(r"-?\d+")),
    "check": (lambda: grammar(r"\d+", check=is_third), lambda text: [(text, 0)] * is_third(text)),
    "transducer": (lambda: grammar(by_transducer()), meanings_by_transducer),
}
compiled = cache(lambda name: CASES[name][0]())


def brute_force(scores, alphabet, meanings):
    """Every path through the frames, collapsed as CTC does it."""
    texts, values = Counter(), Counter()
    for path in product(range(scores.shape[1]), repeat=len(scores)):
        text = "".join(alphabet[label - 1] for label, _ in groupby(path) if label)
        texts[text] += math.prod(row[label] for row, label in zip(scores.tolist(), path, strict=True))
    for text, probability in texts.items():
        for value, cost in meanings(text):
            values[value] += probability * math.exp(-cost)
    return values.most_common()


@settings(max_examples=80, deadline=None, derandomize=True)
@given(
    name=st.sampled_from(sorted(CASES)),
    frames=st.integers(1, 5),
    flatness=st.sampled_from([0.5, 1, 5]),
    nbest=st.integers(1, 8),
    seed=st.integers(0, 10**6),
)
def test_decode_agrees_with_brute_force(name, frames, flatness, nbest, seed):
    scores = np.random.default_rng(seed).dirichlet([flatness] * 4, frames)
    expected = brute_force(scores, "12-", CASES[name][1])[:nbest]
    readings = decode(lattice_from_ctc(scores, "12-"), compiled(name), nbest)
    assert [reading.value for reading in readings] == [value for value, _ in expected]
    assert [reading.probability for reading in readings] == pytest.approx([share for _, share in expected], rel=2e-3)


def test_the_grammar_mends_what_the_greedy_reading_gets_wrong():
    lattice = lattice_of("06 39 98 O4 33", {9: {"O": 0.8, "0": 0.2}})
    best, *others = decode(lattice, grammar("phone", "FR"))
    assert (lattice.text, best.value, best.text) == ("06 39 98 O4 33", "0639980433", "06 39 98 04 33")
    assert best.probability == pytest.approx(0.2 * 0.2, rel=0.1)
    assert best.spans[:9] == tuple((3 * place, 3 * place + 2) for place in range(9))
    assert (best.box, len(others)) == (None, 4)


def test_a_check_digit_picks_a_reading_that_is_far_down():
    doubts = {place: {"1": 0.4, "7": 0.6} for place in (3, 8)}
    assert decode(lattice_of("4111111111111111", doubts), grammar("card"), 1)[0].value == "4111111111111111"


@pytest.mark.parametrize("length", [100, 600])
def test_a_long_clear_value_is_read(length):
    digits = "".join(np.random.default_rng(0).choice(list(DIGITS), length))
    assert decode(lattice_of(digits, None, 1e-3), grammar(r"\d+"), 1)[0].value == digits


@pytest.fixture
def arcs(monkeypatch):
    """Of each composition."""
    counts, compose = [], pynini.compose

    def counting(*automata, **options):
        counts.append(arc_count(composed := compose(*automata, **options)))
        return composed

    monkeypatch.setattr(pynini, "compose", counting)
    return counts


def test_spotting_on_a_long_clear_line_is_bounded(arcs):
    classes = [each for name in "0639980433 abababab " * 50 for each in (1 + "0123456789 ab".index(name), 0)]
    scores = np.full((len(classes), 14), 0.02 / 13)
    scores[np.arange(len(classes)), classes] = 0.98
    phone, lattice = grammar("phone", "FR"), lattice_from_ctc(scores, "0123456789 ab")
    arcs.clear()
    assert [each.value for each in spot(lattice, phone)] == ["0639980433"] * 50
    assert 0 < max(arcs) < 500_000


@pytest.mark.parametrize(("frames", "spread"), [(40, 1), (100, 1), (3000, 1), (200, 0)])
@pytest.mark.parametrize("search", [decode, spot])
def test_the_work_on_an_untrained_networks_output_is_bounded(arcs, search, frames, spread):
    digits = grammar(r"\d+")
    lattice = lattice_from_ctc(np.random.default_rng(0).normal(-2, spread, (frames, 12)), DIGITS + " ")
    arcs.clear()
    assert all(reading.probability < 0.1 for reading in search(lattice, digits))
    assert 0 < sum(arcs) < 2_000_000


def test_nothing_comes_back_if_nothing_fits():
    assert decode(lattice_of("123"), grammar(r"\d{10}")) == []
    assert decode(lattice_from_ctc([[1, 0], [1, 0]], "1"), grammar(r"\d")) == []
    assert spot(lattice_of("no number here"), grammar("zip", "FR")) == []


def test_a_mark_beside_the_value_is_not_passed_over():
    assert decode(lattice_of(" 12 "), grammar(r"\d\d"))[0].probability > 0.95
    assert all(each.probability < 1e-6 for each in decode(lattice_of("-12"), grammar(r"\d\d")))


def test_spot_finds_each_field_and_no_part_of_a_longer_number():
    lattice = lattice_of("de 75001 et 1234567 ou 54320.", {27: {"0": 0.7, "9": 0.3}})
    first, second = spot(lattice, grammar("zip", "FR"), nbest=2)
    assert (first.value, first.spans[0], first.spans[-1]) == ("75001", (9, 11), (21, 23))
    assert [each.value for each in (second, *second.alternatives)] == ["54320", "54329"]
    assert first.probability > 0.95 > second.probability


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: decode(scores_of("1"), grammar("zip")), "use lattice_from_ctc"),
        (lambda: spot(lattice_of("1"), "zip"), "Compile it once"),
        (lambda: decode(lattice_of("1"), grammar("zip"), 0), "nbest can't be 0"),
        (lambda: grammar("phoen"), "phone"),
        (lambda: grammar(5), "can't be a int|a name, a regex"),
    ],
)
def test_a_wrong_argument_says_what_to_give(call, message):
    with pytest.raises(UsageError, match=message):
        call()
