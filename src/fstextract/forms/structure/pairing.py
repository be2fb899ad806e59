"""Decide which entry answers which phrase. Every pair gets a score from the form's structure, and all compete."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from fstextract.forms.structure.blocks import Block, extents, is_walled
from fstextract.forms.structure.words import TYPED
from fstextract.layout.ruling import Ruling

RIGHT, BELOW, ABOVE = SIDES = ("right", "below", "above")

# Distances are in sizes of the label. Scores are log odds against the two having nothing to do with each other.
REACH = {RIGHT: 70.0, BELOW: 9.0, ABOVE: 3.0}
BASE = {RIGHT: 6.5, BELOW: 5.5, ABOVE: 4.5}
GAP_COST, LED_GAP_COST = 0.2, 0.04  # to the right: over bare paper, and along a rule or into the next cell
DROP_COST, CELL_DROP_COST, RISE_COST = 0.8, 0.25, 1.0
ASIDE_COST, CELL_ASIDE_COST = 0.4, 0.04  # for an entry that is not under its label, but further along
OWN_ASIDE_COST = 0.2  # at most, on a line or in a column that is the label's alone
IN_LINE = 2.0  # how far such a label may be from that place's start, or from its centre
FLOOR_REACH, WALL_REACH = 2.5, 8.0  # from an entry to the line under it, in its own sizes; from a label to its wall
GRID_CAPTION_COST = 1.5  # in a grid, a label seldom stands under its answer
OFF_ROW_COST = 6.0
ALIGNMENT_COST, MOST_MISALIGNMENT = 0.1, 8.0
RULE_COST = 2.5  # for each rule between the two that the side doesn't call for
COLON_GAIN, CELL_GAIN = 1.0, 1.0
LABEL_WORDS, PROSE_COST, MOST_PROSE_COST = 5, 0.5, 5.0  # for each word more
SENTENCE_WORDS, SENTENCE_COST = 4, 2.5  # for the end of a sentence as the label of what is over it or under it
OPTION_COST = 3.0  # likewise for the label of a tick box
LEADER_COST = 3.0  # for an empty line with writing at its end
CAPTION_DROP = 0.6  # a label so far under the line that an entry stands on is not beside that entry
HEADING_SIZES, HEADING_COST = (1.2, 1.7), 3.5
BLANK_COST, SCRAP_COST = 2.0, 3.5
TYPED_COST, TYPED_GAIN = 8.5, 2.5  # for print as an answer, and for each sign that it is one
FOLLOWER_COST, FOLLOWER_GAP = 3.0, 4.0  # for the rest of an answer that has its label on the left
ASKED_GAIN, KIND_GAIN = 1.3, 1.5
HABIT_GAIN = 2.0  # the labels of a row have their answers on one side
SHARPNESS = 1.5
LEAST_SCORE, LIKELY = -1.0, 0.5  # of a pair that competes at all; the chance of one that others go by
SAME_ROW, LEVEL_REACH, OTHER_ROW = 0.8, 1.6, 0.6  # between middles: of two phrases; of an entry beside, and off the row
FLOAT, ROW_SLACK, SLOPE = 0.15, 0.4, 0.012  # how writing may lie off its label's row for nothing
FREE_DROP, FREE_RISE = 1.2, 1.5
FREE_WALLS, HEADING_RULE = 0.8, 0.2  # in rules: the wall of an answer's own cell, and the floor of its heading's
BLANK_OFF_ROW = 1.5  # times BLANK_COST, for a blank over or under its label
LONE_DIGIT, LONE_MARK = 0.6, 1.5  # times SCRAP_COST
PROSE_BESIDE = 0.3  # of the cost of prose, where its answer follows it
USUAL_DIGITS = 0.6  # the share of an entry that speaks neither for a number nor against it
UNDERLINE_REACH, TYPED_GAP, HABIT_ROW, FOLLOWER_STEP = 1.8, 4.0, 1.5, 0.75
ROUNDS = 30


@dataclass(frozen=True)
class Expectation:
    """What is known of the answer to a label that was asked for."""

    sides: tuple[str, ...] = SIDES
    has_digits: bool | None = None
    cells: int | None = None
    is_email: bool = False  # it may run over two boxes, with a printed @ between them


@dataclass(frozen=True, eq=False)
class Pair:
    phrase: Block
    entry: Block
    side: str
    score: float
    chance: float = 0.0


def pair_up(
    phrases: Sequence[Block], entries: Sequence[Block], ruling: Ruling, size: float,
    asked: Mapping[Block, Expectation], typed: Collection[Block], options: Collection[Block],
) -> list[Pair]:  # fmt: skip
    """Every plausible pair, with its chance. `typed` are the phrases that may be answers too; `options` label ticks."""
    scorer = _Scorer(phrases, [*entries, *typed], ruling)
    has_handwriting = sum(entry.characters > 2 for entry in entries) > 2 + sum(
        each.typed_share > TYPED for each in typed
    )
    pairs = []
    for phrase in phrases:
        expected = asked.get(phrase)
        for pair in scorer.pairs(phrase, expected.sides if expected else SIDES):
            score = pair.score + _as_label(pair, size, expected) + _as_entry(pair, expected)
            score -= OPTION_COST * (phrase in options and pair.side != RIGHT)
            if pair.entry in typed:
                score += _as_typed(pair, ruling, has_handwriting)
            if score > LEAST_SCORE:
                pairs.append(replace(pair, score=score))
    first = _with_chances(pairs)
    return _with_chances(list(_revised(first, entries, ruling)))


class _Scorer:
    def __init__(self, phrases: Sequence[Block], entries: Sequence[Block], ruling: Ruling) -> None:
        self._entries, self._rules, self._walls = entries, ruling.rules, ruling.walls
        self._phrase_extents, self._entry_extents = (
            extents([each for each in phrases if each.characters > 1]),
            extents(entries),
        )
        self._spans = np.array([self._span(entry) for entry in entries]).reshape(-1, 2).T

    def _span(self, entry: Block) -> tuple[float, float]:
        """The two ends of the line or the cell that an entry is written in."""
        x, y = entry.centre, entry.middle
        floors = self._rules.crossing(x, y, y + FLOOR_REACH * entry.size)
        start, end = self._rules.rows[floors[0], :2] if len(floors) else (-np.inf, np.inf)
        start, end = max([start, *self._walls.places(y, start, x)]), min([end, *self._walls.places(y, x, end)])
        return (start, end) if end - start < np.inf and not entry.comb else (entry.box[0], entry.box[2])

    def pairs(self, phrase: Block, sides: Collection[str]) -> Iterator[Pair]:
        size, (left, _, right, _), (top, bottom) = phrase.size, phrase.box, sorted(phrase.middles)
        # Other print bounds the places where its answer may be.
        lefts, rights, firsts, lasts, _ = self._phrase_extents
        on_row = (np.maximum(firsts, lasts) > top - SAME_ROW * size) & (
            np.minimum(firsts, lasts) < bottom + SAME_ROW * size
        )
        in_column = (lefts < right - size / 2) & (rights > left + size / 2) & ~on_row
        next_left = lefts[on_row & (lefts > right - size / 2)].min(initial=np.inf)
        last_right = rights[on_row & (rights < left + size / 2)].max(initial=-np.inf)
        floor = firsts[in_column & (firsts > bottom)].min(initial=np.inf)
        roof = lasts[in_column & (lasts < top)].max(initial=-np.inf)
        starts, ends, middles, _, sizes = self._entry_extents
        scale = np.maximum(sizes, size)
        is_near = (starts < next_left - size) & (ends > left - size) & ((starts + ends) / 2 > last_right)
        # A label that has a line or a column to itself goes with what is written anywhere in it.
        opens, shuts = self._spans
        is_own = (last_right - size < opens) & (opens < left + size) & (len(phrase.words) <= 2 * LABEL_WORDS)
        is_own &= (right - size < shuts) & (shuts < next_left + size)
        is_own &= np.minimum(np.abs(opens - left), np.abs((opens + shuts) / 2 - phrase.centre)) < IN_LINE * size
        is_near |= is_own
        own = {self._entries[each] for each in np.flatnonzero(is_own).tolist()}
        is_level = (middles > top - LEVEL_REACH * scale) & (middles < bottom + LEVEL_REACH * scale)
        is_after = (starts > max(right - 4 * size, left)) & (ends > right + size / 2)
        lowest = min(floor + size / 2, bottom + REACH[BELOW] * size)
        highest = np.maximum(roof, top - REACH[ABOVE] * size - sizes)
        fits = {
            RIGHT: is_level & is_after & (starts <= min(next_left, right + REACH[RIGHT] * size)),
            BELOW: is_near & (middles > bottom + OTHER_ROW * scale) & (middles < lowest),
            ABOVE: is_near & (middles < top - OTHER_ROW * scale) & (middles > highest),
        }
        best: dict[Block, Pair] = {}
        for side in sides:
            entries = [
                self._entries[each] for each in np.flatnonzero(fits[side]).tolist() if self._entries[each] is not phrase
            ]
            for entry in entries:
                upright = self._below if side == BELOW else self._above
                score = BASE[side] + (
                    self._right(phrase, entry) if side == RIGHT else upright(phrase, entry, entry in own)
                )
                score -= OFF_ROW_COST * any(_hides(other, entry, side) for other in entries)
                score -= LEADER_COST * (side == RIGHT and any(_leads_to(entry, other) for other in entries))
                if entry not in best or score > best[entry].score:
                    best[entry] = Pair(phrase, entry, side, score)
        return iter(best.values())

    def _right(self, phrase: Block, entry: Block) -> float:
        size, right, start, middle = phrase.size, phrase.box[2], entry.box[0], entry.middles[0]
        gap, scale = max(start - right, 0) / size, max(size, entry.size)
        level = min(max(middle, min(phrase.middles)), max(phrase.middles))
        # Writing stands on the label's baseline or floats over it, and a photograph's rows slope.
        off_row = max(abs(middle - level + FLOAT * scale) / scale - ROW_SLACK - SLOPE * gap, 0)
        lowest = max(middle, level)
        is_led = len(self._rules.crossing((right + start) / 2, lowest, lowest + FLOOR_REACH * scale)) > 0
        walls = _distinct(self._walls.places((middle + level) / 2, right, start + size / 2), size)
        # The rule under a cell parts two rows; the top of the entry's own box doesn't.
        between = self._rules.crossing(entry.centre, *sorted((middle, level)))
        is_parted = off_row > 0 and (self._rules.rows[between, 0] < right).any()
        is_caption = middle < level and bool(self._rules.places(entry.centre, middle, level - CAPTION_DROP * size))
        return (
            COLON_GAIN * phrase.has_colon
            - RULE_COST * (is_caption and not is_parted and not phrase.has_colon)
            - gap * (LED_GAP_COST if is_led else GAP_COST)
            - OFF_ROW_COST * off_row**2
            - RULE_COST
            * (max(walls - FREE_WALLS, 0) + 2 * is_parted + (walls > 0 and entry.is_blank and not entry.comb))
        )

    def _below(self, phrase: Block, entry: Block, is_own: bool) -> float:
        size, bottom = phrase.size, max(phrase.middles)
        drop = max((entry.middle - entry.size / 2 - bottom) / size - FREE_DROP, 0)
        x = _shared_x(phrase, entry)
        rules = _distinct(self._rules.places(x, bottom, entry.middle - 0.2 * entry.size), size / 2)
        shares_wall = self._shares_wall(phrase, entry, is_own)
        in_cell, in_column = not rules and shares_wall, rules == 1 and shares_wall
        return (
            CELL_GAIN * in_cell
            - drop * (CELL_DROP_COST if in_cell or in_column else DROP_COST)
            - self._aside(phrase, entry, in_cell or in_column, is_own)
            - RULE_COST * (max(rules - 1, 0) + HEADING_RULE * bool(rules))
        )

    def _above(self, phrase: Block, entry: Block, is_own: bool) -> float:
        size, top = phrase.size, min(phrase.middles)
        rise = max((top - entry.middle - entry.size / 2) / size - FREE_RISE, 0)
        rules = _distinct(self._rules.places(_shared_x(phrase, entry), entry.middle, top), size / 2)
        # A label at the top of a cell has its answer in that cell.
        in_grid = rules > 0 and self._shares_wall(phrase, entry, is_own)
        heads_cell = in_grid and not self._rules.places(phrase.centre, top, top + 2 * size)
        return (
            -rise * RISE_COST
            - self._aside(phrase, entry, False, is_own)
            - RULE_COST * (abs(rules - 1) + heads_cell)
            - GRID_CAPTION_COST * (in_grid and not heads_cell)
            - 2 * COLON_GAIN * phrase.has_colon
        )

    def _aside(self, phrase: Block, entry: Block, in_cell: bool, is_own: bool) -> float:
        """What it costs that the two are not in line."""
        size, (low, high) = phrase.size, sorted((phrase.centre, entry.centre))
        for one, other in (phrase, entry), (entry, phrase):
            if any(not one.box[0] < x < one.box[2] for x in self._walls.places(one.middle, low, high)) and not (
                one.box[0] < other.box[2] - size and other.box[0] < one.box[2] - size
            ):
                return np.inf
        gap = max(entry.box[0] - phrase.box[2], phrase.box[0] - entry.box[2], 0) / size
        offset = min(abs(entry.box[0] - phrase.box[0]), high - low, MOST_MISALIGNMENT * size) / size
        cost = gap * (CELL_ASIDE_COST if in_cell else ASIDE_COST) + ALIGNMENT_COST * offset
        return min(cost, OWN_ASIDE_COST) if is_own else cost

    def _shares_wall(self, phrase: Block, entry: Block, is_own: bool) -> bool:
        """Whether one wall runs by the label, on its left, and on past the entry."""
        reach = (REACH[RIGHT] if is_own else WALL_REACH) * phrase.size
        walls = self._walls.crossing(phrase.middle, phrase.box[0] - reach, phrase.box[0] + phrase.size / 2)
        return bool(len(walls) and self._walls.rows[walls[-1], 0] < entry.middle < self._walls.rows[walls[-1], 1])


def _shared_x(phrase: Block, entry: Block) -> float:
    return float(np.clip(phrase.centre, entry.box[0] + phrase.size / 2, entry.box[2] - phrase.size / 2))


def _distinct(places: Sequence[float], apart: float) -> int:
    """How many lines these are, if a double line is one."""
    return int((np.diff(places) > apart).sum()) + 1 if places else 0


def _hides(other: Block, entry: Block, side: str) -> bool:
    """Whether other writing comes first, on the way from the label."""
    if other is entry or (other.characters < 2 and not other.comb) or (other.is_blank and not other.comb):
        return False
    step = (entry.middle - other.middle) / max(entry.size, other.size)
    if side == RIGHT:
        return other.box[0] < entry.box[0] and abs(step) < OTHER_ROW and other.size < 2 * entry.size
    return (
        other.box[0] < entry.box[2] and entry.box[0] < other.box[2] and step * (1 if side == BELOW else -1) > SAME_ROW
    )


def _leads_to(blank: Block, other: Block) -> bool:
    """Whether an empty line only leads on to writing, as a row of dots does to an amount."""
    if not blank.is_blank or blank.comb or other.is_blank or other.characters < 2:
        return False
    is_level = abs(other.middle - blank.middle) < other.size
    return is_level and other.box[2] > blank.box[2] and other.box[0] - blank.box[2] < FOLLOWER_GAP * other.size


def _as_label(pair: Pair, size: float, expected: Expectation | None) -> float:
    phrase = pair.phrase
    if expected:
        return ASKED_GAIN
    prose = min(PROSE_COST * max(len(phrase.words) - LABEL_WORDS, 0), MOST_PROSE_COST)
    prose *= PROSE_BESIDE if pair.side == RIGHT or phrase.has_colon else 1
    is_sentence = len(phrase.words) >= SENTENCE_WORDS and (phrase.text[0].islower() or phrase.text.endswith("."))
    prose += SENTENCE_COST * (is_sentence and pair.side != RIGHT and not phrase.has_colon)
    is_scrap = phrase.characters < 2 or phrase.digit_share > 0.5
    prose += TYPED_GAIN * phrase.typed_share
    return -prose - float(np.interp(phrase.size / size, HEADING_SIZES, (0, HEADING_COST))) - 2 * SCRAP_COST * is_scrap


def _as_entry(pair: Pair, expected: Expectation | None) -> float:
    entry = pair.entry
    if entry.comb and expected and expected.cells == len(entry.comb.cells):
        return 2 * KIND_GAIN
    if entry.is_blank:
        return 0.0 if entry.comb else -BLANK_COST * (1 if pair.side == RIGHT else BLANK_OFF_ROW)
    # A lone character is as likely a tick box or a piece of a frame.
    score = (
        -SCRAP_COST
        * (entry.characters < 2 and not entry.comb)
        * (LONE_DIGIT if entry.digit_share and "0" not in entry.text else LONE_MARK)
    )
    if expected and expected.has_digits is not None:
        score += KIND_GAIN * (entry.digit_share - USUAL_DIGITS) * (1 if expected.has_digits else -1)
    return score


def _as_typed(pair: Pair, ruling: Ruling, has_handwriting: bool) -> float:
    phrase, entry = pair.phrase, pair.entry
    rules = ruling.rules.rows[
        ruling.rules.crossing(entry.centre, entry.middle, entry.middle + UNDERLINE_REACH * entry.size)
    ]
    signs = (
        entry.digit_share > 0.5 or "@" in entry.text,
        pair.side == RIGHT and bool((rules[:, 0] > phrase.box[2] - phrase.size).any()),  # on a blank of its own
        pair.side == RIGHT and phrase.has_colon and entry.box[0] - phrase.box[2] < TYPED_GAP * phrase.size,
    )
    return (
        TYPED_GAIN * (sum(signs) + (not has_handwriting) + signs[0] / 2 + signs[1] + min(entry.typed_share / TYPED, 2))
        - TYPED_COST
    )


def _revised(pairs: Sequence[Pair], entries: Sequence[Block], ruling: Ruling) -> Iterator[Pair]:
    """The scores again, in the light of what the other labels took."""
    likely = [pair for pair in pairs if pair.chance > LIKELY]
    labels = {pair.phrase for pair in likely if not pair.entry.is_blank or pair.entry.comb}
    beside = [pair for pair in likely if pair.side == RIGHT and pair.entry.characters > 1]
    starts = {pair.entry for pair in beside if pair.entry.box[0] - pair.phrase.box[2] < FOLLOWER_GAP * pair.entry.size}
    followers = {
        each
        for pair in beside
        for each in takewhile(lambda entry: entry not in starts, following(pair.entry, entries, ruling))
    }
    upright = [pair for pair in likely if pair.side != RIGHT and not pair.entry.is_blank]
    levels = np.array([pair.phrase.middle for pair in upright])
    votes = np.array([1 if pair.side == ABOVE else -1 for pair in upright])
    for pair in pairs:
        score = pair.score - TYPED_COST / 2 * (pair.entry in labels) - FOLLOWER_COST * (pair.entry in followers)
        if pair.side != RIGHT:
            others = np.array([each.phrase is not pair.phrase for each in upright], bool)
            on_row = others & (np.abs(levels - pair.phrase.middle) < HABIT_ROW * pair.phrase.size)
            habit = votes[on_row].sum() / (on_row.sum() + 1) + votes[others].sum() / (2 * others.sum() + 4)
            score += HABIT_GAIN * habit * (1 if pair.side == ABOVE else -1)
        yield replace(pair, score=score)


def following(
    entry: Block, entries: Sequence[Block], ruling: Ruling | None, direction: int = 1, reach: float = FOLLOWER_GAP
) -> Iterator[Block]:
    """The writing that goes on from an entry along its row, up to a wide gap or a wall of `ruling`."""
    while not entry.is_blank:
        end, level = entry.box[1 + direction], entry.middles[direction > 0]
        near = [
            (gap, other)
            for other in entries
            if not other.is_blank and direction * (other.centre - end) > 0
            if abs(other.middles[direction < 0] - level) < FOLLOWER_STEP * (size := max(entry.size, other.size))
            if -size < (gap := direction * (other.box[1 - direction] - end)) < reach * size
        ]
        if not near:
            return
        other = min(near, key=lambda pair: pair[0])[1]
        left, right = (entry, other)[::direction]
        if ruling and is_walled(left, right, ruling):
            return
        yield (entry := other)


def _with_chances(pairs: Sequence[Pair]) -> list[Pair]:
    """The chance of each pair, if a phrase has one entry at most and an entry one phrase.

    By belief propagation, after Williams and Lau, "Approximate evaluation of marginal association probabilities".
    """
    numbers: dict[Block, int] = {}
    phrases = np.array([numbers.setdefault(pair.phrase, len(numbers)) for pair in pairs], int)
    entries = np.array([numbers.setdefault(pair.entry, len(numbers)) for pair in pairs], int)
    weights, free = np.exp(SHARPNESS * np.array([pair.score for pair in pairs])), np.ones(len(pairs))
    for _ in range(ROUNDS):
        offers = weights / (1 + np.bincount(phrases, weights * free)[phrases] - weights * free)
        free = 1 / (1 + np.bincount(entries, offers)[entries] - offers)
    chances = weights * free / (1 + np.bincount(phrases, weights * free)[phrases])
    return [replace(pair, chance=chance) for pair, chance in zip(pairs, chances.tolist(), strict=True)]
