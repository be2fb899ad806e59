"""One grammar file, compiled: a field, or one regional form of it."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import pynini

from fstextract.core.alphabet import SPACE
from fstextract.fst.building import lowest_cost
from fstextract.fst.walker import Walker
from fstextract.grammar.compile.gaps import EXTRA_SPACE_COST, single_gaps
from fstextract.grammar.compile.templating import Templates
from fstextract.grammar.compile.transducer import Match, compile_tree
from fstextract.grammar.syntax.definition import CHECKED_GROUP, DATE_GROUPS, Definition
from fstextract.grammar.values.checks import predicate_fault
from fstextract.grammar.values.dates import IS_A_RANGE, Dated, Years, as_range, read_date
from fstextract.grammar.values.field import Value


class Form:
    def __init__(self, definition: Definition, years: Years | None = None) -> None:
        """`years` overrides the grammar's own."""
        self.definition = definition
        self.years = definition.years and (years or definition.years)
        try:
            self._transducer = compile_tree(definition.tree, definition.drop, definition.used_groups)
        except RecursionError:
            raise definition.source.error("the pattern is nested too deeply. Simplify it.", "pattern") from None
        gaps = single_gaps(EXTRA_SPACE_COST if definition.extra_spaces else None)
        self._written = pynini.compose(gaps, self._transducer.fst)
        if not self._written.num_states():
            message = "the pattern matches nothing that can be written. A field starts and ends with ink."
            raise definition.source.error(message, "pattern")
        if lowest_cost(self._written):
            self._written.push(remove_total_weight=True)
        self._walker = Walker(self._written)

    @cached_property
    def templates(self) -> Templates:
        return Templates(self.definition)

    def acceptor(self) -> pynini.Fst:
        """What it accepts as written, with single spaces. It has epsilons."""
        return pynini.project(self._written, "input")

    def strict_acceptor(self) -> pynini.Fst:
        """The pattern alone, with no tolerance of gaps. It has epsilons."""
        return compile_tree(self.definition.tree, absent_gaps=False).fst.project("input")

    def values(self, written: str, surcharge: float) -> Iterator[tuple[Value, bool]]:
        """Each value of folded text with single spaces, and whether a fallback gave it. Values may repeat."""
        for output, cost in self._walker.outputs(written).items():
            match = self._transducer.decode(output)
            for dated in read_date(match.groups, self.years) if self.years else [Dated(match.groups)]:
                value = SPACE.join(self._spell(match, dated.groups).split())
                fault = dated.fault or self._fault(value, dated.groups)
                is_iso_date = self.years and not self.definition.template and not fault
                days = as_range(value, dated.groups) if is_iso_date else None
                doubt = IS_A_RANGE if days else dated.doubt
                yield Value(days or value, round(cost + surcharge, 3), doubt, fault), match.is_fallback

    def _spell(self, match: Match, groups: Mapping[str, str]) -> str:
        if self.definition.template:
            return self.definition.template.fill(groups)
        if self.years:
            return "-".join(groups[name] for name in DATE_GROUPS if groups.get(name))
        return match.text

    def _fault(self, value: str, groups: Mapping[str, str]) -> str | None:
        for bounds in self.definition.ranges:
            text = groups.get(bounds.group) if bounds.group else value
            if text and (fault := bounds.fault(text)):
                return fault
        check, predicate = self.definition.check, self.definition.predicate
        if check and (fault := check.fault(groups.get(CHECKED_GROUP, value))):
            return fault
        return predicate_fault(predicate, value) if predicate else None
