"""Rows from the top, and from left to right within each."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")
Placing = Callable[[T], tuple[float, float, float]]  # a thing's x and y, and how far up or down its row reaches


def in_rows(things: Iterable[T], place: Placing[T]) -> list[list[T]]:
    rows: list[list[tuple[float, float, float, T]]] = []
    for x, y, reach, thing in sorted(((*place(each), each) for each in things), key=lambda placed: placed[1]):
        if not rows or y - rows[-1][0][1] > max(reach, rows[-1][0][2]):
            rows.append([])
        rows[-1].append((x, y, reach, thing))
    return [[placed[-1] for placed in sorted(row, key=lambda placed: placed[0])] for row in rows]


def in_reading_order(things: Iterable[T], place: Placing[T]) -> list[T]:
    return [thing for row in in_rows(things, place) for thing in row]


def placing_of(box: Sequence[float]) -> tuple[float, float, float]:
    left, top, _, bottom = box
    return left, (top + bottom) / 2, (bottom - top) / 2
