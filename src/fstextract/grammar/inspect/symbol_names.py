"""Name symbols, and sets of them, for people."""

from collections.abc import Iterable
from itertools import groupby

from fstextract.core.alphabet import DIGITS, LETTERS, PUNCTUATION, SHAPE_NAMES, SPACE

VISIBLE_SPACE = "\u2423"


def symbol_name(symbol: str) -> str:
    return VISIBLE_SPACE if symbol == SPACE else SHAPE_NAMES.get(symbol, symbol)


def describe_symbols(symbols: Iterable[str]) -> str:
    """Runs of digits or letters are merged, as in `0-9 a-f . -`."""
    present = set(symbols)
    names = []
    for series in (DIGITS, LETTERS):
        for run in (list(run) for is_present, run in groupby(series, present.__contains__) if is_present):
            names += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    names += [symbol_name(symbol) for symbol in (*SHAPE_NAMES, *PUNCTUATION, SPACE) if symbol in present]
    return " ".join(names)


def spell_shapes(shapes: str) -> str:
    return " ".join(map(symbol_name, shapes))
