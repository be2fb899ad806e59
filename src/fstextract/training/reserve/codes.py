"""Codes of made-up grammars, as a user's own would be, so that the verifier meets fields unlike the built-in ones."""

import re
import string
from collections.abc import Iterator
from random import Random

from fstextract.grammar import load_fields
from fstextract.training.reserve.assembler import Assembler
from fstextract.training.reserve.documents import Document
from fstextract.training.synthesis.texts import code

_CODES_A_GRAMMAR, _DECOYS = 8, 0.04
_OPTIONAL = 0.2  # of a grammar's places


def code_documents(writer: Assembler, has_table: bool) -> Iterator[Document]:
    """Of one grammar: cut out, or as the cells of a table."""
    rng = writer.rng
    places = [(_symbols(rng), number > 1 and rng.random() < _OPTIONAL) for number in range(_length(rng))]
    if rng.random() < 0.4:
        places.insert(rng.randint(1, len(places)), (rng.choice("-/+x#"), rng.random() < 0.6))
    fields = load_fields(pattern="".join(f"[{re.escape(symbols)}]" + "?" * maybe for symbols, maybe in places))

    def text() -> str:
        own = "".join(rng.choice(symbols) for symbols, maybe in places if not maybe or rng.random() < 0.5)
        return code(rng, 8) if rng.random() < _DECOYS else own

    if has_table:
        write = writer.lettering()
        yield writer.table(fields, lambda: write(text()))
    for _ in range(0 if has_table else _CODES_A_GRAMMAR):
        yield writer.cut_out(fields, writer.lettering()(text()))


def _length(rng: Random) -> int:
    return rng.choice((2, 3, 3, 4, rng.randint(4, 9)))


def _symbols(rng: Random) -> str:
    every = rng.choice((string.ascii_uppercase, string.ascii_lowercase, string.digits))
    return "".join(rng.sample(every, rng.choice((len(every), rng.randint(4, 10)))))
