import json
import tarfile
from random import Random

import numpy as np
import pytest

pytest.importorskip("skimage", reason="needs the train extra")

from pages import Page

from fstextract import UsageError
from fstextract.grammar import load_fields
from fstextract.inference.model import Model
from fstextract.training.corpus import Corpus, is_reserved
from fstextract.training.loose_words import cut_out_words, pen_lines
from fstextract.training.reserve.documents import fields_in, meanings
from fstextract.training.synthesis.amounts import amount_in_words
from fstextract.training.synthesis.glyph_bank import GlyphBank, load_bank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.phrase import SIZE
from fstextract.training.synthesis.traces import UNIPEN, load_scripts, with_new_habits

TRAINED, RESERVED = "dhsd-0", "dhsd-2"
SEVEN, ONE = [(0, 0), (30, 0), (20, 30), (10, 60)], [(0, 0), (0, 30), (0, 60)]


def save_strokes(path, samples):
    """Each sample is a writer, a text and strokes."""
    strokes = [stroke for *_, each in samples for stroke in each]
    np.savez(
        path,
        points=np.concatenate(strokes).astype(np.int16),
        stroke_offsets=np.cumsum([0, *map(len, strokes)]),
        sample_offsets=np.cumsum([0, *(len(each) for *_, each in samples)]),
        texts=[text for _, text, _ in samples],
        writers=[writer for writer, *_ in samples],
    )


@pytest.fixture
def folder(tmp_path):
    for name in ("pages/letters", "strokes", "words/notes"):
        (tmp_path / "train" / name).mkdir(parents=True)
    strokes, words = tmp_path / "train" / "strokes", tmp_path / "train" / "words" / "notes"
    save_strokes(strokes / "unipen-digits.npz", [(TRAINED, "7", [SEVEN]), (RESERVED, "1", [ONE])])
    save_strokes(strokes / "unipen-letters.npz", [(TRAINED, ",", [[(5, 0), (0, 15)]])])
    sevens = [np.add(SEVEN, (45 * number, 0)) for number in range(3)]
    save_strokes(strokes / "unipen-words.npz", [(TRAINED, "777 .", sevens)])
    save_strokes(strokes / "unipen-lines.npz", [(RESERVED, "777", sevens)])
    page = Page(200, 64)
    page.write("2024", 15, 15)
    page.image.save(tmp_path / "0.png")
    with tarfile.open(words / "crops.tar", "w") as crops:
        crops.add(tmp_path / "0.png", "0.png")
    (words / "labels.jsonl").write_text(json.dumps({"file": "0.png", "text": "2024", "writer": RESERVED}))
    return tmp_path


def test_a_reserved_writer_is_held_out_of_every_file(folder):
    assert is_reserved(RESERVED) and not is_reserved(TRAINED)
    corpus = Corpus(folder)
    assert [set(script) for script in load_scripts(corpus, reserved=False)[UNIPEN]] == [{"7", ","}]
    assert [set(script) for script in load_scripts(corpus, reserved=True)[UNIPEN]] == [{"1"}]
    lines = [*pen_lines(corpus), *cut_out_words(corpus, Model().page_network)]
    assert [(line.phrase.text, line.reserved) for line in lines] == [("777.", False), ("777", True), ("2024", True)]


def test_any_source_can_be_left_out_and_a_misspelt_one_is_refused(folder):
    corpus = Corpus(folder, without=("unipen", "notes"))
    assert not [*pen_lines(corpus), *cut_out_words(corpus, Model().page_network)]
    assert load_bank(corpus, reserved=True) == GlyphBank()
    with pytest.raises(UsageError, match="Choose from letters, notes, unipen"):
        Corpus(folder, without=("unipne",))


def test_a_traced_comma_hangs_from_the_baseline(folder):
    (script,) = load_scripts(Corpus(folder), reserved=False)[UNIPEN]
    top, bottom = script[","][0][0][:, 1]
    assert 8 < top < 10 < bottom


def test_a_hand_writes_its_writers_own_strokes(folder):
    bank = load_bank(Corpus(folder), reserved=True)
    for seed in range(10):
        (one,) = Hand(bank, Random(seed), {UNIPEN: 1}, rough=False).place("1")
        assert one.ink.shape[1] < 0.5 * SIZE < one.ink.shape[0]  # most of the drawn 1s have a long upstroke


def test_some_hands_cross_a_seven_that_its_writer_did_not(folder):
    (script,) = load_scripts(Corpus(folder), reserved=False)[UNIPEN]
    sevens = [with_new_habits(script, Random(seed)).get("7", [[]])[0] for seed in range(30)]
    assert {1, 2} <= set(map(len, sevens))
    for stem, bar in (seven for seven in sevens if len(seven) == 2):
        assert bar[0, 0] < np.interp(bar[1, 1], stem[1:, 1], stem[1:, 0]) < bar[-1, 0]


@pytest.mark.parametrize("region", ["FR", "IN"])
def test_generated_amounts_in_words_each_have_one_value(region):
    fields, rng = load_fields(["amount-words"], region=region), Random(0)
    for text in (amount_in_words(region, rng) for _ in range(30)):
        assert len(meanings(text, fields)) == 1, text


def test_the_truth_of_a_line_holds_a_phone_that_starts_with_a_bracket():
    assert ("phone", "7124670061") in fields_in("call (712) 467-0061.", load_fields(["phone"], region="US"))
