"""Ask an automaton or a field about one string."""

import pynini

from fstextract.core.alphabet import fold
from fstextract.fst.building import lowest_cost


def cost_in(acceptor, text):
    """The lowest cost of the text, or None if it isn't accepted."""
    paths = pynini.compose(pynini.accep(pynini.escape(text), token_type="utf8"), acceptor)
    return lowest_cost(paths) if paths.num_states() else None


def values_of(field, text):
    """The values that could be reported, best first."""
    return [value.value for value in field.values(fold(text)) if not value.fault]
