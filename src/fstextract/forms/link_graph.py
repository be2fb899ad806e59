"""What the linker sees of a sheet: a node for each block, and an edge each way between neighbours."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from fstextract.core.alphabet import fold
from fstextract.core.images import Array
from fstextract.forms.blocks import Block, Role
from fstextract.forms.hints import HINT
from fstextract.forms.topics import SHORT_LABEL, topics_of
from fstextract.segment.ruling import Ruling, Segments

NEIGHBOURS = 4, 2, 4, 3  # on the right, on the left, below and above
_ROW = 1.5  # sizes: blocks that are further apart up or down are on two rows
_FAR = 200.0  # sizes
_CHUNK = 256  # blocks at a time, so that memory grows no faster than the page
_DIGIT_KINDS = frozenset({"date", "phone", "zip", "number", "amount", "time"})
_WORD = re.compile("[a-z]{2,}")
_ITEM_NUMBER = re.compile(r"\(?\w{1,2}[.,)]( |$)|\d{1,2}[a-z]? ")


class Relation(IntEnum):
    ANSWER = 0  # from a label to the start of its answer, or to its blank or its tick box
    NEXT_PART = 1  # of one answer, along its row
    NEXT_ROW = 2  # from the start of one row of an answer to that of the next


@dataclass(frozen=True, slots=True)
class LinkGraph:
    nodes: Array
    edges: Array
    sources: Array
    targets: Array
    possible: Array  # by edge and relation


def link_graph(
    blocks: Sequence[Block], ruling: Ruling, size: float, asked: Mapping[Block, str], vocabulary: Collection[str] = ()
) -> LinkGraph:
    """`asked` has the kind of answer that is sought for some labels. `size` is that of the sheet's print.

    `vocabulary` has the words that forms print. A typed name is in other words than a label.
    """
    places = np.array([(*each.box, *each.middles, each.size) for each in blocks], float).T
    left, top, right, bottom, first, last, sizes = places
    centre, middle, roles = (left + right) / 2, (first + last) / 2, np.array([each.role for each in blocks])
    # The nearest rule and wall on each side: where it lies, starts and ends.
    floor, roof = (_nearest(ruling.rules, centre, y, sign, _FAR * size) for y, sign in ((last, 1), (first, -1)))
    after, before = (_nearest(ruling.walls, middle, centre, sign, _FAR * size) for sign in (1, -1))
    spans = [right - left, bottom - top, last - first, floor[0] - last, first - roof[0], after[0] - right]
    spans += [left - before[0], left - floor[1], floor[2] - right, before[2] - middle, middle - before[1]]
    written = np.mean([each.role is Role.WRITING for each in blocks if each.characters > 2] or [False])
    described = np.array([_described(each, asked.get(each)) for each in blocks], float)
    nodes = np.column_stack([
        described, _compressed(np.array(spans).T / size),
        np.log(sizes / size), np.full(len(blocks), written**0.5), _familiarity(blocks, vocabulary),
    ])  # fmt: skip
    a, b = _neighbours(places)
    scale = np.maximum(sizes[a], sizes[b])
    x, y = np.clip(centre[a], left[b], right[b]), (middle[a] + middle[b]) / 2
    gaps = [left[b] - right[a], left[a] - right[b], left[b] - left[a], right[b] - right[a], centre[b] - centre[a]]
    gaps += [top[b] - bottom[a], top[a] - bottom[b], floor[0, b] - last[a], first[a] - roof[0, b]]
    gaps += [floor[1, b] - left[a], floor[1, b] - right[a], floor[2, b] - right[a], before[0, b] - right[a]]
    gaps += [(floor[1, b] + floor[2, b]) / 2 - centre[a]]
    gaps += [np.abs(side[0, b] - side[0, a]) for side in (floor, roof, before, after)]
    steps = np.array([first[b] - first[a], first[b] - last[a]]).T / scale[:, None]
    edges = np.column_stack([
        _compressed(np.array(gaps).T / sizes[a, None]), _compressed(steps), np.abs(steps).clip(0, 2),
        _compressed(gaps[0] / scale), _crossed(ruling.rules, x, middle[a], middle[b]),
        _crossed(ruling.walls, y, centre[a], centre[b]), np.log(sizes[b] / sizes[a]),
    ])  # fmt: skip
    is_text = (roles[a] <= Role.WRITING) & (roles[b] <= Role.WRITING)
    is_next = is_text & (centre[b] > centre[a]) & (np.abs(steps[:, 1]) < _ROW)
    possible = np.column_stack([roles[a] == Role.PHRASE, is_next, is_text & (steps[:, 1] > 0.5)])
    return LinkGraph(nodes.astype(np.float32), edges.astype(np.float32), a, b, possible)


def _described(block: Block, asked: str | None) -> list[Any]:
    text, words = block.text, block.text.count(" ") + bool(block.text)
    topics = topics_of(text) if block.role is Role.PHRASE and words <= SHORT_LABEL else []
    kind = asked or next((topic.kind for topic in topics), "")
    return [
        *(float(block.role is role) for role in Role), bool(block.comb), block.tick.present if block.tick else 0,
        block.print_share, block.typed_share**0.5, np.log1p(block.characters) / 2, np.log1p(words), block.digit_share,
        block.characters == 1, text.endswith(":"), ":" in text, text.endswith("?"), text.endswith("."), "@" in text,
        text[:1].islower(), text.isupper(), bool(HINT.fullmatch(text)), bool(_ITEM_NUMBER.match(text)), bool(topics),
        asked is not None, kind in _DIGIT_KINDS, kind in ("name", "email"), kind == "email", kind == "tick",
    ]  # fmt: skip


def letter_runs(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def _familiarity(blocks: Sequence[Block], vocabulary: Collection[str]) -> Array:
    """The shares of a block's letters in known and in strange words; and the first for all the page's print."""
    counts = np.zeros((len(blocks), 2))
    for number, block in enumerate(blocks):
        for word in letter_runs(block.text) if block.role is Role.PHRASE else ():
            counts[number, int(word not in vocabulary)] += len(word)
    page = counts[:, 0].sum() / (counts.sum() + 1)
    return np.column_stack([page * counts / (counts.sum(axis=1, keepdims=True) + 1), np.full(len(blocks), page)])


def _compressed(distances: Array) -> Array:
    return np.sign(distances) * np.log1p(np.abs(distances).clip(0, _FAR)) / 2


def _nearest(segments: Segments, along: Array, across: Array, sign: int, far: float) -> Array:
    """Past each point, in one direction. Where there is none, one of no length lies `far` away."""
    start, end = np.vstack([segments.rows[:, :2], [np.nan, np.nan]]).T
    distances = np.pad(sign * (segments.across(along) - across[:, None]), ((0, 0), (0, 1)), constant_values=far)
    chosen = np.where(distances > 0, distances, np.inf).argmin(axis=1)
    ends = np.where(chosen < len(segments.rows), [start[chosen], end[chosen]], along)
    return np.vstack([across + sign * distances[np.arange(len(along)), chosen], ends])


def _crossed(segments: Segments, along: Array, one: Array, other: Array) -> Array:
    counts = []
    for part in np.array_split(np.arange(len(along)), len(along) // (16 * _CHUNK) + 1):
        across = segments.across(along[part])
        counts.append(((across - one[part, None]) * (across - other[part, None]) < 0).sum(axis=1))
    return np.concatenate(counts).clip(0, 4) / 2


def _neighbours(places: Array) -> tuple[Array, Array]:
    left, _, right, _, first, last, sizes = places
    top, bottom, count, pairs = np.minimum(first, last), np.maximum(first, last), len(left), []
    for own in np.array_split(np.arange(count)[:, None], count // _CHUNK + 1):
        scale, is_after = np.maximum(sizes, sizes[own]), left + right > (left + right)[own]
        aside = np.maximum(np.maximum(left - right[own], left[own] - right), 0)
        drop, rise = (top - bottom[own]) / scale, (top[own] - bottom) / scale
        off_row = np.maximum(np.maximum(drop, rise), 0)
        beside = np.where(off_row < _ROW, (aside / scale + 2) * (1 + 3 * off_row**2), np.inf)
        upright = off_row + 0.3 * aside / scale + 0.01 * np.abs(left - left[own]) / scale
        ways = (is_after, beside), (~is_after, beside), (drop > 0.5, upright), (rise > 0.5, upright)
        for (is_that_way, costs), most in zip(ways, NEIGHBOURS, strict=True):
            costs = np.where(is_that_way & (own != np.arange(count)), costs, np.inf)
            nearest = np.argpartition(costs, min(most, count - 1), axis=1)[:, :most]
            is_found = np.take_along_axis(costs, nearest, 1) < _FAR
            pairs += [(own * count + nearest)[is_found], (nearest * count + own)[is_found]]
    return np.divmod(np.unique(np.concatenate(pairs)), count)
