"""What lattices and grammars show of themselves: a symbol table for pynini, and a drawing for a notebook."""

import logging
from functools import cache

import pynini

from fstextract.core.alphabet import ALPHABET, UNKNOWN
from fstextract.core.errors import FileError
from fstextract.fst.building import literal
from fstextract.grammar.inspect.drawing import to_svg
from fstextract.grammar.inspect.export import with_symbols

log = logging.getLogger(__name__)
_LATIN = "".join(filter(str.isalpha, map(chr, range(0x100))))


@cache
def text_symbols() -> pynini.SymbolTable:
    """One table for all text, since OpenFst composes only what has the same table."""
    return with_symbols(literal(ALPHABET + UNKNOWN + _LATIN)).input_symbols().copy()


def drawing(acceptor: pynini.Fst, title: str) -> str | None:
    """SVG. With None, as when Graphviz is missing, a notebook shows the object's text."""
    try:
        return to_svg(acceptor, title).decode()
    except FileError as error:
        log.warning("%s", error)
        return None
