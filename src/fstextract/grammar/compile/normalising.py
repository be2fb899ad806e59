"""Turn the entries of a long list into a field's values, far faster than one reading each."""

import re

from fstextract.core.alphabet import fold
from fstextract.fst.walker import Walker
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.values.field import Value

_HEAD = 4  # characters; prefixes decide how a number is rewritten
_TRUNK_REACH = 9  # characters within which a 0 may be a trunk prefix, which the value drops
_MOST_ZEROS = 7
_MASK = str.maketrans("012345678", "9" * 9)
_MASK_BUT_ZEROS = str.maketrans("12345678", "9" * 8)
_SEPARATORS = re.compile(r"\W|_")
_SPREADSHEET_INTEGER = re.compile(r"(\d+)(?:[.,]0+)?")

Rule = tuple[str, int]  # a value is this prefix, then that many of the entry's last letters and digits


class Normaliser:
    """Entries with the same head and the same form are rewritten in the same way, unless a check looks at them."""

    def __init__(self, field: GrammarField) -> None:
        self._field = field
        definitions = [form.definition for form in field.forms]
        self._has_rules = not any(each.check or each.predicate or each.ranges or each.years for each in definitions)
        self._rules: dict[str, Rule | None] = {}
        self._tells_cases = False  # known from the first entry that has more than one
        self._walker = Walker(field.acceptor)

    def value(self, entry: str) -> str | None:
        """None if it doesn't fit, even with the leading zeros that a spreadsheet would have dropped."""
        text = " ".join((entry.lower() if entry.isascii() else fold(entry)).split())
        if value := self._value(text):
            return self._meanings(text)[0].cased_as(entry).value if self._tells_cases else value
        if integer := _SPREADSHEET_INTEGER.fullmatch(text):
            return next(filter(None, (self._value("0" * zeros + integer[1]) for zeros in range(_MOST_ZEROS))), None)
        return None

    def _meanings(self, text: str) -> list[Value]:
        meanings = [each for each in self._field.values(text) if not each.fault]
        self._tells_cases |= any(each.recased for each in meanings)
        return meanings

    def _value(self, text: str) -> str | None:
        if not self._walker.accepts(text):
            return None
        head = text[:_HEAD] + text[_HEAD:_TRUNK_REACH].translate(_MASK_BUT_ZEROS)
        kind, bare = head + text[_TRUNK_REACH:].translate(_MASK), _SEPARATORS.sub("", text)
        if rule := self._rules.get(kind):
            return rule[0] + bare[len(bare) - rule[1] :]
        value = next((each.value for each in self._meanings(text)), None)
        if value and self._has_rules and kind not in self._rules:
            kept = len(_SEPARATORS.sub("", text[_HEAD:]))
            tail = bare[len(bare) - kept :]
            if value.endswith(tail) and len(set(tail)) > 1:
                self._rules[kind] = value[: len(value) - kept], kept
        return value
