"""What a label asks for, by the words in topics.toml."""

import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from fstextract.forms.label_search import key_of

SHORT_LABEL = 6  # words: only so few name a topic, and not just mention it
LONG_WORD = 6  # letters
LONG_PHRASE = 10  # letters: several words with more also match with one misread
_BREAK = re.compile(r"[\s/,()-]+|(?<=[A-Z]{2})[Il](?=[A-Z]{2,3}\b)")  # a slash may be read as I


@dataclass(frozen=True)
class Topic:
    name: str
    rank: int
    kind: str  # the field that reads its answers
    words: str
    holds: Sequence[str] = ()
    may_hold: Sequence[str] = ()


@cache
def all_topics() -> tuple[Topic, ...]:
    tables = tomllib.loads(files(__package__).joinpath("topics.toml").read_text("utf-8"))
    return tuple(Topic(name, **table) for name, table in tables.items())


@lru_cache(maxsize=1024)
def topics_of(label: str) -> list[Topic]:
    words = [key for word in _BREAK.split(label.replace("#", " no ")) if (key := key_of(word))]
    seen, text = {*words, *map(key_of, label.split()), *map("".join, pairwise(words))}, "".join(words)
    seen |= {"".join(words[start : start + 3]) for start in range(len(words) - 2)}
    # Each way of matching needs a near miss, or all of the key in the label. Most keys have neither.
    keys, topics = _listed()
    is_near = process.cdist(list(seen), keys, scorer=Levenshtein.distance, score_cutoff=1).min(axis=0, initial=2) < 2
    near = [number for number, key in enumerate(keys) if is_near[number] or key in text]
    found = [*{topics[each].name: topics[each] for each in near if _is_among(keys[each], words, seen)}.values()]
    return [topic for topic in found if topic.rank == min(each.rank for each in found)]


def topic_of_field(names: Collection[str]) -> str | None:
    """Of the field that has these names, if its labels are listed."""
    return next((topic.name for topic in all_topics() if topic.kind == topic.name and topic.name in names), None)


@cache
def _listed() -> tuple[Sequence[str], Sequence[Topic]]:
    """Every key, and the topic of each."""
    pairs = [(key_of(word), topic) for topic in all_topics() for word in topic.words.split(",")]
    return [key for key, _ in pairs], [topic for _, topic in pairs]


def _is_among(key: str, words: Sequence[str], seen: set[str]) -> bool:
    if key in seen or (len(key) > LONG_PHRASE and any(Levenshtein.distance(key, each) < 2 for each in seen)):
        return True
    if len(key) == LONG_WORD - 1 and any(len(word) == len(key) and word[:-1] == key[:-1] for word in words):
        return True
    is_inside = len(key) >= LONG_WORD - 1 and any(len(word) > len(key) + 3 and word.endswith(key) for word in words)
    return is_inside or (
        len(key) >= LONG_WORD
        and any(word.startswith(key) or Levenshtein.distance(key, word, score_cutoff=1) < 2 for word in words)
    )
