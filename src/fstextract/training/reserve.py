"""Labelled documents that no reader has trained on: real ones, and pages assembled from reserved ink."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Any

import cv2
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.core.images import Box, Grey, Ink
from fstextract.grammar import Field, load_fields
from fstextract.search import Lexicon
from fstextract.search.lexicon import KEYWORD
from fstextract.training.corpus import Corpus
from fstextract.training.given_lines import RealLine, is_copied, read_grey
from fstextract.training.synthesis.amounts import REGIONS, regional_amount
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import HARVESTED, Hand
from fstextract.training.synthesis.paper import Paper, distort
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase
from fstextract.training.synthesis.strings import RAISED, Words, amount, field_like, fill

Key = tuple[str, str]  # field and value

_YEAR = r"(1\d|20)\d\d"
_FRENCH = ("99999", "99999", "99 999", "09~99~99~99~99", "0999999999", "09~99~99~99~99", "99999999", "9-9999999")
_AMERICAN = ("99999", "99999", "99999-9999", "(299) 799-9999", "799-399-9999", "9/19/99", "09-19-1999", "9.9.99")
# Each is a request's options, and forms that mostly fit it. The rest of a page is decoys.
_REQUESTS: tuple[tuple[dict, tuple[str, ...]], ...] = (
    ({"names": ["zip", "phone", "customer"], "region": "FR"}, (*_FRENCH, "9.9999999")),
    ({"names": ["zip", "phone", "date"], "region": "US"}, _AMERICAN),
    ({"names": ["phone"]}, _FRENCH + _AMERICAN[3:5]),
    ({"names": ["zip", "phone", "customer"], "region": "FR"}, _FRENCH),
    ({}, (*_FRENCH, *_AMERICAN, "19/09/1999")),
    ({"names": ["zip"], "region": "FR"}, _FRENCH),
    ({"names": ["amount", "date"], "region": "IN"}, ("59,99,999/-", "₹ 5,999/-", "599.99", "19/09/1999", "19092009")),
    ({"pattern": _YEAR}, ("1999", "2099", "1999", "1999-1999", "(1999-1999)")),
    (
        {"pattern": r"[A-Z]{2}-\d{3}-[A-Z]{2}|[A-Z]{2}-\d{4}-\d{4}|[A-Z]\d{7}"},
        ("AA-999-AA", "AA-9999-9999", "A9999999"),
    ),
)
_FIGURES = r"\d([., ]?\d){0,11}[-.,=/]{0,2}"  # a grammar that lets any number through
_RESERVED_HANDS = {"swiss": 4, HARVESTED: 4, "mnist-train": 2}
_PAGE_WIDTH, _PAGE_LINES = 1500, 12
_LEXICON_SIZES = (10, 60, 150, 400, 1000, 4000)
_LIKELY = 2.5  # a text that costs more than this in a grammar isn't meant as that field


@dataclass(frozen=True, slots=True)
class Region:
    """A part of a document whose text is known, and the fields in it."""

    box: Box
    fields: frozenset[Key]
    unknown: frozenset[str] = frozenset()  # fields for which it has no truth


@dataclass(frozen=True)
class Document:
    kind: str  # assembled, crop, page or nist
    grey: Grey
    fields: Sequence[Field]
    regions: list[Region]
    lexicon: Lexicon | None = None


def assembled_documents(lines: list[RealLine], bank: GlyphBank, pages: int, seed: int = 0) -> Iterator[Document]:
    """Fields and decoys set among real words, and a few of them cut out alone."""
    writer = _Assembler(lines, bank, Random(seed))
    requests = [(load_fields(**options), forms) for options, forms in _REQUESTS]
    figures = load_fields(pattern=_FIGURES)
    amounts = [(region, load_fields(["amount"], region=region)) for region in REGIONS]
    for number in range(pages):
        fields, forms = requests[number % len(requests)]
        yield writer.page(fields, forms)
        for _ in range(2):
            yield writer.crop(fields, writer.item(forms, decoys=0.15))
            yield writer.crop(figures, re.sub(r"^\D|[#€]| \d\d/100", "", amount(writer.rng)).strip())
            region, money = writer.rng.choice(amounts)
            yield writer.crop(money, regional_amount(region, writer.rng)[0])
    for phrase in _real_numbers(lines):
        yield writer.cut_out(figures, phrase)


def _real_numbers(lines: list[RealLine]) -> Iterator[Phrase]:
    """Each is taken once, though most lines were cut twice."""
    for phrase in {line.phrase.text: line.phrase for line in lines if line.reserved}.values():
        for (before, left), (after, right) in pairwise(phrase.bounds):
            if re.fullmatch(r"\d{2,}", text := phrase.text[before + 1 : after]):
                yield Phrase(phrase.ink[:, left:right], text)


def real_documents(corpus: Corpus) -> Iterator[Document]:
    """Reserved pages, asked for years, dates and keywords, and reserved NIST strips."""
    rng, words = Random(0), Words()
    pages = [page for page in corpus.pages() if page.reserved]
    texts = [row["text"] for page in pages for row in page.lines if not is_copied(row["text"])]
    vocabulary = sorted({word for text in texts for word in re.findall("[a-z]{4,}", fold(text))})
    dictionary = sorted({fold(word) for word in words.french[::3] + words.english if word.isalpha()})
    requests = load_fields(pattern=_YEAR), load_fields(["zip", "phone", "date"], region="FR", years="1800-2099")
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
            yield Document("page", grey, fields, [_line_region(row, fields) for row in page.lines], lexicon)
    fields = load_fields(["zip", "date"], region="US")
    for path, labels, reserved in corpus.nist():
        if reserved:
            grey, found = read_grey(path), {key for f in fields for key in _meanings(labels[f.name] or "", [f], 9)}
            unknown = frozenset({"zip", "date"} - {name for name, _ in found})
            yield Document("nist", grey, fields, [Region((0, 0, grey.shape[1], len(grey)), frozenset(found), unknown)])


def _line_region(row: dict[str, Any], fields: Sequence[Field]) -> Region:
    x, y, width, height = cv2.boundingRect(np.array(row["polygon"], np.int32))
    words = {(KEYWORD, word) for word in re.findall("[a-z]+", fold(row["text"].replace("^", "")))}
    unknown = frozenset([KEYWORD] if is_copied(row["text"]) else [])
    return Region((x, y, x + width, y + height), _fields_in(row["text"], fields) | words, unknown)


def _meanings(text: str, fields: Sequence[Field], most_cost: float = _LIKELY) -> frozenset[Key]:
    found = [(field.name, value) for field in fields for value in field.values(fold(text))]
    return frozenset((name, value.value) for name, value in found if not value.fault and value.cost <= most_cost)


def _fields_in(text: str, fields: Sequence[Field]) -> frozenset[Key]:
    """The meanings of every run of up to five words."""
    words = list(re.finditer(r"[^\W_]+", text))
    runs = [text[word.start() : last.end()] for i, word in enumerate(words) for last in words[i : i + 5]]
    return frozenset().union(*(_meanings(run, fields, 1.0 if " " in run else _LIKELY) for run in runs))


class _Assembler:
    def __init__(self, lines: list[RealLine], bank: GlyphBank, rng: Random) -> None:
        self.rng, self._bank, self._paper, self._fonts = rng, GlyphBank(), Paper(rng), Fonts()
        for name, writers in bank.sets.items():
            # In a small set, one badly cut glyph would turn up in every other field.
            if kept := {writer: glyphs for writer, glyphs in writers.items() if sum(map(len, glyphs.values())) > 200}:
                self._bank.sets[name] = kept
        self._phrases = [line.phrase for line in lines if line.reserved and line.source != "nist"]
        self._numbers = [phrase for phrase in self._phrases if re.search(r"\d\d", phrase.text)]

    def item(self, forms: tuple[str, ...], decoys: float = 0.45) -> str:
        rng = self.rng
        if rng.random() > decoys:
            return fill(rng.choice(forms), rng, "  ..--")
        if rng.random() < 0.55:  # the hardest decoys are a digit or a group too long or too short
            form = rng.choice(forms)
            shorter = rng.choice(
                (form[:-1], form[:-1], f"({form[:-1]})", form[:-1] + rng.choice(("€", " €", "/", ";")))
            )
            return fill(
                rng.choice((form + "9", form + "99", "9" + form, shorter, shorter, form + "~99")), rng, "  ..--"
            )
        text = field_like(rng)
        return fill("9" * rng.randint(3, 13), rng) if re.search("[a-z:]|[A-Z] |^[(]|[.,;)]$", text) else text

    def page(self, fields: Sequence[Field], forms: tuple[str, ...]) -> Document:
        rng, pitch = self.rng, int(SIZE * self.rng.uniform(1.9, 2.8))
        ink, regions = np.zeros((pitch * (_PAGE_LINES + 2), _PAGE_WIDTH), np.uint8), []
        for top in range(pitch // 2, pitch * _PAGE_LINES, pitch):
            line, x, was_item = np.zeros((HEIGHT, _PAGE_WIDTH), np.uint8), rng.randint(30, 200), False
            while True:
                is_item = rng.random() < (0.12 if was_item else 0.8)
                x += int(SIZE * rng.uniform(0.3, 1.2)) * (is_item and was_item)
                text = self.item(forms) if is_item else ""
                phrase = self._write(self._dressed(text)) if is_item else self._words()
                right = x + phrase.ink.shape[1]
                if right > _PAGE_WIDTH - 20:
                    break
                line[:, x:right] = phrase.ink
                found = (
                    _meanings(text, fields) | _meanings(text.strip("()€/; "), fields)
                    if is_item
                    else _fields_in(phrase.text, fields)
                )
                # A year is a year wherever it stands alone, also at the end of a date.
                found |= _fields_in(text, fields) if fields[0].name == "pattern" and " " not in text else set()
                regions.append(Region((x, top + HEIGHT // 6, right, top + HEIGHT * 5 // 6), found))
                x, was_item = right + int(SIZE * rng.uniform(0.3, 1.0)), is_item
            line = self._paper.soil(line, rng) if rng.random() < 0.5 else line
            np.maximum(ink[top : top + HEIGHT], line, out=ink[top : top + HEIGHT])
        return Document("assembled", 255 - ink, fields, regions)

    def crop(self, fields: Sequence[Field], text: str) -> Document:
        return self.cut_out(fields, self._write(text))

    def cut_out(self, fields: Sequence[Field], phrase: Phrase) -> Document:
        ink: Ink = self._paper.soil(np.pad(phrase.ink, ((0, 0), (12, 12))), self.rng)[6:-6]
        region = Region((0, 0, ink.shape[1], len(ink)), _meanings(phrase.text, fields, 4))
        return Document("crop", 255 - ink, fields, [region])

    def _dressed(self, text: str) -> str:
        before = self.rng.choice(("Tel:", "CP:", "No.")) if self.rng.random() < 0.05 else ""
        return before + text + (self.rng.choice(".,") if self.rng.random() < 0.12 else "")

    def _write(self, text: str) -> Phrase:
        rng = self.rng
        printed = self._fonts.write(text, True, rng) if rng.random() < 0.07 and RAISED not in text else None
        phrase = printed or Hand(self._bank, rng, _RESERVED_HANDS, rough=rng.random() < 0.3).write(text)
        return Phrase(distort(phrase.ink, rng, 0.5), phrase.text)

    def _words(self) -> Phrase:
        """Real numbers among real words are the decoys that we can't make."""
        if self.rng.random() < 0.06:  # turned or mirrored, it stands for any writing that the readers don't know
            return Phrase(cv2.flip(self._words().ink, self.rng.choice((-1, 0, 1))), "")
        wants_number = bool(self._numbers) and self.rng.random() < 0.3
        phrase = self.rng.choice(self._numbers if wants_number else self._phrases)
        runs = filter(None, (phrase.some_words(self.rng, 2, _PAGE_WIDTH) for _ in range(8)))
        return next((run for run in runs if not wants_number or re.search(r"\d", run.text)), None) or self._words()
