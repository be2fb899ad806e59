"""Lattices, grammars and constrained decoding, for your own recogniser or your own transducer. See docs/toolkit.md."""

from fstextract.toolkit.decoding import Reading, decode, spot
from fstextract.toolkit.grammars import Grammar, grammar
from fstextract.toolkit.lattices import Lattice, lattice_from_ctc
from fstextract.toolkit.lines import Line, read_lines

__all__ = ["Grammar", "Lattice", "Line", "Reading", "decode", "grammar", "lattice_from_ctc", "read_lines", "spot"]
