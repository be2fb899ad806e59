"""Random text with letters in it: names of many countries, addresses, and codes from made-up grammars."""

import string
from collections import defaultdict
from collections.abc import Sequence
from random import Random

from fstextract.core.alphabet import fold
from fstextract.training.corpus import WRITABLE
from fstextract.training.synthesis.strings import Words, field_like, fill

_CAPITALS, _SMALL, _DIGITS = string.ascii_uppercase, string.ascii_lowercase, string.digits
_CLASSES = {
    _CAPITALS: 7, _SMALL: 6, _DIGITS: 9, _CAPITALS + _DIGITS: 1.5, _SMALL + _DIGITS: 0.7, _CAPITALS + _SMALL: 1,
}  # fmt: skip
_SEPARATORS = "----///...   ++#=:*_,&"
_ENDINGS = "++##!?.*%)"
_MAIL_HOSTS = (
    "gmail.com gmail.com gmail.com yahoo.com hotmail.com outlook.com icloud.com aol.com web.de gmx.de orange.fr "
    "libero.it yahoo.co.uk"
)
_DOMAINS = "com com com org net edu gov fr de it es nl ch in co.uk com.au ca io info"


def code(rng: Random, longest: int) -> str:
    """A string of a grammar that is made up for it, so that a network can lean on no kind of code."""
    is_short, text = longest < 7 or rng.random() < 0.5, ""
    for symbols in rng.choices(list(_CLASSES), list(_CLASSES.values()), k=rng.randint(1, 4) + (not is_short)):
        text += rng.choice(_SEPARATORS) * (bool(text) and rng.random() < (0.08 if is_short else 0.3))
        text += "".join(rng.choices(symbols, k=rng.choice((1, 1, 1, 2)) if is_short else rng.randint(1, 4)))
    text += rng.choice(_ENDINGS) * (rng.random() < 0.1)
    return text[:longest].strip()


class Texts:
    def __init__(self, names: Sequence[str], words: Sequence[str], prose: Sequence[str]) -> None:
        """`words` are of any language, and `prose` is lines of print."""
        self._names, self._foreign, self._prose, self._words = names, words, prose, Words()
        by_letter = defaultdict(list)
        for word in (*names, *words):
            for letter in set(word.lower()) - set(string.printable):
                by_letter[letter].append(word)
        self._by_accent = list(by_letter.values())
        self._accent_odds = [len(listed) ** 0.4 for listed in self._by_accent]  # rare accents need their turn

    def answer(self, rng: Random) -> str:
        kind = rng.random()
        if kind < 0.14:
            return self.email(rng)
        if kind < 0.52:
            text = self.name(rng)
        elif kind < 0.66:
            text = rng.choice(rng.choices(self._by_accent, self._accent_odds)[0])
        elif kind < 0.72:
            text = " ".join(rng.choices(self._foreign, k=rng.randint(1, 3)))
        elif kind < 0.8:
            text = self.prose(rng, 3)
        else:
            return self._words.answer(rng) if kind < 0.9 else self._words.some(rng, rng.randint(1, 3))
        return text.upper() if rng.random() < 0.38 and set(text.upper()) <= WRITABLE else text

    def name(self, rng: Random) -> str:
        first, last = rng.choices(self._names, k=2)
        a, b, number = rng.choice(_CAPITALS), rng.choice(_CAPITALS), rng.randint(1, 10 ** rng.randint(1, 4))
        forms = {
            last: 8, f"{first} {last}": 8, f"{first} {a}. {last}": 1, f"{a}. {b}. {last}": 1, f"{a}.{b}. {last}": 0.5,
            f"{last}, {first}": 1, f"{first}-{last}": 0.5, f"{number} {last}": 1, f"{last} {number}": 1,
            f"{last}, {a}{b}": 0.5,
        }  # fmt: skip
        return rng.choices(list(forms), list(forms.values()))[0]

    def email(self, rng: Random) -> str:
        first, last, host = (fold(name).replace(" ", "") for name in rng.choices(self._names, k=3))
        user = rng.choice((first, first[0], "")) + rng.choice((".", ".", "_", "-", "", "", "")) + last
        user = user.lstrip("._-") + fill("9" * rng.choice((0, 0, 0, 1, 2, 2, 4)), rng)
        host = rng.choice((host, fold(rng.choice(self._words.english))))
        host = rng.choice((rng.choice(_MAIL_HOSTS.split()), f"{host}.{rng.choice(_DOMAINS.split())}"))
        return rng.choices((str, str.upper, str.capitalize), (15, 3, 2))[0](f"{user}@{host}")

    def prose(self, rng: Random, most_words: int) -> str:
        words = rng.choice(self._prose).split() if self._prose else self._words.some(rng, most_words).split()
        first = rng.choice((0, rng.randrange(len(words))))
        return " ".join(words[first : first + rng.randint(1, most_words)])

    def typed(self, rng: Random, longest: int) -> str:
        """What an office prints or types."""
        kind = rng.random()
        if kind < 0.5:
            text = self.prose(rng, 5) if kind < 0.3 else self._words.some(rng, rng.randint(1, 3))
            return rng.choice((text, text, text.title(), text.upper()))
        if kind < 0.75:
            return self.answer(rng)
        return field_like(rng) if kind < 0.9 else code(rng, longest)
