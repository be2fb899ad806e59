"""What the text given to `--expect` means to the fields that were asked for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pynini

from fstextract.core.alphabet import fold
from fstextract.core.results import FieldResult
from fstextract.decode.marks import NO, YES
from fstextract.explain.case import Case
from fstextract.fst.building import literal
from fstextract.fst.determinising import compact
from fstextract.grammar import Field, word_field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.inspect.trial import try_text
from fstextract.grammar.values.field import SIGNATURE, TICK
from fstextract.search.any_spelling import Expected, any_spelling

_MARKS = dict.fromkeys((YES, "x", "✓", "true", "ticked", "signed"), YES) | dict.fromkeys((NO, "false", "empty"), NO)


@dataclass(frozen=True, eq=False)
class Expectation:
    """A text as a value of one field, which is None if its kind is unknown."""

    text: str
    field: Field | None
    options: tuple[tuple[str, str], ...] = ()  # of a choice: each value, and its label

    @property
    def is_mark(self) -> bool:
        return bool(self.options) or (self.field is not None and self.field.reader in (TICK, SIGNATURE))

    @property
    def is_valid(self) -> bool:
        return self.field is None or bool(self._values)

    @cached_property
    def forms(self) -> pynini.Fst:
        """The ways of writing it."""
        return compact(pynini.union(*(each.forms for each in self._meant))) if self._meant else literal(fold(self.text))

    def means(self, value: str) -> bool:
        return _plain(value) in self._values

    def is_met_by(self, result: FieldResult) -> bool:
        """Its text counts too, since a label may say how that is to be taken."""
        same = _plain(self.text) in (_plain(result.value or ""), _plain(result.text))
        return result.value is not None and (same or self.means(result.value))

    def is_swapped_in(self, result: FieldResult) -> bool:
        """Whether that is this date, with day and month the other way round."""
        return self.means(re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", r"\1-\3-\2", result.value or ""))

    def refusals(self) -> list[str]:
        if self.is_valid or self.field is None:
            return []
        if self.is_mark:
            return [f"It can only be {' or '.join([value for value, _ in self.options] or (YES, NO))}."]
        return [refusal(self.field, self.text)]

    @cached_property
    def _meant(self) -> list[Expected]:
        is_searched = isinstance(self.field, GrammarField) and not self.field.reader
        return [each for each in _meanings([self.field], self.text) if not each.value.fault] if is_searched else []

    @cached_property
    def _values(self) -> set[str]:
        own = _plain(self.text)
        if self.options:
            return {_plain(value) for value, label in self.options if own in (_plain(value), _plain(label))}
        if self.is_mark:
            return {_MARKS[own]} if own in _MARKS else set()
        if self.field is None or self.field.reader:
            return {own} if self.field is None or self.field.values(fold(self.text)) else set()
        return {_plain(each.value.value) for each in self._meant}


def bare(text: str) -> str:
    return "".join(filter(str.isalnum, fold(text)))


def _plain(value: str) -> str:
    """No reader is sure of case or of spaces, and 240000 is 240000.00."""
    joined = "".join(fold(value).split())
    return joined.rstrip("0").rstrip(".") if re.fullmatch(r"-?\d+\.\d{1,2}", joined) else joined


def meanings(case: Case, text: str) -> list[Expected]:
    """The text as a value of some field; failing that, the values that it has as written. They may fail a check."""
    return _meanings(case.fields, text, list(_keywords(case, text)))


def _meanings(fields: Sequence[Field | None], text: str, keywords: Sequence[Expected] = ()) -> list[Expected]:
    grammars = [field for field in fields if isinstance(field, GrammarField)]
    canonical = [*(any_spelling(field, text) for field in grammars), *keywords]
    if valid := [each for each in canonical if each and not each.value.fault]:
        return valid
    written = [any_spelling(field, value.value) for field in grammars for value in field.values(fold(text))]
    return list({each.key: each for each in canonical + written if each}.values())


def refusal(field: Field, text: str) -> str:
    """Why a field gives no value for a text."""
    trial = try_text(field, text)
    if trial.values:
        return f"{field.name}: “{text}” fits the pattern, but {trial.values[0].fault}."
    if trial.matched == len(trial.text):
        return f"{field.name}: “{text}” ends too soon (expected {trial.wanted})."
    where = f"after “{trial.text[: trial.matched]}”" if trial.matched else "first"
    return f"{field.name}: “{trial.text[trial.matched]}” can't come {where} (expected {trial.wanted})."


def _keywords(case: Case, text: str) -> Iterator[Expected]:
    similar = case.lexicon.shortlist(fold(text)) if case.lexicon else None
    if similar and (values := similar.values(fold(text))):
        field = word_field(similar.name, {fold(values[0].value): values[0].value})
        yield Expected(field, values[0], fold(text), forms=pynini.arcmap(field.acceptor, map_type="rmweight"))
