from collections import Counter

import numpy as np
import pytest

from fstextract.core.alphabet import ALPHABET
from fstextract.grammar import load_fields
from fstextract.recognise.frames import ClassFolding
from fstextract.search import View
from fstextract.search.spelling import MOST_RIVALS, CharacterModel, best_spellings
from fstextract.training.spelling_model import count_model

CLASSES = ("", *ALPHABET)
# Every letter is as likely as any other, so only the vocabulary tells two words apart.
MODEL = CharacterModel(count_model(Counter(dict.fromkeys("aeflmr", 3))) | {"vocabulary": np.array(b"female lame")})


def best(first, listed=lambda _: ()):
    frames = [first, *({letter: 1.0} for letter in "emale")]
    scores = np.array([[frame.get(symbol, 0.0) for symbol in CLASSES] for frame in frames], np.float32)
    boxes = np.array([[10 * at, 0, 10 * at + 10, 20] for at in range(len(frames))])
    view = View(ClassFolding(CLASSES).frames(scores, boxes).lattice(), ALPHABET, ("", ""))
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
