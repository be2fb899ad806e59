"""Cut touching digits along the path of a drop of water, started from the largest reservoir.

Chatelain, Koch, Heutte and Paquet, "Une méthode dirigée par la syntaxe pour l'extraction de champs numériques
dans les courriers entrants", section 8.3.
"""

import numpy as np

from fstextract.core.images import Array
from fstextract.readers.pieces import Piece

_SMALLEST_SHARE = 0.12  # of the ink, on each side of a cut


def cuts(piece: Piece) -> list[tuple[Piece, Piece]]:
    """The distinct results of the four variants: falling or rising, and preferring left or right."""
    found: list[Array] = []
    total = piece.mask.sum()
    for direction in (1, -1):
        mask = piece.mask[::direction]
        start = reservoir_outlet(mask)
        for side in (-1, 1):
            left = (mask & (np.arange(piece.width) < _fall(mask, start, side)[:, None]))[::direction]
            balanced = _SMALLEST_SHARE < left.sum() / total < 1 - _SMALLEST_SHARE
            if balanced and all((left ^ other).sum() > 0.03 * total for other in found):
                found.append(left)
    halves = [(piece.part(left), piece.part(piece.mask & ~left)) for left in found]
    return [(left, right) for left, right in halves if left and right]


def reservoir_outlet(mask: Array) -> int:
    """The middle of the largest pool that water poured from above would leave; with none, the middle."""
    surface = np.where(mask.any(axis=0), len(mask) - mask.argmax(axis=0), 0)
    depth = np.minimum(np.maximum.accumulate(surface), np.maximum.accumulate(surface[::-1])[::-1]) - surface
    shores = np.flatnonzero(np.diff(depth > 0, prepend=False, append=False)).reshape(-1, 2)
    width = mask.shape[1]

    def volume(pool: Array) -> float:
        # A pool at the very edge lies inside the first or last digit.
        return float(depth[pool[0] : pool[1]].sum() * min(pool.mean(), width - pool.mean(), 0.3 * width))

    return int(max(shores, key=volume).mean()) if len(shores) else width // 2


def _fall(mask: Array, x: int, side: int) -> Array:
    """The drop's column in each row. It rolls round ink, and goes through it only when it is stuck."""
    ink = np.pad(mask, ((0, 0), (1, 1)), constant_values=True).tolist()
    reach = max(len(mask) // 5, 2)
    columns, x = [], x + 1
    for y, row in enumerate(ink):
        above = ink[y - 1] if y else [False] * len(row)
        if row[x] and not above[x]:
            x = _roll(above, row, x, side, reach) or _roll(above, row, x, -side, reach) or x
        columns.append(x - 1)
    return np.array(columns)


def _roll(above: list[bool], row: list[bool], x: int, side: int, reach: int) -> int | None:
    for column in range(x + side, min(max(x + side * reach, 0), len(row) - 1), side):
        if not row[column]:
            return column
        if above[column]:
            break
    return None
