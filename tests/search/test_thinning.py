from string import ascii_lowercase, digits

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from lattices import lattice_of

from fstextract.search.thinning import Allowance

SYMBOLS = digits + ascii_lowercase + " -/_"


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 2**32 - 1), st.integers(1, 12), st.floats(1, 8))
def test_thinning_keeps_to_its_allowance_and_keeps_each_frames_best(seed, frames, mean):
    rows = np.random.default_rng(seed).dirichlet(np.ones(len(SYMBOLS)), frames)
    lattice = lattice_of([dict(zip(SYMBOLS, row, strict=True)) for row in rows], framewise=True)
    kept = lattice.excess <= Allowance((2, 3, 1), mean).beams(lattice)
    assert kept[lattice.excess == 0].all()
    assert kept.sum() <= mean * frames + 1
    for group, most in ((digits, 2), (ascii_lowercase, 3), (" -/", 1)):
        assert np.bincount(lattice.sources[kept & lattice.holds(group)], minlength=1).max() <= most


def test_a_clear_line_loses_nothing():
    lattice = lattice_of([{"1": 0.9, "7": 0.09, "l": 0.01}, {"_": 1.0}, {"2": 0.99, "z": 0.01}], framewise=True)
    assert (lattice.excess <= Allowance((2, 3, 1), 3).beams(lattice)).all()
