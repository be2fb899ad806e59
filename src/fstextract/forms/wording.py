"""Other ways to word an asked label, by wording.toml."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import islice, pairwise

from rapidfuzz import fuzz

from fstextract.core.alphabet import fold
from fstextract.forms.label_search import key_of
from fstextract.forms.topics import topics_of

MOST_WORDS = 6  # of a label that is reworded: a longer one is a sentence
MOST_WORDINGS = 120  # each is a search of the page
NEAREST, LEAST_LIKENESS, TOPIC_LIKENESS = 3, 55, 20  # likeness is out of 100
_WORD = re.compile(r"#|['’]s\b|(?:(?!['’]s\b)[^\s#:,()])+", re.IGNORECASE)  # noqa: RUF001

Words = tuple[str, ...]


@dataclass(frozen=True)
class Wording:
    spellings: tuple[str, ...]
    chance: float = 1.0  # that they mean what was asked
    outranks: bool = False  # one of them may be meant even where the asked label is there too


def wordings_of(label: str) -> tuple[Wording, ...]:
    """Surest first."""
    if len(words := _words(_hints().sub("", label))) > MOST_WORDS:
        return ()
    same = _reworded([words])
    keys = set(map(key_of, same))
    near = (
        Wording(_reworded(_phrases(table["others"]), keys), table["chance"], table.get("outranks", False))
        for table in _data()["near"]
        if any(key_of("".join(each)) in keys for each in _phrases(table["asked"]))
    )
    return Wording(tuple(each for each in same if key_of(each) != key_of(label))), *near


def nearest_labels(label: str, printed: Iterable[str]) -> list[str]:
    """Those that are spelt like it, or ask for the same kind of thing."""

    def likeness(other: str) -> float:
        shares_topic = any(topic in topics_of(label) for topic in topics_of(other))
        return fuzz.token_set_ratio(fold(label), fold(other)) + TOPIC_LIKENESS * shares_topic

    scores = {each: likeness(each) for each in printed if len(each.split()) <= MOST_WORDS and len(key_of(each)) > 1}
    return sorted((each for each in scores if scores[each] >= LEAST_LIKENESS), key=lambda each: -scores[each])[:NEAREST]


def _reworded(labels: Sequence[Words], but: Iterable[str] = ()) -> tuple[str, ...]:
    """Those with the fewest changes, each once."""
    found: dict[str, str] = {}
    for words in islice(_changed(labels), MOST_WORDINGS):
        found.setdefault(key_of(text := " ".join(words)), text)
    return tuple(text for key, text in found.items() if key and key not in but)


def _changed(labels: Sequence[Words]) -> Iterator[Words]:
    bare = [tuple(word for word in words if (_key(word),) not in _fillers()) for words in labels]
    first = list(dict.fromkeys([*labels, *bare]))
    turned = [each for words in first for each in _reordered(words)]
    once = [each for words in first for each in _substituted(words)]
    twice = (each for words in (*turned, *once) for each in _substituted(words))
    seen = set[Words]()
    for group in first, once, turned, twice:
        for words in group:
            if words not in seen and not any(_key(a) == _key(b) for a, b in pairwise(words)):
                seen.add(words)
                yield words


def _substituted(words: Words) -> Iterator[Words]:
    keys = tuple(map(_key, words))
    for start in range(len(words)):
        for end in range(len(words), start, -1):
            for other in _synonyms().get("".join(keys[start:end]), ()):
                yield *words[:start], *other, *words[end:]


def _reordered(words: Words) -> Iterator[Words]:
    """`Name of school` is `School name`, and `Home phone` is `Phone (home)`."""
    if "of" in (keys := list(map(_key, words))):
        yield *words[keys.index("of") + 1 :], *words[: keys.index("of")]
    elif not any(word.isdigit() or len(word) == 1 for word in words if word != "#"):
        for cut in range(1, len(words)):
            yield *words[cut:], *words[:cut]
            yield *words[cut:], "of", *words[:cut]


def _words(text: str) -> Words:
    return tuple(_WORD.findall(text))


def _key(word: str) -> str:
    return "'s" if fold(word) == "'s" else key_of(word) or word


def _phrases(listed: str) -> list[Words]:
    return [_words(each) for each in listed.split(",")]


@cache
def _data() -> dict:
    return tomllib.loads(files(__package__).joinpath("wording.toml").read_text("utf-8"))


@cache
def _hints() -> re.Pattern[str]:
    return re.compile(rf"\((?:{_data()['hints']})\)", re.IGNORECASE)


@cache
def _fillers() -> set[Words]:
    return {tuple(map(_key, words)) for words in _phrases(_data()["fillers"])}


@cache
def _synonyms() -> dict[str, list[Words]]:
    """By a phrase's keys, run together, so that `E-mail` is `email` and `Birthdate` is `birth date`."""
    found: dict[str, list[Words]] = {}
    for phrases in map(_phrases, _data()["same"]):
        for words in phrases:
            found.setdefault("".join(map(_key, words)), []).extend(each for each in phrases if each != words)
    return found
