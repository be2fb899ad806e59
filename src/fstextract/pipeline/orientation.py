"""Turn a page that was fed sideways or upside down, judging by which way its longest lines can be read."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fstextract.core.images import Grey, Ink
from fstextract.inference.recogniser import Recogniser
from fstextract.layout.ink import FAINTEST_INK
from fstextract.layout.page import Layout, analyse_page
from fstextract.layout.strip import cut_strip

MOST_SAMPLES = 6  # lines
SAMPLE_LENGTHS = (1.5, 20)  # in writing sizes; a lone character looks like something whichever way it lies
# Mean confidences of a character: about 0.9 upright, 0.7 upside down and 0.5 sideways.
SURELY_UPRIGHT, SURELY_LEVEL = 0.95, 0.75
ENOUGH_CHARACTERS = 12
CLEAR_LEAD = 6.0  # sure characters: past it, more lines would not change the answer
TURN_RATIO, TURN_LEAD = 1.15, 1.0  # what a turn must gain, since 0, 1, 6, 8 and 9 can be read both ways


@dataclass(frozen=True, slots=True)
class Legibility:
    confidences: tuple[float, ...] = ()  # of each letter and digit read

    def __add__(self, other: "Legibility") -> "Legibility":
        return Legibility(self.confidences + other.confidences)

    @property
    def sure_characters(self) -> float:
        return sum(confidence**4 for confidence in self.confidences)

    def is_above(self, confidence: float, least_characters: int) -> bool:
        return len(self.confidences) >= least_characters and float(np.mean(self.confidences)) > confidence


class Orienter:
    """An upright page costs a reading or two of part of one line."""

    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser
        self._counted = np.array([name.isalnum() for name in recogniser.classes])

    def upright_layout(self, grey: Grey) -> Layout:
        layout = analyse_page(grey)
        readings = dict(zip((0, 2), self._both_ways(layout), strict=True))  # by quarter turns
        is_level = any(reading.is_above(SURELY_LEVEL, least_characters=5) for reading in readings.values())
        layouts = {0: layout}
        if not is_level and layout.ink.max() > FAINTEST_INK:
            layouts[1] = analyse_page(grey, turns=1)
            readings |= zip((1, 3), self._both_ways(layouts[1]), strict=True)
        turns = max(readings, key=lambda turns: readings[turns].sure_characters)
        if readings[turns].sure_characters < TURN_RATIO * readings[0].sure_characters + TURN_LEAD:
            return layout
        return layouts.get(turns) or analyse_page(grey, turns)

    def _both_ways(self, layout: Layout) -> tuple[Legibility, Legibility]:
        """How well the lines read as they lie, and upside down."""
        manifest, (shortest, longest) = self._recogniser.manifest, SAMPLE_LENGTHS
        tracks = sorted((line.track for line in layout.lines), key=lambda track: -len(track.centre) / track.size)
        upright = inverted = Legibility()
        for track in islice((track for track in tracks if len(track.centre) > shortest * track.size), MOST_SAMPLES):
            start = replace(track, centre=track.centre[: round(longest * track.size)])
            strip = cut_strip(layout.ink, start, manifest.height, manifest.height * manifest.writing_size).ink
            upright += self._read(strip)
            if upright.is_above(SURELY_UPRIGHT, ENOUGH_CHARACTERS):
                break
            inverted += self._read(strip[::-1, ::-1])
            if abs(upright.sure_characters - inverted.sure_characters) > CLEAR_LEAD:
                break
        return upright, inverted

    def _read(self, strip: Ink) -> Legibility:
        scores = self._recogniser(strip)[0]
        best = scores.argmax(axis=1)
        starts = np.flatnonzero(np.append(True, best[1:] != best[:-1]))
        peaks = np.maximum.reduceat(scores.max(axis=1), starts)
        return Legibility(tuple(peaks[self._counted[best[starts]]].tolist()))
