"""`--template cheque` in each region, on assembled cheques with printed numbers, a payee and a signature.

    python benchmarks/cheques.py ../shared/corpus [CHEQUES]

Figures and dates are set from reserved writers' digits, and words in the training run's handwriting fonts. The layouts
follow each country's usual cheque, moved about a little. On one cheque in six, the words and the figures disagree.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random

import cv2
import numpy as np
from num2words import num2words
from PIL import Image, ImageDraw, ImageFont

from fstextract import Extractor
from fstextract.core.images import Grey, Ink
from fstextract.training.corpus import Corpus
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.glyph_bank import GlyphBank, load_bank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.phrase import HEIGHT, SIZE
from fstextract.training.synthesis.strings import RAISED

Rule = tuple[float, float, float]  # left, right and y, in fractions of the cheque
WIDTH, SHIFT = 1600, (0.015, 0.035)  # the second is how far the layout may move, across and down
PAYEES = "Anita Sharma", "John Miller", "Marie Dubois", "City Water Company", "Peter Grant", "Garage Martin"


@dataclass(frozen=True)
class Design:
    height: int
    printed: tuple[tuple[str, float, float, int], ...]  # text, left, baseline, and size in pixels
    date: Rule
    payee: Rule
    words: tuple[Rule, ...]
    box: tuple[float, float, float, float]
    figures: tuple[str, ...]  # `U` is the units and `C` the cents
    dates: tuple[str, ...]
    crossing: tuple[tuple[float, float, float, float], ...] = ()


DESIGNS = {
    "US": Design(
        733,
        (("JANE DOE", 0.05, 0.1, 32), ("1420 MAIN ST", 0.05, 0.15, 24), ("DAYTON, OH 45402", 0.05, 0.2, 24),
         ("56-7890/422", 0.7, 0.09, 18), ("1025", 0.89, 0.11, 40), ("DATE", 0.52, 0.26, 20),
         ("PAY TO THE", 0.04, 0.39, 20), ("ORDER OF", 0.04, 0.42, 20), ("$", 0.755, 0.42, 48),
         ("DOLLARS", 0.83, 0.56, 24), ("FIRST BANK", 0.05, 0.67, 34), ("MEMO", 0.04, 0.8, 20),
         ("042278901  1234567890  1025", 0.06, 0.92, 42)),
        (0.56, 0.8, 0.26), (0.125, 0.74, 0.42), ((0.04, 0.82, 0.56),), (0.78, 0.335, 0.96, 0.435),
        ("U.C", "U.C", f"U{RAISED}C", "U C/100"), ("%m/%d/%Y", "%m-%d-%y", "%m/%d/%y"),
    ),
    "GB": Design(
        760,
        (("EXAMPLE BANK", 0.05, 0.12, 52), ("12 High Street, York YO1 8AB", 0.05, 0.18, 22),
         ("20-45-77", 0.85, 0.1, 32), ("Date", 0.67, 0.26, 22), ("Pay", 0.04, 0.36, 24), ("£", 0.69, 0.49, 50),
         ("MR J SMITH", 0.7, 0.6, 26), ("Cheque No.     Sort Code     Account No.", 0.12, 0.84, 16),
         ("100236  20-4577  40371265", 0.12, 0.92, 42)),
        (0.71, 0.95, 0.26), (0.075, 0.66, 0.36), ((0.04, 0.66, 0.47), (0.04, 0.66, 0.58)), (0.68, 0.41, 0.96, 0.52),
        ("U.C", "U-C", "U=C"), ("%d/%m/%Y", "%d.%m.%y", "%d/%m/%y"),
        ((0.42, 0.24, 0.42, 0.68), (0.455, 0.24, 0.455, 0.68)),
    ),
    "FR": Design(
        731,
        (("BANQUE EXEMPLE", 0.04, 0.11, 48), ("Payez contre ce chèque non endossable", 0.03, 0.21, 20),
         ("sauf au profit d'une banque", 0.03, 0.245, 16), ("à rédiger exclusivement en euros", 0.76, 0.24, 18),
         ("€", 0.725, 0.4, 48), ("A", 0.03, 0.44, 22), ("Payable en France", 0.03, 0.54, 20),
         ("12 RUE DU PORT", 0.03, 0.59, 20), ("TEL 02 40 12 34 56", 0.03, 0.64, 20),
         ("Compte 00012345678", 0.33, 0.54, 22), ("M JEAN MARTIN", 0.33, 0.6, 22), ("44000 NANTES", 0.33, 0.65, 22),
         ("Fait à", 0.7, 0.53, 20), ("Le", 0.7, 0.62, 20), ("Chèque n° 4512036", 0.03, 0.77, 22),
         ("4512036  044010041908  000123456789", 0.08, 0.92, 42)),
        (0.725, 0.96, 0.62), (0.05, 0.7, 0.44), ((0.28, 0.7, 0.25), (0.03, 0.7, 0.345)), (0.75, 0.31, 0.97, 0.43),
        ("U,C", "U,C", "U€C", "U,C €"), ("%d/%m/%Y", "%d.%m.%y", "%d/%m/%y"),
        ((0.4, 0.46, 0.47, 0.14), (0.45, 0.46, 0.52, 0.14)),
    ),
    "IN": Design(
        737,
        (("EXAMPLE BANK", 0.08, 0.09, 48), ("HYDERABAD 500028  IFS CODE EXMP0000426", 0.08, 0.14, 18),
         ("PAY", 0.035, 0.26, 24), ("OR BEARER", 0.86, 0.26, 24), ("RUPEES", 0.035, 0.365, 24), ("₹", 0.725, 0.46, 44),
         ("A/c No.  911010049001545", 0.05, 0.57, 32), ("For JOHN TRADERS", 0.75, 0.6, 22),
         ("Please sign above", 0.8, 0.83, 20), ("309061  500211012  426160  31", 0.28, 0.93, 42)),
        (0.73, 0.96, 0.14), (0.07, 0.85, 0.26), ((0.1, 0.96, 0.365), (0.035, 0.69, 0.47)), (0.715, 0.385, 0.965, 0.485),
        ("U/-", "U/-", "U"), ("%d%m%Y",),
    ),
}  # fmt: skip


def in_words(region: str, units: int, cents: int, rng: Random) -> str:
    text = num2words(units, lang={"FR": "fr", "IN": "en_IN"}.get(region, "en")).replace(",", "")
    if region == "US":
        return f"{text.replace(' and', '')} and {cents:02}/100".capitalize()
    if region == "GB":
        return f"{text} pounds {rng.choice((f'{cents}p', f'and {cents} pence')) if cents else 'only'}".capitalize()
    return f"{text} {'only' if region == 'IN' else f'euros et {cents} cts' if cents else 'euros'}".capitalize()


class Cheque:
    def __init__(self, design: Design, rng: Random) -> None:
        self._design, self._rng = design, rng
        self._shift = [rng.uniform(-most, most) for most in SHIFT]
        self.image = Image.new("L", (WIDTH, design.height), rng.randint(225, 250))
        self._draw = draw = ImageDraw.Draw(self.image)
        face = rng.choice(("DejaVuSans.ttf", "DejaVuSerif.ttf"))
        for text, x, y, size in design.printed:
            draw.text(self.at(x, y), text, 40, ImageFont.truetype(face, round(0.9 * size)), "ls")
        for left, right, y in (design.date, design.payee, *design.words):
            draw.line((self.at(left, y), self.at(right, y)), 90, 2)
        for line in design.crossing:
            draw.line((self.at(*line[:2]), self.at(*line[2:])), 70, 2)
        draw.rectangle((self.at(*design.box[:2]), self.at(*design.box[2:])), outline=90, width=2)

    def at(self, x: float, y: float) -> tuple[float, float]:
        return (x + self._shift[0]) * WIDTH, (y + self._shift[1]) * self._design.height

    def write(self, ink: Ink, rule: Rule, size: float) -> float:
        """On a rule, squeezed if it is too long. Returns where it ends."""
        left, right, y = rule
        left += self._rng.uniform(0.005, 0.025)
        scale = size / SIZE
        ink = cv2.resize(ink, (round(min(ink.shape[1] * scale, (right - left) * WIDTH)), round(HEIGHT * scale)))
        x, base = self.at(left, y)
        top = base - (HEIGHT + SIZE) / 2 * scale - self._rng.uniform(0, 8)
        self.image.paste(30, (round(x), round(top)), Image.fromarray(ink))
        return left + ink.shape[1] / WIDTH

    def strike_rest(self, start: float, rule: Rule) -> None:
        """The line that stops anyone from adding words."""
        xs = np.arange(start + 0.015, rule[1] - 0.01, 0.005)
        if len(xs) > 1:
            self._draw.line([self.at(x, rule[2] - 0.022 + 0.004 * np.sin(25 * x)) for x in xs], 30, 3)

    def comb(self, hand: Hand, digits: str) -> None:
        left, right, y = self._design.date
        step = (right - left) / len(digits)
        for number, digit in enumerate(digits):
            x = left + number * step
            self._draw.rectangle((self.at(x, y - 0.07), self.at(x + step, y)), outline=90, width=2)
            ink, (middle, centre) = hand.write(digit).ink, self.at(x + step / 2, y - 0.035)
            self.image.paste(30, (round(middle - ink.shape[1] / 2), round(centre - HEIGHT / 2)), Image.fromarray(ink))


def assembled(region: str, bank: GlyphBank, count: int) -> Iterator[tuple[Grey, dict[str, str | None]]]:
    """Each cheque with its values. Where its words and figures disagree, it has no amount."""
    design, fonts, rng = DESIGNS[region], Fonts(), Random(region)
    for number in range(count):
        cheque, hand, seed = Cheque(design, rng), Hand(bank, rng, rough=False), rng.random()

        def script(text: str, seed: float = seed) -> Ink:
            return next(each.ink for n in range(99) if (each := fonts.write(text, False, Random(seed + n))))

        units = rng.randint(11, 10 ** rng.randint(2, 3)) * (1000 if region == "IN" else rng.choice((1, 1, 10)))
        cents = 0 if region == "IN" else rng.choice((0, 50, rng.randint(10, 99)))
        day, payee = date(2022, 1, 1) + timedelta(rng.randrange(900)), rng.choice(PAYEES)
        said = units if number % 6 < 5 else units + rng.choice((1, 10, 100))
        grouped = f"{units:,}".replace(",", "" if region == "FR" else rng.choice(("", ",")))
        figures = rng.choice(design.figures).replace("U", grouped).replace("C", f"{cents:02}")
        left, _, right, bottom = design.box
        cheque.write(hand.write(figures).ink, (left + 0.03 * (region in ("GB", "IN")), right, bottom - 0.015), 38)
        if region == "IN":
            cheque.comb(hand, day.strftime(design.dates[0]))
        else:
            cheque.write(hand.write(day.strftime(rng.choice(design.dates))).ink, design.date, 34)
        cheque.write(script(payee), design.payee, 36)
        words = in_words(region, said, cents, rng).split()
        for rule in design.words:
            room, taken = (rule[1] - rule[0]) * WIDTH, len(words)
            while rule is not design.words[-1] and taken > 1 and script(" ".join(words[:taken])).shape[1] > room:
                taken -= 1
            end = cheque.write(script(" ".join(words[:taken])), rule, 34) if words else rule[0]
            if not (words := words[taken:]) and rng.random() < 0.5:
                cheque.strike_rest(end, rule)
        if region == "FR":
            cheque.write(script("Nantes"), (0.75, 0.96, 0.53), 32)
        cheque.write(script("J Martin"), (0.7, 0.96, 0.79), 60)
        turned = cheque.image.rotate(rng.uniform(-0.7, 0.7), Image.Resampling.BICUBIC, fillcolor=240)
        amount = f"{units}.{cents:02}" if said == units else None
        yield cv2.GaussianBlur(np.array(turned), (0, 0), 0.7), {"amount": amount, "date": str(day), "payee": payee}


def main(corpus: Corpus, count: int) -> None:
    bank = load_bank(corpus, True)
    print(
        "| Region | Amounts | Right | Accepted | Dates right | Payees right | Disagreeing, accepted | Wrong, accepted |"
    )
    print("| --- " * 8 + "|")
    for region in DESIGNS:
        read, n = Extractor(template="cheque", region=region), Counter[str]()
        for grey, true in assembled(region, bank, count):
            n["amounts"] += true["amount"] is not None
            for field in read(grey)[0].fields:
                wanted, is_accepted = true[field.name or ""], field.status == "accepted"
                is_right = wanted is not None and (field.value or "").lower() == wanted.lower()
                n[field.name or ""] += is_right
                n["accepted"] += is_accepted and is_right and field.name == "amount"
                n["wrong" if wanted else "disagreeing"] += is_accepted and not is_right
        columns = "amounts", "amount", "accepted", "date", "payee", "disagreeing", "wrong"
        print(f"| `{region}` | {' | '.join(str(n[name]) for name in columns)} |", flush=True)


if __name__ == "__main__":
    cv2.setNumThreads(1)
    main(Corpus(Path(sys.argv[1])), int(sys.argv[2]) if sys.argv[2:] else 24)
