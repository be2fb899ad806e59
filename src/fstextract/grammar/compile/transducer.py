"""Compile a syntax tree to a transducer: folded text in, the value's characters and tags out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

import pynini

from fstextract.core.alphabet import SPACE, fold
from fstextract.fst.building import ArcSpec, from_arcs
from fstextract.grammar.compile.gaps import ABSENT_SPACE_COST, absent_spaces
from fstextract.grammar.syntax.characters import Spellings
from fstextract.grammar.syntax.tree import (
    Automaton,
    Chain,
    Choice,
    Fallback,
    Group,
    Mark,
    Marked,
    Node,
    Repeat,
    Symbols,
    Words,
)
from fstextract.grammar.values.value_template import ValueTemplate

# Tags are private-use code points: one closes any mark, and those after it each open one.
CLOSE_TAG = "\U000f0000"


@dataclass(frozen=True, slots=True)
class Match:
    """What one path through the transducer says."""

    text: str  # the kept characters, after the templates of alternatives
    groups: dict[str, str]
    is_fallback: bool


@dataclass(frozen=True)
class Transducer:
    """Matches the pattern exactly, but for the gaps that the tree marks as ones that may be left out."""

    fst: pynini.Fst
    marks: Sequence[Mark]

    def mark_of(self, tag: str) -> Mark:
        return self.marks[ord(tag) - ord(CLOSE_TAG) - 1]

    def decode(self, output: str) -> Match:
        text, is_fallback = "", False
        groups: dict[str, str] = {}
        open_marks: list[tuple[Mark, int]] = []
        for symbol in output:
            if symbol < CLOSE_TAG:
                text += symbol
            elif symbol > CLOSE_TAG:
                open_marks.append((self.mark_of(symbol), len(text)))
            else:
                mark, start = open_marks.pop()
                if isinstance(mark, Group):
                    groups[mark.name] = text[start:]
                elif isinstance(mark, ValueTemplate):
                    text = text[:start] + mark.fill(groups)
                is_fallback |= isinstance(mark, Fallback)
        return Match(text, groups, is_fallback)


def compile_tree(tree: Node, drop: str = "", groups: Collection[str] = (), *, absent_gaps: bool = True) -> Transducer:
    """Only `groups`, and those that the tree's own templates use, are tagged: tags cost states."""
    wanted = set(groups).union(*(mark.names for mark in tree.marks if isinstance(mark, ValueTemplate)))
    marks = [mark for mark in tree.marks if not isinstance(mark, Group) or mark.name in wanted]
    marks.sort(key=repr)
    builder = _Builder(fold(drop), marks, absent_gaps)
    return Transducer(pynini.rmepsilon(builder.build(tree)).arcsort("ilabel"), marks)


class _Builder:
    def __init__(self, drop: str, marks: Sequence[Mark], absent_gaps: bool) -> None:
        self._drop, self._absent_gaps = drop, absent_gaps
        self._tags = {mark: chr(ord(CLOSE_TAG) + 1 + index) for index, mark in enumerate(marks)}
        self._built: dict[Node, pynini.Fst] = {}

    def build(self, node: Node) -> pynini.Fst:
        """The result is shared: don't change it."""
        if node not in self._built:
            self._built[node] = self._build_anew(node)
        return self._built[node]

    def _build_anew(self, node: Node) -> pynini.Fst:
        match node:
            case Symbols():
                return _symbols(node.spellings, self._drop, node.is_gap and self._absent_gaps)
            case Words() | Automaton():
                words = _words(node) if isinstance(node, Words) else node.fst
                return pynini.compose(absent_spaces(), words) if node.loose_spaces and self._absent_gaps else words
            case Chain():
                return _concatenate([self.build(item) for item in node.items])
            case Choice():
                return pynini.union(*(_with_cost(self.build(option), cost) for option, cost in node.options))
            case Repeat():
                return _repeat(self.build(node.item), node.least, node.most)
            case Marked() if node.mark in self._tags:
                return _concatenate([_tag(self._tags[node.mark]), self.build(node.item), _tag(CLOSE_TAG)])
            case Marked():
                return self.build(node.item)
        raise TypeError(node)


@lru_cache(maxsize=1024)
def _symbols(spellings: Spellings, drop: str, may_be_absent: bool) -> pynini.Fst:
    arcs: list[ArcSpec] = []
    spare_state = 2
    for folded, spelt in spellings:
        # `œ` is two symbols to a reader.
        states = [0, *range(spare_state, spare_state + len(folded) - 1), 1]
        spare_state += len(folded) - 1
        kept = "" if all(symbol in drop for symbol in folded) else spelt
        for index, (read, written) in enumerate(zip_longest(folded, kept, fillvalue="")):
            arcs.append((states[index], read, written, 0.0, states[index + 1]))
    if may_be_absent:
        arcs.append((0, "", "" if SPACE in drop else SPACE, ABSENT_SPACE_COST, 1))
    return from_arcs(arcs, [1])


@lru_cache(maxsize=1024)
def _tag(tag: str) -> pynini.Fst:
    return from_arcs([(0, "", tag, 0.0, 1)], [1])


def _words(node: Words) -> pynini.Fst:
    rows = [(fold(word), word, str(cost)) for word, cost in node.costs.items()]
    return pynini.string_map(rows, input_token_type="utf8", output_token_type="utf8").arcsort("ilabel")


def _with_cost(fst: pynini.Fst, cost: float) -> pynini.Fst:
    return pynini.accep("", weight=cost).concat(fst) if cost else fst


def _concatenate(pieces: Sequence[pynini.Fst]) -> pynini.Fst:
    # Each concatenation visits every state on its left, so halving keeps long patterns from going quadratic.
    if len(pieces) <= 1:
        return pieces[0] if pieces else pynini.accep("")
    middle = len(pieces) // 2
    return pynini.concat(_concatenate(pieces[:middle]), _concatenate(pieces[middle:]))


def _repeat(item: pynini.Fst, least: int, most: int | None) -> pynini.Fst:
    if most == least:
        return _concatenate([item] * least)
    # To pynini, an upper bound of 0 is no bound.
    return _concatenate([*[item] * least, pynini.closure(item, 0, 0 if most is None else most - least)])
