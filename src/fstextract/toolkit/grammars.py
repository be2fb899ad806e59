"""The public grammar."""

import os
import re
from collections.abc import Callable
from functools import cached_property

import pynini

from fstextract.grammar import load_grammar
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.inspect.export import value_fst
from fstextract.grammar.inspect.inspection import acceptor_of
from fstextract.search import LineModel, Syntax
from fstextract.toolkit.showing import drawing, text_symbols


class Grammar:
    """A compiled field, which `grammar` makes. Threads may share one."""

    def __init__(self, field: GrammarField) -> None:
        self._field, self.name, self.syntax = field, field.name, Syntax([field])

    @property
    def fst(self) -> pynini.Fst:
        """From text to value. Labels are code points, and weights are costs. `notes` says what it leaves to Python."""
        return self._exported[0].copy().set_input_symbols(text_symbols())

    @property
    def notes(self) -> tuple[str, ...]:
        """What `decode` does and `fst` can't, such as choosing a date's century."""
        return tuple(self._exported[1])

    @cached_property
    def _exported(self) -> tuple[pynini.Fst, list[str]]:
        return value_fst(self._field)

    @cached_property
    def line_model(self) -> LineModel:
        return LineModel(self._field.acceptor)

    def __repr__(self) -> str:
        return f"<Grammar {self.name!r}>"

    def _repr_svg_(self) -> str | None:
        return drawing(acceptor_of(self._field, strict=True), self.name)


def grammar(
    source: str | re.Pattern[str] | os.PathLike[str] | pynini.Fst,
    region: str | None = None,
    *,
    years: str | None = None,
    check: Callable[[str], object] | None = None,
    rule: str | None = None,
) -> Grammar:
    """From a field's name, a regex, a .toml, .fst or .far file, or a transducer from text to value.

    `check` turns a value down by returning something false. `rule` picks one of a .far's transducers.
    Raises UsageError or GrammarError.
    """
    if isinstance(source, re.Pattern):
        source = f"(?:{source.pattern})"
    return Grammar(load_grammar(source, region, years=years, check=check, name=rule))
