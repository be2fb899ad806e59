"""What real forms print, and what people put in them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from fstextract.forms.link_graph import letter_runs
from fstextract.forms.topics import all_topics
from fstextract.training.synthesis.forms.questions import Question, Questionnaire
from fstextract.training.synthesis.strings import Words
from fstextract.training.synthesis.texts import Texts

_LEAST_FORMS = 2  # that print a word of the vocabulary
_LONGEST_LABEL, _LONGEST_PROSE = 32, 110  # characters
_CLAUSE_END = re.compile(r"[:;?]|\. |  ")
_DIGITS = re.compile(r"\d\d")
_REAL = 0.7  # of the labels and the free texts


class Phrasebook:
    def __init__(self, forms: Sequence[Sequence[str]], texts: Texts) -> None:
        """Each form is its lines of print."""
        counts = Counter(word for lines in forms for word in set(letter_runs(" ".join(lines))))
        listed = (word for topic in all_topics() for word in letter_runs(topic.words))
        self.vocabulary = frozenset([*listed, *(word for word, count in counts.items() if count >= _LEAST_FORMS)])
        self._texts, self._prose = texts, sorted({line[:_LONGEST_PROSE] for lines in forms for line in lines})
        self._labels = sorted({label for line in self._prose for label in _labels_in(line)})

    def label(self, rng: Random) -> str:
        return rng.choice(self._labels)

    def prose(self, rng: Random) -> str:
        return rng.choice(self._prose)

    def answer(self, rng: Random) -> str:
        return rng.choice((self._texts.name(rng), self._texts.typed(rng, 12)))[:_LONGEST_LABEL].strip() or "None"


def _labels_in(line: str) -> Iterator[str]:
    clauses = (each.strip(" .,") for each in _CLAUSE_END.split(line))
    return (
        each for each in clauses if 2 < len(each) < _LONGEST_LABEL and each[0].isupper() and not _DIGITS.search(each)
    )


class RealQuestionnaire(Questionnaire):
    """Most of its wording is that of real forms."""

    def __init__(self, book: Phrasebook, region: str, words: Words, rng: Random) -> None:
        super().__init__(region, words, rng)
        self._book, self._is_real = book, rng.random() < _REAL

    def question(self) -> Question:
        question = super().question()
        if not self._is_real or self._rng.random() > _REAL:
            return question
        return Question(self._book.label(self._rng), "text", question.text and self._book.answer(self._rng))

    def heading(self) -> str:
        return self._book.label(self._rng) if self._is_real else super().heading()

    def prose(self) -> str:
        return self._book.prose(self._rng) if self._is_real else super().prose()
