"""The unit that training lines are assembled from."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from fstextract.core.images import Ink
from fstextract.recognise.pieces import HEIGHT, SIZE
from fstextract.segment.strip import WRITING_SIZE

__all__ = ["HEIGHT", "SIZE", "ZOOM", "Phrase"]

# Phrases are kept larger and taller than strips, so that distorting them loses nothing.
ZOOM = SIZE / WRITING_SIZE


@dataclass(frozen=True, slots=True)
class Phrase:
    """Some writing, HEIGHT pixels high, in which a digit is about SIZE pixels high."""

    ink: Ink
    text: str
    printed: bool = False
    cuts: tuple[tuple[int, int], ...] = ()  # where it can be split: a space's index in `text`, and its column

    @property
    def bounds(self) -> list[tuple[int, int]]:
        """`cuts`, with its two ends."""
        return [(-1, 0), *self.cuts, (len(self.text), self.ink.shape[1])]

    def numbers(self) -> "Iterator[Phrase]":
        """The words that hold two digits or more."""
        for (before, left), (after, right) in pairwise(self.bounds):
            if re.search(r"\d.*\d", text := self.text[before + 1 : after]) and len(text) < 24:
                yield replace(self, ink=self.ink[:, left:right], text=text, cuts=())

    def some_words(self, rng: Random, most: int, room: float) -> "Phrase | None":
        """A random run of at most `most` words, or None if its first word is wider than `room`."""
        cuts = self.bounds
        first = max(rng.randrange(len(cuts) - 1) - rng.randint(0, 2), 0)
        ends = [cut for cut in cuts[first + 1 : first + 1 + rng.randint(2, most)] if cut[1] - cuts[first][1] < room]
        if not ends:
            return None
        (before, left), (after, right) = cuts[first], ends[-1]
        return replace(self, ink=self.ink[:, left:right], text=self.text[before + 1 : after], cuts=())
