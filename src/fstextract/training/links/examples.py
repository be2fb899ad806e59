"""From a sheet's blocks and the truth about its answers to what the linker should say of each edge."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import TypeVar

import numpy as np

from fstextract.core.images import Array
from fstextract.forms.blocks import Block, Role
from fstextract.forms.link_graph import LinkGraph, Relation, link_graph
from fstextract.segment.ruling import Ruling

T = TypeVar("T")

UNKNOWN, FALSE = -2, -1  # any other target numbers a set of edges, one of which is true
SKETCH = "sketch"  # the source of sheets that were never drawn
_ASKED_SHARES = 0, 0, 0.3, 0.6, 1
_FOREIGN = 0.15  # of the sheets, which are shown as if in a language that it has no words of
_MISTAKEN = 0.02  # of the phrases on a page with questions: a label's words may stand in a heading too


@dataclass(frozen=True)
class Linked:
    """One answer. Any of its labels is right, and none is known if there is none."""

    labels: Sequence[Block]
    rows: Sequence[Sequence[Block]]  # empty if it is blank, with nothing to write on
    kind: str
    is_asked: bool = False


@dataclass(frozen=True)
class LinkedSheet:
    source: str
    blocks: Sequence[Block]
    ruling: Ruling
    size: float
    answers: Sequence[Linked]
    unsure: frozenset[Block]  # which may be answers, to labels that are not known


@dataclass(frozen=True)
class Example:
    graph: LinkGraph
    targets: Array  # by edge and relation
    unreached: int  # answers that no edge joins to their labels


def some_of(questions: Sequence[T], rng: Random) -> list[T]:
    """Those that a user asks."""
    share = rng.choice(_ASKED_SHARES)
    return [each for each in questions if rng.random() < share]


def example_of(sheet: LinkedSheet, vocabulary: Collection[str], rng: Random) -> Example:
    answers = [each for each in sheet.answers if each.labels and each.is_asked]
    chosen = {id(each): max(each.labels, key=lambda label: label.characters) for each in answers}
    asked = {each: "text" for each in sheet.blocks if each.role is Role.PHRASE and answers and rng.random() < _MISTAKEN}
    asked |= {chosen[id(each)]: each.kind for each in answers}
    graph = link_graph(sheet.blocks, sheet.ruling, sheet.size, asked, () if rng.random() < _FOREIGN else vocabulary)
    pairs = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    edges = {(sheet.blocks[a], sheet.blocks[b]): number for number, (a, b) in enumerate(pairs)}
    is_unsure = np.array([block in sheet.unsure for block in sheet.blocks])
    targets, unreached = np.where(graph.possible & ~is_unsure[graph.targets, None], FALSE, UNKNOWN), 0
    for answer in (each for each in sheet.answers if each.rows):
        labels = [chosen[id(answer)]] if id(answer) in chosen else answer.labels
        sets = [(Relation.ANSWER, [(label, answer.rows[0][0]) for label in labels])]
        sets += [(Relation.NEXT_PART, [pair]) for row in answer.rows for pair in pairwise(row)]
        sets += [(Relation.NEXT_ROW, [(upper[0], lower[0])]) for upper, lower in pairwise(answer.rows)]
        for relation, members in sets:
            own = [edges[pair] for pair in members if pair in edges and graph.possible[edges[pair], relation]]
            targets[own, relation] = len(Relation) * min(own, default=0) + relation
            unreached += relation is Relation.ANSWER and bool(members) and not own
    return Example(graph, targets, unreached)
