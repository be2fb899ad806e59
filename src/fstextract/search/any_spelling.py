"""A value that somebody expects, to be looked for however it is written."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import pynini

from fstextract.core.alphabet import fold
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.search.values import Candidate


@dataclass(frozen=True, eq=False, kw_only=True)
class Expected(Candidate):
    """A candidate that stands for every way of writing its value, not only those that some reader proposed."""

    forms: pynini.Fst  # unweighted

    @cached_property
    def acceptor(self) -> pynini.Fst:
        return pynini.compose(self.forms, self.field.acceptor).arcsort("ilabel")


@lru_cache(maxsize=256)  # a sum in words takes half a second
def any_spelling(field: GrammarField, value: str) -> Expected | None:
    """None if no text has that value."""
    found = written_forms(field, value)
    return Expected(field, found[0], fold(value), forms=found[1]) if found else None
