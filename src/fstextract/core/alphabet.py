"""The symbols that lattices and grammars share. An FST label is a symbol's code point."""

import re
import string
import unicodedata
from functools import lru_cache

DIGITS = string.digits
LETTERS = string.ascii_lowercase
PUNCTUATION = ".,-/:;'\"()+=#&%@*!?_°€$£₹"
SPACE = " "
ALPHABET = SPACE + DIGITS + LETTERS + PUNCTUATION

# What Europe's Latin alphabets add. Lattices and grammars compare these as plain letters.
ACCENTED = "àáâãäåāăąçćčďđèéêëēėęěğģìíîïīįıķĺļľłñńņňòóôõöøőŕřśşšșţťțùúûüūůűųýÿźżžð"
LIGATURES = "ßæœþ"  # each is compared as two letters

# Ink that is no symbol of the alphabet. It counts as a letter, and no grammar accepts it.
UNKNOWN = "\ufffd"

# The shape level's symbols, one code point each, and the names that people read.
DIGIT_SHAPE, DOUBLE_SHAPE, SEPARATOR_SHAPE, REJECT_SHAPE = SHAPES = tuple("DWSR")
SHAPE_NAMES = dict(zip(SHAPES, ("D", "DD", "S", "R"), strict=True))

_LOOKALIKES = str.maketrans(
    {"œ": "oe", "Œ": "OE", "æ": "ae", "Æ": "AE", "ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
    | {"đ": "d", "Đ": "D", "ð": "d", "Ð": "D", "\u0131": "i", "þ": "th", "Þ": "TH"}
    | dict.fromkeys("\u2018\u2019\u00b4`", "'")
    | dict.fromkeys("«»“”„", '"')
    | dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-")
    | {"\t": " ", "º": "°"}
)
_SPELT_OUT = {ord(letter): letter + letter.translate(_LOOKALIKES)[1] for letter in LIGATURES + "ÆŒÞ"}
_FIRST_LETTERS = {code: chr(code).translate(_LOOKALIKES)[0] for code in _SPELT_OUT}
_LIGATURE_ENDS = re.compile("|".join(_SPELT_OUT.values()), re.IGNORECASE)


def unaccented(text: str) -> str:
    """Drop accents and spell typographic variants plainly, keeping case."""
    parts = unicodedata.normalize("NFKD", text.translate(_LOOKALIKES))
    return "".join(part for part in parts if not unicodedata.combining(part))


def spelt_out(text: str) -> str:
    """A frame holds one letter, so our recognisers write a ligature as itself and then its second letter."""
    return text.translate(_SPELT_OUT)


def without_ligatures(text: str) -> str:
    """Spell the result of `spelt_out` with plain letters, at the same length."""
    return text.translate(_FIRST_LETTERS)


def joined_up(text: str) -> str:
    """Undo `spelt_out`."""
    return _LIGATURE_ENDS.sub(lambda match: match[0][0], text)


def accent_of(letter: str) -> str:
    """Its combining mark, or the empty string."""
    return unicodedata.normalize("NFD", letter)[1:]


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """Spell text as lattices and grammars compare it: no case, no accents. The length may change."""
    return unaccented(text).lower()
