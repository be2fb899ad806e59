"""The ink of one answer, cut out for reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fstextract.core.images import Box, enclose
from fstextract.forms.blocks import Block, is_walled
from fstextract.forms.sheet import Sheet
from fstextract.forms.words import Word
from fstextract.recognise.region import PageLine, Region
from fstextract.segment.lines import Line
from fstextract.segment.strip import follow

LEAST_HANDWRITTEN, SURELY_BY_HAND = 3, 0.02  # characters, and their chance of being print
STRAY_HEIGHT = 0.8  # in sizes of print
RUN_GAP, RUN_STEP = 4.0, 0.75  # sizes: along a row of entries, and across it


@dataclass(frozen=True, eq=False)
class Writing:
    """Entries on one row."""

    parts: tuple[Block, ...]
    stray: Line | None = None  # ink that is in no word

    @property
    def box(self) -> Box:
        return enclose(
            each.box
            for each in (*(part for part in self.parts if not (part.is_blank and self.stray)), self.stray)
            if each
        )

    @property
    def words(self) -> list[Word]:
        return [word for part in self.parts for word in part.words]

    @property
    def text(self) -> str:
        return " ".join(part.text for part in self.parts)

    @property
    def cell_count(self) -> int:
        return sum(len(part.comb.cells) for part in self.parts if part.comb)

    @property
    def is_by_hand(self) -> bool:
        """Surely so: a few characters at least, of which none looks printed."""
        is_long = sum(part.characters for part in self.parts) >= LEAST_HANDWRITTEN
        return is_long and all(word.print_share < SURELY_BY_HAND for word in self.words)

    @property
    def is_whole_line(self) -> bool:
        """Whether it is one comb, or all of one of the page's lines."""
        if not (words := self.words):
            return len(self.parts) == 1
        read = sum(word.letters + word.digits for word in words)
        return read == sum(map(str.isalnum, words[0].reading.lattice.best_path.text)) and not self.cell_count

    @cached_property
    def line(self) -> Line | None:
        """None if it is blank."""
        lines: list[Line] = [part.comb_line for part in self.parts if part.comb_line]
        for line in {id(word.line): word.line for word in self.words}.values():
            left, _, right, _ = enclose(word.box for word in self.words if word.line is line)
            lines += filter(None, [line.part(left, right)])
        lines += filter(None, [self.stray])
        if len(lines) < 2:
            return next(iter(lines), None)
        xs, ys = np.concatenate([line.xs for line in lines]), np.concatenate([line.ys for line in lines])
        return Line(follow(xs, ys), xs, ys, np.vstack([line.components for line in lines]))

    def region(self, sheet: Sheet) -> Region | None:
        """None if it is blank."""
        return PageLine(sheet.layout, self.line) if self.line else None


def stray_ink(sheet: Sheet, box: Box) -> Line | None:
    """The strokes in a box that are in no word: a lone 1, say."""
    left, top = max(box[0], 0), max(box[1], 0)
    parts = sheet.loose_strokes(box, sheet.worded)
    if not (tall := np.flatnonzero(parts.heights > STRAY_HEIGHT * sheet.size).tolist()):
        return None
    xs, ys = parts.pixels(tall)
    return Line(follow(xs + left, ys + top), xs + left, ys + top, parts.boxes[tall] + (left, top, left, top))


def writing_among(entries: Sequence[Block], sheet: Sheet) -> list[Writing]:
    """Every run of these entries, in reading order."""
    rows: list[Writing] = []
    left = sorted(entries, key=lambda entry: entry.box[0])
    while left:
        parts = [left[0]]
        for entry in left[1:]:
            last, size = parts[-1], max(parts[-1].size, entry.size)
            is_next = -size < entry.box[0] - last.box[2] < RUN_GAP * size and not (last.is_blank or entry.is_blank)
            if is_next and abs(entry.middles[0] - last.middles[1]) < RUN_STEP * size:
                if is_walled(last, entry, sheet.ruling):
                    break
                parts.append(entry)
        rows.append(Writing(tuple(parts)))
        left = [entry for entry in left if entry not in parts]
    return sorted(rows, key=lambda row: (round(row.parts[0].middle / (2 * sheet.size)), row.box[0]))
