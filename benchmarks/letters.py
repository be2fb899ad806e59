"""Names, texts, e-mail addresses and ten kinds of code, by writers that no recogniser has trained on.

python benchmarks/letters.py ../shared/corpus [MODEL...]

Streets and words are real. The rest are assembled from the reserved writers' pen strokes, with drawn accents.
"""

import re
import string
import sys
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from fstextract import Extractor
from fstextract.core.alphabet import fold
from fstextract.core.images import Grey

COUNT = 150  # of each kind; a code has a third as many
CODES = {
    "plate": r"[A-Z]{2}-\d{3}-[A-Z]{2}",
    "postcode": r"[A-Z]\d[A-Z] \d[A-Z]\d",
    "tax number": r"[A-Z]{5}\d{4}[A-Z]",
    "passport": r"[A-Z]\d{7}",
    "insurance": r"[A-Z]{2}\d{6}[A-D]",
    "booking": r"[A-HJ-NP-Y2-9]{6}",
    "seat": r"\d{2}[A-K]",
    "hexadecimal": r"[a-f0-9]{6}",
    "part": r"[a-z]{3}/\d{2}\.[a-z]",
    "square": r"[A-Z][a-z]\d",
}
Cases = list[tuple[str, Grey]]


def example_of(pattern: str, rng: Random) -> str:
    atoms = re.findall(r"(\[.*?\]|\\.|.)(?:\{(\d+)\})?", pattern)
    choices = (([each for each in string.printable if re.fullmatch(atom, each)], count) for atom, count in atoms)
    return "".join("".join(rng.choices(symbols, k=int(count or 1))) for symbols, count in choices)


def make_cases(folder: Path) -> Iterator[tuple[str, dict[str, Any], Cases]]:
    """Each kind's name, the options that read it, and its texts with their images."""
    from fstextract.training.corpus import Corpus, clean_label
    from fstextract.training.name_lists import common_words, proper_names
    from fstextract.training.synthesis.glyph_bank import GlyphBank
    from fstextract.training.synthesis.lettering import LetteringHand
    from fstextract.training.synthesis.texts import Texts
    from fstextract.training.synthesis.traces import load_scripts

    corpus, rng, names = Corpus(folder), Random(0), [name for name in proper_names() if name.isalpha()]
    bank, texts = GlyphBank(scripts=load_scripts(corpus, reserved=True)), Texts(names, [*common_words()], [])

    def written(make: Callable[[], str], count: int) -> Cases:
        cases = Cases()
        while len(cases) < count:
            if (hand := LetteringHand(bank, rng)).can_write(text := make()):
                cases.append((text, 255 - np.pad(hand.write(text).ink, 12)))
        return cases

    def name() -> str:
        text = " ".join(rng.choices(names, k=rng.randint(1, 2)))
        return text.upper() if rng.random() < 0.4 else text

    streets = rng.sample([(text, path) for path, text, reserved in corpus.streets() if reserved], 2 * COUNT)
    yield "streets", {"fields": "text"}, [(text, cv2.imread(str(path), 0)) for text, path in streets]
    words = [(text, grey) for grey, text, source, reserved in corpus.words() if reserved and source == "hdbpmn"]
    yield "words", {"fields": "text"}, rng.sample([each for each in words if clean_label(each[0])], 2 * COUNT)
    yield "names", {"fields": "name"}, written(name, COUNT)
    yield "e-mail", {"fields": "email"}, written(lambda: texts.email(rng).replace("'", ""), COUNT)
    for kind, pattern in CODES.items():
        yield kind, {"pattern": pattern}, written(partial(example_of, pattern, rng), COUNT // 3)


def compared(text: str) -> str:
    return "".join(each for each in fold(text) if each.isalnum())


def accents(truth: str, read: str) -> np.ndarray:
    """Of the letters that were read: those with an accent, those that kept it, and plain ones that gained one."""
    truth, read = (unicodedata.normalize("NFC", text.lower()) for text in (truth, read))
    plain = ("".join(fold(each)[:1] for each in text) for text in (truth, read))
    blocks = Levenshtein.editops(*plain).as_matching_blocks()
    pairs = [(truth[block.a + n], read[block.b + n]) for block in blocks for n in range(block.size)]
    marked = [(true, got) for true, got in pairs if true.isalpha() and not true.isascii()]
    gained = sum(true.isascii() and not got.isascii() for true, got in pairs)
    return np.array([len(marked), sum(true == got for true, got in marked), gained])


def report(kinds: list[tuple[str, dict[str, Any], Cases]], model: Path | None) -> None:
    print("| Kind | Values | Wrong | Accents | Kept | Invented |\n" + "| --- " * 6 + "|")
    for kind, options, cases in kinds:
        extractor, wrong, marks = Extractor(**options, crop=True, model=model), 0, np.zeros(3, int)
        for text, grey in cases:
            value = extractor(grey)[0].fields[0].value or ""
            wrong += compared(value) != compared(text)
            marks += accents(text, value)
        print(f"| {kind} | {len(cases)} | {wrong} | " + " | ".join(map(str, marks)) + " |", flush=True)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    made = list(make_cases(Path(sys.argv[1])))
    for folder in sys.argv[2:] or [""]:
        report(made, Path(folder) if folder else None)
