"""The syntax tree of a pattern. Each node knows how large its automaton will be before any is built."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import pynini

from fstextract.fst.building import arc_count
from fstextract.grammar.values.value_template import ValueTemplate

STATE_LIMIT = 100_000
ARC_LIMIT = 200_000


@dataclass(frozen=True, slots=True)
class Size:
    """The size of a position automaton: one state a symbol, no epsilons. The default is the empty pattern's."""

    states: int = 0
    inner_arcs: int = 0
    entry_arcs: int = 0
    exits: int = 0
    may_be_empty: bool = True

    @property
    def too_large(self) -> bool:
        return self.states > STATE_LIMIT or self.inner_arcs + self.entry_arcs > ARC_LIMIT

    def then(self, other: "Size") -> "Size":
        return Size(
            self.states + other.states,
            self.inner_arcs + other.inner_arcs + self.exits * other.entry_arcs,
            self.entry_arcs + other.entry_arcs * self.may_be_empty,
            other.exits + self.exits * other.may_be_empty,
            self.may_be_empty and other.may_be_empty,
        )

    def either(self, other: "Size") -> "Size":
        return Size(
            self.states + other.states,
            self.inner_arcs + other.inner_arcs,
            self.entry_arcs + other.entry_arcs,
            self.exits + other.exits,
            self.may_be_empty or other.may_be_empty,
        )

    def starred(self) -> "Size":
        return Size(self.states, self.inner_arcs + self.exits * self.entry_arcs, self.entry_arcs, self.exits)


class Node:
    """Nodes compare by identity: a named part is one node, however often it is used."""

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    @cached_property
    def size(self) -> Size:
        return reduce(Size.then, (child.size for child in self.children), Size())

    @cached_property
    def marks(self) -> frozenset["Mark"]:
        return frozenset().union(*(child.marks for child in self.children))

    @property
    def groups(self) -> set[str]:
        return {mark.name for mark in self.marks if isinstance(mark, Group)}


@dataclass(frozen=True, eq=False)
class Symbols(Node):
    """One character out of a set."""

    spellings: tuple[tuple[str, str], ...]  # (folded, as the value spells it)
    is_gap: bool = False  # it stands for a space, which a writer may leave out

    @cached_property
    def size(self) -> Size:
        return Size(1, 0, len(self.spellings), 1, self.is_gap)


@dataclass(frozen=True, eq=False)
class Words(Node):
    """One entry of a word list."""

    costs: Mapping[str, float]
    loose_spaces: bool

    @cached_property
    def size(self) -> Size:
        letters = sum(map(len, self.costs))
        return Size(letters, letters, len({word[0] for word in self.costs}), len(self.costs), False)


@dataclass(frozen=True, eq=False)
class Automaton(Node):
    """A user's own transducer, with folded text in and its part of the value out."""

    fst: pynini.Fst
    loose_spaces: bool

    @cached_property
    def size(self) -> Size:
        entry_arcs = self.fst.num_arcs(self.fst.start())
        exits = sum(self.fst.final(state) != pynini.Weight.zero("tropical") for state in self.fst.states())
        return Size(self.fst.num_states(), arc_count(self.fst) - entry_arcs, entry_arcs, exits, False)


@dataclass(frozen=True, eq=False)
class Chain(Node):
    items: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.items


@dataclass(frozen=True, eq=False)
class Choice(Node):
    options: tuple[tuple[Node, float], ...]  # each with its cost

    @property
    def children(self) -> tuple[Node, ...]:
        return tuple(node for node, _ in self.options)

    @cached_property
    def size(self) -> Size:
        return reduce(Size.either, (child.size for child in self.children))


@dataclass(frozen=True, eq=False)
class Repeat(Node):
    item: Node
    least: int
    most: int | None  # None is no bound

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.item,)

    @cached_property
    def size(self) -> Size:
        item = self.item.size
        copies = self.least + 1 if self.most is None else self.most
        if (states := copies * item.states) > STATE_LIMIT:
            return Size(states)
        size = item.starred() if self.most is None else Size()
        for _ in range(0 if self.most is None else self.most - self.least):
            size = item.then(size).either(Size())
        for _ in range(self.least):
            size = item.then(size)
        return size


@dataclass(frozen=True, slots=True)
class Group:
    """Names the text inside it, for templates and checks."""

    name: str


@dataclass(frozen=True, slots=True)
class Fallback:
    """Marks a reading that counts only where the field has no other."""


Mark = Group | ValueTemplate | Fallback


@dataclass(frozen=True, eq=False)
class Marked(Node):
    item: Node
    mark: Mark

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.item,)

    @cached_property
    def marks(self) -> frozenset[Mark]:
        return self.item.marks | {self.mark}
