import json
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pynini
import pytest
from pages import Page

from fstextract import FileError, UsageError
from fstextract.toolkit import decode, grammar, lattice_from_ctc, read_lines, spot

SCORES = np.array([[0.1, 0.7, 0.2], [0.6, 0.3, 0.1], [0.2, 0.1, 0.7]])  # the blank, A and 7
PAIR = grammar("[A-Z0-9]{2}")


def outline(lattice):
    return [(each.value, round(each.probability, 4)) for each in decode(lattice, PAIR)]


@pytest.mark.parametrize(
    "arguments",
    [
        (np.log(SCORES), "A7"),
        (np.log(SCORES) + np.array([[5], [40], [-3]]), "A7"),
        (SCORES.tolist(), ["<pad>", "A", "7"]),
        (SCORES[None], "A7"),
        (SCORES * 0.97, "A7"),
        (SCORES, {"7": 2, "<pad>": 0, "A": 1}),
        (SCORES, {2: "7", 1: "A"}),
        (SCORES, [("A", 1), ("<ctc>", 0), ("7", 2)]),
        (SCORES[:, [1, 2, 0]], ["A", "7", "[PAD]"]),
        (SCORES[:, [1, 2, 0]], {"7": 1, "A": 0}, -1),
        (SCORES[:, None], "-A7"),
        (SCORES[:, [1, 2, 0]], "A7", -1),
        (SCORES[:, [1, 0, 2]], "A7", 1),
        (np.column_stack([SCORES * [1, 0.5, 1], SCORES[:, 1] / 2]), "A7à"),
    ],
)
def test_every_way_of_giving_scores_makes_the_same_lattice(arguments):
    assert outline(lattice_from_ctc(*arguments)) == outline(lattice_from_ctc(SCORES, "A7"))
    assert outline(lattice_from_ctc(*arguments))[0] == ("A7", 0.525)


def clear(classes, count, sure=0.98):
    """A frame for each of these classes."""
    scores = np.full((len(classes), count), (1 - sure) / (count - 1))
    scores[np.arange(len(classes)), classes] = sure
    return scores


def between_blanks(classes, blank):
    return [each for number in classes for each in (number, blank)]


def test_a_wav2vec2_vocabulary_with_its_blank_last_and_two_added_tokens(tmp_path):
    vocabulary = {name: number for number, name in enumerate([*"9|876543210", "[UNK]", "[PAD]"])}
    (path := tmp_path / "vocab.json").write_text(json.dumps(vocabulary, sort_keys=True))
    scores = clear([13, *between_blanks(map(vocabulary.get, "06|39|98|04|33"), 12), 14], 15)
    for alphabet in (path, json.loads(path.read_text())):
        assert lattice_from_ctc(scores, alphabet).text == "06 39 98 04 33"


def test_a_kraken_codec_with_combining_accents():
    text = "12 fe\u0301vrier 1912"
    codec = SimpleNamespace(c2l={name: [number] for number, name in enumerate(sorted(set(text)), 1)})
    lattice = lattice_from_ctc(clear([codec.c2l[name][0] for name in text], len(codec.c2l) + 1, 0.999), codec)
    (found,) = spot(lattice, grammar("date", "FR"))
    assert (found.value, found.text, lattice.text) == ("1912-02-12", "12 février 1912", "12 février 1912")
    assert found.probability > 0.9


def test_a_pylaia_table_of_symbols(tmp_path):
    names = ["<ctc>", *"0123456789", "<space>", "<unk>"]
    (path := tmp_path / "syms.txt").write_text("".join(f"{name} {number}\r\n" for number, name in enumerate(names)))
    classes = [11 if name == " " else names.index(name) for name in "06 39 98 04 33"]
    for alphabet in (path, names):
        lattice = lattice_from_ctc(clear(between_blanks(classes, 0), 13), alphabet)
        assert [each.value for each in spot(lattice, grammar("phone", "FR"))] == ["0639980433"]


@pytest.mark.parametrize(("text", "alphabet"), [("Aaron", "Aanor"), ("crée", "ceré")])
def test_two_classes_of_one_letter_need_no_blank_between_them(text, alphabet):
    lattice = lattice_from_ctc(clear([1 + alphabet.index(name) for name in text], len(alphabet) + 1), alphabet)
    best = decode(lattice, grammar("[a-z]+"))[0]
    assert (lattice.text, best.text, best.spans) == (text, text, tuple((at, at + 1) for at in range(len(text))))
    assert best.probability == pytest.approx(0.98 ** len(text), abs=0.02)


def test_rounded_probabilities_are_not_taken_for_logits():
    scores = clear(between_blanks([1 + int(digit) for digit in "0639980433"], 0), 12).round(2)
    best = decode(lattice_from_ctc(scores, "0123456789 "), grammar("phone", "FR"))[0]
    assert (best.value, best.probability > 0.6) == ("0639980433", True)


def test_a_tensor_may_need_gradients():
    torch = pytest.importorskip("torch")
    assert lattice_from_ctc(torch.tensor(SCORES, requires_grad=True).log().bfloat16(), "A7").text == "A7"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SCORES, "A"), "adds a space"),
        ((SCORES, "ABCDEF"), "has 6 classes, and the scores 3"),
        ((np.ones((3, 9)), "A7"), "Transpose"),
        ((np.stack([SCORES] * 2), "A7"), "one line's"),
        ((SCORES[:0], "A7"), "one line's"),
        ((SCORES * np.nan, "A7"), "NaN"),
        (("A7", SCORES), "not an array of numbers"),
        ((SCORES, [1, 2]), "must hold text"),
        ((SCORES, "A7", 3), "blank can't be 3"),
        ((SCORES, None), "must hold text"),
        ((SCORES, {"A": 1, "7": 3}), "names class 3, and the scores have only 3"),
        ((SCORES, {"A": 1, "7": 1}), "names class 1, twice"),
        ((SCORES, {"A": 0, "7": 1}), "no name for class 2"),
        ((SCORES, {"A": [1], "7": [2, 1]}), "several classes"),
        ((SCORES, Path("none.json")), "none.json"),
        ((SCORES, Path(__file__)), "no alphabet"),
        ((SCORES[:, :2], "A"), "add up to 0.30"),
        ((np.tile(SCORES, (7000, 1)), "A7"), "21,000 frames, over 20,000"),
    ],
)
def test_scores_that_are_not_a_lines_are_refused(arguments, message):
    with pytest.raises(UsageError, match=message):
        lattice_from_ctc(*arguments)


def test_pynini_alone_composes_a_lattice_with_a_grammar():
    lattice = lattice_from_ctc(SCORES, "A7").fst
    best = pynini.shortestpath(lattice @ PAIR.fst)
    assert (best.string("utf8"), best.string(best.output_symbols())) == ("A7", "A 7")
    assert lattice.input_symbols().find(ord("a")) == "a"
    assert (PAIR.notes, bool(grammar("card").notes)) == ((), True)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_both_draw_themselves(monkeypatch):
    lattice = lattice_from_ctc(SCORES, "A7")
    for drawn, label in ((lattice, ">a"), (PAIR, "a&#45;z")):
        assert "<svg" in (svg := drawn._repr_svg_())
        assert label in svg
    monkeypatch.setenv("PATH", "")
    assert (lattice._repr_svg_(), repr(lattice)) == (None, "<Lattice 'A7'>")


def test_lines_come_with_boxes_on_the_image():
    page = Page(900, 400)
    page.write("75001", 400, 60)
    page.write("54320", 100, 280)
    zip_code = grammar(re.compile(r"\d{5}"))
    lines = read_lines(page.image)
    for line, value, (x, y) in zip(lines, ("75001", "54320"), ((400, 60), (100, 280)), strict=True):
        (found,) = spot(line.lattice, zip_code)
        assert (found.value, decode(line.lattice, zip_code)[0].value) == (value, value)
        assert line.box[:2] == pytest.approx((x, y), abs=20)
        assert found.box[:2] == pytest.approx((x, y), abs=30)
        assert line.box[0] - 10 < found.spans[0][0] < found.spans[-1][1] < line.box[2] + 10
    (line,) = read_lines(np.asarray(page.image)[40:120, 380:620], crop=True)
    assert decode(line.lattice, zip_code)[0].value == "75001"
    assert read_lines(Page(300, 200).image) == []


def test_a_page_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(FileError, match=r"none\.png: There is no such file"):
        read_lines(tmp_path / "none.png")
    with pytest.raises(UsageError, match="no page 2"):
        read_lines(Page(300, 200).image, page=2)
