"""Turn a page that was fed sideways or upside down, judging by which way its longest lines can be read."""

from dataclasses import replace

from fstextract.core.images import Grey
from fstextract.inference.recogniser import Recogniser
from fstextract.layout.ink import FAINTEST_INK
from fstextract.layout.page import Layout, analyse_page
from fstextract.layout.strip import Track
from fstextract.readers.legibility import Legibility, Sampler

MOST_SAMPLES, SPARE_SAMPLES = 6, 10  # lines; the spare ones stand in for those that read as nothing either way
SHORTEST_SAMPLE = 1.5  # writing sizes: a lone character looks like something whichever way it lies
LONG_LINE = 10  # writing sizes
SHORT_TO_LONG = 12  # lines: a level page of writing has a lower ratio
SURELY_UPRIGHT, SURELY_LEVEL, WRITING, NOTHING = 0.95, 0.75, 0.6, 0.45  # mean confidences
CLEAR_LEAD = 6.0  # in score: past it, more lines would not change the answer
TURN_RATIO, TURN_LEAD = 1.15, 1.0  # what a turn must gain, since 0, 1, 6, 8 and 9 can be read both ways
MANY_LINES = 150
FEW_WORDS = 30  # writing sizes: so little is searched however badly it reads


class Orienter:
    """An upright page costs a reading or two of part of one line."""

    def __init__(self, recogniser: Recogniser) -> None:
        self._sampler = Sampler(recogniser)

    def upright_layout(self, grey: Grey) -> Layout:
        layouts = {0: analyse_page(grey)}  # by quarter turns
        readings = dict(zip((0, 2), self._both_ways(layouts[0]), strict=True))
        # Columns of letters on their side make short lines, which can read fairly well.
        lines = layouts[0].lines
        long = sum(len(line.track.centre) > LONG_LINE * line.track.size for line in lines)
        least = SURELY_UPRIGHT if len(lines) > SHORT_TO_LONG * (long + 1) else SURELY_LEVEL
        is_level = any(reading.is_above(least, least_characters=5) for reading in readings.values())
        if not is_level and layouts[0].ink.max() > FAINTEST_INK:
            layouts[1] = analyse_page(grey, turns=1)
            readings |= zip((1, 3), self._both_ways(layouts[1]), strict=True)
        turns = max(readings, key=lambda turns: readings[turns].score)
        if readings[turns].score < TURN_RATIO * max(readings[0].score, 0) + TURN_LEAD:
            turns = 0
        return self._without_texture(layouts.get(turns) or analyse_page(grey, turns), readings[turns])

    def _both_ways(self, layout: Layout) -> tuple[Legibility, Legibility]:
        """How well the lines read as they lie, and upside down."""
        upright, inverted, counted = Legibility(), Legibility(), 0
        for track in _samples(layout):
            strip = self._sampler.sample(layout.ink, track)
            as_it_lies = self._sampler.legibility(strip)
            if (upright + as_it_lies).is_above(SURELY_UPRIGHT, least_characters=12):
                return upright + as_it_lies, inverted
            upside_down = self._sampler.legibility(strip[::-1, ::-1])
            if as_it_lies.is_above(NOTHING) or upside_down.is_above(NOTHING):
                upright, inverted, counted = upright + as_it_lies, inverted + upside_down, counted + 1
            if abs(upright.score - inverted.score) > CLEAR_LEAD or counted == MOST_SAMPLES:
                break
        return upright, inverted

    def _without_texture(self, layout: Layout, page: Legibility) -> Layout:
        """Noise and photographs break into lines that could say anything, and searching them takes minutes."""
        length = sum(len(line.track.centre) / line.track.size for line in layout.lines)
        if length < FEW_WORDS or (page.is_above(WRITING) and len(layout.lines) <= MANY_LINES):
            return layout
        readings = (self._sampler.legibility(self._sampler.sample(layout.ink, line.track)) for line in layout.lines)
        kept = [line for line, reading in zip(layout.lines, readings, strict=True) if reading.is_above(WRITING)]
        return replace(layout, lines=kept)


def _samples(layout: Layout) -> list[Track]:
    """The longest lines, then others from the longer half: on a form the longest may all be bands of shading."""
    tracks = [line.track for line in layout.lines if len(line.track.centre) > SHORTEST_SAMPLE * line.track.size]
    tracks.sort(key=lambda track: -len(track.centre) / track.size)
    spare = tracks[MOST_SAMPLES : len(tracks) // 2]
    return tracks[:MOST_SAMPLES] + spare[:: 1 + len(spare) // SPARE_SAMPLES]
