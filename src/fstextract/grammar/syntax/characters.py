"""Turn a regex's literals, escapes and classes into sets of symbols that a reader can produce."""

import re
import string
from collections.abc import Iterable
from functools import lru_cache

from fstextract.core.alphabet import ALPHABET, DIGITS, PUNCTUATION, SPACE, fold

Spellings = tuple[tuple[str, str], ...]  # (folded, as the value spells it)

ESCAPE = r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|N\{[^}]*\}|[0-7]{1,3}|.)"
CLASS = rf"\[\^?+\]?+(?:{ESCAPE}|[^\]])*\]"
_CLASS_ITEM = re.compile(rf"({ESCAPE}|.)(?:-({ESCAPE}|.))?", re.DOTALL)
_READABLE = frozenset(ALPHABET)
_CATEGORIES = {r"\d": DIGITS, r"\s": SPACE, r"\w": DIGITS + string.ascii_uppercase + "_"}
_LAST_FOLDABLE = 0x2300  # ranges aren't searched beyond Latin letters, punctuation and currency signs


class PatternError(Exception):
    """A fault at one place in a pattern. Whoever knows the file turns it into a GrammarError."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.message, self.position = message, position


def is_readable(text: str) -> bool:
    return bool(folded := fold(text)) and _READABLE.issuperset(folded)


def unreadable_message(character: str, *, in_pattern: bool = True) -> str:
    if in_pattern and character in "\b\f\n\r":
        return f"the model can't read {character!r}. Remove it, and put the pattern in single quotes, not double ones."
    if in_pattern and character == "{":
        return "this { starts no whole count. Write one as in \\d{7} or \\d{2,4}."
    return f"the model can't read {character!r}. Remove it: it reads digits, Latin letters and {PUNCTUATION}"


@lru_cache(maxsize=1024)
def spellings_of(atom: str) -> Spellings:
    """What a literal, an escape, a dot or a class matches. Error positions count from the atom's start."""
    if atom == ".":
        return _spell(_all_but(""))
    if not atom.startswith("["):
        return _spell(_members(atom, None, 0, strict=True))
    if posix := re.search(r"\[:\w+:\]", atom):
        raise PatternError(r"POSIX classes aren't supported. Write \d, [A-Z] or [A-Z0-9].", posix.start())
    negated = atom.startswith("[^")
    members = [
        member
        for item in _CLASS_ITEM.finditer(atom, 1 + negated, len(atom) - 1)
        for member in _members(item[1], item[2], item.start(), strict=not negated)
    ]
    if spellings := _spell(_all_but(members) if negated else members):
        return spellings
    raise PatternError("this class leaves out everything that the model can read. Widen it.", 0)


def _members(first: str, last: str | None, position: int, *, strict: bool) -> Iterable[str]:
    if category := _CATEGORIES.get(first.lower()):
        return category if first.islower() else _all_but(category)
    low, high = ord(_unescape(first)), ord(_unescape(last or first))
    members = [chr(code) for code in range(low, min(high, max(low, _LAST_FOLDABLE)) + 1) if is_readable(chr(code))]
    if strict and not members:
        raise PatternError(unreadable_message(chr(low)), position)
    return members


def _unescape(atom: str) -> str:
    if len(atom) == 2 and not (atom[1].isascii() and atom[1].isalnum()):
        return atom[1]
    return atom if len(atom) == 1 else atom.encode().decode("unicode_escape")


def _all_but(excluded: Iterable[str]) -> list[str]:
    # Readers don't tell case, so leaving out `O` leaves out `o`. Leaving out `é` keeps `e`.
    lowered = {character.lower() for character in excluded}
    return [symbol.upper() for symbol in ALPHABET if symbol not in lowered]


def _spell(members: Iterable[str]) -> Spellings:
    """Where several members fold alike, the value takes the plain one, then the capital."""
    spellings: dict[str, str] = {}
    for member in sorted(members, key=lambda member: (not member.isascii(), member.islower())):
        spellings.setdefault(fold(member), SPACE if member.isspace() else member)
    return tuple(sorted(spellings.items()))
