"""Determinise within a budget."""

import time

import pynini

# Determinisation may not end for weighted loops, and is exponential for `.*a.{20}`. It gets this many
# states more than it was given.
_SPARE_STATES = 2_000
# In `(.?){60}` every new state costs a pass over all the arcs, which no count of states foretells and OpenFst
# can't interrupt. So a large automaton gets growing trials. The language is the same wherever they stop.
_FEW_ARCS = 25_000
_FIRST_TRIAL_STATES = 8
_SLOW_TRIAL_SECONDS = 0.4


def compact(acceptor: pynini.Fst) -> pynini.Fst:
    """An epsilon-free, sorted equivalent: deterministic and minimal if the state budget allows."""
    acceptor = pynini.rmepsilon(acceptor)
    budget = acceptor.num_states() + _SPARE_STATES
    allowed = budget if sum(map(acceptor.num_arcs, acceptor.states())) <= _FEW_ARCS else _FIRST_TRIAL_STATES
    while True:
        started = time.thread_time()
        deterministic = pynini.determinize(acceptor, nstate=allowed)
        if deterministic.num_states() < allowed:
            return deterministic.minimize().rmepsilon().arcsort("ilabel")
        if allowed == budget or time.thread_time() - started > _SLOW_TRIAL_SECONDS:
            return acceptor.arcsort("ilabel")
        allowed = min(budget, 4 * allowed)
