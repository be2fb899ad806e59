"""Give each field that was found anywhere on a page the label that it answers, and weigh that label as evidence."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why
from fstextract.decode import PageReading, Target
from fstextract.forms.answer_reading import AnswerReader
from fstextract.forms.form_page import sheet_of
from fstextract.forms.structure.answers import Answer, Answers
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.label_search import key_of
from fstextract.forms.structure.pairing import Expectation
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import SURE_PRINT, Word, box_of
from fstextract.forms.topics import all_topics, topics_of
from fstextract.grammar import Field
from fstextract.locate import Locator
from fstextract.verify.claim import Claim
from fstextract.verify.settling import SAME_INK

LONGEST_LABEL = 12  # words: a longer phrase is prose, and its end is the label
SURE_PAIR = 0.7  # the chance that a label and its answer go together, from which the label can rule a field out
LEAST_CHARACTERS, MOST_CHARACTERS = 4, 40  # of an answer that is worth reading as its label's field
LEAST_CONFIDENCE = 0.2  # of what is read there
FORM_QUESTIONS = 4  # answered labels of a known topic: a page with so many is a form
TOWN_LETTERS = 4
LEGIBLE_COST = 0.1  # nats a character, of a label whose words would have been known
_STATE = re.compile(r"[A-Z]{2,3}\W?")
_PUNCTUATED = re.compile(r"\d[.,/:]\d")
_SPELT_DATE = re.compile(r"\d ?([/.-]) ?\d+ ?\1 ?\d|[A-Za-z]{3}")  # nothing else is written so


@dataclass(frozen=True, slots=True)
class _Setting:
    """What stands round a field."""

    label: str | None
    is_sure: bool  # that the label is its own
    is_legible: bool
    has_town: bool
    is_on_form: bool


class Labelling:
    """A locator that adds to another."""

    def __init__(self, inner: Locator, target: Target, years: str | None) -> None:
        self._inner, self._fields = inner, {field.name: field for field in target.fields}
        topics = {topic.name for topic in all_topics() if topic.kind == topic.name}
        self._topics = {field.name: name for field in target.fields for name in topics.intersection(field.names)}
        self._readers = {
            name: AnswerReader(replace(target, fields=[self._fields[name]], lexicon=None, is_strict=True), years)
            for name in self._topics
        }

    def find(self, page: PageReading) -> list[Claim]:
        claims = self._inner.find(page)
        has_work = self._readers or any(not claim.dropped for claim in claims)
        if not has_work or not page.readers.method.reads_lines or not (sheet := sheet_of(page)).own:
            return claims
        answers = [
            each for each in Answers(sheet, expected=_expected).all() if not each.is_blank and _is_label(each.label)
        ]
        for answer in answers:
            claims = self._with_expected(page, sheet, answer, claims)
        settings = _Settings(page, sheet, answers)
        return [claim if claim.dropped else self._labelled(claim, settings.of(claim.result.box)) for claim in claims]

    def _with_expected(self, page: PageReading, sheet: Sheet, answer: Answer, claims: list[Claim]) -> list[Claim]:
        """Read an answer as the field that its label names, alone and whole, unless that is already accepted there."""
        box, text = page.layout.scan_box(answer.rows[0].box), answer.rows[0].text
        is_like_a_field = sum(map(str.isdigit, text)) > 1 or "@" in text
        if (
            not (is_like_a_field and LEAST_CHARACTERS <= sum(map(str.isalnum, text)) <= MOST_CHARACTERS)
            or answer.is_typed
        ):
            return claims
        named = {topic.name for topic in topics_of(_text_of(answer.label.words))}
        for name in (name for name, topic in self._topics.items() if topic in named):
            here = [each for each in claims if not each.dropped and overlap(each.result.box, box) > SAME_INK]
            own = [each.result for each in here if each.result.field == name]
            if len(own) > 1 or any(each.status == "accepted" for each in own):
                continue
            claim = self._readers[name].answer(page, sheet, replace(answer, chance=1.0))
            least = max([LEAST_CONFIDENCE, *(each.confidence for each in own)])
            if claim and claim.result.value is not None and claim.result.confidence > least:
                rivals = [each for each in here if overlap(each.result.box, claim.result.box) > SAME_INK]
                claims = _in_order(page, [each for each in claims if each not in rivals], claim)
        return claims

    def _labelled(self, claim: Claim, setting: _Setting) -> Claim:
        result, label = claim.result, setting.label
        claim, own = claim.amended(label=label) if label else claim, self._topics.get(result.field)
        topics = topics_of(label or "")
        if own is None or any(own == each.name or own in each.holds for each in topics):
            return claim
        if _names(self._fields[result.field], label or "") or (own == "date" and _SPELT_DATE.search(result.text)):
            return claim
        is_in_address = own == "zip" and setting.has_town and not _PUNCTUATED.search(result.text)
        if topics:
            is_possible = is_in_address or not setting.is_sure or any(own in each.may_hold for each in topics)
            return (claim.doubted if is_possible else claim.withdrawn)(Why.OTHER_LABEL(label=label))
        # Any few digits fit a postcode, and a form is full of them.
        if own == "zip" and setting.is_on_form and not is_in_address:
            return (claim.doubted if label and not setting.is_legible else claim.withdrawn)(Why.NO_ADDRESS())
        return claim


class _Settings:
    """Finds what stands round a box of the scan."""

    def __init__(self, page: PageReading, sheet: Sheet, answers: Sequence[Answer]) -> None:
        self._to_scan = page.layout.scan_box
        self._answers = [(self._to_scan(row.box), row, answer) for answer in answers for row in answer.rows]
        self._runs = [(self._to_scan(box_of(run)), run) for run in sheet.runs]
        questions = [
            each for each in answers if each.label.words[0] in sheet.printed and topics_of(_text_of(each.label.words))
        ]
        self._is_form = len(questions) >= FORM_QUESTIONS

    def of(self, box: Box) -> _Setting:
        row, answer = next(
            ((row, each) for own, row, each in self._answers if overlap(own, box) > SAME_INK), (None, None)
        )
        run = next((run for own, run in self._runs if overlap(own, box) > SAME_INK), [])
        inside = [number for number, word in enumerate(run) if overlap(self._to_scan(word.box), box) > SAME_INK]
        before, after = (run[: inside[0]], run[inside[-1] + 1 :]) if inside else ([], [])
        label: Sequence[Word] = answer.label.words if answer else ()
        if not answer and before and before[-1].text.endswith((":", "#")):
            label = (
                list(takewhile(lambda word: not word.digits and not word.ends_label, before[-2::-1]))[::-1]
                + before[-1:]
            )
        beside = row.words if row and answer and not answer.is_typed else [*before[-2:], *after[:2]]
        towns = [word for word in beside if word not in label and word.letters > word.digits]
        towns = [word for word in towns if word.print_share < SURE_PRINT or word.text[0].isupper()]
        has_town = sum(word.letters for word in towns) >= TOWN_LETTERS or any(
            _STATE.fullmatch(word.text) for word in towns
        )
        doubt = max((float(word.reading.lattice.costs[word.reading.arcs].mean()) for word in label), default=0.0)
        is_sure = answer is None or answer.chance > SURE_PAIR
        return _Setting(_text_of(label) or None, is_sure, is_sure and doubt < LEGIBLE_COST, has_town, self._is_form)


def _is_label(phrase: Block) -> bool:
    """Neat handwriting in a letter can pass for print."""
    is_print = any(word.print_share > SURE_PRINT for word in phrase.words)
    return phrase.characters > 1 and (is_print or phrase.has_colon or bool(topics_of(phrase.text)))


def _expected(phrase: Block) -> Expectation | None:
    """A short phrase that names a field is as surely a label as one that was asked for."""
    is_named = len(phrase.words) <= LONGEST_LABEL // 2 and any(each.rank == 1 for each in topics_of(phrase.text))
    return Expectation() if is_named else None


def _text_of(label: Sequence[Word]) -> str:
    words = [word.text for word in label]
    return " ".join(words[-LONGEST_LABEL // 2 :] if len(words) > LONGEST_LABEL else words).strip(":. ")


def _names(field: Field, label: str) -> bool:
    """Whether the label has one of the words that the field's own grammar expects."""
    words = " ".join(["", *map(key_of, label.split()), ""])
    return any(len(phrase) > 2 and " ".join(["", *map(key_of, phrase.split()), ""]) in words for phrase in field.near)


def _in_order(page: PageReading, claims: list[Claim], new: Claim) -> list[Claim]:
    x, y = page.layout.upright_centre(new.result.box)
    corners = (page.layout.upright_centre((*corner, *corner)) for corner in (new.result.box[:2], new.result.box[2:]))
    half = max(abs(corner[1] - y) for corner in corners)
    centres = (page.layout.upright_centre(each.result.box) for each in claims)
    at = next(
        (number for number, (x2, y2) in enumerate(centres) if y2 > y + half or (y2 > y - half and x2 > x)), len(claims)
    )
    return [*claims[:at], new, *claims[at:]]
