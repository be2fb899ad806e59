"""Value templates: `{year}-{month:02}` builds a value from a pattern's named groups."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

_SLOT = re.compile(r"\{(\w[\w-]*)(?::0(\d{1,2}))?\}")


@dataclass(frozen=True, slots=True)
class ValueTemplate:
    text: str

    @property
    def names(self) -> set[str]:
        return {slot[1] for slot in _SLOT.finditer(self.text)}

    @property
    def is_well_formed(self) -> bool:
        return not set(_SLOT.sub("", self.text)) & set("{}")

    def fill(self, groups: Mapping[str, str]) -> str:
        """A group that took no part in the match is empty."""
        return _SLOT.sub(lambda slot: groups.get(slot[1], "").rjust(int(slot[2] or 0), "0"), self.text)
