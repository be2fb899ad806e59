"""Real pages and strips by reserved writers."""

import re
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

import cv2
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.grammar import Field, load_fields
from fstextract.search import Lexicon
from fstextract.search.lexicon import KEYWORD
from fstextract.training.corpus import Corpus
from fstextract.training.given_lines import is_copied, read_grey
from fstextract.training.reserve.documents import YEAR, Document, Kind, Truth, fields_in, meanings
from fstextract.training.synthesis.strings import Words

_LEXICON_SIZES = (10, 60, 150, 400, 1000, 4000)


def scanned_documents(corpus: Corpus) -> Iterator[Document]:
    """Reserved pages, asked for years, dates and keywords, and reserved NIST strips."""
    rng, words = Random(0), Words()
    pages = [page for page in corpus.pages() if page.reserved]
    texts = [row["text"] for page in pages for row in page.lines if not is_copied(row["text"])]
    vocabulary = sorted({word for text in texts for word in re.findall("[a-z]{4,}", fold(text))})
    dictionary = sorted({fold(word) for word in words.french[::3] + words.english if word.isalpha()})
    requests = load_fields(pattern=YEAR), load_fields(["zip", "phone", "date"], region="FR", years="1800-2099")
    for page in pages:
        size = rng.choice(_LEXICON_SIZES)
        own = sorted({word for row in page.lines for word in re.findall("[a-z]{4,}", fold(row["text"]))})
        keywords = rng.sample(own, min(len(own), 25)) + rng.sample(vocabulary, min(len(vocabulary), size // 2))
        keywords += rng.sample(dictionary, size // 2)
        # Users' lists hold words that are not on the page but look like some that are.
        for word in rng.sample(own, min(len(own), 2)):
            similar = process.extract(word, dictionary, scorer=Levenshtein.distance, limit=4, score_cutoff=2)
            keywords += [match[0] for match in similar[1:2]]
        keywords += [rng.choice((word[:-1], word + "s", word + "e")) for word in rng.sample(own, min(len(own), 3))]
        grey = read_grey(page.path)
        for fields, lexicon in zip(requests, (Lexicon(keywords), None), strict=True):
            yield Document(Kind.PAGE, grey, fields, [_line_truth(row, fields) for row in page.lines], lexicon)
    fields = load_fields(["zip", "date"], region="US")
    for path, labels, reserved in corpus.nist():
        if reserved:
            grey, found = read_grey(path), {key for f in fields for key in meanings(labels[f.name] or "", [f], 9)}
            unknown = frozenset({"zip", "date"} - {name for name, _ in found})
            yield Document(
                Kind.STRIP, grey, fields, [Truth((0, 0, grey.shape[1], len(grey)), frozenset(found), unknown)]
            )


def _line_truth(row: dict[str, Any], fields: Sequence[Field]) -> Truth:
    x, y, width, height = cv2.boundingRect(np.array(row["polygon"], np.int32))
    words = {(KEYWORD, word) for word in re.findall("[a-z]+", fold(row["text"].replace("^", "")))}
    unknown = frozenset([KEYWORD] if is_copied(row["text"]) else [])
    return Truth((x, y, x + width, y + height), fields_in(row["text"], fields) | words, unknown)
