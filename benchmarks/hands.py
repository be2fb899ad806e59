"""Ten-digit strings in hands that no reader has trained on, clean and degraded. They are assembled from real digits.

python benchmarks/hands.py ../shared/corpus [MODEL...]
"""

import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.files import Scan
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.pipeline import Options, resolve
from fstextract.recognise.methods import CLOSE_UP, LINE
from fstextract.training.corpus import Corpus
from fstextract.training.synthesis.glyph_bank import load_bank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.strings import fill

SOURCES = ("swiss", "unipen", "pendigits")
STRINGS = 300  # of each source
VIEWS = (LINE, CLOSE_UP)  # the glyphs are read only where these leave a doubt


def faxed(ink: Ink) -> Ink:
    """At half the vertical resolution, in one bit."""
    small = cv2.resize(ink, None, fx=0.8, fy=0.4, interpolation=cv2.INTER_AREA)
    return cv2.resize(cv2.threshold(small, 95, 255, cv2.THRESH_BINARY)[1], ink.shape[::-1])


COPIES: dict[str, Callable[[Ink], Ink]] = {
    "faxed": faxed,
    "blurred": lambda ink: cv2.GaussianBlur(ink, (0, 0), 1.8),
}


def strings(corpus: Corpus) -> dict[str, list[tuple[str, Ink]]]:
    rng, bank, groups = Random(0), load_bank(corpus, reserved=True), defaultdict(list)
    for source in SOURCES:
        for _ in range(STRINGS):
            text = fill("9" * 10, rng)
            groups[source].append((text, np.pad(Hand(bank, rng, {source: 1}, rough=False).write(text).ink, 12)))
    mixed = [item for source in SOURCES for item in groups[source]][:: len(SOURCES)]
    return groups | {name: [(text, copy(ink)) for text, ink in mixed] for name, copy in COPIES.items()}


def main(corpus: Corpus, models: list[Path]) -> None:
    groups = strings(corpus)
    print("| Model | Strings | " + " | ".join(VIEWS) + " | Together |\n" + "| --- " * (len(VIEWS) + 3) + "|")
    for model in models:
        plan = resolve(Options(pattern=r"\d{10}", crop=True, model=model))
        for name, items in groups.items():
            right = np.zeros(len(VIEWS) + 1)
            for text, ink in items:
                trace = plan.pipeline(Scan(255 - ink))
                right[-1] += trace.fields[0].value == text
                for evidence in (judgement.evidence for judgement in trace.verified[:1]):
                    for view in evidence.views.keys() & VIEWS:
                        costs = {candidate: each[view] for candidate, each in evidence.costs.items()}
                        best = min(costs, key=costs.__getitem__)
                        right[VIEWS.index(view)] += best.value.value == text
            print(f"| {model} | {name} | " + " | ".join(f"{100 * n / len(items):.0f}" for n in right) + " |")


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(Corpus(Path(sys.argv[1])), [*map(Path, sys.argv[2:])] or [SHIPPED_MODEL])
