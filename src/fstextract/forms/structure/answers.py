"""The answers on a sheet: the writing that goes with a label, and the label that goes with some writing."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from fstextract.core.images import Box
from fstextract.forms.structure.blocks import (
    Block,
    blanks,
    extents,
    is_walled,
    split_by_columns,
    split_comb,
    split_run,
    with_continuations,
    with_leading_mark,
)
from fstextract.forms.structure.hints import HINT, is_date_hint
from fstextract.forms.structure.label_search import Match
from fstextract.forms.structure.pairing import ABOVE, FOLLOWER_GAP, RIGHT, Expectation, Pair, following, pair_up
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import TYPED
from fstextract.forms.structure.writing import STRAY_HEIGHT, Writing, stray_ink

LEAST_CHANCE, OWNER_CHANCE, STRAY_CHANCE = 0.3, 0.45, 0.5
LONGEST_GROUP = 4  # characters, as in one of the boxes of a date
SMALLEST_ENTRY = 0.5  # sizes of print: less is dirt
GOOD_SCORE = 3.0  # of a pair that keeps its entry from the answer before it
CLOSE_SCORE = 2.0  # by which a blank must beat the writing beyond it
CLOSE_GAP = 1.5  # sizes: a lone character further off is no part of an answer
DOMAIN_GAP = 15.0  # sizes: to the box after a printed @
LINE_PITCH = 3.0  # sizes: from one line of an answer to the next, at most
USUAL_WIDTH = 12.0  # sizes: where to look for an answer, if no blank shows it
HINT_PRINT = 0.1  # the chance of print from which what reads as dd/mm is a hint
_DOMAIN = re.compile(r"[.,] ?[a-z]{2,4}\W*$|com$", re.IGNORECASE)
_ITEM_NUMBER = re.compile(r"\d{1,2}[a-z]?[.,)]")  # of the next question


@dataclass(frozen=True, eq=False)
class Answer:
    label: Block  # the whole phrase, with its hints
    rows: tuple[Writing, ...]  # the first is the answer; free text goes on in the others
    side: str
    chance: float  # that this writing answers this label
    has_place: bool = True  # false where there is neither writing nor a blank
    is_typed: bool = False

    @property
    def is_blank(self) -> bool:
        return self.rows[0].line is None


class Answers:
    def __init__(
        self,
        sheet: Sheet,
        asked: Mapping[Match, Expectation] | None = None,
        expected: Callable[[Block], Expectation | None] = lambda _: None,
        options: Iterable[Match] = (),
    ) -> None:
        """`expected` may know of labels that were not `asked` for. `options` are the labels of tick boxes."""
        self._sheet, self._matches, asked = sheet, list(asked or ()), asked or {}
        starts, ends = ({match.words[index] for match in asked if not match.is_part} for index in (0, -1))
        labelled = {word for match in asked for word in match.words}
        hints = {word for word in sheet.words if word.text.count("/") == 2 and HINT.fullmatch(word.text)}
        hints |= {word for word in sheet.words if is_date_hint(word.text) and word.print_share > HINT_PRINT}
        own = sheet.own | labelled | hints
        blocks = [each for run in sheet.runs for each in split_run(run, own, starts, ends)]
        lines = [block for is_own, block in blocks if is_own and block.characters]
        self.phrases = with_continuations(lines, sheet.ruling, starts)
        written = [block for is_own, block in blocks if not is_own and block.characters]
        marks = [word for _, block in blocks if not block.characters for word in block.words]
        written, columns = [with_leading_mark(block, marks) for block in written], extents(lines)
        written = [part for block in written for part in split_by_columns(block, lines, columns)]
        self.entries = [block for block in written if block.size > SMALLEST_ENTRY * sheet.size]
        self.entries += [part for comb in sheet.combs for part in split_comb(comb, columns)]
        self._phrase_of = {word: phrase for phrase in self.phrases for word in phrase.words}
        # A blank copy leaves no doubt about what was typed in.
        self.typed = [
            phrase
            for phrase in (self.phrases if sheet.preprint is None else ())
            if not any(word.ends_label or word in labelled for word in phrase.words) and phrase in lines
            if not _ITEM_NUMBER.fullmatch(phrase.text)
        ]
        self._filled_in = [phrase for phrase in self.typed if phrase.typed_share > TYPED]
        ticked = {self._phrase_of.get(match.words[-1]) for match in options}
        self._asked = {phrase: each for phrase in self.phrases if (each := expected(phrase))}
        self._asked |= {self._phrase(match): each for match, each in asked.items()}
        self.pairs = pair_up(
            self.phrases, [*self.entries, *blanks(sheet.ruling, self.phrases, self.entries, sheet.size)], sheet.ruling,
            sheet.size, self._asked, dict.fromkeys(self.typed), set(self.phrases) & ticked - set(self._asked),
        )  # fmt: skip
        self._owners = {pair.entry: pair for pair in self.pairs if pair.chance > OWNER_CHANCE}

    def to(self, match: Match) -> Answer:
        phrase = self._phrase(match)
        pair = max((each for each in self.pairs if each.phrase is phrase), key=lambda each: each.chance, default=None)
        if pair and pair.chance > LEAST_CHANCE and not pair.entry.is_blank:
            answer = self._answer(pair)
            # Two labels, or two pieces of one answer, may share the chance without being rivals.
            same = [each for each in self.pairs if each.phrase is phrase and each.entry in answer.rows[0].parts]
            return replace(answer, chance=sum(each.chance for each in same))
        has_place = pair is not None and pair.chance > LEAST_CHANCE
        if disputed := self._disputed(phrase, pair if has_place else None):
            return self._answer(disputed)
        if pair and has_place:
            blank, side = pair.entry, pair.side
        else:
            right, middle, size = phrase.box[2], phrase.middles[0], phrase.size
            box = (
                right + round(size / 2),
                round(middle - 1.2 * size),
                right + round(USUAL_WIDTH * size),
                round(middle + size),
            )
            blank, side = Block((), box, size), RIGHT
        stray = None if blank.comb else stray_ink(self._sheet, blank.box, STRAY_HEIGHT * self._sheet.size)
        return Answer(phrase, (Writing((blank,), stray),), side, STRAY_CHANCE if stray else 1.0, has_place)

    def _disputed(self, phrase: Block, blank: Pair | None) -> Pair | None:
        """Writing that suits a label, and that only unasked print has taken, is for a person to judge, and no blank."""
        for pair in sorted((each for each in self.pairs if each.phrase is phrase), key=lambda each: -each.score):
            owner = self._owners.get(pair.entry)
            if (
                blank
                and not owner
                and pair.side == RIGHT
                and pair.entry.characters > 1
                and pair.score > blank.score - CLOSE_SCORE
            ):
                return pair
            if pair.score <= GOOD_SCORE or pair.entry.characters < 2 or (owner and owner.phrase in self._asked):
                continue
            is_best = pair.entry not in self.typed and all(pair.score > each.score for each in (owner, blank) if each)
            if is_best or (blank is None and pair.side == RIGHT):
                return pair
        return None

    def to_all_asked(self) -> Iterator[Answer]:
        return map(self.to, self._matches)

    def loose_width(self, box: Box) -> float:
        """The width of the handwriting in a box that answers no label."""
        return self._sheet.unprinted_width(
            box, (word for entry in self._owners if self._owners[entry].score > GOOD_SCORE for word in entry.words)
        )

    def all(self) -> Iterator[Answer]:
        """Every label that has writing or a blank, in no order."""
        answers = [self._answer(pair) for pair in self._owners.values()]
        taken = {part for answer in answers for part in answer.rows[0].parts[1:] if answer.side == RIGHT}
        return (each for each, entry in zip(answers, self._owners, strict=True) if entry not in taken)

    def _phrase(self, match: Match) -> Block:
        return self._phrase_of[match.words[-1]]

    def _answer(self, pair: Pair) -> Answer:
        rows = [self._row(pair)]
        while pair.side != ABOVE and not pair.entry.is_blank and (entry := self._next_line(rows[-1], pair.phrase)):
            if any(entry in row.parts for row in rows):  # a row that climbs can lead back to itself
                break
            rows.append(self._row(replace(pair, entry=entry)))
        return Answer(pair.phrase, tuple(rows), pair.side, pair.chance, is_typed=pair.entry in self.typed)

    def _row(self, pair: Pair) -> Writing:
        before = list(self._more(pair, -1)) if pair.side != RIGHT else []
        return Writing((*before[::-1], pair.entry, *self._more(pair, 1)))

    def _more(self, pair: Pair, direction: int) -> Iterator[Block]:
        """The rest of an answer along its row."""
        last, is_email = pair.entry, self._asked.get(pair.phrase, Expectation()).is_email and direction > 0
        filled = [*self.entries, *self._filled_in]
        for entry in following(pair.entry, filled, None, direction, DOMAIN_GAP if is_email else FOLLOWER_GAP):
            left, right = (last, entry)[::direction]
            y, half = round(last.middle), round(0.6 * last.size)
            between = left.box[2], y - half, right.box[0], y + half
            if any(_lies_on_row(each, between) for each in self.phrases if each.characters > 1 and each not in filled):
                return
            lacks_domain = is_email and not _DOMAIN.search(last.text)
            if not (lacks_domain and entry.digit_share < 0.5) and not self._goes_on(pair, last, entry):
                return
            if lacks_domain:  # the form prints the @
                signs = (Block.of([word]) for word in self._sheet.printed if len(word.text) == 1)
                yield from (sign for sign in signs if _lies_on_row(sign, between))
            yield (last := entry)

    def _goes_on(self, pair: Pair, last: Block, entry: Block) -> bool:
        left, right = sorted((last, entry), key=lambda block: block.centre)
        label, owner = pair.phrase, self._owners.get(entry)
        gap = (right.box[0] - left.box[2]) / max(left.size, right.size)
        has_wall, is_far = is_walled(left, right, self._sheet.ruling), gap > CLOSE_GAP
        is_grouped = (
            min(last.characters, entry.characters) <= LONGEST_GROUP and min(last.digit_share, entry.digit_share) > 0.5
        )
        is_same_comb = not is_far and (last.comb or entry.comb) and abs(last.digit_share - entry.digit_share) < 0.5
        if gap > FOLLOWER_GAP or (has_wall and not (is_grouped or is_same_comb)):
            return False
        if (entry.characters < 2 < last.characters and (has_wall or is_far)) or (
            entry.box[2] < label.box[0] and is_far
        ):
            return False
        if owner is None or owner.phrase in (label, last) or HINT.fullmatch(owner.phrase.text):
            return True
        if pair.side == RIGHT:
            return not (owner.score > GOOD_SCORE and (has_wall or (is_far and owner.phrase in self._asked)))
        is_sibling = owner.side == pair.side and abs(owner.phrase.middle - label.middle) < 2 * label.size
        return not is_sibling and not (owner.score > GOOD_SCORE and (has_wall or is_far))

    def _next_line(self, row: Writing, label: Block) -> Block | None:
        """Writing right under an answer that answers nothing else."""
        last, (left, _, right, _) = row.parts[0], row.box
        near = [
            entry
            for entry in self.entries
            if 0.9 * last.size < entry.middle - last.middle < LINE_PITCH * last.size and entry.characters > 1
            if min(left, label.box[0]) - 2 * last.size < entry.box[0] < right and 0.6 < entry.size / last.size < 1.6
        ]
        entry = min(near, key=lambda entry: entry.box[0], default=None)
        owner = self._owners.get(entry) if entry else None
        if entry is None or (owner and owner.phrase is not label):
            return None
        reach = round(entry.box[0] - 3 * entry.size), entry.box[1], entry.box[0], entry.box[3]
        gap = left, round(last.middle + last.size / 2), right, round(entry.middle - entry.size / 2)
        is_cut_off = any(_lies_on_row(each, reach) for each in self.entries) or any(
            _lies_on_row(each, gap) or _lies_on_row(each, (label.box[0], *reach[1:])) for each in self.phrases
        )
        # A rule between two walls ends a cell; one that doesn't is a line to write on.
        walls = self._sheet.ruling.walls.places(last.middle, min(left, label.box[0]) - 3 * last.size, left)
        is_ruled_off = walls and any(
            self._sheet.ruling.rules.rows[each, 0] < walls[-1] + last.size / 2
            for each in self._sheet.ruling.rules.crossing(entry.centre, last.middle, entry.middle)
        )
        return None if is_cut_off or is_ruled_off else entry


def _lies_on_row(block: Block, box: Box) -> bool:
    return any(
        box[0] < (word.box[0] + word.box[2]) / 2 < box[2] and box[1] < word.middle < box[3] for word in block.words
    )
