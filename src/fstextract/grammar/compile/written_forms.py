"""Run a grammar backwards: from a value to every way of writing it."""

import dataclasses
from collections.abc import Callable
from functools import cache

import pynini

from fstextract.core.alphabet import SPACE, fold
from fstextract.fst.determinising import compact
from fstextract.fst.walker import unfold
from fstextract.grammar.compile.gaps import single_gaps, with_repeated_spaces
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.transducer import CLOSE_TAG, Transducer, compile_tree
from fstextract.grammar.syntax.definition import Definition
from fstextract.grammar.syntax.tree import Fallback
from fstextract.grammar.values.field import Value
from fstextract.grammar.values.value_template import ValueTemplate

_MOST_STATES = 50_000  # a repeat of something that leaves no text would go on for ever


@dataclasses.dataclass(frozen=True, slots=True)
class _Way:
    output: str
    text: str = dataclasses.field(compare=False)  # one of those that give this output


def written_forms(field: GrammarField, value: str) -> tuple[Value, pynini.Fst] | None:
    """The value as the field spells it, and an unweighted acceptor of the folded texts that give it."""
    found: list[Value] = []

    def gives_value(written: str) -> bool:
        same = [each for each in field.values(SPACE.join(written.split())) if _bare(each.value) == _bare(value)]
        found.extend(same)
        return bool(same)

    forms = pynini.union(*(_texts(form.definition, _bare(value), gives_value) for form in field.forms))
    if not found:
        return None
    spaced = with_repeated_spaces(compact(pynini.compose(single_gaps(0.0), forms).project("input")), 0.0)
    return min(found, key=lambda each: (each.fault is not None, each.cost)), spaced


def _bare(text: str) -> str:
    return fold(text).replace(SPACE, "")


def _texts(definition: Definition, value: str, gives_value: Callable[[str], bool]) -> pynini.Fst:
    """Unfold the transducer by what it has output, keeping only the outputs that could be pieces of the value.

    Templates reorder and pad those pieces, so no composition can do this. All texts that reach one state have the same
    pieces, and so one of them can be tried for all.
    """
    groups = {*(definition.template.names if definition.template else ()), *definition.date_groups}
    transducer = compile_tree(definition.tree, definition.drop, groups)
    extend = _extender(transducer, value, is_rebuilt=bool(definition.template or definition.years))

    def step(way: _Way, read: str, written: str, _: int) -> list[tuple[_Way, str, str]]:
        output = extend(way.output, written) if written else way.output
        return [] if output is None else [(_Way(output, way.text + read), read, read)]

    texts, _ = unfold(transducer.fst, _Way("", ""), step, _MOST_STATES, lambda way: gives_value(way.text))
    return pynini.arcmap(texts, map_type="rmweight")


def _extender(transducer: Transducer, value: str, is_rebuilt: bool) -> Callable[[str, str], str | None]:
    """Adds a symbol to an output, unless a template will replace it. Gives None once the value is out of reach."""

    def kept_from(output: str) -> int | None:
        """Where the text that is being kept starts."""
        opened: list[int] = []
        for index, symbol in enumerate(output):
            if symbol >= CLOSE_TAG:
                opened = opened[:-1] if symbol == CLOSE_TAG else [*opened, index]
        for index in reversed(opened):
            mark = transducer.mark_of(output[index])
            if not isinstance(mark, Fallback):
                return None if isinstance(mark, ValueTemplate) else len(transducer.decode(output[:index]).text)
        return None if is_rebuilt else 0

    @cache
    def extend(output: str, symbol: str) -> str | None:
        longer = output if symbol == SPACE else output + symbol
        if (start := kept_from(longer)) is None:
            return longer if symbol >= CLOSE_TAG else output
        return longer if _bare(transducer.decode(longer).text[start:]) in value else None

    return extend
