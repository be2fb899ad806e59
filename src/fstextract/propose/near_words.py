"""Words on the page that announce a field, such as `Tél` or `ZIP`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.images import Box
from fstextract.decode.spotter import extent
from fstextract.fst import Path
from fstextract.grammar import Field
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.lines import Line

_WORD = re.compile(r"[a-z]+")
_NUMBER = re.compile(r"[ :.#°-]*(?P<run>[(+]?\d(?:[ ().,/-]{0,2}\d){4,})")
_SHORTEST_SURE_LABEL = 3  # `le` raises a date's odds, but doesn't promise one


@dataclass(frozen=True, slots=True)
class Label:
    field: Field
    region: Region
    reading: Path  # of the whole line
    start: int  # the label's characters in that reading
    end: int

    def announces(self, box: Box) -> bool:
        """Whether a box comes just after this label, or just under it."""
        size, boxes = self.region.line.track.size, self.reading.boxes[self.start : self.end]
        left, right, middle = boxes[0, 0], boxes[-1, 2], boxes[:, 1::2].mean()
        if box[1] - size / 2 < middle < box[3] + size / 2:
            return bool(-size < box[0] - right < 5 * size)
        return bool(0 < box[1] - middle < 3.5 * size and box[0] - size < right and left < box[2])

    def number_after(self) -> tuple[str, Line] | None:
        """The text and the ink of a number that follows this label directly."""
        number = _NUMBER.match(self.reading.symbols, self.end)
        if not number or self.end - self.start < _SHORTEST_SURE_LABEL:
            return None
        (start, end), reading = number.span("run"), self.reading
        place = self.region.line.part(*extent(self.region.line, reading[:start], reading[start:end], reading[end:]))
        return (reading.text[start:end], place) if place else None


def find_labels(page: PageReading, regions: Sequence[Region], fields: Sequence[Field]) -> Iterator[Label]:
    phrases = [(field, words) for field in fields for phrase in field.near if (words := _WORD.findall(phrase))]
    wanted, lengths = ["".join(words) for _, words in phrases], np.array([len(words) for _, words in phrases])
    slack = np.array([len(text) > 5 for text in wanted])
    for region in regions if phrases else ():
        reading = page.first_pass(region).lattice.best_path
        words = list(_WORD.finditer(reading.symbols))
        runs = [words[first : first + n] for n in set(lengths.tolist()) for first in range(len(words) - n + 1)]
        texts = ["".join(word[0] for word in run) for run in runs]
        distances = process.cdist(texts, wanted, scorer=Levenshtein.distance, score_cutoff=1)
        for run, phrase in np.argwhere(distances <= slack).tolist():
            if len(runs[run]) == lengths[phrase]:
                yield Label(phrases[phrase][0], region, reading, runs[run][0].start(), runs[run][-1].end())
