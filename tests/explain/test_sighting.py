import math

import pytest
from lattices import lattice_of, sure

from fstextract.explain.sighting import ABSENT_COST, Seeker, loosened
from fstextract.fst.building import literal


def test_a_text_is_seen_off_the_best_path_at_its_extra_cost():
    sighting = Seeker(literal("17")).find(lattice_of([*sure("a 1"), {"1": 0.8, "7": 0.2}, *sure("b")]))
    assert (sighting.before.text, sighting.inside.text, sighting.after.text) == ("a ", "17", "b")
    assert sighting.is_exact
    assert sighting.cost == pytest.approx(math.log(4), abs=1e-3)


def test_a_character_with_no_arc_needs_edits():
    lattice = lattice_of(sure("1245"))
    assert Seeker(literal("12345")).find(lattice) is None
    sighting = Seeker(literal("12345"), with_edits=True).find(lattice)
    assert (sighting.wanted, sighting.absent, sighting.cost) == ("12345", (2,), ABSENT_COST)


def test_repeated_frames_are_one_character():
    lattice = lattice_of(sure("11_22"), framewise=True)
    assert Seeker(literal("12")).find(lattice).is_exact
    assert Seeker(literal("112")).find(lattice) is None


def test_a_loosened_text_takes_any_separators_but_no_other_digit():
    seeker = Seeker(loosened(literal("12-34")))
    assert seeker.find(lattice_of(sure("(1.2 34)"))).inside.text == "1.2 34"
    assert seeker.find(lattice_of(sure("12-534"))) is None
