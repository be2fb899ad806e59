"""Compile grammar files and regular expressions into the fields that the search looks for."""

from fstextract.grammar.field import Field, Value
from fstextract.grammar.keywords import word_field
from fstextract.grammar.loading import load_fields

__all__ = ["Field", "Value", "load_fields", "word_field"]
