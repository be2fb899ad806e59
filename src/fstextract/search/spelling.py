"""Read names and free text: the best strings of a loose grammar, weighed by a character model."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import total_cost
from fstextract.fst.building import literal
from fstextract.fst.packing import pack
from fstextract.grammar import Field, Value
from fstextract.search.values import Candidate, View, best_strings
from fstextract.search.vocabulary import Vocabulary

WEIGHT = 0.4  # of the character model: the line network already knows some spelling
LETTER_BONUS = 1.2  # about what that charges for a usual letter, or it would favour leaving letters out
STRANGE_WORD_COST = 2.5  # of one that is on no list of words and names
STRINGS, BEAM = 30, 7.0  # from each view
MOST_RIVALS = 300  # arcs off the best path, among which those strings are sought
FINALISTS = 6  # are scored in every view
MOST_COST, MOST_CHARACTER_COST = 10.0, 0.5  # one view alone can't rule a reading out
SHORTEST_PART = 3  # letters
ANY_DIGIT = "0"
_WORD = re.compile(r"[a-z\d]+")
_DIGIT = re.compile(r"\d|(?<=\d)[/.,:-](?=\d)")  # or a date's slash would cost a word more than a 1 does


def words_in(text: str) -> list[str]:
    """Those of a folded text, as the character model sees them."""
    return _WORD.findall(_DIGIT.sub(ANY_DIGIT, text))


def letters_in(text: str) -> str:
    """What makes two folded readings the same: their letters and digits."""
    return "".join(_WORD.findall(text))


class CharacterModel:
    """An n-gram model of one word, as a weighted acceptor, and a vocabulary. An epsilon arc backs off."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        sources, labels, targets = (arrays[key].astype(np.int32) for key in ("sources", "labels", "targets"))
        self._fst = pack(sources, labels, labels, arrays["costs"], targets, arrays["finals"]).arcsort("ilabel")
        self.vocabulary = Vocabulary(arrays["vocabulary"].item().decode().split())
        self._word_cost = lru_cache(4096)(self._find_word_cost)

    def cost(self, text: str) -> float:
        return sum(map(self._word_cost, words_in(text)))

    def strange_words(self, text: str) -> int:
        return sum(word.isalpha() and word not in self.vocabulary for word in words_in(text))

    def strange_parts(self, text: str) -> int:
        """As `strange_words`, where two may be run together, or follow an initial."""

        def is_known(word: str) -> bool:
            halves = ((word[:cut], word[cut:]) for cut in range(len(word) - SHORTEST_PART + 1))
            return any(
                last in self.vocabulary
                and (len(first) < 2 or (len(first) >= SHORTEST_PART and first in self.vocabulary))
                for first, last in halves
            )

        return sum(not is_known(word) for word in re.findall(f"[a-z]{{{SHORTEST_PART},}}", text))

    def _find_word_cost(self, word: str) -> float:
        return total_cost(pynini.compose(literal(word), self._fst))


@dataclass(frozen=True, slots=True)
class Spelt:
    candidate: Candidate
    costs: dict[str, float]  # by view
    model: CharacterModel
    bonus: float  # for being on a list

    @property
    def ink_cost(self) -> float:
        most = MOST_COST + MOST_CHARACTER_COST * len(self.candidate.spelling)
        return float(np.mean(np.minimum(list(self.costs.values()), most)))

    @property
    def strange_words(self) -> int:
        """A text on the user's own list has none."""
        return 0 if self.bonus else self.model.strange_words(self.candidate.spelling)

    @property
    def score(self) -> float:
        return self.ink_cost + _prior(self.model, self.candidate.spelling, self.strange_words) - self.bonus


def _prior(model: CharacterModel, text: str, strange_words: int) -> float:
    return WEIGHT * model.cost(text) - LETTER_BONUS * sum(map(str.isalpha, text)) + STRANGE_WORD_COST * strange_words


def _beam_of(view: View) -> float:
    """Telling an illegible line's strings apart takes minutes, and its best ones use only its cheapest arcs."""
    rivals = view.lattice.excess[view.lattice.excess > 0]
    return min(float(np.partition(rivals, MOST_RIVALS)[MOST_RIVALS]), BEAM) if len(rivals) > MOST_RIVALS else BEAM


def _proposals(field: Field, views: Collection[View], model: CharacterModel) -> Iterator[tuple[str, float]]:
    """Each view's best strings, and then its best under the vocabulary, with their costs and priors together."""

    def prior(text: str) -> float:
        return _prior(model, text, model.strange_words(text))

    for view in views:
        found = best_strings(view.fitted(field.acceptor, _beam_of(view)), STRINGS, BEAM)
        yield from ((text, cost + prior(text)) for text, cost in found.items())
    lattices = [view.lattice for view in views]
    respelt = model.vocabulary.respellings([each.best_path for each in lattices], lattices, prior)
    yield from ((text.strip(), cost) for text, cost in respelt if field.values(text.strip()))


def best_spellings(
    field: Field, views: Mapping[str, View], model: CharacterModel,
    listed: Callable[[str], Iterable[tuple[str, float]]] = lambda _: (),
) -> list[Spelt]:  # fmt: skip
    """The best readings with distinct letters, best first. `listed` gives known texts near one, and their bonus."""
    forms: dict[str, dict[str, float]] = {}
    for text, cost in _proposals(field, views.values(), model):
        if letters := letters_in(text):
            own, text = forms.setdefault(letters, {}), SPACE.join(text.split())
            own[text] = min(own.get(text, np.inf), cost)
    finalists = sorted(forms, key=lambda letters: min(forms[letters].values()))[:FINALISTS]
    spellings = {letters: min(forms[letters], key=forms[letters].__getitem__) for letters in finalists}
    bonuses = {}
    for text, bonus in listed(spellings[finalists[0]]) if finalists else ():
        spellings[letters := letters_in(text)], bonuses[letters] = text, bonus
    candidates = [
        Candidate(field, Value(text), text, {each.replace(SPACE, "") for each in (text, *forms.get(letters, ()))})
        for letters, text in spellings.items()
    ]
    costs = {name: view.costs_of(candidates) for name, view in views.items()}
    found = [
        Spelt(each, {name: costs[name][index] for name in views}, model, bonuses.get(letters, 0.0))
        for index, (letters, each) in enumerate(zip(spellings, candidates, strict=True))
    ]
    return sorted((each for each in found if min(each.costs.values()) < np.inf), key=lambda each: each.score)


def shares(ranked: Sequence[Spelt]) -> Array:
    odds = np.exp(ranked[0].score - np.array([each.score for each in ranked]))
    return odds / odds.sum()


def describe(ranked: Sequence[Spelt]) -> list[float]:
    """What the confidence of the best reading is fitted on."""
    best, text = ranked[0], ranked[0].candidate.spelling
    margin = ranked[1].score - best.score if len(ranked) > 1 else np.inf
    ink, length = max(best.ink_cost - best.bonus, 0), len(letters_in(text))
    oddness = min(best.model.cost(text) / (length + 1), 5), float(best.strange_words > 0)
    return [np.log(ink + 0.02), min(ink, 4), min(margin, 8), *oddness, np.log(length)]
