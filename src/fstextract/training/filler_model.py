"""Count the character trigrams of the keyword filler."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fstextract.core.alphabet import fold
from fstextract.inference.settings import FILLER
from fstextract.search.filler import CLASS_OF, CLASSES

_BACK_OFF = 10  # trigram counts that the bigram estimate is worth


def train_filler(texts: Iterable[str], folder: Path) -> None:
    counts = np.zeros((CLASSES,) * 3)
    classes = np.array([CLASS_OF[symbol] for text in texts for word in fold(text).split() for symbol in f"  {word} "])
    np.add.at(counts, (classes[:-2], classes[1:-1], classes[2:]), 1)
    counts[:, 0, 0] = 0
    bigrams = counts.sum(axis=0) + 1
    smoothed = counts + _BACK_OFF * bigrams / bigrams.sum(axis=1, keepdims=True)
    np.save(folder / FILLER, -np.log(smoothed / smoothed.sum(axis=2, keepdims=True)).astype(np.float16))
