"""Recall against precision as --keyword-bias varies, and the time a page, for lexicons of four sizes.

    python benchmarks/keywords.py ../shared/corpus

Any lexicon needs a full transcription, so the pages are the reserved ones of `copiste`. As in the paper, ten
words of each page's lexicon are on the page; the others are drawn from the French and English word lists.
"""

import re
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random

import cv2
import numpy as np

from fstextract.core.alphabet import fold
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.training.corpus import Corpus, LabelledPage
from fstextract.training.given_lines import is_copied, read_grey
from fstextract.training.synthesis.strings import Words

SIZES = (10, 100, 500, 10_000)
BIASES = (-6, -4, -2, 0, 2, 4)


def words_of(texts: list[str]) -> Counter[str]:
    return Counter(word for text in texts for word in re.findall("[a-z]+", fold(text)))


def search(page: LabelledPage, lexicon: list[str]) -> tuple[list[tuple[float, bool]], int, float]:
    """Each candidate's log odds and whether it is right, the number of true keywords, and the seconds taken."""
    wanted = Counter({word: n for word, n in words_of([row["text"] for row in page.lines]).items() if word in lexicon})
    total, grey = wanted.total(), read_grey(page.path)
    plan = resolve(Options(keywords=lexicon, keyword_bias=max(BIASES)))
    plan.pipeline(Scan(grey[:300]))  # loads the networks
    started = time.perf_counter()
    judgements = plan.pipeline(Scan(grey)).verified
    seconds, found = time.perf_counter() - started, []
    polygons = [np.array(row["polygon"], np.int32) for row in page.lines]
    for item in sorted(judgements, key=lambda item: -item.verdict.present):
        centre = np.reshape(item.result.box, (2, 2)).mean(axis=0).tolist()
        # The printed headers are not transcribed.
        if not item.dropped and any(cv2.pointPolygonTest(polygon, centre, True) > -10 for polygon in polygons):
            word, present = item.result.value or "", np.clip(item.verdict.present, 1e-9, 1 - 1e-9)
            found.append((float(np.log(present / (1 - present))), wanted[word] > 0))
            wanted[word] -= 1
    return found, total, seconds


def main(corpus: Corpus) -> None:
    cv2.setNumThreads(1)
    words = Words()
    others = sorted({fold(word) for word in words.french[::4] + words.english if word.isalpha() and len(word) > 4})
    pages = [page for page in corpus.pages() if page.reserved and page.source == "copiste"]
    print(f"{len(pages)} pages. Recall / precision at each G.\n")
    print("| Words | " + " | ".join(f"G = {bias}" for bias in BIASES) + " | Break-even | Seconds a page |")
    print("| --- " * (len(BIASES) + 3) + "|")
    for size in SIZES:
        rng, found, total, seconds = Random(0), list[tuple[float, bool]](), 0, 0.0
        for page in pages:
            own = [w for w in words_of([row["text"] for row in page.lines if not is_copied(row["text"])]) if len(w) > 4]
            lexicon = rng.sample(own, min(len(own), 10))
            more, count, spent = search(page, lexicon + rng.sample(others, size - len(lexicon)))
            found, total, seconds = found + more, total + count, seconds + spent
        odds, right = np.array(sorted(found, reverse=True)).T
        curve = [f"{right[odds > -g].sum() / total:.2f} / {right[odds > -g].mean():.2f}" for g in BIASES]
        # Recall equals precision when as many candidates are kept as there are true keywords.
        print(f"| {size:,} | {' | '.join(curve)} | {right[:total].sum() / total:.2f} | {seconds / len(pages):.2f} |")


if __name__ == "__main__":
    main(Corpus(Path(sys.argv[1])))
