"""Where on a page some texts show best, whatever the search made of that ink."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE
from fstextract.core.images import SAME_INK, Array, Box, overlap
from fstextract.decode.evidence import middles
from fstextract.explain.case import Case, is_over_shapes
from fstextract.explain.sighting import Seeker, Sighting
from fstextract.fst import Lattice, Path

_LINES_FOR_EDITS = 3  # a search with edits is slow, so it gets only the lines whose free reading is nearest


@dataclass(frozen=True, slots=True)
class Seen:
    line: int  # from 1
    sighting: Sighting
    span: tuple[float, float]
    box: Box  # on the scan

    def holds(self, xs: Array) -> Array:
        return (xs >= self.span[0]) & (xs <= self.span[1])

    @property
    def touching(self) -> str:
        """A digit or letter that stands against it, if any does."""
        return next(filter(str.isalnum, (self.sighting.before.text[-1:], self.sighting.after.text[:1])), "")

    @property
    def stands_alone(self) -> bool:
        """It is no part of a longer word or number. A misread character at its end may be left over."""
        return not self.touching or not self.sighting.is_exact

    @property
    def best_path(self) -> Path:
        """The freely read words that it touches."""
        free = self.sighting.inside.lattice.best_path
        is_space = np.array([symbol == SPACE for symbol in free.symbols], bool)
        words = np.cumsum(is_space)
        return free[np.isin(words, words[self.holds(middles(free.boxes)) & ~is_space])]


class Whereabouts:
    def __init__(self, case: Case) -> None:
        self._case = case

    def exactly(self, texts: pynini.Fst) -> Seen | None:
        return self._best(Seeker(texts), range(len(self._lattices)))

    def nearest(self, texts: pynini.Fst) -> Seen | None:
        """With characters missing only if the same ink can't be read without."""
        rough = Seeker(texts, with_edits=True)
        distances = [rough.distance(lattice.best_path.symbols) for lattice in self._lattices]
        whole, near = self.exactly(texts), self._best(rough, np.argsort(distances)[:_LINES_FOR_EDITS].tolist())
        if near is None or 2 * len(near.sighting.absent) > len(near.sighting.wanted.replace(SPACE, "")):
            return whole
        if whole and whole.sighting.cost <= near.sighting.cost:
            return whole
        same_ink = self._best(Seeker(texts), [near.line - 1])
        return same_ink if same_ink and overlap(same_ink.box, near.box) > SAME_INK else near

    def _best(self, seeker: Seeker, indices: Iterable[int]) -> Seen | None:
        found = [(index + 1, sighting) for index in indices if (sighting := seeker.find(self._lattices[index]))]
        if not found:
            return None
        line, sighting = min(found, key=lambda pair: pair[1].cost)
        region = self._case.trace.lines[line - 1].region
        span = sighting.span_on(region.line)
        return Seen(line, sighting, span, self._case.box_between(region, *span))

    @cached_property
    def _lattices(self) -> list[Lattice]:
        """Over characters. Shapes can't say where a value is, so the cascade's lines go to the glyph reader."""
        trace, glyphs = self._case.trace, self._case.trace.page.readers.general.glyphs
        return [
            glyphs.read(found.region.ink, found.line.track) if is_over_shapes(found.lattice) else found.lattice
            for found in trace.lines
        ]
