"""Value templates: `{year}-{month:02}` builds a value from a pattern's named groups."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

_SLOT = re.compile(r"\{(\w[\w-]*)(?::0(\d{1,2}))?\}")


@dataclass(frozen=True, slots=True)
class Slot:
    name: str
    width: int = 0  # zeros pad it to this
    lead: str = ""  # goes before it; if there is one, an empty group gives nothing at all

    def fill(self, text: str) -> str:
        return "" if self.lead and not text else self.lead + text.rjust(self.width, "0")


@dataclass(frozen=True, slots=True)
class ValueTemplate:
    text: str

    @property
    def names(self) -> set[str]:
        return {slot[1] for slot in _SLOT.finditer(self.text)}

    @property
    def pieces(self) -> tuple[str | Slot, ...]:
        """Its literal texts and its slots, in order."""
        *parts, last = _SLOT.split(self.text)
        triples = zip(parts[::3], parts[1::3], parts[2::3], strict=True)
        return (*(each for text, name, width in triples for each in (text, Slot(name, int(width or 0)))), last)

    @property
    def is_well_formed(self) -> bool:
        return not set(_SLOT.sub("", self.text)) & set("{}")

    def fill(self, groups: Mapping[str, str]) -> str:
        """A group that took no part in the match is empty."""
        return _SLOT.sub(lambda slot: groups.get(slot[1], "").rjust(int(slot[2] or 0), "0"), self.text)
