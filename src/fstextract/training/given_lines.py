"""Real phrases cut out by the corpus's own polygons: all that there is before a first network exists."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from fstextract.core.images import Array, Grey, Ink
from fstextract.segment.ink import binarise, remove_paper
from fstextract.segment.strip import MARGIN, Track, cut_strip, follow
from fstextract.training.corpus import Corpus, clean_label
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase

# How often to draw a line of each source: many modern writers count most, a single hand least.
# Most lines of copiste and stanford come twice, by polygon and by our line finder.
SOURCE_WEIGHTS = {
    "copiste": 2.0, "poilus": 1.0, "lectaurep": 0.4, "stanford": 1.8, "peraire": 0.5, "lyon": 0.35,
    "streets": 0.6, "nist": 1.3, "unipen": 0.95, "hdbpmn": 0.55, "names": 1.5, "codeocr": 1.0,
}  # fmt: skip
# Many writers copied one consent paragraph and one heading.
_COPIED = ("conditions de part", "manuscrit", "anonymis", "BAnQ", "de recherche", "licence", "CC-BY", "non commerc",
           "librement", "ikitexte", "consens", "veloppement et", "Ceci est mon")  # fmt: skip


@dataclass(frozen=True)
class RealLine:
    phrase: Phrase
    source: str
    reserved: bool
    places: Array | None = None  # once aligned, each character's column
    costs: Array | None = None  # and its -log p

    @property
    def weight(self) -> float:
        return SOURCE_WEIGHTS.get(self.source, 1.0) * (0.3 if is_copied(self.phrase.text) else 1)


def is_copied(text: str) -> bool:
    return any(words in text for words in _COPIED)


def read_grey(path: Path) -> Grey:
    return cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)


def cut_phrase(ink: Ink, track: Track, text: str, printed: bool = False) -> Phrase:
    trim = int((MARGIN - 0.12) * SIZE)
    return Phrase(cut_strip(ink, track, HEIGHT, SIZE).ink[:, trim:-trim], text, printed)


def given_lines(corpus: Corpus) -> Iterator[RealLine]:
    for page in corpus.pages():
        ink = remove_paper(read_grey(page.path))
        strokes = binarise(ink)
        for row in page.lines:
            polygon = np.array(row["polygon"], np.int32).clip(0)
            left, top, width, height = cv2.boundingRect(polygon)
            area = strokes[top : top + height, left : left + width]
            inside = cv2.fillPoly(np.zeros(area.shape, np.uint8), [polygon - (left, top)], 1) if area.size else area
            ys, xs = np.nonzero(area & inside)
            if (text := clean_label(row["text"])) and len(xs) > 30:
                track = follow(xs + left, ys + top)
                if is_plausible(track, text):
                    yield RealLine(cut_phrase(ink, track, text, row["printed"]), page.source, page.reserved)
    for path, label, reserved in corpus.streets():
        ink = remove_paper(read_grey(path))
        ys, xs = np.nonzero(binarise(ink))
        if (text := clean_label(label)) and len(xs) > 30 and is_plausible(track := follow(xs, ys), text):
            yield RealLine(cut_phrase(ink, track, text), "streets", reserved)


def is_plausible(track: Track, text: str) -> bool:
    return track.size > 7 and 0.3 < len(track.centre) / track.size / len(text) < 2.5
