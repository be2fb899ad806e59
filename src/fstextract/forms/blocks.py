"""Group words into blocks: phrases of the form's own, and the entries that may answer them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.forms.hints import is_date_hint
from fstextract.forms.words import TYPED, Word, box_of, size_of
from fstextract.recognise.ticks import TickBox
from fstextract.segment.combs import Comb, CombLine
from fstextract.segment.ruling import Ruling

# In writing sizes.
RUN_GAP = 1.7  # no label has a wider gap
PHRASE_GAP, ENTRY_GAP = 1.3, 1.1
LINE_PITCH = 2.3  # from one line of a label to its next, at most
LEAST_OWN_CELLS = 5  # fewer may be the year of a date
COLUMN_REACH, COLUMN_GAP = 2.5, 0.4
BLANK_HEIGHT, SHORTEST_BLANK = 1.7, 2.6
WRITING_REACH = 3.0  # how far over a rule its writing may float
TALLEST_MARK, MINUS_GAP = 0.5, 1.6
SURE_BOX = 0.7
COMB_WRITING = 0.6  # of a comb's height
MOST_LABEL_WORDS = 4  # in handwriting, before a colon


class Role(IntEnum):
    PHRASE = 0  # print, or handwriting that is a label: the form's own, unless it was typed in
    WRITING = 1
    BLANK = 2
    TICK_BOX = 3


@dataclass(frozen=True, eq=False)
class Block:
    """Words that belong together, a comb, a blank to write on, or a tick box."""

    role: Role
    box: Box
    size: float
    middles: tuple[float, float]  # the y of its start and of its end, which differ where it slopes or wraps
    text: str = ""
    words: tuple[Word, ...] = ()
    print_share: float = 0.0
    typed_share: float = 0.0
    comb: Comb | None = None
    comb_line: CombLine | None = None  # None if the comb is empty
    tick: TickBox | None = None

    @classmethod
    def of(cls, words: Sequence[Word], role: Role = Role.WRITING) -> "Block":
        size, text = size_of(words), " ".join(word.text for word in words)
        solid, length = [word for word in words if word.size > size / 2], len(text) + 1 - len(words)
        printed = sum(word.print_share * len(word.text) for word in words) / length
        typed = sum(word.typed_share * len(word.text) for word in words) / length
        return cls(role, box_of(words), size, (solid[0].middle, solid[-1].middle), text, tuple(words), printed, typed)

    @classmethod
    def at(cls, role: Role, box: Box, size: float, **details: Any) -> "Block":
        return cls(role, box, size, ((box[1] + box[3]) / 2,) * 2, **details)

    @classmethod
    def of_comb(cls, comb: Comb, line: CombLine | None = None, text: str = "") -> "Block":
        role = Role.WRITING if line else Role.BLANK
        return cls.at(role, comb.box, COMB_WRITING * comb.height, text=text * bool(line), comb=comb, comb_line=line)

    @property
    def middle(self) -> float:
        return sum(self.middles) / 2

    @property
    def centre(self) -> float:
        return (self.box[0] + self.box[2]) / 2

    def is_level_with(self, y: float) -> bool:
        return min(self.middles) - self.size < y < max(self.middles) + self.size

    @cached_property
    def has_colon(self) -> bool:
        return any(word.ends_label for word in self.words)

    @property
    def is_blank(self) -> bool:
        return self.role is Role.BLANK

    @cached_property
    def characters(self) -> int:
        return sum(map(str.isalnum, self.text))

    @cached_property
    def digit_share(self) -> float:
        return sum(map(str.isdigit, self.text)) / max(self.characters, 1)


def extents(blocks: Sequence[Block]) -> Array:
    """Rows of left, right, first middle, last middle and size, with a column a block."""
    return np.array([(each.box[0], each.box[2], *each.middles, each.size) for each in blocks]).reshape(-1, 5).T


def is_walled(left: Word | Block, right: Word | Block, ruling: Ruling) -> bool:
    middle = (left.middle + right.middle) / 2
    return len(ruling.walls.crossing(middle, left.box[2] - 0.3 * left.size, right.box[0] + 0.3 * right.size)) > 0


def runs_of(lines: Sequence[Sequence[Word]], ruling: Ruling) -> list[list[Word]]:
    """Words that follow each other closely on a row, even where the line finder parted them."""
    runs: list[list[Word]] = []
    for words in filter(None, lines):
        runs.append([words[0]])
        for last, word in pairwise(words):
            gap = (word.box[0] - last.box[2]) / max(word.size, last.size)
            if gap > RUN_GAP or (word.box[0] - last.box[2] > 2 and is_walled(last, word, ruling)):
                runs.append([])
            runs[-1].append(word)
    runs.sort(key=lambda run: run[0].box[0])
    lefts, _, middles, _, sizes = extents([Block.of(run) for run in runs])
    taken = np.zeros(len(runs), bool)
    for number, run in enumerate(runs):
        while not taken[number]:
            last = run[-1]
            size, gaps = np.maximum(sizes, last.size), lefts - last.box[2]
            fits = (gaps > -0.3 * size) & (gaps < PHRASE_GAP * size) & (np.abs(middles - last.middle) < 0.5 * size)
            near = [
                each
                for each in np.flatnonzero(fits & ~taken)
                if each > number and not is_walled(last, runs[each][0], ruling)
            ]
            if not near:
                break
            run += runs[near[0]]
            taken[near[0]] = True
    return [run for run, is_taken in zip(runs, taken, strict=True) if not is_taken]


def labels_by_colon(run: Sequence[Word], printed: Collection[Word]) -> Iterator[Word]:
    """Handwritten words that end in a colon are a label too."""
    for end, word in enumerate(run):
        if word.text.endswith(":") and not word.digits and word not in printed:
            start = end
            while start and end - start < MOST_LABEL_WORDS and not (run[start - 1].digits or run[start - 1].ends_label):
                start -= 1
            # After another label, there is no telling where its answer ends.
            if start and run[start - 1].ends_label:
                start = max(end - (word.letters == 0), start)
            if sum(each.letters for each in run[start : end + 1]) > 1:
                yield from run[start : end + 1]


def split_at_boxes(run: Sequence[Word], ticks: Sequence[TickBox], kept: Collection[Word]) -> list[list[Word]]:
    """A tick box parts two labels. What it was read as is left out, unless that is among `kept`."""
    _, top, _, bottom = box_of(run)
    boxes = [each.box for each in ticks if each.present > SURE_BOX and top < (each.box[1] + each.box[3]) / 2 < bottom]
    parts: dict[int, list[Word]] = {}
    for word in run:
        x = word.centres.mean() if boxes else 0
        if len(word.text) > 2 or word in kept or not any(left < x < right for left, _, right, _ in boxes):
            parts.setdefault(sum(left + right < 2 * x for left, _, right, _ in boxes), []).append(word)
    return list(parts.values())


def split_run(
    run: Sequence[Word], own: Collection[Word], starts: Collection[Word] = (), ends: Collection[Word] = ()
) -> Iterator[Block]:
    """`own` words are the form's. Known labels begin at `starts` and stop at `ends`."""
    groups, has_ended, was_aside = [[run[0]]], False, False
    for last, word in pairwise(run):
        gap = (word.box[0] - last.box[2]) / max(word.size, last.size, size_of(groups[-1][-3:]))
        is_aside = word.text.startswith("(") or is_date_hint(word.text) or not (word.letters or word.digits)
        has_ended = last in own and (last.ends_label or last in ends or (has_ended and was_aside))
        was_aside = is_aside
        is_ended = (has_ended and not is_aside) or word.is_typed_after(last) or last.is_typed_after(word)
        is_far = gap > (
            ENTRY_GAP if word not in own else RUN_GAP if is_aside or word.entry == last.entry else PHRASE_GAP
        )
        if (word in own) != (last in own) or is_far or is_ended or word in starts:
            groups, has_ended = [*groups, []], False
        groups[-1].append(word)
    return (Block.of(group, Role.PHRASE if group[0] in own else Role.WRITING) for group in groups)


def next_lines(phrases: Sequence[Block], ruling: Ruling) -> dict[Block, Block]:
    """For each phrase, the one that is set right under it, as the second line of a label would be."""
    lefts, rights, middles, _, sizes = extents(phrases)
    under = {}
    for phrase in phrases:
        size, drops = np.maximum(sizes, phrase.size), middles - phrase.middles[0]
        offsets = np.minimum(np.abs(lefts - phrase.box[0]), np.abs((lefts + rights) / 2 - phrase.centre))
        offsets = np.minimum(offsets, 3 * np.abs(rights - phrase.box[2]))
        fits = (drops > 0.7 * size) & (drops < LINE_PITCH * size) & (offsets < 2.2 * size)
        if fits.any():
            lower = phrases[int(np.where(fits, drops + offsets / 4, np.inf).argmin())]
            if not len(
                ruling.rules.crossing(max(lower.box[0], phrase.box[0]) + phrase.size, phrase.middle, lower.middle)
            ):
                under[phrase] = lower
    return under


def with_continuations(phrases: Sequence[Block], ruling: Ruling, starts: Collection[Word]) -> list[Block]:
    """Join to each phrase the lines under it that can't start a label: the rest of its sentence, or small print."""
    under, joined, taken = next_lines(phrases, ruling), [], set[Block]()
    for phrase in sorted(phrases, key=lambda phrase: phrase.middle):
        if phrase in taken:
            continue
        words, last = list(phrase.words), phrase
        while (lower := under.get(last)) and lower not in taken and lower.words[0] not in starts:
            if lower.words[0].is_typed_after(last.words[-1]):
                break
            is_aside = lower.text.startswith("(") or (
                lower.size < 0.8 * phrase.size and len(lower.words) > 2 and ":" not in lower.text
            )
            if not (is_aside or (lower.text[0].islower() and not last.words[-1].ends_label)):
                break
            words, last = words + list(lower.words), lower
            taken.add(lower)
        box = (whole := Block.of(words, Role.PHRASE)).box
        # Small print may run on under the answer.
        right = phrase.box[2] if phrase.words[-1].ends_label else box[2]
        joined.append(phrase if last is phrase else replace(whole, box=(*box[:2], right, box[3]), size=phrase.size))
    return joined


def with_leading_mark(entry: Block, marks: Sequence[Word]) -> Block:
    """A minus or a point may stand well before its digits, and is too small to be told from print. So may an @."""
    first = entry.words[0]

    def leads(mark: Word) -> bool:
        gap = (first.box[0] - mark.box[2]) / first.size
        if mark.text == "@":
            return 0 <= gap < WRITING_REACH and abs(mark.middle - first.middle) < first.size
        is_small = mark.box[3] - mark.box[1] < TALLEST_MARK * first.size
        return mark.line is first.line and first.digits > first.letters and is_small and 0 <= gap < MINUS_GAP

    near = list(filter(leads, marks))
    return Block.of((max(near, key=lambda mark: mark.box[2]), *entry.words)) if near else entry


def split_by_columns(entry: Block, phrases: Sequence[Block], phrase_extents: Array) -> Iterator[Block]:
    """Writing that runs along two labels of the row over or under it may be two answers."""
    lefts, rights, middles, _, _ = phrase_extents
    drops = (middles - entry.middle) / entry.size
    is_along = (lefts < entry.box[2]) & (rights > entry.box[0]) & (np.abs(drops) > 0.5) & (np.abs(drops) < COLUMN_REACH)
    gaps = [(right.box[0] - left.box[2], right.box[0]) for left, right in pairwise(entry.words)]
    cuts = set()
    for side in (drops < 0, drops > 0) if gaps else ():
        row = sorted(
            (phrases[each] for each in np.flatnonzero(is_along & side).tolist()), key=lambda phrase: phrase.box[0]
        )
        for one, other in pairwise(row):
            between = [gap for gap in gaps if one.box[2] < gap[1] < other.box[0] + 2 * other.size]
            if between and abs(one.middle - other.middle) < one.size and max(between)[0] > COLUMN_GAP * entry.size:
                cuts.add(max(between)[1])
    edges = [0, *(number for number, word in enumerate(entry.words) if word.box[0] in cuts), len(entry.words)]
    return (Block.of(entry.words[start:end]) if cuts else entry for start, end in pairwise(edges))


def split_comb(block: Block, phrase_extents: Array) -> Iterator[Block]:
    """Combs that stand close pass for one, but each that has a label over its start is an answer of its own."""
    assert block.comb
    (lefts, _, middles, _, sizes), groups, line = phrase_extents, block.comb.groups, block.comb_line
    lefts = lefts[(middles < block.box[1]) & (middles > block.box[1] - COLUMN_REACH * sizes)]
    starts = [
        number
        for number, group in enumerate(groups)
        if not number or (len(group) >= LEAST_OWN_CELLS and (np.abs(lefts - group[0, 0]) < block.comb.pitch).any())
    ]
    if len(starts) == 1:
        yield block
        return
    for start, end in pairwise([*starts, len(groups)]):
        comb = Comb(np.vstack(groups[start:end]))
        left, _, right, _ = comb.box
        cells = tuple(cell for cell in line.cells if left < (cell.box[0] + cell.box[2]) / 2 < right) if line else ()
        part = line.part(left, right) if line and any(cell.ink is not None for cell in cells) else None
        own = CombLine(part.track, part.xs, part.ys, part.components, comb, cells) if part else None
        yield Block.of_comb(comb, own, block.text)


def blanks(ruling: Ruling, phrases: Sequence[Block], entries: Sequence[Block], size: float) -> Iterator[Block]:
    """The underlines, and the floors of cells, on which nothing stands."""
    boxes = np.array([each.box for phrase in phrases for each in phrase.words or [phrase]]).reshape(-1, 4)
    written = np.array([each.box for each in (*entries, *(each for each in phrases if each.typed_share > TYPED))])
    written, (lefts, _, middles, _, _) = written.reshape(-1, 4), extents(phrases)
    for start, end, first, last in ruling.rules.rows.tolist():
        y = (first + last) / 2
        standing = ruling.walls.places(y - 0.8 * size, start - size, end + size)
        if not standing and ruling.walls.places(y + 0.8 * size, start - size, end + size):
            continue  # the top of a box
        # One line may serve several captions, each of which starts a place.
        captions = np.sort(
            lefts[(middles > y) & (middles < y + BLANK_HEIGHT * size) & (lefts > start - size) & (lefts < end)]
        )
        for left, right in pairwise([start, *(standing or (captions[1:] - size).tolist()), end]):
            floor = float(np.interp((left + right) / 2, (start, end), (first, last)))
            if right - left < SHORTEST_BLANK * size or ruling.rules.places((left + right) / 2, floor - size, floor - 2):
                continue
            if not (
                _stands(boxes, left, right, floor, BLANK_HEIGHT * size)
                or _stands(written, left, right, floor, WRITING_REACH * size)
            ):
                yield Block.at(
                    Role.BLANK, (round(left), round(floor - BLANK_HEIGHT * size), round(right), round(floor)), size
                )


def _stands(boxes: Array, left: float, right: float, floor: float, reach: float) -> bool:
    centres, middles = boxes[:, ::2].mean(axis=1), boxes[:, 1::2].mean(axis=1)
    is_over = ((centres > left) & (centres < right)) | ((boxes[:, 0] < (left + right) / 2) & (boxes[:, 2] > right))
    return bool((is_over & (middles < floor) & (boxes[:, 3] > floor - reach)).any())
