"""What one place of a form may say, and how likely each value is there."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.decode.fusion import UNFITTED_WEIGHT, WORST_COST
from fstextract.decode.hypothesis import Hypothesis, Verified
from fstextract.decode.spelling import views_of
from fstextract.grammar import Field, Value
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.values.field import SPELLING
from fstextract.recognise.page_reading import PageReading
from fstextract.rules.kinds import comparable
from fstextract.search import Candidate, View
from fstextract.search.any_spelling import any_spelling

MOST_SOUGHT, LEAST_SOUGHT = 2, 0.05
LETTER_COSTS, LEGIBILITIES = (0.2, 0.8, 1.6), (0.98, 0.8, 0.05)
_LEAST = 1e-6


class Readings:
    """Values are kept in their `comparable` form."""

    def __init__(self, page: PageReading, field: Field, hypothesis: Hypothesis) -> None:
        self.field, self.hypothesis, self._page = field, hypothesis, page
        # Ink that doesn't fit by itself may bear out another place's value.
        self.verified = hypothesis if isinstance(hypothesis, Verified) else hypothesis.nearest
        result = self.verified.result if self.verified and hypothesis.result.value is None else hypothesis.result
        own = [(each.value, each.confidence) for each in reversed(result.alternatives)]
        own += [(result.value, result.confidence)] if result.value else []
        self.spelt = {comparable(field, value): value for value, _ in own}  # as a result gives each
        self.chances = {comparable(field, value): max(chance, _LEAST) for value, chance in own if result.value}
        self.candidates: dict[str, Candidate] = {}
        self._costs: dict[str, dict[str, float]] = {}  # by value, then view
        for candidate, costs in self.verified.evidence.costs.items() if self.verified and self.chances else ():
            if not candidate.value.fault:
                self._note(candidate, costs)
        self._reweigh(list(self._costs))

    @property
    def likeliest(self) -> list[str]:
        return sorted(self.chances, key=self.chances.__getitem__, reverse=True)

    @property
    def worth_seeking(self) -> list[str]:
        """Those of its values that another place might bear out."""
        best = self.likeliest[:MOST_SOUGHT]
        return [value for value in best if self.chances[value] > LEAST_SOUGHT * self.chances[best[0]]]

    def text_of(self, value: str) -> str:
        """As it is written, if the views can say."""
        candidate = self.candidates.get(value)
        if candidate is None or self.field.reader:
            return self.spelt[value]
        path = self._views[min(self._costs[value], key=self._costs[value].__getitem__)].path_of(candidate)
        return path.text if path else self.spelt[value]

    def look_for(self, values: Iterable[str]) -> None:
        """Give values that no view proposed their chances too."""
        if not (values := set(values) - self.chances.keys()) or not self.chances or not self._views:
            return
        new = [value for value in dict.fromkeys([*self.chances, *sorted(values)]) if value not in self._costs]
        for candidate in filter(None, map(self._candidate, new)):
            self._note(candidate, {name: view.cost_of(candidate) for name, view in self._views.items()})
        self._reweigh([value for value in new if value in self._costs])

    def _note(self, candidate: Candidate, costs: dict[str, float]) -> None:
        if min(costs.values()) < np.inf:
            value = comparable(self.field, candidate.value.value)
            self.candidates[value], self._costs[value] = candidate, costs
            self.spelt.setdefault(value, candidate.value.value)

    def _reweigh(self, values: Sequence[str]) -> None:
        """By how each fits the ink beside the best reading, whose own chance is calibrated."""
        if not values or (best := self.likeliest[0]) not in self._costs:
            return
        mass = self.verified.verdict.present if self.verified else sum(self.chances.values())
        for value in values:
            self.chances[value] = self.chances[best] * math.exp(self._score(best) - self._score(value))
        scale = min(max(mass, _LEAST) / (total := sum(self.chances.values())), 1.0)
        if self.field.is_phrase:
            scale = max(scale, self._legibility(self.likeliest[0]) / total)
        self.chances = {value: chance * scale for value, chance in self.chances.items()}

    def _legibility(self, value: str) -> float:
        """The chance that a phrase is one of its readings. Its words are redundant, so many letters may be misread."""
        letters = sum(map(str.isalnum, self.text_of(value)))
        return float(np.interp(min(self._costs[value].values()) / letters, LETTER_COSTS, LEGIBILITIES))

    def _score(self, value: str) -> float:
        """As in ranking a place's values, no one view has a veto."""
        model, method = self._page.readers.model, self._page.readers.method.name
        weights, score = model.settings.view_weights.get(method, {}), 0.0
        for view, cost in self._costs[value].items():
            if (least := min(costs[view] for costs in self._costs.values())) < np.inf:
                score += weights.get(view, UNFITTED_WEIGHT) * min(cost - least, WORST_COST)
        return score

    def _candidate(self, value: str) -> Candidate | None:
        if self.field.reader == SPELLING:
            return Candidate(self.field, Value(self.spelt.get(value, value.upper())), value, {value})
        found = any_spelling(self.field, value) if isinstance(self.field, GrammarField) else None
        if found is None or found.value.fault:
            return None
        # Adding up all its spellings takes seconds, and the views' own candidates have only their best ones too.
        spellings = [path.symbols for view in self._views.values() if (path := view.path_of(found))]
        strings = {spelling.replace(SPACE, "") for spelling in spellings}
        return Candidate(self.field, found.value, spellings[0], strings) if spellings else None

    @cached_property
    def _views(self) -> Mapping[str, View]:
        if self.verified:
            return self.verified.evidence.views
        region = self.hypothesis.region if self.field.reader == SPELLING else None
        return views_of(self._page, region, self.field) if region else {}
