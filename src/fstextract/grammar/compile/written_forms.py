"""Run a grammar backwards: from a value to every way of writing it."""

import dataclasses
import re
from collections.abc import Callable, Iterator

import pynini

from fstextract.core.alphabet import SPACE, fold
from fstextract.fst.determinising import compact
from fstextract.fst.walker import unfold
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.gaps import single_gaps, with_repeated_spaces
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.templating import FALLBACK_TAG, Stack, remembered
from fstextract.grammar.values.field import Value

_MOST_STATES = 50_000  # a repeat of something that leaves no text would go on for ever


@dataclasses.dataclass(frozen=True, slots=True)
class _Way:
    stack: Stack
    output: str
    is_fallback: bool
    text: str = dataclasses.field(compare=False)  # one of those that lead here, which can be tried for all


def written_forms(field: GrammarField, value: str) -> tuple[Value, pynini.Fst] | None:
    """The value as the field spells it, and an unweighted acceptor of the folded texts that give it."""
    found: list[Value] = []

    def gives_value(written: str) -> bool:
        same = [each for each in field.values(SPACE.join(written.split())) if _bare(each.value) == _bare(value)]
        found.extend(same)
        return bool(same)

    forms = pynini.union(*(_texts(form, _bare(value), gives_value) for form in field.forms))
    if not found:
        return None
    spaced = with_repeated_spaces(compact(pynini.compose(single_gaps(0.0), forms).project("input")), 0.0)
    gives_value(pynini.shortestpath(pynini.compose(spaced, field.acceptor)).string("utf8"))  # the cheapest
    return min(found, key=lambda each: (each.fault is not None, each.cost)).cased_as(value), spaced


def _bare(text: str) -> str:
    return fold(text).replace(SPACE, "")


def _texts(form: Form, value: str, gives_value: Callable[[str], bool]) -> pynini.Fst:
    """Unfold the transducer by what it has output, keeping only the outputs that the value starts with."""
    templates, goals = form.templates, {value}
    if form.years:  # the year may be written without its century
        goals |= {value[: at.start()] + value[at.start() + 2 :] for at in re.finditer(r"(?=\d{4})", value)}
    starts = {goal[:length] for goal in goals for length in range(len(goal) + 1)}

    def step(way: _Way, read: str, symbol: str, target: int) -> Iterator[tuple[_Way, str, str]]:
        for stack, _, written in templates.step(way.stack, read, symbol, target):
            is_fallback = written == FALLBACK_TAG
            output = way.output if is_fallback else way.output + _bare(written)
            if output in starts and all(_bare(text) in value for text in remembered(stack)):
                yield _Way(stack, output, way.is_fallback or is_fallback, way.text + read), read, read

    def may_end(way: _Way) -> bool:
        return way.output in goals and gives_value(way.text)

    texts, _ = unfold(templates.fst, _Way(templates.start, "", False, ""), step, _MOST_STATES, may_end)
    return pynini.arcmap(texts, map_type="rmweight")
