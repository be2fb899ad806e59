"""The answers on a sheet: the writing, the blank or the tick box that the linker gives each label."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Box
from fstextract.forms.blocks import Block, Role
from fstextract.forms.label_search import Match
from fstextract.forms.link_graph import Relation, link_graph
from fstextract.forms.sheet import Sheet
from fstextract.forms.writing import Writing, stray_ink
from fstextract.recognise.ticks import TickBox

LEFT, RIGHT, BELOW, ABOVE = "left", "right", "below", "above"
LIKELY = 0.5
WORTH_READING = 0.2  # the chance of a link, from which a person is shown its writing and not a blank
STRAY_CHANCE = 0.5  # that strokes in a blank which make no word are its answer
USUAL_WIDTH = 12.0  # sizes: where to look for an answer, if no blank shows it


@dataclass(frozen=True, slots=True)
class Expectation:
    """What is known of the answer to a label that was asked for."""

    kind: str
    sides: Collection[str] = ()  # any, if it is empty


@dataclass(frozen=True, eq=False)
class Answer:
    label: Block  # the whole phrase, with its hints
    rows: tuple[Writing, ...]  # the first is the answer; free text goes on in the others
    chance: float  # that this is the label's answer; of a blank, that no writing is
    extent: float = 1.0  # the chance that its first row ends where it does
    has_place: bool = True  # false where there is neither writing nor a blank
    heading: Block | None = None  # its option, where several tick boxes share the label

    @property
    def head(self) -> Block:
        return self.rows[0].parts[0]

    @property
    def box(self) -> Box:
        return self.rows[0].box

    @property
    def side(self) -> str:
        return side_of(self.label, self.head)

    @property
    def is_blank(self) -> bool:
        return self.rows[0].line is None and not self.head.tick

    @property
    def is_typed(self) -> bool:
        return self.head.role is Role.PHRASE


class Answers:
    def __init__(
        self, sheet: Sheet, asked: Mapping[Match, Expectation] | None = None, ticks: Sequence[TickBox] = ()
    ) -> None:
        self._sheet, self.asked = sheet, (asked := asked or {})
        self.blocks = blocks = sheet.blocks(asked, ticks)
        self.phrases = [block for block in blocks if block.role is Role.PHRASE]
        self.entries = [block for block in blocks if block.role is Role.WRITING or block.comb]
        self._phrase_of = {word: phrase for phrase in self.phrases for word in phrase.words}
        self._asked = {self._phrase_of[match.words[-1]]: each for match, each in asked.items()}
        labels = {self._phrase_of[word] for match in asked for word in match.words}
        # A blank copy leaves no doubt about what was typed in.
        self.typed = [
            phrase
            for phrase in self.phrases
            if sheet.preprint is None and not phrase.has_colon and phrase not in labels
        ]
        self._links: dict[tuple[Relation, Block], dict[Block, float]] = defaultdict(dict)
        if len(blocks) > 1:
            self._link()

    def _link(self) -> None:
        blocks, model = self.blocks, self._sheet.model
        kinds = {phrase: each.kind for phrase, each in self._asked.items()}
        graph = link_graph(blocks, self._sheet.ruling, self._sheet.size, kinds, model.form_words)
        typed = set(self.typed)
        may_answer = np.array([block.role is not Role.PHRASE or block in typed for block in blocks])
        possible = graph.possible & may_answer[graph.targets, None]
        for edge in np.flatnonzero(np.array([block in self._asked for block in blocks])[graph.sources]).tolist():
            label, block = blocks[graph.sources[edge]], blocks[graph.targets[edge]]
            sides, is_tick = self._asked[label].sides, kinds[label] == "tick"
            possible[edge] &= (not sides or _is_on(sides, label, block)) and (is_tick or not block.tick)
        if possible.any():
            chances = model.linker(graph.nodes, graph.edges, graph.sources, graph.targets, possible)[0]
            for edge, relation in np.argwhere(chances > 1e-4).tolist():
                source, target = blocks[graph.sources[edge]], blocks[graph.targets[edge]]
                self._links[Relation(relation), source][target] = float(chances[edge, relation])

    def to(self, match: Match) -> Answer:
        return self._answer(self._phrase_of[match.words[-1]], WORTH_READING)

    def all(self) -> Iterator[Answer]:
        """Of every phrase that is likely to be a label, in no order."""
        labels = (each for each in self.phrases if sum(self._links[Relation.ANSWER, each].values()) > LIKELY)
        return (self._answer(label, LIKELY) for label in labels)

    def rows_under(self, head: Block) -> Iterator[Writing]:
        """Those in which the text that starts with this block goes on."""
        for _ in self.blocks:
            if (lower := self._next(Relation.NEXT_ROW, head)[0]) is None:
                return
            yield self._row(head := lower)[0]

    def _answer(self, label: Block, least: float) -> Answer:
        links = self._links[Relation.ANSWER, label]
        filled = {block: chance for block, chance in links.items() if not block.is_blank}
        if (inked := sum(filled.values())) > min(least, sum(links.values()) / 2) and inked > WORTH_READING:
            row, extent = self._row(head := max(filled, key=filled.__getitem__))
            chance = sum(filled.get(part, 0.0) for part in row.parts)
            return Answer(label, (row, *self.rows_under(head)), min(chance, 1), extent)
        blank = max(links.keys() - filled.keys(), key=lambda each: (links[each], each.box), default=None)
        if not (has_place := blank is not None and links[blank] > WORTH_READING) or blank is None:
            right, middle, size = label.box[2], label.middles[0], label.size
            corners = right + size / 2, middle - 1.2 * size, right + USUAL_WIDTH * size, middle + size
            blank = Block.at(Role.BLANK, tuple(map(round, corners)), size)  # type: ignore[arg-type]
        # A lone 1 may be taken for the wall that starts or ends its blank.
        (left, top, right, bottom), reach = blank.box, round(blank.size / 2)
        stray = None if blank.comb else stray_ink(self._sheet, (left - reach, top, right + reach, bottom))
        return Answer(label, (Writing((blank,), stray),), STRAY_CHANCE if stray else 1 - inked, 1.0, has_place)

    def _row(self, head: Block) -> tuple[Writing, float]:
        """With the chance that it has just these parts."""
        parts, extent = [head], 1.0
        while True:
            part, chance = self._next(Relation.NEXT_PART, parts[-1])
            extent *= chance
            if part is None:
                break
            parts.append(part)
        return Writing(tuple(parts)), extent

    def _next(self, relation: Relation, block: Block) -> tuple[Block | None, float]:
        """With the chance that it is that one, or that there is none."""
        links = self._links[relation, block]
        if (total := sum(links.values())) < LIKELY:
            return None, 1 - total
        return max(links.items(), key=lambda link: link[1])


def side_of(label: Block, block: Block) -> str:
    scale, (top, bottom) = max(label.size, block.size), sorted(label.middles)
    off_row = max(block.middles[0] - bottom, top - block.middles[0]) / scale
    is_clear = block.box[0] > label.box[2] - 2 * label.size or block.box[2] < label.box[0] + label.size
    if off_row < (1.2 if is_clear else 0.6):
        return RIGHT if block.centre > label.centre else LEFT
    return BELOW if block.middle > label.middle else ABOVE


def _is_on(sides: Collection[str], label: Block, block: Block) -> bool:
    """Under a label in the corner of its cell, writing is on its right on one copy, and below it on the next."""
    drop, is_after = block.middle - label.middles[1], block.centre > label.centre
    is_diagonal = is_after and label.size / 2 < drop and block.box[1] < label.box[3] + label.size
    return side_of(label, block) in sides or (is_diagonal and not {RIGHT, BELOW}.isdisjoint(sides))
