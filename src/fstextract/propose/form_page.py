"""One page while a form's fields are sought on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fstextract.core.images import Box
from fstextract.forms.answers import Answers, Expectation
from fstextract.forms.label_search import Match
from fstextract.forms.registration import Frame
from fstextract.forms.sheet import Sheet
from fstextract.forms.template import Slot
from fstextract.forms.tick_boxes import find_tick_boxes
from fstextract.grammar.values.field import TICK
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.ticks import TickBox


@dataclass(frozen=True, eq=False)
class FormPage:
    reading: PageReading
    sheet: Sheet
    frame: Frame
    labels: Mapping[Slot, Sequence[Match]]  # where each field's anchor stands

    @cached_property
    def options(self) -> dict[str, list[Match]]:
        """Where the label of each option of its choices stands."""
        return {label: self.sheet.find([label], is_option=True) for slot in self.labels for _, label in slot.options}

    @cached_property
    def ticks(self) -> list[TickBox]:
        marked = (
            each for slot, own in self.labels.items() if slot.options or slot.field.reader == TICK for each in own
        )
        matches = [*marked, *(each for own in self.options.values() for each in own)]
        return (
            find_tick_boxes(self.sheet, self.reading.readers.ticks, (each.block for each in matches)) if matches else []
        )

    @cached_property
    def answers(self) -> Answers:
        asked: dict[Match, Expectation] = {}
        for slot, matches in self.labels.items():
            own = [each for _, label in slot.options for each in self.options[label]] if slot.options else matches
            kind = TICK if slot.options or slot.field.reader == TICK else slot.field_name
            asked |= dict.fromkeys(own, Expectation(kind, slot.sides))
        return Answers(self.sheet, asked, self.ticks)

    def scan_box(self, box: Box) -> Box:
        return self.reading.layout.scan_box(box)

    def whole_box(self, slot: Slot) -> Box:
        """Of a field's zone, or else of the page, on the scan."""
        return self.scan_box(self.frame.box_of(slot.zone or (0, 0, 1, 1)))
