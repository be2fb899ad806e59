"""Which pages of a document to read."""

import re
from dataclasses import dataclass

from fstextract.core.errors import FileError, UsageError

_RANGE = re.compile(r"(\d{1,9})(?:(-)(\d{1,9})?)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class PageRanges:
    ranges: tuple[tuple[int, int | None], ...] = ((1, None),)

    @classmethod
    def parse(cls, text: str | None) -> "PageRanges":
        """From `1,3-5` or `2-`. None means every page."""
        if text is None:
            return cls()
        ranges = []
        for part in text.replace(" ", "").split(","):
            match = _RANGE.fullmatch(part)
            if not match or not 1 <= int(match[1]) <= int(match[3] or match[1]):
                raise UsageError(f"--pages can't be {text!r}. Count from 1, as in 1,3-5 or 2-.")
            ranges.append((int(match[1]), None if match[2] and not match[3] else int(match[3] or match[1])))
        return cls(tuple(ranges))

    def among(self, count: int) -> list[int]:
        pages = sorted({page for first, last in self.ranges for page in range(first, min(last or count, count) + 1)})
        if not pages:
            raise FileError(f"It has {count} page{'s' * (count != 1)}, and --pages names none. Ask for another page.")
        return pages
