import pynini
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract.fst.packing import input_labels


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.text("ab1 é€", max_size=4), max_size=5))
def test_input_labels_are_those_of_the_arcs(texts):
    fst = pynini.union(pynini.Fst(), *(pynini.accep(text, token_type="utf8") for text in texts))
    assert input_labels(fst).tolist() == [arc.ilabel for state in fst.states() for arc in fst.arcs(state)]
