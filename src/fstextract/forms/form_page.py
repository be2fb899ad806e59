"""One page while a form's fields are read from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fstextract.core.images import Array, Box
from fstextract.decode import PageReading, Region
from fstextract.forms.registration import Frame
from fstextract.forms.structure.answers import Answers
from fstextract.forms.structure.label_search import Match
from fstextract.forms.structure.pairing import SIDES, Expectation
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import ReadLine
from fstextract.forms.template import Slot
from fstextract.grammar.values.field import SIGNATURE, SPELLING, TICK

_HAS_DIGITS = dict.fromkeys(("date", "phone", "zip", "number", "amount", "time"), True) | {
    "name": False,
    "email": False,
}


def sheet_of(page: PageReading, preprint: Array | None = None) -> Sheet:
    page.read_every_line()
    return Sheet(page.layout, [_read(page, region) for region in page.regions], preprint)


def _read(page: PageReading, region: Region) -> ReadLine:
    overview = page.overview(region)
    return ReadLine(region.line, overview.lattice.free_reading, page.layout)


@dataclass(frozen=True, eq=False)
class FormPage:
    reading: PageReading
    sheet: Sheet
    frame: Frame
    labels: Mapping[Slot, Sequence[Match]]  # where each field's anchor stands

    @cached_property
    def answers(self) -> Answers:
        written = (
            slot for slot in self.labels if slot.field.reader in (None, SPELLING, SIGNATURE) and not slot.options
        )
        asked = {match: _expectation(slot) for slot in written for match in self.labels[slot]}
        ticks = (match for slot, matches in self.labels.items() if slot.field.reader == TICK for match in matches)
        return Answers(self.sheet, asked, options=ticks)

    def scan_box(self, box: Box) -> Box:
        return self.reading.layout.scan_box(box)

    def whole_box(self, slot: Slot) -> Box:
        """Of a field's zone, or else of the page, on the scan."""
        return self.scan_box(self.frame.box_of(slot.zone or (0, 0, 1, 1)))


def _expectation(slot: Slot) -> Expectation:
    return Expectation(slot.sides or SIDES, _HAS_DIGITS.get(slot.field_name), slot.cells, slot.field_name == "email")
