import pickle
from concurrent.futures import ThreadPoolExecutor

import pynini
import pytest
from grammar.helpers import cost_in, values_of

from fstextract.grammar import load_fields, word_field

SEARCHABLE = pynini.ACCEPTOR | pynini.NO_EPSILONS | pynini.I_LABEL_SORTED
DETERMINISTIC = SEARCHABLE | pynini.I_DETERMINISTIC


def assert_cost(field, text, cost):
    costs = [value.cost for value in field.values(text)][:1]
    assert costs == ([] if cost is None else [cost])
    assert cost_in(field.acceptor, text) == (None if cost is None else pytest.approx(cost, abs=0.01))


@pytest.mark.parametrize(
    ("spaces", "text", "cost"),
    [
        ("loose", "12 34", 0),
        ("loose", "1 2 3 4", 2),
        ("loose", "12   34", 2),
        ("loose", "1234", 1.5),
        ("loose", " 12 34", None),
        ("loose", "12 34 ", None),
        ("required", "1234", None),
        ("required", "1 2 34", 1),
        ("exact", "1 2 34", None),
        ("exact", "12 34", 0),
    ],
)
def test_gaps_are_tolerated_at_a_cost(field_from, spaces, text, cost):
    assert_cost(field_from(f"pattern = '\\d\\d \\d\\d'\nspaces = '{spaces}'"), text, cost)


def test_empty_string_and_edge_spaces_are_refused_even_if_the_pattern_allows_them(field_from):
    field = field_from(r"pattern = '[\d ]*'")
    for text, cost in {"": None, " ": None, "1 ": None, "1 1": 0}.items():
        assert_cost(field, text, cost)


def test_likeliest_form_costs_nothing(field_from):
    field = field_from("pattern = [{ pattern = 'a+', cost = 2 }, { pattern = 'b', cost = 5 }]")
    assert_cost(field, "aaa", 0)
    assert_cost(field, "b", 3)


@pytest.mark.parametrize("region", [None, "FR", "US", "GB", "DE", "IT", "IN"])
def test_default_fields_of_one_region_are_deterministic_and_all_have_no_negative_cost(region):
    for field in load_fields(region=region):
        acceptor = field.acceptor
        assert acceptor.properties(DETERMINISTIC, True) == (DETERMINISTIC if region else SEARCHABLE)
        assert min(float(arc.weight) for state in acceptor.states() for arc in acceptor.arcs(state)) >= 0


def test_pattern_past_the_determinisation_budget_still_works():
    [field] = load_fields(pattern="[ab]*a[ab]{20}")
    assert field.acceptor.properties(DETERMINISTIC, True) == SEARCHABLE
    assert_cost(field, "a" + "b" * 20, 0)
    assert_cost(field, "b" * 21, None)


def test_large_pattern_is_determinised_if_few_arcs_are_in_play_at_once():
    [field] = load_fields(pattern=r"\w{400}")
    assert field.acceptor.properties(DETERMINISTIC, True) == DETERMINISTIC
    assert_cost(field, "a" * 400, 0)


def test_crowded_pattern_is_left_as_it_is_and_matches_the_same_texts():
    [field] = load_fields(pattern=r"(\w?){30}x")
    assert field.acceptor.properties(DETERMINISTIC, True) == SEARCHABLE
    assert_cost(field, "abx", 0)
    assert_cost(field, "a" * 30 + "x", 0)
    assert_cost(field, "a" * 31 + "x", None)


def test_shapes_come_from_the_letter_free_forms():
    [field] = load_fields(pattern=r"\d\d-\d{3}|A\d")
    costs = {"DDSDDD": 0, "WSDW": 0, "WSWD": 0, "W SWD": 1, "DSDW": None, "WWD": None, "D": None}
    assert {shapes: cost_in(field.shapes, shapes) for shapes in costs} == costs
    assert load_fields(pattern=r"A\d")[0].shapes is None


def test_field_can_be_shared_by_threads_and_sent_to_processes():
    [field] = load_fields(["phone"], region="FR")
    numbers = [f"06{number:08}" for number in range(0, 10**8, 499_999)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda number: values_of(field, number), numbers)) == [[number] for number in numbers]
    assert values_of(pickle.loads(pickle.dumps(field)), "06.54.20.04.33") == ["0654200433"]


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("ete", 0),
        ("et e", 3),
        ("le havre", 0),
        ("lehavre", 1.5),
        ("leha vre", 4.5),
        ("le  havre", 3),
        ("et", None),
        (" ete", None),
        ("ete ", None),
        ("", None),
    ],
)
def test_word_field_tolerates_gaps(text, cost):
    assert_cost(word_field("keyword", {"ete": "été", "le havre": "Le Havre"}), text, cost)


def test_word_field_gives_each_spelling_and_skips_what_cannot_be_read():
    field = word_field("keyword", {"a dieu": "à Dieu", "adieu": "adieu", "[x]": "[x]", "": "nothing"})
    assert values_of(field, "adieu") == ["adieu", "à Dieu"]
    assert field.acceptor.properties(DETERMINISTIC, True) == DETERMINISTIC
    assert field.shapes is None and not field.values("[x]")
    assert cost_in(word_field("keyword", {}).acceptor, "a") is None
