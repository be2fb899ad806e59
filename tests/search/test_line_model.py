import pytest
from lattices import lattice_of, sure

from fstextract.grammar import load_fields
from fstextract.search import SHAPE_KINDS, LineModel, Syntax

MAIL = Syntax(load_fields(["zip", "phone", "customer"], region="FR"))


def located(text, syntax=MAIL):
    return [spot.inside.symbols for spot in LineModel(syntax.acceptor).locate(lattice_of(sure(text)))]


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("a 75001 paris", ["75001"]),
        ("tel:06.54.20.04.33.", ["06.54.20.04.33"]),
        ("06 54 20 04 33", ["06 54 20 04 33"]),
        ("06542 00433", ["06542 00433"]),
        ("75001 et 6-1219943", ["75001", "6-1219943"]),
        ("1234567", []),
        ("it00467", []),
        ("75001a", []),
        ("rien", []),
    ],
)
def test_a_field_is_a_whole_run(text, fields):
    assert located(text) == fields


def test_fields_may_stand_across_one_separator():
    assert located("(1750-1780)", Syntax(load_fields(pattern=r"1\d{3}"))) == ["1750", "1780"]


def test_the_grammar_settles_a_doubtful_character():
    lattice = lattice_of([*sure("a 75"), {"o": 0.8, "0": 0.2}, *sure("01 b")])
    (spot,) = LineModel(MAIL.acceptor).locate(lattice)
    assert (spot.inside.symbols, spot.neighbours) == ("75001", ("a", "b"))
    assert spot.window().best_path.symbols == " 75o01 "


def test_a_field_that_fits_far_worse_than_no_field_is_not_found():
    assert LineModel(MAIL.acceptor).locate(lattice_of([{"o": 0.9, "0": 0.1}] * 5)) == []


def test_shapes_locate_a_field_without_reading_it():
    (spot,) = LineModel(MAIL.shapes, SHAPE_KINDS).locate(lattice_of(sure("RR DWDD R DDD")))
    assert spot.inside.symbols == "DWDD"


def test_the_n_best_are_different_places_and_not_one_place_among_different_words():
    words = [{"R": 0.51, "S": 0.49}] * 6 + [{" ": 1.0}]
    digits = [{"D": 0.7, "R": 0.3}, {" ": 1.0}, *sure("DDDD"), {" ": 1.0}, {"D": 0.6, "R": 0.4}]
    model = LineModel(Syntax(load_fields(pattern=r"\d{5}")).shapes, SHAPE_KINDS)
    spots = model.locate(lattice_of(words + digits), 5)
    assert [(spot.rank, spot.inside.symbols) for spot in spots] == [(0, "D DDDD"), (1, "DDDD D")]
