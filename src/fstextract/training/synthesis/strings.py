"""Random text to write. Digits are uniform, so that no network can learn a string by heart."""

import re
import string
from pathlib import Path
from random import Random

from fstextract.core.alphabet import unaccented
from fstextract.core.errors import UsageError
from fstextract.training.corpus import clean_label

WORD_LISTS = (Path("/usr/share/dict/american-english"), Path("/usr/share/dict/french"))

RAISED = "^"  # the next two digits are written small and high, as cents are
FRACTIONS = {"½": " 1/2", "¼": " 1/4", "¾": " 3/4"}

# `9` is any digit, `A` any capital, `X` either, and `~` one separator kept for the whole string.
_FORMS = {
    "99999": 6, "99 999": 2, "9999": 3, "999": 1, "99": 1, "9": 1, "99999-9999": 1, "999 999": 1,
    "09~99~99~99~99": 4, "99~99~99~99~99": 3, "9999999999": 3, "999~999~9999": 2, "(999) 999-9999": 1.5,
    "+99 9 99 99 99 99": 0.7, "+9 999 999 9999": 0.3, "+99 (0)9999 999999": 0.2, "99999999": 2, "9~9999999": 2,
    "99~99~99": 3, "9~99~99": 2, "9~9~99": 1, "99~99~9999": 2, "9~99~9999": 1, "9999~99~99": 0.5, "99:99": 0.4,
    "9999-9999": 0.6, "9999 9999 9999": 0.7, "99h99": 0.2, "AA-999-AA": 0.5, "AA-9999-9999": 0.4, "AA99 9999 9999": 0.4,
    "AAAAAA99A99A999A": 1, "XXXXXXXX": 1.5, "AA9 9AA": 0.5, "A9999999": 0.5, "AA 99999": 1, "AA99999": 0.4, "99%": 0.1,
    "9.9": 0.8, "99.9": 1, "9.99": 0.6, "99,9": 0.5, "-9.9": 0.2, "A9A 9A9": 0.4, "9999 999 999": 0.5,
    "99999 99999": 0.5,
}  # fmt: skip
_LABELS = (
    "Tel", "Tel.", "tel", "Phone", "Fax", "ZIP", "Zip code", "Date", "N°", "n°", "No.", "Ref", "Code", "CP", "le",
    "Client", "Mobile", "PIN", "Total", "Rs.", "DOB", "ID", "Name", "Address", "City", "State", "Signature",
)  # fmt: skip
_MONTHS = (
    "January February March April May June July August September October November December Jan Feb Aug Sept Oct "
    "Nov Dec janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre"
)
_COMMON = (
    "the of and to a in is that for it with as was on be by at this have from or an they which you we were her his "
    "all there will would their has been when who if out so what up about into than them can only other new some "
    "could these two may then first any my now such like our over me even most made after also did many before must "
    "de la le et les des en un du une que est pour qui dans par plus pas au sur ne se ce il sont avec je vous nous"
)
# Each counts from one, then in tens.
ENGLISH_NUMBERS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred hundred thousand thousand lakh "
    "lakhs lacs crore crores million and only rupees dollars pounds cents"
)
FRENCH_NUMBERS = (
    "un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize vingt vingts trente "
    "quarante cinquante soixante cent cents mille mille million millions et euros centimes dinars francs"
)
_LOOK_ALIKES = ("49", "17", "56", "35", "38", "89", "06", "27", "14", "59", "47", "39", "08", "12")
_CLOSING_MARKS = (".-", "-", "/-", "=", "#", "€", " €", ",-", ".-", ".=", "=", ".", "/=", " =", "**")
_MAIL_HOSTS = ("gmail", "yahoo", "hotmail", "outlook", "mail", "example")
_DOMAINS = ("com", "com", "com", "org", "net", "edu", "fr", "de", "in", "co.uk", "com.au", "ca")


def fill(form: str, rng: Random, separators: str = "  ..--//") -> str:
    separator = rng.choice(separators)
    pools = {"9": string.digits, "A": string.ascii_uppercase, "X": string.ascii_uppercase + 2 * string.digits}
    return "".join(rng.choice(pools[c]) if c in pools else separator if c == "~" else c for c in form)


def field_like(rng: Random, raised_cents: bool = False) -> str:
    """Something a form or a letter could hold, sometimes with a label or punctuation against it."""
    kind = rng.random()
    if kind < 0.12:
        text = fill("9" * rng.randint(2, 14), rng)
    elif kind < 0.16:  # runs of one digit, which CTC merges unless it has met them
        text = "".join(digit * rng.choice((1, 1, 2, 2, 3, 4)) for digit in fill("9" * rng.randint(2, 5), rng))
    elif kind < 0.26:  # look-alikes side by side, where the rest of the hand tells them apart
        pool = "".join(rng.sample(_LOOK_ALIKES, 2))
        text = "".join(rng.choices(pool, k=rng.randint(5, 11)))
    elif kind < 0.5:
        text = amount(rng, raised_cents)
    elif kind < 0.52:
        text = f"{rng.randint(1, 31)} {rng.choice(_MONTHS.split())} {rng.randint(1000, 2099)}"
    else:
        text = fill(rng.choices(list(_FORMS), list(_FORMS.values()))[0], rng)
    if rng.random() < 0.07:
        text = rng.choice(_LABELS) + rng.choice((":", ": ", " : ", " ")) + text
    if text.replace(" ", "").isdigit() and len(text) < 7 and rng.random() < 0.12:  # a sign must not pass for a digit
        return text + rng.choice(("€", " €", " €", "$", "%"))
    if rng.random() < 0.03:
        return f"({text})"
    return text + (rng.choice(".,.,.,.,;;)") if rng.random() < 0.1 else "")


def marked_number(rng: Random) -> str:
    """With what only a `Hand` can write: a fraction, or the raised letters of a day."""
    if rng.random() < 0.65:
        return f"{rng.randint(1, 10 ** rng.randint(1, 3))}{rng.choice('½½½¼¾')}"
    ending, month = rng.choice(("th", "th", "th", "st", "nd", "rd")), rng.choice(_MONTHS.split())
    return f"{rng.randint(1, 31)}{RAISED}{ending} {month} {rng.randint(1800, 2099)}"


def preprint(rng: Random) -> str:
    """What a form prints just before a blank."""
    return rng.choice("$$$$€£₹#()/-") if rng.random() < 0.6 else rng.choice(_LABELS) + rng.choice(("", ":"))


def amount(rng: Random, raised_cents: bool = False) -> str:
    digits = str(rng.randint(1, 10 ** rng.randint(1, 5))) + "0" * rng.choice((0, 0, 0, 1, 2, 3, 4))
    thousands = rng.choice(("", ".", ".", ",", " "))
    groups = r"(\d\d)*\d{3}" if thousands == "," and rng.random() < 0.3 else r"(\d{3})+"  # Indian, or by threes
    text = re.sub(rf"(?<=\d)(?={groups}$)", thousands, digits)
    if thousands and rng.random() < 0.15:  # a mark left out or misplaced must not suggest a decimal point
        at = rng.randint(1, len(digits))
        misplaced = f"{digits[:at]}{thousands}{digits[at:]}".removesuffix(thousands)
        text = rng.choice(("".join(text.rsplit(thousands, 1)), misplaced))
    if rng.random() < (0.45 if raised_cents else 0.33):
        cents, point = rng.choice(("00", fill("99", rng))), "." if thousands == "," else rng.choice(",,..€")
        endings = point + cents, f" {cents}/100", RAISED + cents, point.strip("€") + RAISED + cents
        text += rng.choices(endings, (8, 1, 12 * raised_cents, 3 * raised_cents))[0]
    before = rng.choice("$$€€££₹₹#=-*") if rng.random() < 0.2 else ""
    return before + text + (rng.choice(_CLOSING_MARKS) if rng.random() < 0.45 else "")


class Words:
    """English and French words, for the fonts and the hands that print."""

    def __init__(self) -> None:
        if missing := [path for path in WORD_LISTS if not path.exists()]:
            raise UsageError(f"{missing[0]}: this word list is missing. Install Debian's wamerican and wfrench.")
        self.english, self.french = (
            [unaccented(line) for line in path.read_text("utf-8").split() if "'" not in line and clean_label(line)]
            for path in WORD_LISTS
        )
        self._common, self._names = _COMMON.split(), [word for word in self.english if word.istitle()]

    def answer(self, rng: Random) -> str:
        """What a form asks for in letters: a name, a street, an e-mail address or an amount in words."""
        kind, names = rng.random(), [rng.choice(self._names) for _ in range(2)]
        if kind < 0.2:
            text = self.email(rng)
        elif kind < 0.55:
            words = rng.choice((ENGLISH_NUMBERS, FRENCH_NUMBERS)).split()
            text = rng.choice("   -").join(rng.choices(words, k=rng.randint(1, 3)))
            text = text.title() if rng.random() < 0.4 else text
        else:
            text = f"{rng.randint(1, 999)} " * (kind > 0.9) + " ".join(names[: rng.randint(1, 2)])
        return text.upper() if rng.random() < 0.3 else text

    def email(self, rng: Random) -> str:
        names = rng.sample(self._names, rng.randint(1, 2))
        user = rng.choice((".", "_", "", "")).join(names) + fill("9" * rng.randint(0, 3), rng)
        host = rng.choice((*_MAIL_HOSTS, rng.choice(self.english), rng.choice(self._names)))
        return f"{user}@{host}.{rng.choice(_DOMAINS)}".lower()

    def some(self, rng: Random, count: int) -> str:
        pool = self.english if rng.random() < 0.75 else self.french
        words = []
        for _ in range(count):
            kind = rng.random()
            word = rng.choice(self._common if kind < 0.3 else _LABELS if kind < 0.34 else pool)
            word = word.capitalize() if rng.random() < 0.2 else word
            words.append(word + (rng.choice(",,..:;!?&@") if rng.random() < 0.1 else ""))
        text = " ".join(words)
        return text.upper() if rng.random() < 0.2 else text
