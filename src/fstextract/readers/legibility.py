"""How much a line looks like writing to the line network, whatever it says."""

from dataclasses import dataclass, replace

import numpy as np

from fstextract.core.images import Ink
from fstextract.inference.recogniser import Recogniser
from fstextract.layout.strip import Track, cut_strip

SAMPLE_LENGTH = 20  # writing sizes


@dataclass(frozen=True, slots=True)
class Legibility:
    # Of each letter and digit read: about 0.9 upright, 0.7 upside down, and under 0.5 sideways or on a texture.
    confidences: tuple[float, ...] = ()

    def __add__(self, other: "Legibility") -> "Legibility":
        return Legibility(self.confidences + other.confidences)

    @property
    def score(self) -> float:
        """A sure character adds 0.7. Doubtful ones take away, so that much junk doesn't outweigh a little writing."""
        return sum(confidence**4 - 0.3 for confidence in self.confidences)

    def is_above(self, confidence: float, least_characters: int = 1) -> bool:
        return len(self.confidences) >= least_characters and float(np.mean(self.confidences)) > confidence


class Sampler:
    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser
        self._counted = np.array([name.isalnum() for name in recogniser.classes])

    def sample(self, ink: Ink, track: Track) -> Ink:
        """The start of a line, as a strip."""
        manifest = self._recogniser.manifest
        start = replace(track, centre=track.centre[: round(SAMPLE_LENGTH * track.size)])
        return cut_strip(ink, start, manifest.height, manifest.height * manifest.writing_size).ink

    def legibility(self, strip: Ink) -> Legibility:
        scores = self._recogniser(strip)[0]
        best = scores.argmax(axis=1)
        starts = np.flatnonzero(np.append(True, best[1:] != best[:-1]))
        peaks = np.maximum.reduceat(scores.max(axis=1), starts)
        return Legibility(tuple(peaks[self._counted[best[starts]]].tolist()))
