"""Count the character model and the vocabulary that read names and free text, and calibrate their confidence."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from random import Random

import cv2
import numpy as np
from sklearn.linear_model import LogisticRegression

from fstextract.core.alphabet import LETTERS, fold
from fstextract.core.images import Array, Grey
from fstextract.decode.spelling import views_of
from fstextract.grammar import load_fields
from fstextract.inference.model import Model, update_settings
from fstextract.inference.settings import SPELLING
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.views import Recognisers
from fstextract.search.spelling import ANY_DIGIT, CharacterModel, best_spellings, describe, letters_in, words_in
from fstextract.segment.crop import segment_crop
from fstextract.training.corpus import Corpus
from fstextract.training.name_lists import common_words, proper_names
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.texts import Texts
from fstextract.training.synthesis.typist import Typist, photocopied

log = logging.getLogger(__name__)

ORDER = 5
LEAST_COUNT = 4  # of a long n-gram that is kept
DISCOUNT = 0.8
NAME_WEIGHT, LISTED_NAME_WEIGHT, MOST_WEIGHT = 4, 2, 12
COMMON_COUNT = 3  # in the corpus's labels, from which a word is in the vocabulary
FRENCH_STEP = 20  # its list is mostly verb forms
CODES = 8000  # made-up numbers and references
CALIBRATION_CROPS = 1500
START, END = "^", "$"


def count_model(weights: Counter[str]) -> dict[str, Array]:
    """Absolute discounting with back-off, over words with these weights. State 0 starts a word."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for word, weight in weights.items():
        text = START + word + END
        for end in range(1, len(text)):
            for start in range(max(end - ORDER + 1, 0), end + 1):
                counts[text[start:end]][text[end]] += weight
    kept = {
        history: {symbol: count for symbol, count in after.items() if count >= LEAST_COUNT or len(history) < 2}
        for history, after in counts.items()
    }
    states = {
        history: number for number, history in enumerate(dict.fromkeys([START, *(each for each in kept if kept[each])]))
    }
    chances: dict[str, dict[str, float]] = {}
    arcs, finals = [], np.full(len(states), np.inf, np.float16)
    for history in sorted(states, key=len):
        total = counts[history].total()
        spare = 1 - sum(count - DISCOUNT for count in kept[history].values()) / total
        shorter = chances[history[1:]] if history else defaultdict(float)
        chances[history] = {
            symbol: (count - DISCOUNT) / total + spare * shorter[symbol] for symbol, count in kept[history].items()
        }
        if history:
            arcs.append((states[history], 0, -math.log(spare), states[history[1:]]))
        for symbol, chance in chances[history].items():
            if symbol == END:
                finals[states[history]] = -math.log(chance)
            else:
                text = history + symbol
                target = next(text[start:] for start in range(len(text) + 1) if text[start:] in states)
                arcs.append((states[history], ord(symbol), -math.log(chance), states[target]))
    sources, labels, costs, targets = zip(*sorted(arcs), strict=True)
    return {
        "sources": np.array(sources, np.int32), "labels": np.array(labels, np.uint8),
        "costs": np.array(costs, np.float16), "targets": np.array(targets, np.int32), "finals": finals,
    }  # fmt: skip


def train_spelling(corpus: Corpus, folder: Path, effort: float = 1.0) -> None:
    """Write both into a model folder that has its readers. Run it again when they change."""
    crops = list(_crops(corpus))
    reserve = [(grey, text) for grey, text, reserved in crops if reserved]
    reserve = Random(0).sample(reserve, min(len(reserve), round(CALIBRATION_CROPS * effort) + 50))
    # A form's names are strange to the model, so those that calibrate it must be too.
    unseen = {word for _, text in reserve for word in words_in(fold(text))}
    reserve += _typed_crops(corpus, len(reserve) // 3)
    written, lists = _written_words(corpus, (text for _, text, _ in crops), unseen), Words()
    names = set(words_in(fold(" ".join(proper_names()))))
    arrays = count_model(_word_weights(written, lists, names))
    common = (word for word, count in written.items() if count >= COMMON_COUNT and word.isalpha())
    vocabulary = {*names, *common, *words_in(fold(" ".join(lists.english)))}
    arrays["vocabulary"] = np.array(" ".join(sorted(vocabulary)).encode())
    rows, rights = zip(*_readings(reserve, Model(folder), CharacterModel(arrays)), strict=True)
    fit = LogisticRegression(max_iter=1000).fit(rows, rights)
    sure = fit.predict_proba(rows)[:, 1] > 0.9
    log.info(
        "spelling: %d of %d right; %d are over 0.9, and %d of those wrong",
        sum(rights), len(rights), sure.sum(), (sure & ~np.array(rights)).sum(),
    )  # fmt: skip
    arrays["weights"] = np.append(fit.coef_, fit.intercept_)
    np.savez_compressed(folder / SPELLING, allow_pickle=False, **arrays)
    update_settings(folder, SPELLING)


def _crops(corpus: Corpus) -> Iterator[tuple[Callable[[], Grey], str, bool]]:
    """Cut-out words and names. Those of `names` show unlabelled print, so they give their text alone."""
    for path, text, reserved in corpus.streets():
        yield partial(cv2.imread, str(path), cv2.IMREAD_GRAYSCALE), text, reserved
    for grey, text, source, reserved in corpus.words():
        yield grey.copy, text, reserved and source == "hdbpmn"


def _typed_crops(corpus: Corpus, count: int) -> Iterator[tuple[Callable[[], Grey], str]]:
    """Answers as an office types and copies them."""
    rng, typist = Random(0), Typist()
    texts = Texts([*proper_names()], [*common_words()], sorted({*corpus.prose()}))
    for _ in range(count):
        if phrase := typist.type(texts.typed(rng, 12), rng):
            yield (255 - photocopied(np.pad(phrase.ink, ((0, 0), (16, 16))), rng)).copy, phrase.text


def _written_words(corpus: Corpus, texts: Iterable[str], unseen: set[str]) -> Counter[str]:
    lines = (line["text"] for page in corpus.pages() if not page.reserved for line in page.lines)
    return Counter(word for text in chain(texts, lines) for word in words_in(fold(text)) if word not in unseen)


def _word_weights(written: Counter[str], lists: Words, names: set[str]) -> Counter[str]:
    """Forms ask for names more than for words, and the corpus repeats its texts."""
    weights = Counter({word: min(count, MOST_WEIGHT) for word, count in written.items()})
    weights.update(dict.fromkeys(names, LISTED_NAME_WEIGHT))
    for word in chain(lists.english, lists.french[::FRENCH_STEP]):
        weights.update(dict.fromkeys(words_in(fold(word)), NAME_WEIGHT if word[0].isupper() else 1))
    rng = Random(0)
    for _ in range(CODES):
        weights["".join(rng.choices(LETTERS, k=rng.randint(0, 4))) + ANY_DIGIT * rng.randint(1, 9)] += 1
    return weights


def _readings(
    crops: Iterable[tuple[Callable[[], Grey], str]], model: Model, characters: CharacterModel
) -> Iterator[tuple[list[float], bool]]:
    readers, (field,) = Recognisers(model), load_fields(["text"])
    for load, text in crops:
        page = PageReading(grey := load(), segment_crop(readers.model.page_network, grey), readers)
        if page.regions and (ranked := best_spellings(field, views_of(page, page.regions[0], field), characters)):
            yield describe(ranked), letters_in(ranked[0].candidate.spelling) == letters_in(fold(text))
