"""Some of a value may be the form's own print: a ringed PM, or the wall before a box of cents."""

import re
from dataclasses import dataclass
from itertools import pairwise

from fstextract.forms.blocks import Block
from fstextract.forms.sheet import Sheet
from fstextract.forms.tick_boxes import is_ringed
from fstextract.forms.writing import Writing

HALVES = "am", "pm"
REACH = 16.0  # sizes of print, from a time to its AM and PM
CENTS = 2  # digits
_HALF = re.compile(
    r"(?<![a-z]{2})(?P<ring>\()?(?P<half>[ap]\W?m)(?![a-z]{2})\)?", re.IGNORECASE
)  # a ring reads as brackets


@dataclass(frozen=True)
class PrintedParts:
    sheet: Sheet
    writing: Writing

    @property
    def halves_of_day(self) -> dict[str, bool]:
        """Those that are printed after it, and whether each is ringed."""
        sheet, (_, top, right, bottom), own = self.sheet, self.writing.box, self.writing.words
        return {
            HALVES[found["half"][0].lower() == "p"]: bool(found["ring"] and found[0].endswith(")"))
            or is_ringed(sheet, Block.of([word.part(*found.span("half"))]))
            for word in sheet.words
            if top < word.middle < bottom + sheet.size and 0 < word.box[2] - right < REACH * sheet.size
            for found in (() if word in own else _HALF.finditer(word.text))
        }

    @property
    def has_cents(self) -> bool:
        """Two digits beyond a wall are cents. In a comb there is no telling."""
        words, places = self.writing.words, self.sheet.ruling.walls.places
        walls = [bool(places(right.middle, left.centres[-1], right.centres[0])) for left, right in pairwise(words)]
        return sum(walls) == 1 and sum(len(word.text) for word in words[walls.index(True) + 1 :]) == CENTS
