"""Assemble training lines from real phrases and generated ones."""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.segment.strip import MARGIN, STRIP_HEIGHT, WRITING_SIZE, cut_strip, follow, stretch, window
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.labels import form_label
from fstextract.training.synthesis.lettering import LetteringHand
from fstextract.training.synthesis.other_scripts import OtherScripts
from fstextract.training.synthesis.paper import Paper, distort, draw_comb, in_cell, narrow_row
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase
from fstextract.training.synthesis.placed import flatten
from fstextract.training.synthesis.strings import field_like, marked_number, preprint
from fstextract.training.synthesis.texts import Texts, code
from fstextract.training.synthesis.typist import Typist, photocopied

NO_WRITING = -1
_THUMBNAILS, _NICKED, _PENCIL, _MARKED = 0.07, 0.2, 0.1, 0.05
_PRINT_RECAPTURED = 1.4  # times as often as handwriting: labels are the first to be lost on a photograph
_TYPED_FOR_SCRIPTS = 40  # what office print weighs against another script, on a line of print
_REUSE = 0.5  # writing a field takes as long as learning from it, so it comes again under other distortions


@dataclass(frozen=True, slots=True)
class TrainingLine:
    ink: Ink  # a strip
    text: str
    printed: Array  # for each column: 1 print, 0 handwriting, or NO_WRITING


@dataclass(frozen=True, slots=True)
class Mix:
    """How often each kind of phrase is drawn, and how it is shown."""

    real: float
    real_number: float
    field: float
    cell: float
    comb: float
    lettering: float
    code: float
    font_words: float
    font_field: float
    preprint: float
    label: float
    typed_lines: float  # the share of lines that are all office print
    small_fields: float  # the share of fields that are much smaller than the words round them
    sized_fields: float  # and of those that are sized and straightened by their own ink, as in extraction
    distortion: float
    recaptured: float  # the share of lines that go through the page network, where there is one
    size: int  # of a digit in the strip, in pixels
    height: int = STRIP_HEIGHT
    other_script: float = 0.0  # a close-up is never taught to pass over ink, so that it doubts what the line did


PAGES = Mix(
    real=72, real_number=7, field=30, cell=3, comb=2.5, lettering=13, code=9, font_words=9,
    font_field=3, preprint=3, label=4, typed_lines=0.14, small_fields=0.13, sized_fields=0.25, distortion=1.0,
    recaptured=0.4, size=WRITING_SIZE, other_script=4,
)  # fmt: skip
# A close-up is cut to its field's own size, so it varies less and can fill more of the strip.
FIELDS = Mix(
    real=6, real_number=16, field=64, cell=9, comb=4, lettering=2, code=3, font_words=1, font_field=2,
    preprint=3, label=0, typed_lines=0.04, small_fields=0.02, sized_fields=0.65, distortion=0.75,
    recaptured=0.4, size=25,
)  # fmt: skip
LETTERS = Mix(
    real=62, real_number=3, field=8, cell=1, comb=2, lettering=40, code=34, font_words=20,
    font_field=1, preprint=1, label=1, typed_lines=0.14, small_fields=0.08, sized_fields=0.55, distortion=1.0,
    recaptured=0.6, size=24, height=48,
)  # fmt: skip


class LineGenerator:
    def __init__(
        self,
        real: list[tuple[Phrase, float]],
        bank: GlyphBank,
        texts: Texts,
        rng: Random,
        mix: Mix = PAGES,
        recapture: Callable[[Ink, Ink, Ink, bool, Random], Ink | None] | None = None,
    ) -> None:
        """`real` pairs each real phrase with how often to draw it."""
        self._real = [phrase for phrase, _ in real]
        self._odds = list(accumulate(weight for _, weight in real))
        numbers = [(number, weight) for phrase, weight in real for number in phrase.numbers()]
        # A year or a prompt that many wrote must not be learnt by heart.
        repeats = Counter(number.text for number, _ in numbers)
        self._numbers = [number for number, _ in numbers]
        self._number_odds = list(accumulate(weight / repeats[number.text] ** 0.4 for number, weight in numbers))
        self._bank, self._rng, self._mix, self._recapture = bank, rng, mix, recapture
        self._recent: deque[Phrase] = deque(maxlen=1500)
        self._fonts, self._typist, self._texts, self._paper = Fonts(), Typist(), texts, Paper(rng, _THUMBNAILS)
        self._scripts = OtherScripts()
        self._makers: dict[Callable[[int], Phrase | None], float] = {
            self._real_phrase: mix.real,
            self._real_number: mix.real_number if numbers else 0,
            self._handwritten_field: mix.field,
            self._cell: mix.cell,
            self._comb: mix.comb,
            self._lettering: mix.lettering,
            self._code: mix.code,
            self._font_words: mix.font_words,
            self._font_field: mix.font_field,
            self._preprint: mix.preprint,
            self._label: mix.label,
            self._other_script: mix.other_script,
        }

    def line(self, width: int) -> TrainingLine:
        rng, zoom = self._rng, SIZE / self._mix.size
        room = int(width * zoom)
        ink, printed = np.zeros((HEIGHT, room), np.uint8), np.full(room, NO_WRITING, np.int8)
        texts, x, misses = list[str](), rng.randint(2, 24), 0
        is_typed = rng.random() < self._mix.typed_lines
        in_print = {self._typed: _TYPED_FOR_SCRIPTS, self._other_script: self._mix.other_script}
        makers = in_print if is_typed else self._makers
        while not texts or (room - x > 1.5 * SIZE and misses < 3):
            phrase = rng.choices(list(makers), list(makers.values()))[0](room - x)
            piece = distort(phrase.ink, rng, 0.45 if phrase.printed else self._mix.distortion) if phrase else None
            if phrase is None or piece is None or piece.shape[1] > 1.15 * (room - x):
                misses += bool(texts)
                continue
            if piece.shape[1] > room - x:
                piece = cv2.resize(piece, (room - x, HEIGHT), interpolation=cv2.INTER_AREA)
            right = x + piece.shape[1]
            ink[:, x:right] = cv2.convertScaleAbs(piece, alpha=rng.uniform(0.85 if is_typed else 0.6, 1.1))
            printed[x:right] = phrase.printed
            texts.append(phrase.text)
            x = right + int(SIZE * (rng.uniform(0.25, 0.9) if rng.random() < 0.85 else rng.uniform(1, 3)))
        share = self._mix.recaptured * (_PRINT_RECAPTURED if is_typed else 1)
        recaptured = self._recaptured(ink, is_typed) if self._recapture and rng.random() < share else None
        ink = self._scanned(ink, is_typed) if recaptured is None else recaptured
        ink = cv2.resize(ink, (width, round(HEIGHT / zoom)), interpolation=cv2.INTER_AREA)
        top = (ink.shape[0] - self._mix.height) // 2
        columns, text = (np.arange(width) * zoom).astype(int), " ".join(filter(None, texts))
        return TrainingLine(stretch(ink[top : top + self._mix.height]), text, printed[columns])

    def _recaptured(self, ink: Ink, is_typed: bool) -> Ink | None:
        rng, neighbours, rules = self._rng, np.zeros_like(ink), np.zeros_like(ink)
        if not is_typed and rng.random() < 0.3:
            neighbours = self._neighbours(ink.shape[1], 1.0)
        if rng.random() < 0.65:
            rules = rng.choice((self._paper.rules, narrow_row))(ink.shape[1], rng)
        return self._recapture and self._recapture(stretch(ink), neighbours, rules, is_typed, rng)

    def _scanned(self, ink: Ink, is_typed: bool) -> Ink:
        rng = self._rng
        if is_typed:
            ink = photocopied(cv2.max(ink, self._paper.rules(ink.shape[1], rng)) if rng.random() < 0.15 else ink, rng)
        else:
            if rng.random() < 0.15:
                ink = cv2.max(ink, self._neighbours(ink.shape[1], 1.25))
            ink = self._paper.soil(self._paper.in_pencil(ink, rng) if rng.random() < _PENCIL else ink, rng)
        return self._paper.nick(ink, rng) if rng.random() < _NICKED else ink

    def _any_real(self) -> Phrase:
        return self._rng.choices(self._real, cum_weights=self._odds)[0]

    def _neighbours(self, width: int, nearest: float) -> Ink:
        """The lines above and below, as far as they reach into this one."""
        shifts = (way * int(SIZE * self._rng.uniform(nearest, 1.7)) for way in (1, -1))
        corners = [(-self._rng.randrange(width), shift) for shift in shifts]
        return cv2.max(*(window(self._any_real().ink, x, y, x + width, y + HEIGHT) for x, y in corners))

    def _real_phrase(self, room: int) -> Phrase | None:
        """Short runs of real words in new company keep sentences from being memorised."""
        return self._any_real().some_words(self._rng, 7, 1.1 * room)

    def _real_number(self, room: int) -> Phrase | None:
        return self._rng.choices(self._numbers, cum_weights=self._number_odds)[0]

    def _cell(self, room: int) -> Phrase | None:
        phrase = (
            self._real_number(room) if self._numbers and self._rng.random() < 0.3 else self._handwritten_field(room)
        )
        return phrase and Phrase(in_cell(phrase.ink, self._rng), phrase.text)

    def _handwritten_field(self, room: int) -> Phrase | None:
        rng = self._rng
        if len(self._recent) == self._recent.maxlen and rng.random() < _REUSE:
            phrase = rng.choice(self._recent)
        else:
            text = marked_number(rng) if rng.random() < _MARKED else field_like(rng, raised_cents=True)
            hand = Hand(self._bank, rng)
            if not _fits(text, room) or not hand.can_write(text):
                return None
            self._recent.append(phrase := hand.write(text))
        return self._resized(phrase)

    def _resized(self, phrase: Phrase) -> Phrase | None:
        rng = self._rng
        if rng.random() < self._mix.sized_fields:
            return _sized(phrase)
        return _shrunk(phrase, rng.uniform(0.6, 0.85), rng) if rng.random() < self._mix.small_fields else phrase

    def _preprint(self, room: int) -> Phrase | None:
        phrase = self._fonts.write(preprint(self._rng), True, self._rng)
        return phrase and _shrunk(phrase, self._rng.uniform(0.55, 1), self._rng)

    def _label(self, room: int) -> Phrase | None:
        text, scale = form_label(self._rng), self._rng.choice((1, self._rng.uniform(0.45, 1)))
        phrase = self._fonts.write(text, True, self._rng) if _fits(text, int(room / scale)) else None
        return phrase and _shrunk(phrase, scale, self._rng)

    def _other_script(self, room: int) -> Phrase | None:
        phrase = self._scripts.write(self._rng)
        return phrase and (_sized(phrase) if self._rng.random() < 0.5 else phrase)

    def _lettering(self, room: int) -> Phrase | None:
        return self._lettered(self._texts.answer(self._rng), room)

    def _code(self, room: int) -> Phrase | None:
        text = code(self._rng, max(int(room / 0.7 / SIZE), 1))
        if self._rng.random() < 0.12:
            phrase = self._fonts.write(text, False, self._rng)
            return phrase and self._resized(phrase)
        return self._lettered(text, room)

    def _lettered(self, text: str, room: int) -> Phrase | None:
        if not _fits(text, room) or not (hand := LetteringHand(self._bank, self._rng)).can_write(text):
            return None
        return self._resized(hand.write(text))

    def _typed(self, room: int) -> Phrase | None:
        rng, longest = self._rng, max(int(room / 0.8 / SIZE), 1)
        text = field_like(rng) if self._mix is FIELDS else self._texts.typed(rng, longest)
        phrase = self._typist.type(text, rng) if _fits(text, room) else None
        return _sized(phrase) if phrase and rng.random() < 0.65 and any(map(str.isalnum, text)) else phrase

    def _comb(self, room: int) -> Phrase | None:
        rng, hand = self._rng, Hand(self._bank, self._rng)
        pitch = hand.size * rng.uniform(0.95, 1.5)
        text = "".join(filter(str.isalnum, field_like(rng))).upper()[: int(room / pitch) - 1]
        if len(text) < 3 or not hand.can_write(text):
            return None
        placed = hand.place(text, pitch)
        margin = int(pitch / 2)
        ink = np.pad(flatten(placed)[0], ((0, 0), (margin, margin)))
        start = (margin - min(item.left for item in placed)) % pitch
        return Phrase(draw_comb(ink, pitch, start, rng) if rng.random() < 0.6 else ink, text)

    def _font_words(self, room: int) -> Phrase | None:
        text = self._texts.answer(self._rng) if self._rng.random() < 0.7 else self._texts.prose(self._rng, 3)
        phrase = self._fonts.write(text, self._rng.random() < 0.2, self._rng) if _fits(text, room) else None
        return phrase and self._resized(phrase)

    def _font_field(self, room: int) -> Phrase | None:
        text = field_like(self._rng)
        return self._fonts.write(text, self._rng.random() < 0.65, self._rng) if _fits(text, room) else None


def _sized(phrase: Phrase) -> Phrase | None:
    """Tall slashes then make its digits small, and a long dash makes them large."""
    ys, xs = np.nonzero(phrase.ink > phrase.ink.max() // 3)
    if not len(xs) or (track := follow(xs, ys)).size < SIZE / 2:
        return None
    margin = round(MARGIN * SIZE) - 2
    return replace(phrase, ink=cut_strip(phrase.ink, track, HEIGHT, SIZE).ink[:, margin:-margin])


def _shrunk(phrase: Phrase, scale: float, rng: Random) -> Phrase:
    small = cv2.resize(phrase.ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    top = (len(small) - HEIGHT) // 2 + rng.randint(-4, 4)
    return Phrase(window(small, 0, top, small.shape[1], top + HEIGHT), phrase.text, phrase.printed)


def _fits(text: str, room: int) -> bool:
    return 0 < len(text) * 0.6 * SIZE < room
