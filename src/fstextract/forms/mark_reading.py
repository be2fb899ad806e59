"""Read the fields of a form that are marked, and not written: ticks, choices and signatures."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Box, enclose
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode import Target
from fstextract.decode.deciding import decided
from fstextract.decode.marks import SURELY_SCRIBBLED, read_tick, signature_claim, tick_claim, tick_reader
from fstextract.forms.answer_reading import owned
from fstextract.forms.form_page import FormPage
from fstextract.forms.structure.label_search import Match
from fstextract.forms.structure.tick_boxes import SIDES, LabelledBox, box_of, box_under, is_ringed
from fstextract.forms.template import Slot
from fstextract.grammar.values.field import SIGNATURE
from fstextract.layout.strip import window
from fstextract.readers.ticks import EMPTY, SCRIBBLED, TICKED, TickBox
from fstextract.verify.claim import Claim, blank

BOX_ODDS = 20.0  # that what stands by a label is a tick box, since the user says that it has one
RINGED, UNRINGED = np.array([0.02, 0.98, 0.0]), np.array([0.98, 0.02, 0.0])  # set by hand
ROW_WEIGHT = 6.0  # an option on another row is this much further from its question
SIGNATURE_REACH = 2.0  # sizes: how far over its line a signature may float
_NOT_SIGNED = re.compile(r"\W*(n ?[/.1il] ?[a4]|none|nil|n[eé]ant|entf[aä]llt)?\W*", re.IGNORECASE)  # or only a stroke


@dataclass(frozen=True)
class MarkReader:
    slot: Slot
    target: Target

    def by_label(self, page: FormPage, match: Match) -> tuple[Claim, Box | None]:
        """The claim, and the label's place to mark, if it has one."""
        if self.slot.options:
            return self._choice(page, match), match.block.box
        if self.slot.field.reader == SIGNATURE:
            answer = page.answers.to(match)
            if answer.is_blank or answer.is_typed:
                left, top, right, bottom = answer.rows[0].box
                box = left, top - round(SIGNATURE_REACH * page.sheet.size), right, bottom
                return self._signature(page, box, page.answers.loose_width(box)), box if answer.has_place else None
            box, is_declined = answer.rows[0].box, _NOT_SIGNED.fullmatch(answer.rows[0].text)
            return owned(self._signature(page, box, 0 if is_declined else box[2] - box[0]), answer.chance), box
        if found := self._box(page, match) or self._ring(page, match, or_none=True):
            claim = tick_claim(page.reading, self.target, states_of(found.tick), page.scan_box(found.tick.box))
            return owned(claim, found.chance), found.tick.box
        return blank(self.slot.field_name, page.scan_box(match.block.box)).doubted(Why.NO_TICK_BOX()), None

    def in_zone(self, page: FormPage) -> Claim:
        if self.slot.options:
            return self._choice(page, None)
        if self.slot.field.reader == SIGNATURE:
            box = page.frame.box_of(self.slot.zone or (0, 0, 1, 1))
            return self._signature(page, box, page.sheet.unprinted_width(box))
        if (zone := self.slot.zone) is None or page.frame.preprint is None:
            return read_tick(page.reading, self.target, page.whole_box(self.slot))
        # A copy that was matched to its sample may lie any way up on the scan.
        crop = 255 - window(page.sheet.drawn, *page.frame.box_of(zone))
        states = tick_reader(self.target.judge.model).read_crop(crop)
        return tick_claim(page.reading, self.target, states, page.whole_box(self.slot))

    def _signature(self, page: FormPage, box: Box, width: float) -> Claim:
        return signature_claim(page.reading, self.target, width / page.sheet.size, page.scan_box(box))

    def _box(self, page: FormPage, match: Match) -> LabelledBox | None:
        return box_of(page.sheet, tick_reader(self.target.judge.model), match, self.slot.sides or SIDES)

    def _ring(self, page: FormPage, match: Match, or_none: bool = False) -> LabelledBox | None:
        ringed = is_ringed(page.sheet, match.block)
        return (
            None
            if or_none and not ringed
            else LabelledBox(TickBox(match.block.box, 1.0, RINGED if ringed else UNRINGED), 1.0)
        )

    def _choice(self, page: FormPage, question: Match | None) -> Claim:
        name, marks, unseen = self.slot.field_name, dict[str, LabelledBox](), []
        for value, label in self.slot.options:
            matches = [
                each for each in page.sheet.find([label], is_option=True) if self._may_be_option(page, each, question)
            ]
            if len(matches) > 1 and question is None:
                return blank(name, page.whole_box(self.slot)).doubted(
                    Why.LABEL_REPEATED(label=label, count=len(matches))
                )
            if found := self._mark(page, matches, question):
                marks[value] = found
            else:
                unseen.append(label)
        if not marks:
            return blank(name, page.whole_box(self.slot)).doubted(Why.LABEL_NOT_FOUND(label=unseen[0]))
        states = {value: states_of(each.tick) for value, each in marks.items()}
        # The chance that each is marked, and no other.
        alone = {
            value: float(own[TICKED])
            * math.prod(1 - float(states[other][TICKED]) for other in states if other != value)
            for value, own in states.items()
        }
        first, *rest = sorted(states, key=lambda value: -states[value][TICKED])
        box = page.scan_box(enclose(each.tick.box for each in marks.values()))
        doubt = Why.LABEL_NOT_FOUND(label=unseen[0]) if unseen else None
        if any(own[SCRIBBLED] > SURELY_SCRIBBLED for own in states.values()):
            doubt = Why.CROSSED_OUT()
        if states[first][TICKED] < states[first][EMPTY] or states[first][SCRIBBLED] > SURELY_SCRIBBLED:
            return blank(name, box).doubted(doubt) if doubt else blank(name, box)
        if rest and states[rest[0]][TICKED] > states[rest[0]][EMPTY]:
            doubt = Why.SEVERAL_MARKED()
        others = tuple(Alternative(name, value, round(alone[value], 4)) for value in rest)
        result = FieldResult(name, first, "", alone[first], "review", None, False, box, others)
        return owned(decided(page.reading, self.target, result, doubt), marks[first].chance)

    def _may_be_option(self, page: FormPage, option: Match, question: Match | None) -> bool:
        is_in_zone = (
            self.slot.zone is None or question is not None or page.frame.holds(self.slot.zone, option.block.box)
        )
        return is_in_zone and (question is None or set(option.words).isdisjoint(question.words))

    def _mark(self, page: FormPage, matches: Sequence[Match], question: Match | None) -> LabelledBox | None:
        """An option stands on its question's row or under it; or it heads a column of boxes."""
        if question is None:
            return (self._box(page, matches[0]) or self._ring(page, matches[0])) if matches else None
        asked, reader = question.block, tick_reader(self.target.judge.model)

        def distance(option: Match) -> float:
            return abs(option.block.box[0] - asked.box[0]) + ROW_WEIGHT * abs(option.block.middle - asked.middle)

        over = [each for each in matches if each.block.middle < min(asked.middles) - asked.size]
        after = [each for each in matches if each not in over]
        if over and not any(abs(each.block.middle - asked.middle) < 1.5 * asked.size for each in after):
            heading = max(over, key=lambda each: each.block.middle)
            if found := box_under(page.sheet, reader, heading.block, asked):
                return found
        nearest = min(after, key=distance, default=None)
        return (self._box(page, nearest) or self._ring(page, nearest)) if nearest else None


def states_of(tick: TickBox) -> np.ndarray:
    present = BOX_ODDS * tick.present
    return tick.states * present / (present + 1 - tick.present)
