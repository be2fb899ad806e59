"""Find the tick box that a label belongs to, or the ring drawn round it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from fstextract.core.images import Box, overlap
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.label_search import Match
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import Word
from fstextract.layout.ink import binarise
from fstextract.layout.strip import Track, window
from fstextract.readers.ticks import TickBox, TickReader

LEFT, RIGHT, BELOW, ABOVE = SIDES = ("left", "right", "below", "above")

# Distances are in sizes of the label.
ROW_REACH = 70.0
NEAR, FAR_LEFT = 5.0, 7.0  # a box further to the right is in a column of its own
CHAIN_GAP = 14.0  # between the options of one question
COLUMN_DROPS = (1.9, 2.8)  # from a heading to its box
# Log odds that the boxes of a row come before their labels.
USUALLY_LEFT, END_ODDS, GAP_ODDS, COLON_ODDS = 0.5, 4.0, 1.5, 3.0
NEARER, OTHERS_CHANCE = 2.0, 0.2  # a box so many times nearer to other words is seldom this label's
LONGEST_BLANK, BLANK_CHANCE = 9.0, 0.9
LEAST_EDIT = 0.25
RING_COVER, RING_SECTORS = 0.8, 24


@dataclass(frozen=True, slots=True)
class LabelledBox:
    tick: TickBox
    chance: float  # that it is this label's


def boxes_on_row(
    sheet: Sheet, reader: TickReader, label: Block, drop: float = 0.0, reach: float = ROW_REACH
) -> list[TickBox]:
    """Along a label's row, or `drop` of its sizes under it."""
    size, width = _capital_height(label), sheet.drawn.shape[1]
    left, right = max(round(label.box[0] - reach * size), 0), min(round(label.box[2] + reach * size), width)
    # A photograph's rows bend, so the track follows the print on this one.
    along = [word for word in sheet.printed if abs(word.middle - label.middle) < 0.7 * size and word.letters > 2]
    along = sorted({*along, *label.words[:1]}, key=lambda word: word.box[0])
    centre = np.interp(np.arange(left, right), [_centre(word.box) for word in along], [word.middle for word in along])
    boxes = reader.read_row(sheet.drawn, Track(left, (centre + drop * size).astype(np.float32), size))
    boxes = [box for box in boxes if not any(overlap(box.box, comb.box) > 0.5 for comb in sheet.combs)]
    return [box for box in boxes if not any(_is_letter(box, word) for word in along)]


def box_of(sheet: Sheet, reader: TickReader, match: Match, sides: Sequence[str] = SIDES) -> LabelledBox | None:
    first_line = [word for word in match.words if abs(word.middle - match.words[0].middle) < 0.8 * match.block.size]
    label = Block.of(first_line)
    # A box that was read as a letter costs the match an edit. Otherwise a round letter of the label may pass for one.
    slack = (-0.4 if match.edits < LEAST_EDIT else 0.6) * label.size
    first, last = first_line[0].centres[0] + slack, first_line[-1].centres[-1] - slack
    # The box of a label of two lines may be level with either, or with their middle.
    lower = (match.words[-1].middle - label.middle) / label.size
    for drop in (0.0, lower / 2, lower) if len(first_line) < len(match.words) else (0.0,):
        boxes = [box for box in boxes_on_row(sheet, reader, label, drop) if not first < _centre(box.box) < last]
        if found := box_beside(sheet, label, boxes, sides):
            return found
    for side, sign in (BELOW, 1), (ABOVE, -1):
        for drop in COLUMN_DROPS if side in sides else ():
            boxes = boxes_on_row(sheet, reader, label, sign * drop + lower * (sign > 0), NEAR)
            if boxes := [each for each in boxes if label.box[0] - label.size < _centre(each.box) < label.box[2]]:
                has_own_label = any(
                    overlap(word.box, _grown(boxes[0].box, 1.5))
                    for word in sheet.printed - {*match.words}
                    if word.letters > 1
                )
                if not has_own_label:
                    return LabelledBox(boxes[0], 1 / len(boxes))
    return _in_blank(sheet, reader, label)


def box_under(sheet: Sheet, reader: TickReader, heading: Block, question: Block) -> LabelledBox | None:
    """The box on a question's row that stands in a heading's column."""
    lines = (question.middles[1] - question.middles[0]) / question.size
    for drop in dict.fromkeys((0.0, -lines / 2, lines / 2)):
        for box in boxes_on_row(sheet, reader, question, drop):
            if abs(_centre(box.box) - heading.centre) < (heading.box[2] - heading.box[0]) / 2 + heading.size:
                return LabelledBox(box, 1.0)
    return None


def _in_blank(sheet: Sheet, reader: TickReader, label: Block) -> LabelledBox | None:
    """A short line beside the label, or the next cell of its table, serves as a box."""
    size, y, rules = label.size, label.middle, sheet.ruling.rules
    blanks = [
        (start, y - 1.5 * size, end, y + 1.3 * size)
        for (start, end, *_), level in zip(rules.rows.tolist(), rules.at(label.centre), strict=True)
        if 0 < level - y < 1.3 * size and end - start < LONGEST_BLANK * size
        if -size < max(start - label.box[2], label.box[0] - end) < NEAR * size
    ]
    walls = sheet.ruling.walls.places(y, label.box[2], label.box[2] + ROW_REACH * size)
    if not blanks and (cell := next((pair for pair in pairwise(walls) if pair[1] - pair[0] > size), None)):
        above, below = (rules.places(sum(cell) / 2, *reach) for reach in ((y - NEAR * size, y), (y, y + NEAR * size)))
        blanks = [(cell[0] - 2, above[-1] - 2, cell[1] + 3, below[0] + 3)] if above and below else []
    if not blanks:
        return None
    left, top, right, bottom = map(
        round, min(blanks, key=lambda box: max(box[0] - label.box[2], label.box[0] - box[2]))
    )
    if any(word.letters > 2 and overlap(word.box, (left, top, right, bottom)) > 0.5 for word in sheet.words):
        return None
    states = reader.read_crop(255 - window(sheet.drawn, left, top, right, bottom))
    return LabelledBox(TickBox((left, top, right, bottom), 1.0, states), BLANK_CHANCE / len(blanks))


def box_beside(sheet: Sheet, label: Block, boxes: list[TickBox], sides: Sequence[str] = SIDES) -> LabelledBox | None:
    size = label.size
    words = [
        word
        for word in sheet.words
        if word.letters + word.digits > 1 and abs(word.middle - label.middle) < 1.1 * size and word not in label.words
        if not any(overlap(word.box, _grown(box.box, 0.3)) > 0.7 and word.letters < 3 for box in boxes)
    ]
    row: list[TickBox | Word | Block] = sorted([*boxes, *words, label], key=lambda item: _centre(item.box))
    at = start = end = row.index(label)
    # The label may go on in a hint.
    while end + 1 < len(row) and isinstance(row[end + 1], Word) and _gap(row[end], row[end + 1]) < 1.2 * size:
        end += 1
    before = row[start - 1] if at and LEFT in sides else None
    after = row[end + 1] if end + 1 < len(row) and RIGHT in sides else None
    left = before if isinstance(before, TickBox) and _gap(before, label) < FAR_LEFT * size else None
    right = after if isinstance(after, TickBox) else None
    if right and _gap(row[end], right) > NEAR * size:
        beyond = row[end + 2] if end + 2 < len(row) else None
        if left or (isinstance(beyond, Word) and _gap(right, beyond) < NEAR * size):
            right = None
        else:  # under headings such as Yes and No, there is no telling which is meant
            is_last_option = isinstance(before, Word) and _gap(before, label) < NEAR * size
            return LabelledBox(right, 0.5 if isinstance(beyond, TickBox) or is_last_option else 1.0)
    if not (left and right):
        if not (only := left or right):
            return None
        # A faint box goes unseen, and leaves its label with the next option's.
        if right:
            own, other = _gap(row[end], right), _gap(right, row[end + 2]) if end + 2 < len(row) else np.inf
        else:
            own, other = _gap(only, label), _gap(row[start - 2], only) if start > 1 else np.inf
        is_others = own > NEARER * max(other, size / 2) and not label.has_colon
        return LabelledBox(only, OTHERS_CHANCE if is_others else 1.0)
    odds = _odds_of_left(row, start, size) - COLON_ODDS * label.words[-1].text.endswith(":")
    # A doubtful box is more likely a letter, so the label has the other.
    odds += 4 * (left.present - right.present)
    chance = float(1 / (1 + np.exp(-abs(odds))))
    is_moot = left.states.argmax() == right.states.argmax()
    return LabelledBox(left if odds > 0 else right, 1.0 if is_moot else chance)


def _odds_of_left(row: list[TickBox | Word | Block], at: int, size: float) -> float:
    """A row of options starts with a box or ends with one, and each box is nearer to its own label."""
    start = end = at
    while start and _gap(row[start - 1], row[start]) < CHAIN_GAP * size:
        start -= 1
    while end + 1 < len(row) and _gap(row[end], row[end + 1]) < CHAIN_GAP * size:
        end += 1
    chain = row[start : end + 1]
    ratios = [
        np.log((max(_gap(before, box), 0) + size / 2) / (max(_gap(box, after), 0) + size / 2))
        for before, box, after in zip(chain, chain[1:], chain[2:], strict=False)
        if isinstance(box, TickBox)
    ]
    starts_with_box, ends_with_box = isinstance(chain[0], TickBox), isinstance(chain[-1], TickBox)
    ends = starts_with_box - ends_with_box + (not ends_with_box) / 2
    return USUALLY_LEFT + END_ODDS * ends + GAP_ODDS * float(np.clip(sum(ratios), -3, 3))


def is_ringed(sheet: Sheet, label: Block) -> bool:
    """Whether a pen went round a label. A printed frame lies along the form's rules, and doesn't count."""
    size = sheet.size
    left, top, right, bottom = _grown(label.box, 1.6 * size / (label.box[3] - label.box[1]))
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(
        binarise(window(sheet.layout.ink, left, top, right, bottom))
    )
    for number in 1 + np.flatnonzero(
        (stats[1:, cv2.CC_STAT_HEIGHT] > 1.4 * size)
        & (stats[1:, cv2.CC_STAT_WIDTH] > 0.7 * (label.box[2] - label.box[0]))
    ):
        ys, xs = np.nonzero(numbers == number)
        angles = np.arctan2((ys + top - label.middle) / (bottom - top), (xs + left - label.centre) / (right - left))
        if np.histogram(angles, RING_SECTORS, (-np.pi, np.pi))[0].astype(bool).mean() > RING_COVER:
            return True
    return False


def _capital_height(label: Block) -> float:
    """Small letters make a label's size less than that of its capitals."""
    text = label.text
    return label.size * (1.0 if sum(map(str.islower, text)) < len(text) / 2 else 1.08)


def _is_letter(box: TickBox, word: Word) -> bool:
    return bool(len(word.centres) > 3 and word.centres[1] < _centre(box.box) < word.centres[-2])


def _centre(box: Box) -> float:
    return (box[0] + box[2]) / 2


def _gap(left: TickBox | Word | Block, right: TickBox | Word | Block) -> float:
    return right.box[0] - left.box[2]


def _grown(box: Box, heights: float) -> Box:
    margin = round(heights * (box[3] - box[1]))
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
