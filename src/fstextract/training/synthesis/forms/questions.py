"""What a form asks, and what is written in answer."""

import datetime
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import pairwise
from random import Random
from typing import Any

from fstextract.training.synthesis.strings import Words, fill

_KINDS = {"name": 3, "text": 2, "date": 4, "phone": 3, "zip": 3, "number": 2.5, "amount": 1, "email": 1.6}
_KINDS |= {"signature": 0.8}
_DECLINED = 0.15  # of the signatures
_BLANKS, _HINTS, _CAPITALS = 0.15, 0.25, 0.45  # shares of the answers, of the dates, and of the names
_EARLIEST, _DAYS = datetime.date(1935, 1, 1), 95 * 365


@dataclass(frozen=True, slots=True)
class Question:
    label: str
    kind: str
    text: str = ""  # empty if it is left blank; `yes` or `no` for a tick
    boxed: str = ""  # as it is written in a comb; empty if it never is
    hint: str = ""


def in_parts(question: Question, count: int) -> tuple[Question, list[str]]:
    """What is written in each of several places, and the question with the text that they make."""
    text, boxed = question.text, question.boxed
    if not text:
        return question, []
    if question.kind == "date":
        return replace(question, text="/".join(parts := [boxed[:2], boxed[2:4], boxed[4:]])), parts
    if question.kind == "amount":
        digits = "".join(filter(str.isdigit, text))
        return replace(question, text=".".join(parts := [digits[:-2], digits[-2:]])), parts
    if question.kind == "email":
        return question, text.split("@")
    tokens, joint = (text.split(), " ") if question.kind == "text" else (list(boxed or text), "")
    edges = [len(tokens) * number // count for number in range(count + 1)]
    parts = [joint.join(tokens[start:end]) for start, end in pairwise(edges) if end > start]
    return replace(question, text=joint.join(parts)), parts


@cache
def languages() -> dict[str, dict[str, Any]]:
    """By region."""
    return tomllib.loads(files(__package__).joinpath("languages.toml").read_text("utf-8"))


class Questionnaire:
    """The texts of one form. It asks nothing twice."""

    def __init__(self, region: str, words: Words, rng: Random) -> None:
        self._language, self._words, self._rng = (language := languages()[region]), words, rng
        self._names = [word for word in rng.sample(words.english, 400) if word.istitle() and word.isascii()]
        kinds = (kind for kind in _KINDS if kind in language["written"] or kind != "amount")
        self._unasked = {kind: self._shuffled(language["labels"][kind]) for kind in kinds}
        self._unasked["zip"] = self._unasked["zip"][:1]  # they differ only in spelling
        self._options, self._asked = self._shuffled(language["options"]), list[str]()
        self.letterhead: str = language["letterhead"]

    def question(self) -> Question:
        rng, kinds = self._rng, [kind for kind, labels in self._unasked.items() if labels]
        kind = rng.choices(kinds, [_KINDS[each] for each in kinds])[0]
        self._asked.append(label := self._unasked[kind].pop())
        text, boxed = self.answer(kind)
        hint = self._language["hint"] if kind == "date" and rng.random() < _HINTS else ""
        return Question(label, kind, "" if rng.random() < _BLANKS else text, boxed, hint)

    def options(self, count: int) -> list[Question]:
        """Fewer, once they run out."""
        labels, self._options = self._options[:count], self._options[count:]
        ticked = self._rng.randrange(count)
        return [Question(label, "tick", "yes" if number == ticked else "no") for number, label in enumerate(labels)]

    def address(self) -> str:
        return f"{self._rng.randint(1, 400)} {' '.join(self._rng.sample(self._names, self._rng.randint(2, 5)))}"

    def heading(self) -> str:
        return self._shuffled(self._language["headings"])[0]

    def prose(self) -> str:
        """A sentence, which may repeat a label."""
        label = self._rng.choice(self._asked or self._unasked["date"])
        return self._shuffled(self._language["prose"])[0].format(self._rng.choice((label, label.lower())))

    def answer(self, kind: str) -> tuple[str, str]:
        """As it is written on a line, and in a comb."""
        rng, written = self._rng, self._language["written"]
        if kind == "date":
            day = _EARLIEST + datetime.timedelta(rng.randrange(_DAYS))
            return day.strftime(rng.choice(written["date"])), day.strftime(self._language["boxed_date"])
        if kind == "signature":
            return "no" if rng.random() < _DECLINED else "yes", ""
        if kind == "email":
            return (str.upper if rng.random() < _CAPITALS / 2 else str)(self._words.email(rng)), ""
        if kind in ("name", "text"):
            text = " ".join(rng.sample(self._names, rng.choice((1, 1, 2))))
            return text.upper() if rng.random() < _CAPITALS else text, text.upper()
        text = fill("9" * rng.randint(3, 11) if kind == "number" else rng.choice(written[kind]), rng, "  .--")
        return text, "" if kind == "amount" or "+" in text else "".join(filter(str.isalnum, text))

    def _shuffled(self, listed: str) -> list[str]:
        entries = listed.split("|")
        return self._rng.sample(entries, len(entries))
