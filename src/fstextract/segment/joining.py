"""Join entries that continue each other into lines, so that a field with wide gaps or a printed part is read whole."""

import numpy as np

from fstextract.core.images import Array
from fstextract.segment.channels import Layer
from fstextract.segment.entries import Entry
from fstextract.segment.lines import Line
from fstextract.segment.ruling import Ruling

# In sizes of the writing.
HAND_GAP, PRINT_GAP, MIXED_GAP = 3.0, 1.7, 1.0
LEVEL = 0.5  # between the middles of their ends
OVERLAP = 0.6
SIGN_WIDTH = 2.0  # print that is narrower, such as a currency sign or a century, may be part of a written value
GROUP_WIDTH, GROUP_GAP = 3.5, 1.8  # so short and close, two may be parts of one value though a wall parts them
LIKE_SIZE = 1.6  # as a ratio
LOWEST_SIGN = 0.35


def join_entries(entries: list[Entry], ruling: Ruling) -> list[Line]:
    if not entries:
        return []
    entries = sorted(entries, key=lambda entry: entry.box[0])
    tracks = [entry.track for entry in entries]
    lefts, rights, starts, ends = np.array([(t.left, t.right, t.centre[0], t.centre[-1]) for t in tracks], float).T
    sizes, is_hand = np.array([(entry.size, entry.layer == Layer.HAND) for entry in entries]).T
    is_sign = (is_hand == 0) & (rights - lefts < SIGN_WIDTH * sizes)
    lines, is_followed = np.arange(len(entries)), np.zeros(len(entries), bool)
    for number, entry in enumerate(entries):
        near = np.flatnonzero(np.abs(ends[:number] - starts[number]) < 2 * entry.size + 4 * sizes[:number])
        larger, gaps = np.maximum(sizes[near], entry.size), lefts[number] - rights[near]
        ratios, is_mixed = larger / np.minimum(sizes[near], entry.size), is_hand[near] != is_hand[number]
        if is_sign[number] and (hosts := _written_round(entry, [entries[each] for each in near], near)):
            lines[number], is_followed[number] = lines[hosts[0]], True
            continue
        steps = np.abs(ends[near] - starts[number]) / larger
        fits = (gaps < larger * np.where(is_mixed, MIXED_GAP, HAND_GAP if is_hand[number] else PRINT_GAP)) & (
            steps < LEVEL
        )
        is_short = np.minimum(rights[near] - lefts[near], rights[number] - lefts[number]) < SIGN_WIDTH * larger
        fits &= (gaps > -OVERLAP * larger) & ~is_followed[near] & ((ratios < LIKE_SIZE) | is_short)
        fits &= ~is_mixed | is_sign[near] | is_sign[number] | (ratios < LIKE_SIZE**0.5)
        for before in near[fits][np.argsort((steps + gaps / larger / HAND_GAP)[fits])][:1]:
            is_group = (
                is_hand[number] and max(rights[n] - lefts[n] for n in (before, number)) < GROUP_WIDTH * entry.size
            )
            if (is_group and lefts[number] - rights[before] < GROUP_GAP * entry.size) or not ruling.walls.places(
                starts[number], rights[before] - 1, lefts[number] + 1
            ):
                lines[number], is_followed[before] = lines[before], True
    members: dict[int, list[Entry]] = {}
    for line, entry in zip(lines.tolist(), entries, strict=True):
        members.setdefault(line, []).append(entry)
    return [line_of(each) for each in members.values()]


def line_of(entries: list[Entry]) -> Line:
    return Line.of(np.concatenate([entry.xs for entry in entries]), np.concatenate([entry.ys for entry in entries]))


def _written_round(sign: Entry, others: list[Entry], numbers: Array) -> list[int]:
    """The handwriting that has this print in one of its gaps, as a date has a form's slashes."""
    left, top, right, bottom = sign.box
    return [
        number
        for number, other in zip(numbers.tolist(), others, strict=True)
        if other.layer == Layer.HAND and right < other.box[2] and bottom - top > LOWEST_SIGN * other.size
        if abs(other.track.y_at(left) - (top + bottom) / 2) < LEVEL * other.size
        if ((other.xs > left) & (other.xs < right)).sum() < len(sign.xs)
    ]
