"""Cut touching digits along the path of a drop of water, started from the largest reservoir.

Chatelain, Koch, Heutte and Paquet, "Une méthode dirigée par la syntaxe pour l'extraction de champs numériques
dans les courriers entrants", section 8.3.
"""

import numpy as np

from fstextract.core.images import Array
from fstextract.recognise.pieces import Piece

_SMALLEST_SHARE = 0.12  # of the ink, on each side of a cut
_LEAST_DIFFERENCE = 0.03  # of the ink, between two cuts that are distinct
_EDGE = 0.3  # of the width: a pool that is nearer an end counts for less


def cuts(piece: Piece) -> list[tuple[Piece, Piece]]:
    """The distinct results of the four variants: falling or rising, and preferring left or right."""
    found: list[Array] = []
    total, columns = np.count_nonzero(piece.mask), np.arange(piece.width)
    for direction in (1, -1):
        mask = piece.mask[::direction]
        start, walled = reservoir_outlet(mask), [b"\1" + row.tobytes() + b"\1" for row in mask]
        for side in (-1, 1):
            left = (mask & (columns < _fall(walled, start, side)[:, None]))[::direction]
            balanced = _SMALLEST_SHARE < np.count_nonzero(left) / total < 1 - _SMALLEST_SHARE
            if balanced and all(np.count_nonzero(left ^ other) > _LEAST_DIFFERENCE * total for other in found):
                found.append(left)
    halves = [(piece.part(left), piece.part(piece.mask & ~left)) for left in found]
    return [(left, right) for left, right in halves if left and right]


def reservoir_outlet(mask: Array) -> int:
    """The middle of the largest pool that water poured from above would leave; with none, the middle."""
    surface = np.where(mask.any(axis=0), len(mask) - mask.argmax(axis=0), 0)
    depth = np.minimum(np.maximum.accumulate(surface), np.maximum.accumulate(surface[::-1])[::-1]) - surface
    shores = np.flatnonzero((depth[1:] > 0) != (depth[:-1] > 0)).reshape(-1, 2) + 1  # both ends are dry
    width, depths = mask.shape[1], depth.tolist()

    def volume(pool: list[int]) -> float:
        # A pool at the very edge lies inside the first or last digit.
        return sum(depths[pool[0] : pool[1]]) * min(sum(pool) / 2, width - sum(pool) / 2, _EDGE * width)

    return sum(max(shores.tolist(), key=volume)) // 2 if len(shores) else width // 2


def _fall(ink: list[bytes], x: int, side: int) -> Array:
    """The drop's column in each row. It rolls round ink, and goes through it only when it is stuck."""
    reach = max(len(ink) // 5, 2)
    columns, x = [], x + 1
    for y, row in enumerate(ink):
        above = ink[y - 1] if y else bytes(len(row))
        if row[x] and not above[x]:
            x = _roll(above, row, x, side, reach) or _roll(above, row, x, -side, reach) or x
        columns.append(x - 1)
    return np.array(columns)


def _roll(above: bytes, row: bytes, x: int, side: int, reach: int) -> int | None:
    for column in range(x + side, min(max(x + side * reach, 0), len(row) - 1), side):
        if not row[column]:
            return column
        if above[column]:
            break
    return None
