"""Set reserved glyphs and words on paper, and keep what was written where."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.grammar import Field
from fstextract.training.given_lines import RealLine
from fstextract.training.reserve.documents import CROP, TABLE, Document, Key, Kind, Truth, fields_in, meanings
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import DRAWN, Hand
from fstextract.training.synthesis.lettering import LetteringHand
from fstextract.training.synthesis.paper import Paper, distort, in_cell
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase
from fstextract.training.synthesis.placed import flatten
from fstextract.training.synthesis.strings import RAISED, field_like, fill
from fstextract.training.synthesis.traces import PENDIGITS, UNIPEN

# Drawn digits stand in where a corpus has none of the others. Harvested ones are left out: some are cut wrongly.
_RESERVED_HANDS = {UNIPEN: 4.0, "swiss": 4, PENDIGITS: 2, "mnist-train": 1, DRAWN: 0.01}
_PAGE_WIDTH, _PAGE_LINES, _COMBS = 1500, 12, 3
_LABELS = {"phone": ("Tel", "Phone", "Mobile"), "zip": ("CP", "ZIP"), "date": ("Date",), "customer": ("Client", "Ref")}
_COMB_DECOYS = _EMPTY_CELLS = 0.1
_LABELLED_FIELDS, _LABELLED_DECOYS = 0.22, 0.04  # the shares of each that follow a field's label


def varied_glyphs(bank: GlyphBank) -> GlyphBank:
    """Without the small sets, where one badly cut glyph would turn up in every other field."""
    varied = GlyphBank(scripts=bank.scripts)
    for name, writers in bank.sets.items():
        if kept := {writer: glyphs for writer, glyphs in writers.items() if sum(map(len, glyphs.values())) > 200}:
            varied.sets[name] = kept
    return varied


def reserved_hand(bank: GlyphBank, rng: Random) -> Hand:
    return Hand(bank, rng, _RESERVED_HANDS, rough=rng.random() < 0.25)


class Assembler:
    def __init__(self, lines: list[RealLine], bank: GlyphBank, rng: Random) -> None:
        self.rng, self._bank, self._paper, self._fonts = rng, varied_glyphs(bank), Paper(rng), Fonts()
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

    def answer(self, fields: Sequence[Field], forms: tuple[str, ...], decoys: float) -> str:
        """What is written where a form asks for a field: a valid one, but for that share of decoys."""
        if self.rng.random() < decoys:
            return self.item(forms, decoys=1)
        return next(text for text in iter(lambda: self.item(forms, decoys=0), None) if meanings(text, fields))

    def page(self, fields: Sequence[Field], forms: tuple[str, ...]) -> Document:
        rng, pitch = self.rng, int(SIZE * self.rng.uniform(1.9, 2.8))
        ink, truths = np.zeros((pitch * (_PAGE_LINES + 2), _PAGE_WIDTH), np.uint8), []
        for top in range(pitch // 2, pitch * _PAGE_LINES, pitch):
            line, x, was_item = np.zeros((HEIGHT, _PAGE_WIDTH), np.uint8), rng.randint(30, 200), False
            while True:
                is_item = rng.random() < (0.12 if was_item else 0.8)
                x += int(SIZE * rng.uniform(0.3, 1.2)) * (is_item and was_item)
                text = self.item(forms) if is_item else ""
                phrase = self._dressed(text, fields) if is_item else self._words()
                right = x + phrase.ink.shape[1]
                if right > _PAGE_WIDTH - 20:
                    break
                line[:, x:right] = phrase.ink
                found = _meant(text, fields) if is_item else fields_in(phrase.text, fields)
                truths.append(Truth((x, top + HEIGHT // 6, right, top + HEIGHT * 5 // 6), found))
                x, was_item = right + int(SIZE * rng.uniform(0.3, 1.0)), is_item
            line = self._paper.soil(line, rng) if rng.random() < 0.5 else line
            np.maximum(ink[top : top + HEIGHT], line, out=ink[top : top + HEIGHT])
        return Document(Kind.ASSEMBLED, 255 - ink, fields, truths)

    def page_of(self, fields: Sequence[Field], phrases: list[Phrase]) -> Document:
        """One real phrase a line."""
        pitch, width = int(SIZE * 2.8), max(_PAGE_WIDTH, *(phrase.ink.shape[1] + 200 for phrase in phrases))
        ink, truths = np.zeros((pitch * (len(phrases) + 2), width), np.uint8), []
        for top, phrase in zip(range(pitch, len(ink), pitch), phrases, strict=False):
            left = self.rng.randint(30, 170)
            ink[top : top + HEIGHT, left : left + phrase.ink.shape[1]] = phrase.ink
            truths.append(Truth((0, top, width, top + HEIGHT), fields_in(phrase.text, fields)))
        return Document(Kind.WRITTEN, 255 - ink, fields, truths)

    def combs(self, fields: Sequence[Field], forms: tuple[str, ...]) -> Document:
        """Rows of printed boxes, a character in each."""
        rng, ink, truths = self.rng, np.zeros((2 * HEIGHT * _COMBS + HEIGHT, _PAGE_WIDTH), np.uint8), []
        for top in range(HEIGHT, len(ink) - HEIGHT, 2 * HEIGHT):
            text, hand = "".join(filter(str.isalnum, self.answer(fields, forms, _COMB_DECOYS)))[:14], self.hand()
            pitch, cells = round(hand.size * rng.uniform(1.3, 2.1)), len(text) + rng.choice((0, 0, 0, 2))
            placed = hand.place(text, pitch)
            writing, left = flatten(placed)[0], 40 + min(item.left for item in placed)
            ink[top : top + HEIGHT, left : left + writing.shape[1]] = writing
            level, reach = rng.randint(110, 255), round(0.8 * hand.size)
            for x in range(40, 40 + cells * pitch, pitch):
                cv2.rectangle(ink, (x, top + HEIGHT // 2 - reach), (x + pitch, top + HEIGHT // 2 + reach), level)
            truths.append(Truth((0, top, ink.shape[1], top + HEIGHT), meanings(text, fields, 4)))
        return Document(Kind.ASSEMBLED, 255 - cv2.GaussianBlur(ink, (0, 0), 0.6), fields, truths)

    def table(self, fields: Sequence[Field], cell: Callable[[], Phrase]) -> Document:
        """Ruled, with some cells empty, and with writing that may touch the rules."""
        rng, rows, truths = self.rng, self.rng.randint(5, 10), []
        columns = [[cell() for _ in range(rows)] for _ in range(rng.randint(3, 6))]
        pitch, level = round(SIZE * rng.uniform(1.25, 2.2)), rng.randint(90, 255)
        xs = np.cumsum([40, *(max(each.ink.shape[1] for each in own) + rng.randint(4, 60) for own in columns)]).tolist()
        ink = np.zeros((2 * HEIGHT + rows * pitch, xs[-1] + 40), np.uint8)
        for own, (left, right) in zip(columns, pairwise(xs), strict=True):
            for phrase, top in zip(own, range(HEIGHT, len(ink), pitch), strict=False):
                cv2.rectangle(ink, (left, top), (right, top + pitch), level, rng.choice((1, 1, 2)))
                if rng.random() > _EMPTY_CELLS:
                    x, y = rng.randint(left + 2, right - phrase.ink.shape[1] - 2), top + (pitch - HEIGHT) // 2
                    area = ink[y + rng.randint(-3, 5) :, x:][:HEIGHT, : phrase.ink.shape[1]]
                    np.maximum(area, phrase.ink, out=area)
                    truths.append(Truth((left, top, right, top + pitch), meanings(phrase.text, fields, 4)))
        return Document(Kind.TABLE, 255 - ink, fields, truths, options=TABLE)

    def crop(self, fields: Sequence[Field], text: str) -> Document:
        return self.cut_out(fields, self._write(text))

    def lettering(self) -> Callable[[str], Phrase]:
        """One hand, as on a form, where small letters may be as tall as capitals."""
        hand = LetteringHand(self._bank, self.rng)

        def write(text: str) -> Phrase:
            phrase = hand.write("".join(filter(hand.can_write, text)) or "1")
            return Phrase(distort(phrase.ink, self.rng), phrase.text)

        return write

    def cut_out(self, fields: Sequence[Field], phrase: Phrase) -> Document:
        ink: Ink = in_cell(phrase.ink, self.rng) if self.rng.random() < 0.1 else np.pad(phrase.ink, ((0, 0), (12, 12)))
        ink = self._paper.soil(ink, self.rng)[6:-6]
        truth = Truth((0, 0, ink.shape[1], len(ink)), meanings(phrase.text, fields, 4))
        return Document(Kind.ASSEMBLED, 255 - ink, fields, [truth], options=CROP)

    def _dressed(self, text: str, fields: Sequence[Field]) -> Phrase:
        """Sometimes after a label, written or printed, or before a stop."""
        rng, meant = self.rng, sorted(name for name, _ in _meant(text, fields))
        labels = _LABELS.get(rng.choice(meant or [field.name for field in fields]), ("No.",))
        phrase = self._write(text + (rng.choice(".,") if rng.random() < 0.12 else ""))
        if rng.random() > (_LABELLED_FIELDS if meant else _LABELLED_DECOYS):
            return phrase
        label = rng.choice(labels) + rng.choice((":", " :", ""))
        before = (self._fonts.write(label, True, rng) if rng.random() < 0.5 else None) or self._write(label)
        gap = np.zeros((HEIGHT, rng.randint(6, SIZE)), np.uint8)
        return Phrase(np.hstack([before.ink, gap, phrase.ink]), f"{label} {phrase.text}")

    def hand(self) -> Hand:
        return reserved_hand(self._bank, self.rng)

    def _write(self, text: str) -> Phrase:
        rng = self.rng
        is_printed, hand = rng.random() < 0.07, self.hand()
        is_cursive = text[:4].isalpha() and len(text) > 8 and rng.random() < 0.5  # no hand joins its letters
        typeset = (
            self._fonts.write(text, is_printed, rng) if (is_printed or is_cursive) and RAISED not in text else None
        )
        phrase = typeset or hand.write("".join(filter(hand.can_write, text)))
        return Phrase(distort(phrase.ink, rng, 0.5), phrase.text)

    def _words(self) -> Phrase:
        """Real numbers among real words are the decoys that we can't make."""
        if self.rng.random() < 0.06:  # turned or mirrored, it stands for any writing that the readers don't know
            return Phrase(cv2.flip(self._words().ink, self.rng.choice((-1, 0, 1))), "")
        wants_number = bool(self._numbers) and self.rng.random() < 0.3
        phrase = self.rng.choice(self._numbers if wants_number else self._phrases)
        runs = filter(None, (phrase.some_words(self.rng, 2, _PAGE_WIDTH) for _ in range(8)))
        return next((run for run in runs if not wants_number or re.search(r"\d", run.text)), None) or self._words()


def _meant(text: str, fields: Sequence[Field]) -> frozenset[Key]:
    found = meanings(text, fields) | meanings(text.strip("()€/; "), fields)
    # A year is a year wherever it stands alone, also at the end of a date.
    return found | fields_in(text, fields) if fields[0].name == "pattern" and " " not in text else found
