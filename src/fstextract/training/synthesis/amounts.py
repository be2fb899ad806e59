"""Amounts as each region writes them, with the values that they stand for."""

import re
from dataclasses import dataclass
from random import Random

from fstextract.training.synthesis.strings import ENGLISH_NUMBERS, FRENCH_NUMBERS, RAISED


@dataclass(frozen=True, slots=True)
class _Habits:
    sign: str
    thousands: tuple[str, ...]
    spellings: tuple[str, ...]  # `U` is the units, `C` the cents and `$` the sign


_EURO = ("U,C $", "U,C$", "$ U,C", "U$C", "U $", "U,C", "U", "U.C $", "U,-", "#U,C#", "=U,C=", f"U{RAISED}C $")
_POINT = ("$U.C", "$ U.C", "U.C", "$U", "U", "$U-", "U.C-", f"$U{RAISED}C", "#U.C#")
_NEGATIVE_EURO, _NEGATIVE_POINT = ("-U,C $", "(U,C)"), ("-$U.C", "($U.C)")
REGIONS = {
    "FR": _Habits("€", ("", " ", "."), _EURO + _NEGATIVE_EURO),
    "DE": _Habits("€", ("", "."), (*_EURO, "U,- $", *_NEGATIVE_EURO)),
    "IT": _Habits("€", ("", "."), (*_EURO, "U/C", "U,C#", *_NEGATIVE_EURO)),
    "US": _Habits("$", ("", ","), (*_POINT, "U C/100", "$U C/100", *_NEGATIVE_POINT)),
    "GB": _Habits("£", ("", ","), (*_POINT, "$U-C", "U=C", *_NEGATIVE_POINT)),
    "IN": _Habits("₹", ("", ",", ","), (*_POINT, "U/-", "$ U/-", "U/=", "U=C", *_NEGATIVE_POINT)),
}


def regional_amount(region: str, rng: Random) -> tuple[str, str, str]:
    """The text for a Hand to write, its value, and the spelling that it follows."""
    habits = REGIONS[region]
    units = str(rng.randint(1, 10 ** rng.randint(1, 4))) + "0" * rng.choice((0, 0, 0, 1, 2, 3))
    spelling = rng.choice(habits.spellings)
    cents = (
        rng.choice(("00", "50", f"{rng.randrange(100):02}", f"{rng.randrange(100):02}")) if "C" in spelling else "00"
    )
    groups = r"(\d\d)*\d{3}" if region == "IN" and rng.random() < 0.7 else r"(\d{3})+"
    grouped = re.sub(rf"(?<=\d)(?={groups}$)", rng.choice(habits.thousands), units)
    text = spelling.translate(str.maketrans({"U": grouped, "C": cents, "$": habits.sign}))
    return text, f"{'-' * spelling.startswith(('-', '('))}{units}.{cents}", spelling


def amount_in_words(region: str, rng: Random) -> str:
    """As a cheque of France or of India spells it."""
    is_french = region == "FR"
    words = (FRENCH_NUMBERS if is_french else ENGLISH_NUMBERS).split()
    ones, small = words[1:9], words[1 : 16 if is_french else 19]
    tens = ["vingt", *words[18:22]] if is_french else words[19:27]
    scales = ("millions", "mille", "cent", "") if is_french else ("lakh", "thousand", "hundred", "")
    parts = []
    for scale in sorted(rng.sample(scales, rng.randint(1, 3)), key=scales.index):
        count = rng.choice((rng.choice(small), rng.choice(tens), f"{rng.choice(tens)} {rng.choice(ones)}"))
        parts += [rng.choice(ones) if scale == scales[2] else count, scale]
    text = " ".join(filter(None, [*parts, rng.choice(("", "euros" if is_french else "only"))]))
    return rng.choice((text, text.title(), text.capitalize()))
