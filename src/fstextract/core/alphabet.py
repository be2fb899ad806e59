"""The symbols that lattices and grammars share. An FST label is a symbol's code point."""

import string
import unicodedata
from functools import lru_cache

DIGITS = string.digits
LETTERS = string.ascii_lowercase
PUNCTUATION = ".,-/:;'\"()+=#&%@*!?_°€$£₹"
SPACE = " "
ALPHABET = SPACE + DIGITS + LETTERS + PUNCTUATION

# Ink that is no symbol of the alphabet. It counts as a letter, and no grammar accepts it.
UNKNOWN = "\ufffd"

# The shape level's symbols, one code point each, and the names that people read.
DIGIT_SHAPE, DOUBLE_SHAPE, SEPARATOR_SHAPE, REJECT_SHAPE = SHAPES = tuple("DWSR")
SHAPE_NAMES = dict(zip(SHAPES, ("D", "DD", "S", "R"), strict=True))

_LOOKALIKES = str.maketrans(
    {"œ": "oe", "Œ": "OE", "æ": "ae", "Æ": "AE", "ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
    | dict.fromkeys("\u2018\u2019\u00b4`", "'")
    | dict.fromkeys("«»“”„", '"')
    | dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-")
    | {"\t": " ", "º": "°"}
)


def unaccented(text: str) -> str:
    """Drop accents and spell typographic variants plainly, keeping case."""
    parts = unicodedata.normalize("NFKD", text.translate(_LOOKALIKES))
    return "".join(part for part in parts if not unicodedata.combining(part))


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """Spell text as lattices and grammars compare it: no case, no accents. The length may change."""
    return unaccented(text).lower()
