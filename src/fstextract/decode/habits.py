"""What a user's own documents show of a field: which values come often, and how they are written."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

Counts = Mapping[str, Mapping[str, int]]  # by aspect, then n-gram

_ORDERS = {"start": 3, "end": 4, "form": 6}
_EDGE = "\n"
_TRUST = 8  # sightings of a context at which it counts as much as the shorter ones


@dataclass(frozen=True)
class Habits:
    """N-grams of a value from its start and from its end, and of its written form, in which any digit is 9."""

    counts: Counts

    @classmethod
    def learn(cls, readings: Iterable[tuple[str, str]]) -> "Habits":
        """From pairs of a value and its folded spelling."""
        counts = {aspect: Counter[str]() for aspect in _ORDERS}
        for value, spelling in readings:
            for aspect, contexts, symbol in _events(value, spelling):
                counts[aspect].update(f"{context}>{tail}" for context in contexts for tail in ("", symbol))
        # What was seen once is no habit, and could be somebody's number.
        return cls({aspect: {key: n for key, n in seen.items() if n > 1} for aspect, seen in counts.items()})

    def cost(self, value: str, spelling: str) -> float:
        """-log P(value, form), less what the readers already assume: that characters are equally likely."""
        total = 0.0
        for aspect, contexts, symbol in _events(value, spelling):
            chance = uniform = 0.1 if aspect == "form" or symbol.isdigit() else 1 / 26
            for context in contexts:
                seen, followed = (self.counts[aspect].get(f"{context}>{tail}", 0) for tail in ("", symbol))
                chance = (followed + _TRUST * chance) / (seen + _TRUST)
            total -= math.log(max(chance, 1e-3)) if aspect == "form" else math.log(chance / uniform) / 2
        return total


def _events(value: str, spelling: str) -> Iterator[tuple[str, list[str], str]]:
    """Each aspect's symbols, with their contexts from the shortest to the longest."""
    characters = "".join(filter(str.isalnum, value.lower()))
    form = re.sub(r"\d", "9", re.sub("[a-z]", "a", spelling.replace(" ", "")))
    for aspect, text in (("start", characters), ("end", characters[::-1]), ("form", form[::-1] + _EDGE)):
        text = _EDGE + text
        for index in range(1, len(text)):
            yield aspect, [text[index - n : index] for n in range(min(_ORDERS[aspect], index + 1))], text[index]
