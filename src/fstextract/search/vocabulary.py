"""Search a line's frames under a list of words: its best free strings seldom mend two letters of one word."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import BLANK, Lattice, Path

SHORTLIST, LEAST_SIMILARITY = 60, 0.5  # for each word that was read
MOST_LETTERS_LOST, MOST_LETTERS_ADDED = 3, 2
RIVALS = 3  # of each word
CLEAR_COST = 0.5  # a known word that costs less has none
PRUNED = 1e-6  # the probability of a symbol that a frame lacks
_READ_WORD = re.compile(r"[a-z]{3,20}")


class Vocabulary:
    def __init__(self, words: Iterable[str]) -> None:
        self._words = frozenset(words)
        self.near = lru_cache(1024)(self._find_near)

    def __contains__(self, word: str) -> bool:
        return word in self._words

    def respellings(
        self, readings: Iterable[Path], lattices: Sequence[Lattice], prior: Callable[[str], float]
    ) -> Iterator[tuple[str, float]]:
        """Each reading with its likeliest words, and with each one's rivals in turn. A cost is that of its words."""
        lattices = [each for each in lattices if each.framewise]
        for reading in (each for each in readings if each.lattice.framewise):
            ranked = [self._ranked(each, reading, lattices, prior) for each in _READ_WORD.finditer(reading.symbols)]
            best, between = [each[0] for each in ranked], _READ_WORD.split(reading.symbols)
            for number, rivals in enumerate(ranked):
                for rival in rivals:
                    costs, words = zip(*best[:number], rival, *best[number + 1 :], strict=True)
                    yield "".join(map(str.__add__, between, (*words, ""))), sum(costs)

    def _ranked(
        self, read: re.Match[str], reading: Path, lattices: Sequence[Lattice], prior: Callable[[str], float]
    ) -> list[tuple[float, str]]:
        xs, (start, end) = [-np.inf, *reading.boxes[:, 0], np.inf], read.span()
        beside = read.string[max(start - 1, 0) : start] + read.string[end : end + 1]
        windows = [_window(each, xs[start], xs[end + 1], beside) for each in lattices]

        def scored(words: list[str]) -> dict[str, float]:
            return dict(zip(words, np.mean([_costs(each, words) for each in windows], axis=0), strict=True))

        costs = scored([read[0]]) if read[0] in self else {}
        if costs.get(read[0], np.inf) >= CLEAR_COST:
            costs = scored([*dict.fromkeys([read[0], *self.near(read[0])])])
        return sorted((cost + prior(word), word) for word, cost in costs.items())[:RIVALS]

    def _find_near(self, word: str) -> list[str]:
        lengths = range(len(word) - MOST_LETTERS_ADDED, len(word) + MOST_LETTERS_LOST + 1)
        found = [
            (-similarity, each)
            for length in lengths
            for each, similarity, _ in process.extract(
                word, self._by_length.get(length, ()), scorer=Levenshtein.normalized_similarity, limit=SHORTLIST,
                score_cutoff=LEAST_SIMILARITY,
            )
        ]  # fmt: skip
        return [each for _, each in sorted(found)[:SHORTLIST]]

    @cached_property
    def _by_length(self) -> dict[int, list[str]]:
        words = defaultdict(list)
        for word in sorted(self._words):
            words[len(word)].append(word)
        return words


def _window(lattice: Lattice, left: float, right: float, beside: str) -> Array:
    """Probabilities by frame and code point, between two x. What stands `beside` a word counts as a blank, at 0."""
    inside = (lattice.boxes[:, 0] > left) & (lattice.boxes[:, 0] < right)
    is_blank = lattice.holds(BLANK + SPACE + beside)
    symbols = np.where(is_blank, 0, lattice.symbols.clip(max=ord("z") + 1))[inside]
    frames = lattice.sources[inside] - lattice.sources[inside][:1]
    chances = np.full((frames.max(initial=0) + 1, ord("z") + 2), PRUNED)
    np.add.at(chances, (frames, symbols), np.exp(-lattice.costs[inside]))
    return chances


def _costs(chances: Array, words: Sequence[str]) -> Array:
    """CTC's forward pass, for all at once. Composing them with a wide lattice is several times slower."""
    ends = np.array([2 * len(word) for word in words])
    labels = np.zeros((len(words), ends.max() + 1), int)
    labels[:, 1::2] = np.array(words).view(np.uint32).reshape(len(words), -1)
    may_skip = labels[:, 2:] != labels[:, :-2]
    forward = np.eye(1, labels.shape[1]).repeat(len(words), axis=0)
    for emitted in chances[:, labels]:
        before, forward = forward, forward.copy()
        forward[:, 1:] += before[:, :-1]
        forward[:, 2:] += before[:, :-2] * may_skip
        forward *= emitted
    rows = np.arange(len(words))
    return -np.log(forward[rows, ends] + forward[rows, ends - 1] + np.finfo(float).tiny)
