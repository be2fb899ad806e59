"""What the text given to `--expect` means to the fields that were asked for."""

from collections.abc import Iterator

import pynini

from fstextract.core.alphabet import fold
from fstextract.explain.case import Case
from fstextract.grammar import Field, word_field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.inspect.trial import try_text
from fstextract.search.any_spelling import Expected, any_spelling


def meanings(case: Case, text: str) -> list[Expected]:
    """The text as a value of some field; failing that, the values that it has as written. They may fail a check."""
    grammars = [field for field in case.fields if isinstance(field, GrammarField)]
    canonical = [*(any_spelling(field, text) for field in grammars), *_keywords(case, text)]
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
