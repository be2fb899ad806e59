"""A field made on the spot from a few words, for a line's shortlist of keywords."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

import pynini

from fstextract.core.alphabet import ALPHABET, SPACE
from fstextract.fst.building import copying, from_arcs
from fstextract.fst.determinising import determinised
from fstextract.grammar.compile.gaps import ABSENT_SPACE_COST
from fstextract.grammar.values.field import Field, Value

_SPLIT_WORD_COST = 3.0  # writers leave gaps inside numbers far more often than inside words
_READABLE = frozenset(ALPHABET)


@dataclass(frozen=True, eq=False)
class WordField(Field):
    entries: Mapping[str, list[tuple[str, str]]]  # by their letters alone: (phrase, value)

    def values(self, written: str) -> tuple[Value, ...]:
        if written != written.strip(SPACE):
            return ()
        costs: dict[str, float] = {}
        for phrase, value in self.entries.get(written.replace(SPACE, ""), ()):
            gaps = _gaps(phrase)
            kept = len(gaps & _gaps(written))
            cost = _SPLIT_WORD_COST * (written.count(SPACE) - kept) + ABSENT_SPACE_COST * (len(gaps) - kept)
            costs[value] = min(cost, costs.get(value, cost))
        return tuple(Value(value, costs[value]) for value in sorted(costs, key=costs.__getitem__))


def word_field(name: str, spellings: Mapping[str, str]) -> Field:
    """From folded words or phrases to their values. One that no reader could produce is left out."""
    entries = defaultdict(list)
    phrases = []
    for spelling, value in spellings.items():
        phrase = SPACE.join(spelling.split())
        if phrase and _READABLE.issuperset(phrase):
            entries[phrase.replace(SPACE, "")].append((phrase, value))
            phrases.append(phrase)
    trie = pynini.string_map(phrases, input_token_type="utf8", output_token_type="utf8")
    acceptor = pynini.compose(_tolerance(), trie).project("input")
    if any(SPACE in phrase for phrase in phrases):
        acceptor = determinised(acceptor.rmepsilon()) or acceptor
    return WordField(name, (), acceptor.arcsort("ilabel"), False, (), None, dict(entries))


def _gaps(phrase: str) -> set[int]:
    """How many letters come before each gap."""
    return set(accumulate(map(len, phrase.split(SPACE)[:-1])))


@cache
def _tolerance() -> pynini.Fst:
    states = range(4)
    _, after_ink, after_space, after_absent_space = states
    arcs = [
        *copying(ALPHABET.replace(SPACE, ""), states, after_ink),
        (after_ink, SPACE, SPACE, 0.0, after_space),
        (after_ink, SPACE, "", _SPLIT_WORD_COST, after_space),
        (after_space, SPACE, "", _SPLIT_WORD_COST, after_space),
        (after_ink, "", SPACE, ABSENT_SPACE_COST, after_absent_space),
    ]
    return from_arcs(arcs, [after_ink]).arcsort("olabel")
