"""Compile grammar files and regular expressions into the fields that the search looks for."""

from fstextract.grammar.catalogue.loading import load_fields, load_grammar
from fstextract.grammar.compile.keywords import word_field
from fstextract.grammar.values.field import Field, Value

__all__ = ["Field", "Value", "load_fields", "load_grammar", "word_field"]
