"""What stands round a field that was found anywhere on a page, and what that says of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why
from fstextract.decode import PageReading
from fstextract.forms.structure.answers import Answer
from fstextract.forms.structure.label_search import key_of
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import SURE_PRINT, Word, box_of
from fstextract.forms.topics import topics_of
from fstextract.grammar import Field
from fstextract.verify.claim import Claim
from fstextract.verify.settling import SAME_INK

LONGEST_LABEL, SHORT_LABEL = 12, 6  # words: a phrase longer than the first is prose, and so many at its end the label
SURE_PAIR = 0.7  # the chance that a label and its answer go together, from which the label can rule a field out
FORM_QUESTIONS = 4  # answered labels of a known topic: a page with so many is a form
TOWN_LETTERS, TOWN_WORDS = 4, 2  # at least, in so many words on each side
LEGIBLE_COST = 0.1  # nats a character, of a label whose words would have been known
_STATE = re.compile(r"[A-Z]{2,3}\W?")
_PUNCTUATED = re.compile(r"\d[.,/:]\d")
_SPELT_DATE = re.compile(r"\d ?([/.-]) ?\d+ ?\1 ?\d|[A-Za-z]{3}")  # nothing else is written so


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

    def __init__(self, page: PageReading, sheet: Sheet, answers: Sequence[Answer]) -> None:
        self._to_scan, self._printed = page.layout.scan_box, sheet.printed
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


def weighed(claim: Claim, field: Field | None, own: str | None, setting: Setting) -> Claim:
    """With its label, and doubted or withdrawn if that speaks against it. `own` is its field's topic."""
    result, label = claim.result, setting.label
    claim, topics = claim.amended(label=label) if label else claim, topics_of(label or "")
    if own == "zip" and setting.is_part:
        return claim.withdrawn(Why.NO_ADDRESS())
    if field is None or own is None or any(own == each.name or own in each.holds for each in topics):
        return claim
    if _names(field, label or "") or (own == "date" and _SPELT_DATE.search(result.text)):
        return claim
    is_in_address = own == "zip" and setting.has_town and not _PUNCTUATED.search(result.text)
    if topics:
        is_possible = not setting.is_sure or any(own in each.may_hold for each in topics)
        is_possible |= is_in_address and not setting.is_in_print
        return (claim.doubted if is_possible else claim.withdrawn)(Why.OTHER_LABEL(label=label))
    # Any few digits fit a postcode, and forms and small print are full of them.
    if own == "zip" and (setting.is_on_form or setting.is_in_print) and not is_in_address:
        return (claim.doubted if label and not setting.is_legible else claim.withdrawn)(Why.NO_ADDRESS())
    return claim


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


def _names(field: Field, label: str) -> bool:
    """Whether the label has one of the words that the field's own grammar expects."""
    words = " ".join(["", *map(key_of, label.split()), ""])
    return any(len(phrase) > 2 and " ".join(["", *map(key_of, phrase.split()), ""]) in words for phrase in field.near)
