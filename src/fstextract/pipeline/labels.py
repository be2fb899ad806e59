"""Words on the page that announce a field, such as `Tél` or `ZIP`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from fstextract.core.images import Box
from fstextract.grammar import Field
from fstextract.lattice import Path
from fstextract.layout.lines import Line
from fstextract.pipeline.spotter import LineFindings, extent

_WORD = re.compile(r"[a-z]+")
_NUMBER = re.compile(r"[ :.#°-]*(?P<run>[(+]?\d(?:[ ().,/-]{0,2}\d){4,})")
_SHORTEST_SURE_LABEL = 3  # `le` raises a date's odds, but doesn't promise one


@dataclass(frozen=True, slots=True)
class Label:
    field: Field
    line: Line
    reading: Path  # of the whole line
    start: int  # the label's characters in that reading
    end: int

    def announces(self, box: Box) -> bool:
        """Whether a box comes just after this label, or just under it."""
        size, boxes = self.line.track.size, self.reading.boxes[self.start : self.end]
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
        place = self.line.part(*extent(self.line, reading[:start], reading[start:end], reading[end:]))
        return (reading.text[start:end], place) if place else None


def find_labels(findings: Sequence[LineFindings], fields: Sequence[Field]) -> Iterator[Label]:
    phrases = [(field, _WORD.findall(phrase)) for field in fields for phrase in field.near]
    for found in findings if phrases else ():
        reading = found.lattice.free_reading
        words = list(_WORD.finditer(reading.symbols))
        texts = [word[0] for word in words]
        for field, phrase in phrases:
            wanted = "".join(phrase)
            slack = int(len(wanted) > 5)
            for first in range(len(words) - len(phrase) + 1 if phrase else 0):
                if Levenshtein.distance("".join(texts[first : first + len(phrase)]), wanted, score_cutoff=1) <= slack:
                    yield Label(field, found.line, reading, words[first].start(), words[first + len(phrase) - 1].end())
