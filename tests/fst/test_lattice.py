import numpy as np
import pynini
import pytest
from lattices import lattice_of, sure

from fstextract.fst.packing import pack_arcs


def test_a_packed_fst_equals_one_built_arc_by_arc():
    arcs = [(0, 97, 1, 0.5, 1), (0, 98, 2, 1.5, 2), (2, 99, 0, 0.25, 3), (1, 100, 3, 0.0, 3)]
    built = pynini.Fst()
    built.add_states(4)
    built.set_start(0)
    built.set_final(3, 2.0)
    for source, label, output, cost, target in arcs:
        built.add_arc(source, pynini.Arc(label, output, cost, target))
    assert pynini.equal(pack_arcs(arcs, [np.inf, np.inf, np.inf, 2.0]), built)


def test_frames_merge_repeats_unless_a_blank_parts_them():
    reading = lattice_of(sure("_11_122_"), framewise=True).best_path
    assert reading.symbols == "112"
    assert reading.boxes[:, 0].tolist() == [10, 40, 50]


def test_the_free_reading_is_the_cheapest_path():
    reading = lattice_of([{"1": 0.3, "7": 0.7}, {"": 0.9, " ": 0.1}, {"4": 1.0}]).best_path
    assert (reading.symbols, reading.cost) == ("74", pytest.approx(-np.log(0.63), abs=1e-4))


def test_a_part_of_a_lattice_keeps_its_place_on_the_page():
    reading = lattice_of(sure("abcde")).between(1, 4).best_path
    assert (reading.symbols, reading.boxes[0, 0]) == ("bcd", 10)


def test_an_empty_lattice_reads_as_nothing():
    assert lattice_of([]).best_path.text == ""
