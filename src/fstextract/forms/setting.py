"""What stands round a field that was found anywhere on a page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from fstextract.core.images import SAME_INK, Box, overlap
from fstextract.forms.answers import Answer
from fstextract.forms.sheet import Sheet
from fstextract.forms.topics import SHORT_LABEL, topics_of
from fstextract.forms.words import SURE_PRINT, Word, box_of

LONGEST_LABEL = 12  # words: a longer phrase is prose, and only its end is the label
SURE_PAIR = 0.7  # the chance that a label and its answer go together, from which the label can rule a field out
FORM_QUESTIONS = 4  # answered labels of a known topic: a page with so many is a form
TOWN_LETTERS, TOWN_WORDS = 4, 2  # at least, in so many words on each side
LEGIBLE_COST = 0.1  # nats a character, of a label whose words would have been known
_STATE = re.compile(r"[A-Z]{2,3}\W?")


@dataclass(frozen=True, slots=True)
class Setting:
    """What stands round a field."""

    label: str | None
    is_sure: bool  # that the label is its own
    is_legible: bool
    has_town: bool
    is_on_form: bool
    is_in_print: bool  # it is among the words of a printed sentence or heading
    is_part: bool  # of a printed word


class Settings:
    """Finds what stands round a box of the scan."""

    def __init__(self, sheet: Sheet, answers: Sequence[Answer]) -> None:
        self._to_scan, self._printed = sheet.layout.scan_box, sheet.printed
        self._answers = [(self._to_scan(row.box), row, answer) for answer in answers for row in answer.rows]
        self._runs = [(self._to_scan(box_of(run)), run) for run in sheet.runs]
        questions = [
            each for each in answers if each.label.words[0] in sheet.printed and topics_of(text_of(each.label.words))
        ]
        self.is_form = len(questions) >= FORM_QUESTIONS

    def of(self, box: Box, text: str) -> Setting:
        """`text` is what was read in the box."""
        row, answer = next(
            ((row, each) for own, row, each in self._answers if overlap(own, box) > SAME_INK), (None, None)
        )
        run = next((run for own, run in self._runs if overlap(own, box) > SAME_INK), [])
        inside = [number for number, word in enumerate(run) if overlap(self._to_scan(word.box), box) > SAME_INK]
        before, after = (run[: inside[0]], run[inside[-1] + 1 :]) if inside else ([], [])
        is_print = bool(inside) and all(run[number].print_share > SURE_PRINT for number in inside)
        is_in_print = is_print and bool(before or after) and self._printed.issuperset(before[-1:] + after[:1])
        label = answer.label.words if answer else _label_before(before, is_in_print)
        beside = [*before[-TOWN_WORDS:], *after[:TOWN_WORDS]]
        if row and answer and not answer.is_typed:
            beside = [*row.words, *(word for word in beside if word not in self._printed and word not in row.words)]
        elif is_in_print:
            beside = [*before[-1:], *after[:1]]
        doubt = max((float(word.reading.lattice.costs[word.reading.arcs].mean()) for word in label), default=0.0)
        is_sure = answer is None or answer.chance > SURE_PAIR
        is_part = is_print and sum(run[number].digits for number in inside) > sum(map(str.isdigit, text)) + 1
        has_town = _has_town([word for word in beside if word not in label])
        is_legible = is_sure and doubt < LEGIBLE_COST
        return Setting(text_of(label) or None, is_sure, is_legible, has_town, self.is_form, is_in_print, is_part)


def text_of(label: Sequence[Word]) -> str:
    words = [word.text for word in label]
    return " ".join(words[-SHORT_LABEL:] if len(words) > LONGEST_LABEL else words).strip(":. ")


def _label_before(before: Sequence[Word], is_in_print: bool) -> Sequence[Word]:
    """On a field's own line: words that end in a colon, or in print one that says what it is, as in `Box 12188`."""
    if before and before[-1].text.endswith((":", "#")):
        start = takewhile(lambda word: not word.digits and not word.ends_label, before[-2::-1])
        return [*reversed(list(start)), before[-1]]
    return before[-1:] if is_in_print and before and topics_of(before[-1].text) else ()


def _has_town(beside: Sequence[Word]) -> bool:
    words = [word for word in beside if word.letters > word.digits]
    towns = [word for word in words if word.print_share < SURE_PRINT or word.text[0].isupper()]
    return sum(word.letters for word in towns) >= TOWN_LETTERS or any(_STATE.fullmatch(word.text) for word in towns)
