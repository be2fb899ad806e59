"""Small lattices written out by hand."""

import numpy as np

from fstextract.fst import BLANK, Lattice


def lattice_of(columns, framewise=False):
    """One column of {symbol: probability} for each step. `_` is the blank, and "" is no symbol."""
    arcs = [(step, symbol, p) for step, column in enumerate(columns) for symbol, p in column.items()]
    sources = np.array([step for step, _, _ in arcs], int)
    symbols = np.array([ord(BLANK if symbol == "_" else symbol) if symbol else 0 for _, symbol, _ in arcs], int)
    boxes = np.array([(10 * step, 0, 10 * step + 10, 20) for step in sources], float).reshape(-1, 4)
    costs = -np.log([p for _, _, p in arcs])
    return Lattice(sources, sources + 1, symbols, symbols, costs, boxes, 10.0 * np.arange(len(columns) + 1), framewise)


def sure(text):
    return [{symbol: 1.0} for symbol in text]
