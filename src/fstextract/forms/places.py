"""Where a value is written: beside, under or over its anchor, or in a zone. Distances are in writing sizes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from fstextract.core.images import Box, Ink, enclose
from fstextract.forms.words import Word
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.combs import Comb
from fstextract.layout.lines import Line
from fstextract.layout.strip import follow

FIRST_GAP, NEXT_GAP = 25.0, 4.5
NEXT_PRINTED_GAP = 2.0
ROW_REACH = 3.0  # from an anchor to the row under it
LABEL_GAP = 1.0  # between the words of one label


@dataclass(frozen=True, eq=False)
class Place:
    """Words on one row."""

    words: tuple[Word, ...]
    adjoins_anchor: bool = False

    @property
    def box(self) -> Box:
        return enclose(word.box for word in self.words)

    @property
    def comb(self) -> Comb | None:
        return self.words[0].comb

    @property
    def cell_count(self) -> int:
        middles = self.comb.cells.mean(axis=1) if self.comb else np.zeros(0)
        return int(((middles > self.box[0]) & (middles < self.box[2])).sum())

    @property
    def is_like_a_label(self) -> bool:
        """Print without a digit, some way off. Only a blank copy of the form can tell it from a typed value."""
        return not self.adjoins_anchor and all(
            word.printed and not any(map(str.isdigit, word.text)) for word in self.words
        )

    def line(self) -> Line | None:
        """Its writing as one line, or None if it is blank."""
        if isinstance(first := self.words[0].line, CombLine):
            cells = tuple(cell for cell in first.cells if self.box[0] <= (cell.box[0] + cell.box[2]) / 2 <= self.box[2])
            return replace(first, cells=cells) if any(cell.ink is not None for cell in cells) else None
        parts = [part for word in self.words if word.line and (part := word.line.part(word.box[0], word.box[2]))]
        if not parts:
            return None
        xs, ys = np.concatenate([part.xs for part in parts]), np.concatenate([part.ys for part in parts])
        return Line(follow(xs, ys), xs, ys, np.vstack([part.components for part in parts]))

    def alone(self, ink: Ink) -> Ink:
        """The page without the label, or anything else, on either side."""
        left, top, right, bottom = self.box
        mask = np.zeros_like(ink)
        return ink * cv2.rectangle(mask, (left - 1, 2 * top - bottom), (right, 2 * bottom - top), 1, cv2.FILLED)


def place_by(anchor: Word, side: str, words: Sequence[Word]) -> Place | None:
    after = _after(anchor, words)
    label_end = anchor.box[2]
    while after and _is_part_of_label(after[0], label_end):
        label_end, after = after[0].box[2], after[1:]
    if side == "right":
        gap = (after[0].box[0] - label_end) / anchor.size if after else np.inf
        return _run(after, adjoins_anchor=gap < 3) if gap < FIRST_GAP else None
    # The next label on the anchor's row starts another column.
    limit = next((word.box[0] - word.size for word in after if word.is_label or word.printed), np.inf)
    left, right, sign = anchor.box[0], label_end + 2 * anchor.size, 1 if side == "below" else -1
    near = [
        word
        for word in words
        if word.box[2] > left + anchor.size / 2 and word.box[0] < min(right, limit) and not word.is_hint
        if 0.7 * anchor.size < sign * (word.middle - anchor.middle) < ROW_REACH * anchor.size + word.size / 2
    ]
    if not near:
        return None
    row = _row(min(near, key=lambda word: abs(word.middle - anchor.middle)), words)
    start = next(number for number, word in enumerate(row) if word in near)
    if start and row[start - 1].is_label and row[start].box[0] - row[start - 1].box[2] < FIRST_GAP / 3 * anchor.size:
        return None  # it has a label of its own
    return _run([word for word in row[start:] if word.box[0] < limit])


def places_among(words: Iterable[Word]) -> list[Place]:
    """Every run of filled-in words, in reading order."""
    left, places = sorted(words, key=lambda word: word.middle), []
    while left:
        row = _row(left[0], left)
        left = [word for word in left if word not in row]
        while row:
            place = _run(row)
            places += [place] if place else []
            row = row[row.index(place.words[-1]) + 1 :] if place else row[1:]
    return places


def _row(member: Word, words: Sequence[Word]) -> list[Word]:
    level = [
        word
        for word in words
        if (member.line and word.line is member.line)
        or abs(word.middle - member.middle) < 0.85 * max(word.size, member.size)
    ]
    return sorted(level, key=lambda word: word.box[0])


def _after(anchor: Word, words: Sequence[Word]) -> list[Word]:
    return [word for word in _row(anchor, words) if word is not anchor and word.box[0] > anchor.box[2] - anchor.size]


def _is_part_of_label(word: Word, label_end: int) -> bool:
    """As `number:` is after `Phone`."""
    is_close = word.box[0] - label_end < LABEL_GAP * word.size
    is_mark = word.text != "" and not word.text.strip(":.#*_-")
    return word.is_hint or (is_close and not word.anchor and (word.is_label or is_mark))


def _run(row: Sequence[Word], adjoins_anchor: bool = False) -> Place | None:
    """From the first word up to a label, a wide gap, or a change between writing and print."""
    taken: list[Word] = []
    for word in row:
        # Slashes and brackets are printed within a value's place, and may be read as 1.
        is_separator = not word.comb and not word.anchor and len(word.text) == 1 and not word.text.isalpha()
        if word.is_label and not is_separator:
            break
        if taken:
            last, filled = taken[-1], next((each for each in reversed(taken) if len(each.text) > 1), word)
            most = NEXT_PRINTED_GAP if word.printed and last.printed else NEXT_GAP
            is_far = word.box[0] - last.box[2] > most * max(word.size, last.size)
            is_next_label = word.printed and not filled.printed and sum(map(str.isalpha, word.text)) > 1
            if word.comb is not last.comb or is_far or (is_next_label and word.box[0] - last.box[2] > word.size):
                break
        taken.append(word)
    is_filled = any(word.comb or (not word.is_label and any(map(str.isalnum, word.text))) for word in taken)
    return Place(tuple(taken), adjoins_anchor) if is_filled else None
