"""Turn the entries of a long list into a field's values, far faster than one reading each."""

import math
import re
from collections import defaultdict
from functools import cache

from fstextract.core.alphabet import fold
from fstextract.grammar.compile.grammar_field import GrammarField

_HEAD = 4  # characters; prefixes decide how a number is rewritten
_MOST_ZEROS = 7
_MASK = str.maketrans("012345678", "9" * 9)
_SEPARATORS = re.compile(r"\W|_")
_SPREADSHEET_INTEGER = re.compile(r"(\d+)(?:[.,]0+)?")

Rule = tuple[str, int]  # a value is this prefix, then that many of the entry's last letters and digits


class Normaliser:
    """Entries with the same head and the same form are rewritten in the same way, unless a check looks at them."""

    def __init__(self, field: GrammarField) -> None:
        self._field = field
        definitions = [form.definition for form in field.forms]
        self._has_rules = not any(each.check or each.ranges or each.years for each in definitions)
        self._rules: dict[str, Rule | None] = {}
        self._start = frozenset([field.acceptor.start()])
        self._exits = cache(self._find_exits)

    def value(self, entry: str) -> str | None:
        """None if it doesn't fit, even with the leading zeros that a spreadsheet would have dropped."""
        text = " ".join((entry.lower() if entry.isascii() else fold(entry)).split())
        if value := self._value(text):
            return value
        if integer := _SPREADSHEET_INTEGER.fullmatch(text):
            return next(filter(None, (self._value("0" * zeros + integer[1]) for zeros in range(_MOST_ZEROS))), None)
        return None

    def _value(self, text: str) -> str | None:
        if not self._fits(text):
            return None
        kind, bare = text[:_HEAD] + text[_HEAD:].translate(_MASK), _SEPARATORS.sub("", text)
        if rule := self._rules.get(kind):
            return rule[0] + bare[len(bare) - rule[1] :]
        value = next((each.value for each in self._field.values(text) if not each.fault), None)
        if value and self._has_rules and kind not in self._rules:
            kept = len(_SEPARATORS.sub("", text[_HEAD:]))
            tail = bare[len(bare) - kept :]
            if value.endswith(tail) and len(set(tail)) > 1:
                self._rules[kind] = value[: len(value) - kept], kept
        return value

    def _fits(self, text: str) -> bool:
        states: frozenset[int] | None = self._start
        for symbol in text:
            if (states := self._exits(states)[0].get(symbol)) is None:
                return False
        return self._exits(states)[1]

    def _find_exits(self, states: frozenset[int]) -> tuple[dict[str, frozenset[int]], bool]:
        """Where each symbol leads from a set of states, and whether a text may end there."""
        acceptor, targets = self._field.acceptor, defaultdict(set)
        for arc in (arc for state in states for arc in acceptor.arcs(state)):
            targets[chr(arc.ilabel)].add(arc.nextstate)
        is_final = any(float(acceptor.final(state)) < math.inf for state in states)
        return {symbol: frozenset(reached) for symbol, reached in targets.items()}, is_final
