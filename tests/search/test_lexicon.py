import numpy as np
import pytest
from lattices import lattice_of, sure

from fstextract import GrammarError
from fstextract.inference.model import Model
from fstextract.search import Filler, Lexicon, LineModel


def found(lexicon, text):
    field = lexicon.shortlist(text)
    spots = LineModel(field.acceptor).locate(lattice_of(sure(text))) if field else []
    return [field.values(spot.inside.symbols)[0].value for spot in spots]


def test_whole_words_and_phrases_match_whatever_their_case_and_accents():
    lexicon = Lexicon(["Résiliation", "night", "New York", "acteur"])
    assert found(lexicon, "l'acteur a new york, resiliation tonight") == ["acteur", "New York", "Résiliation"]


def test_a_large_lexicon_is_cut_down_to_what_the_line_resembles():
    rng = np.random.default_rng(0)
    noise = ["".join(rng.choice(list("abcdefghij"), 8)) for _ in range(5000)]
    field = Lexicon([*noise, "tuesday"]).shortlist("on tuesdoy")
    assert field.values("tuesday")[0].value == "tuesday"
    assert field.acceptor.num_states() < 100


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffcœur\r\n\r\nété\r\nété\r\n".encode(),
        "cœur\nété".encode("cp1252"),
        "cœur\nété\n".encode("utf-16"),
        '"cœur";;\n"été";;\n;;\n'.encode(),
        "  cœur \rété\t\rÉTÉ".encode(),
    ],
)
def test_lexicons_open_as_people_save_them(tmp_path, content):
    (tmp_path / "words.txt").write_bytes(content)
    assert found(Lexicon.from_file(tmp_path / "words.txt"), "coeur d'ete") == ["cœur", "été"]


@pytest.mark.parametrize(
    ("content", "message"),
    [("\n \n", "no keyword"), ("rue\n東京\n", r"words.txt:2: the model can't read"), ("a\tb\n", "several columns")],
)
def test_a_bad_lexicon_is_named_with_its_cause(tmp_path, content, message):
    (tmp_path / "words.txt").write_text(content, encoding="utf-8")
    with pytest.raises(GrammarError, match=message):
        Lexicon.from_file(tmp_path / "words.txt")


def test_the_filler_prefers_likely_spellings():
    filler = Filler(Model().filler_costs())
    assert filler.spelling_cost("nation") + 5 < filler.spelling_cost("nqtxon")
    lattice = lattice_of([*sure("nati"), {"o": 0.4, "q": 0.6}, *sure("n ")])
    assert filler.best_cost(lattice) == pytest.approx(filler.spelling_cost("nation") - np.log(0.4), abs=0.01)


@pytest.mark.parametrize(
    "content", ["mot;service\nfacture;Compta", "mot,service\nfacture,Compta", "résiliation, facture, Monsieur"]
)
def test_columns_are_refused_whatever_parts_them(tmp_path, content):
    (tmp_path / "words.txt").write_text(content, encoding="utf-8")
    with pytest.raises(GrammarError, match=r"words.txt:1: this line has several columns"):
        Lexicon.from_file(tmp_path / "words.txt")


def test_counts_are_left_out_and_a_phrase_may_have_a_comma(tmp_path, caplog):
    (tmp_path / "words.txt").write_text('facture,120\nrue;4\n"Paris, Texas"\nMadame, Monsieur\n1,5')
    assert Lexicon.from_file(tmp_path / "words.txt").entries == [
        "facture",
        "rue",
        "Paris, Texas",
        "Madame, Monsieur",
        "1,5",
    ]
    assert "words.txt:4: this line has a comma" in caplog.text


@pytest.mark.parametrize(
    "entries", [["Martin, Paul", "Durand, Anne"], ["facture", "nota; bene", "a;b"], ["1,5", "2,5"]]
)
def test_phrases_with_commas_and_semicolons_are_no_table(tmp_path, entries):
    (tmp_path / "words.txt").write_text("\n".join(entries))
    assert Lexicon.from_file(tmp_path / "words.txt").entries == entries
