"""Follow a question, a template's field or a cell through the stages that read it, to the first that failed."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import pynini
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.core.images import SAME_INK, Box, overlap
from fstextract.core.reasons import Why, why_of
from fstextract.explain.advice import advice_for, advice_on_found
from fstextract.explain.case import Case, Place
from fstextract.explain.expectation import Expectation, bare, refusal
from fstextract.explain.finding import Finding, Outcome
from fstextract.explain.reasons import chosen_in, standing_of
from fstextract.explain.sighting import Seeker, loosened
from fstextract.explain.subjects import Subject
from fstextract.explain.whereabouts import Seen
from fstextract.forms.wording import nearest_labels
from fstextract.fst import total_cost
from fstextract.fst.building import literal

RIVAL = 0.01  # the chance from which a reading was in the running
ALIKE = 0.6  # the share of its characters from which a reading is of the expected ink
SHORT = 3  # characters: fewer are on most pages by chance


class Following:
    """With no `expected` text, it says what the page alone shows. `sight` finds an expectation on the page."""

    def __init__(
        self,
        case: Case,
        subject: Subject,
        expected: Expectation | None = None,
        sight: Callable[[Expectation], Seen | None] = lambda _: None,
        others: Sequence[Subject] = (),
    ) -> None:
        self._case, self.subject, self.expected, self._sight, self._others = case, subject, expected, sight, others
        self._result = subject.result
        self._read = self._result.text if self._result else ""

    def finding(self) -> Finding:
        if found := self.found():
            return found
        if unplaced := self._unplaced():
            return unplaced
        if self._result is None or why_of(self._result.reason) in (Why.BLANK, Why.DOUBTFUL_BLANK, Why.NO_TICK_BOX):
            return self._left_out()
        if self.expected is None:
            reason = f"It has no value: {self._result.reason}."
            outcome = Outcome.ABSENT if why_of(self._result.reason) is Why.CROSSED_OUT else Outcome.REFUSED
            return self._told(outcome, *self._reads(), reason)
        return self._in_its_own_ink(self.expected) or self._elsewhere(self.expected) or self._misread(self.expected)

    def found(self) -> Finding | None:
        result = self._result
        if not result or result.value is None or (self.expected and not self.expected.is_met_by(result)):
            return None
        outcome = Outcome.FOUND if self.expected else Outcome.READ
        if self.subject.hypothesis and (dropped := self.subject.hypothesis.dropped):
            return self._told(outcome, f"It is read as {result.value}, but not reported: {dropped}.")
        advice = advice_on_found(self._case, result, self.subject.field, self.subject)
        return self._told(outcome, standing_of(result), advice=advice)

    @cached_property
    def likeness(self) -> float:
        """Of what was read in its place, to the expected text."""
        if not self.expected or not self._result or not (self._read or self._result.value):
            return 0.0
        readings = self._read, self._result.value or "", *(each.value for each in self._result.alternatives)
        wanted = bare(self.expected.text)
        return max(Levenshtein.normalized_similarity(bare(each), wanted) for each in readings)

    @cached_property
    def seen(self) -> Seen | None:
        return self._sight(self.expected) if self.expected else None

    def holds(self, box: Box) -> bool:
        return any(overlap(box, place) > SAME_INK for place in self.subject.places)

    def _unplaced(self) -> Finding | None:
        """It has no place on the page, since what says where it is was not found."""
        subject, why = self.subject, why_of(self._result.reason) if self._result else None
        if why is Why.COLUMN_NOT_FOUND and subject.slot:
            return self._told(Outcome.NO_TABLE, f"No table on the page has exactly one column “{subject.slot.column}”.")
        if subject.cell and not subject.links:
            has_table = any(each.cell and each.cell[0] == subject.cell[0] for each in self._others)
            lack = "The table has no column with that heading." if has_table else "No such table was found on the page."
            return self._told(Outcome.NO_TABLE, lack, *self._written_at())
        if why is Why.LABEL_NOT_FOUND and self._result:
            return self._told(Outcome.NO_LABEL, _sentence(self._result.reason or ""), *self._written_at())
        if not subject.links and not subject.hypothesis:
            labels = nearest_labels(subject.name, (each.result.label or "" for each in self._others if each.result))
            nearest = f" The nearest that were: {', '.join(f'“{each}”' for each in labels)}." * bool(labels)
            return self._told(Outcome.NO_LABEL, f"No such words were taken for a label.{nearest}", *self._written_at())
        return None

    def _left_out(self) -> Finding:
        subject, writing = self.subject, (self.subject.slot and self.subject.slot.writing) or self._case.options.writing
        if any(link.is_heading for link in subject.links):
            return self._told(Outcome.BLANK, "Its row was taken for the table's headings.")
        if subject.cell and any(link.is_inked for link in subject.links) and self._case.templates and not subject.slot:
            return self._told(Outcome.NO_TABLE, "No field of the template was read from this cell.")
        unwanted = (why_of(each.verified.dropped) is Why.OTHER_WRITING for each in self._judged_here)
        if any(unwanted) or (writing != "any" and any(link.is_inked for link in subject.links)):
            kind = "print" if writing == "hand" else "handwriting"
            return self._told(Outcome.FILTERED, f"What is in its place was taken for {kind}, which is not wanted.")
        if self._result and why_of(self._result.reason) is Why.NO_TICK_BOX:
            return self._told(Outcome.BLANK, "Its label was found, but no tick box by it.")
        if subject.slot and subject.slot.options:
            return self._told(Outcome.BLANK, "None of its options was seen to be marked.")
        if any(link.is_inked for link in subject.links):
            what = "What is in its place was taken for a stray mark, or for the form's own print."
        elif subject.cell:
            what = "No writing was seen in this cell." if subject.places else "The table has no writing there."
        else:
            what = "Its label was found, but no answer by it." if subject.labels else "No answer was seen in its zone."
        return self._told(Outcome.BLANK, what, *([] if subject.cell else self._written_at()))

    def _in_its_own_ink(self, expected: Expectation) -> Finding | None:
        """The right ink was read, and read right or nearly."""
        result, field = self._result, self.subject.field
        assert result
        if not expected.is_valid and (expected.is_mark or self.likeness >= ALIKE):
            return self._told(Outcome.REFUSED, *expected.refusals(), *self._reads())
        if (chance := self._chance(expected)) >= RIVAL and result.value is not None:
            return self._told(Outcome.OUTSCORED, f"It was in the running, with a chance of {chance:.0%}.", *self._won())
        if expected.is_mark or not expected.is_valid or field is None:
            return None
        if _has(expected.forms, self._read, whole=True) or expected.is_swapped_in(result):
            if result.value is None:
                return self._told(Outcome.ABSENT, *self._reads(), "The reading was too unsure to give a value.")
            return self._told(Outcome.OUTSCORED, "What is written can be taken another way.", *self._won())
        if not field.values(fold(self._read)) and _has(loosened(expected.forms), self._read, whole=True):
            return self._told(Outcome.REFUSED, *self._reads(), refusal(field, self._read))
        # One character more is likelier a misreading than more writing.
        if SHORT <= len(bare(expected.text)) < len(bare(self._read)) - 1 and _has(expected.forms, self._read):
            more = "Its place holds more than that, and all of it must be the value."
            return self._told(Outcome.OUTSCORED if result.value else Outcome.REFUSED, more, *self._won())
        return None

    def _elsewhere(self, expected: Expectation) -> Finding | None:
        """A cell is where it is, and its value may be in any other too."""
        if self.subject.cell or not (seen := self.seen) or self.holds(seen.box):
            return None
        is_unsure = self.likeness >= ALIKE or len(bare(expected.text)) < SHORT
        if is_unsure and not seen.sighting.is_exact:
            return None
        owner = next(
            (each for each in self._others if any(overlap(seen.box, at) > SAME_INK for at in each.places)), None
        )
        way = "Its label was linked to other writing" if self.subject.labels else "Its zone holds other writing"
        details = [f"{way}, which reads “{self._read}”.", *self._written_at()]
        details += [f"That was taken for the answer to “{owner.name}”."] if owner else []
        details += ["If its own place says the same, that was misread."] * is_unsure
        return self._told(Outcome.OTHER_INK, *details, *expected.refusals())

    def _misread(self, expected: Expectation) -> Finding:
        if not expected.is_valid:
            return self._told(Outcome.REFUSED, *expected.refusals(), *self._reads())
        details = self._won()
        if self.subject.cell:
            table, row, column = self.subject.cell
            beside = {
                (table, row - 1, column),
                (table, row + 1, column),
                (table, row, column - 1),
                (table, row, column + 1),
            }
            same = (each for each in self._others if each.cell in beside and each.result)
            details += [
                f"The value is in {each.name}." for each in same if each.result and expected.is_met_by(each.result)
            ]
        elif not expected.is_mark and self.likeness < ALIKE:
            details.append("It was seen nowhere else on the page. If the box is not round it, other ink was linked.")
        return self._told(Outcome.ABSENT, *details)

    def _chance(self, expected: Expectation) -> float:
        """As an alternative, or among all the values that were weighed there."""
        assert self._result
        chances = [each.confidence for each in self._result.alternatives if expected.means(each.value)]
        for place in self._judged_here:
            chances += [each.share for each in place.verified.ranked if expected.means(each.candidate.value.value)]
        return max(chances, default=0.0)

    @cached_property
    def _judged_here(self) -> list[Place]:
        field, box = self.subject.field, self._result.box if self._result else None
        over = (place for each in ([box] if box else self.subject.places) for place in self._case.places_over(each))
        return [
            place for place in over if field is None or chosen_in(place.verified).candidate.field.name == field.name
        ]

    def _reads(self) -> list[str]:
        return [f"What is in its place reads “{self._read}”."] if self._read else []

    def _won(self) -> list[str]:
        assert self._result
        if self._result.value is None:
            return [*self._reads(), f"It has no value: {self._result.reason}."]
        return [standing_of(self._result)]

    def _written_at(self) -> list[str]:
        if not (seen := self.seen):
            return []
        where = ",".join(map(str, self._case.scan.reported(seen.box)))
        return [f"The value seems to be written in box {where}, which the report shows."]

    def _told(self, outcome: Outcome, *details: str, advice: tuple[str, ...] | None = None) -> Finding:
        subject, result = self.subject, self._result
        has_ink = result is not None and (result.value is not None or bool(result.text))
        box = result.box if result and has_ink else next(iter(subject.places), None)
        box = box if has_ink or outcome is not Outcome.NO_LABEL else None
        is_away = outcome in (Outcome.NO_LABEL, Outcome.NO_TABLE, Outcome.OTHER_INK, Outcome.BLANK)
        seen = self.seen if is_away and not (subject.cell and subject.links) else None
        place = self._case.place_of(result) if result else None
        return Finding(
            self.expected.text if self.expected else None,
            outcome,
            details,
            place.line if place else None,
            box,
            place,
            box and self._case.scan.reported(box),
            advice_for(self._case, outcome, subject.field, subject) if advice is None else advice,
            subject.name,
            tuple(subject.labels),
            seen.box if seen else None,
        )


def _has(texts: pynini.Fst, read: str, whole: bool = False) -> bool:
    """Whether one of the texts is all that was read, or else a part of it."""
    if whole:
        return total_cost(pynini.compose(literal(fold(read)), texts)) < math.inf
    return Seeker(texts).distance(fold(read)) < math.inf


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."
