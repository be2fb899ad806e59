from collections import Counter
from itertools import count

import numpy as np
import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lattices import lattice_of, sure

from fstextract.core.alphabet import ALPHABET
from fstextract.decode.spelling import speller
from fstextract.fst import total_cost
from fstextract.fst.building import literal
from fstextract.grammar import load_fields
from fstextract.inference.model import Model
from fstextract.recognise.frames import ClassFolding
from fstextract.search import View
from fstextract.search.spelling import MOST_RIVALS, STRINGS, CharacterModel, best_spellings
from fstextract.search.values import best_strings
from fstextract.search.vocabulary import Vocabulary
from fstextract.training.spelling_model import count_model

CLASSES = ("", *ALPHABET)
# Every letter is as likely as any other, so only the vocabulary tells two words apart.
MODEL = CharacterModel(count_model(Counter(dict.fromkeys("aeflmr", 3))) | {"vocabulary": np.array(b"female lame")})


def best(first, listed=lambda _: ()):
    view = View(lattice_of([first, *sure("emale")], framewise=True), ALPHABET, ("", ""))
    return best_spellings(load_fields(["text"])[0], {"line": view}, MODEL, listed)[0].candidate.spelling


@pytest.mark.parametrize(("chance", "text"), [(0.7, "female"), (0.99, "remale")])
def test_the_vocabulary_settles_a_doubtful_letter_and_leaves_a_clear_one(chance, text):
    assert best({"r": chance, "f": 1 - chance}) == text


def test_a_text_on_the_users_list_is_no_stranger():
    assert best({"r": 0.5, "f": 0.5}, lambda _: [("remale", 1.0)]) == "remale"


def test_codes_are_not_looked_up():
    assert MODEL.strange_words("lame ab123 4567 ramel") == 1


def test_an_illegible_line_is_searched_among_few_arcs(monkeypatch):
    scores = np.random.default_rng(1).dirichlet(np.full(len(CLASSES), 0.2), 40).astype(np.float32)
    boxes = np.array([[10 * at, 0, 10 * at + 10, 20] for at in range(len(scores))])
    view, beams = View(ClassFolding(CLASSES).frames(scores, boxes).lattice(), ALPHABET, ("", "")), []
    monkeypatch.setattr(view, "fitted", lambda acceptor, beam: beams.append(beam) or View.fitted(view, acceptor, beam))
    assert best_spellings(load_fields(["text"])[0], {"line": view}, MODEL)
    assert (view.lattice.excess < beams[0]).sum() <= MOST_RIVALS + len(scores) < len(view.lattice.excess)


def test_a_known_word_is_found_far_beyond_the_best_free_strings():
    """Every other letter is likelier as one of three others, so hundreds of strings come first."""
    frames = [
        {letter: 0.1, "b": 0.3, "c": 0.3, "d": 0.3} if at % 2 else {letter: 0.51, "r": 0.49}
        for at, letter in enumerate("female")
    ]
    view = View(lattice_of([*sure("a "), *frames], framewise=True), ALPHABET, ("", ""))
    free = best_strings(view.fitted(load_fields(["text"])[0].acceptor), STRINGS)
    assert "a female" not in free
    respelt = dict(MODEL.vocabulary.respellings([view.lattice.best_path], [view.lattice], lambda _: 0.0))
    assert respelt["a female"] == pytest.approx(-np.log(0.1**3 * 0.51**3), abs=0.01)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 2**32), st.lists(st.text("abc", min_size=3, max_size=4), min_size=1, max_size=3, unique=True))
def test_a_word_costs_what_composing_it_with_the_lattice_does(seed, words):
    rng, read = np.random.default_rng(seed), words[0]
    noise = (dict(zip("_abc", 0.4 * rng.dirichlet(np.ones(4)), strict=True)) for _ in count())
    frames = [(each := next(noise)) | {symbol: each[symbol] + 0.6} for letter in read for symbol in (letter, "_")]
    lattice = lattice_of(frames, framewise=True)
    respelt = dict(Vocabulary(words).respellings([lattice.best_path], [lattice], lambda _: 0.0))
    assert read in respelt
    for word, cost in respelt.items():
        summed = total_cost(pynini.arcmap(lattice.fst @ literal(word), map_type="to_log"))
        assert cost == pytest.approx(summed, abs=0.01)


def test_a_slash_among_digits_is_not_made_a_one_to_lengthen_the_text():
    frames = [{"9": 1.0}, {"/": 0.8, "1": 0.2}, *sure("3/92")]
    views = {"line": View(lattice_of(frames, framewise=True), ALPHABET, ("", ""))}
    ranked = best_spellings(load_fields(["text"])[0], views, speller(Model()).characters)
    assert ranked[0].candidate.spelling == "9/3/92"
