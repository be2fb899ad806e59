"""Give each field that was found anywhere on a page the label that it answers, and weigh that label as evidence."""

from collections.abc import Sequence
from dataclasses import replace

from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why
from fstextract.decode import PageReading, Target
from fstextract.forms.answer_reading import AnswerReader
from fstextract.forms.form_page import sheet_of
from fstextract.forms.structure.answers import Answer, Answers
from fstextract.forms.structure.label_search import key_of
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.topics import all_topics, topics_of
from fstextract.grammar import Field
from fstextract.locate import Locator
from fstextract.verify.claim import Claim
from fstextract.verify.settling import SAME_INK

LONGEST_LABEL = 12  # words: a longer phrase is prose, and its end is the label
SURE_PAIR = 0.7  # the chance that a label and its answer go together, from which the label can rule a field out
LEAST_CHARACTERS = 4  # of an answer that is worth reading as its label's field
LEAST_CONFIDENCE = 0.2  # of what is read there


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
        if not page.readers.method.reads_lines or not (sheet := sheet_of(page)).own:
            return claims
        answers = [each for each in Answers(sheet).all() if not each.is_blank and each.label.characters > 1]
        for answer in answers:
            claims = self._with_expected(page, sheet, answer, claims)
        boxes = [(page.layout.scan_box(row.box), answer) for answer in answers for row in answer.rows]
        return [claim if claim.dropped else self._labelled(claim, boxes) for claim in claims]

    def _with_expected(self, page: PageReading, sheet: Sheet, answer: Answer, claims: list[Claim]) -> list[Claim]:
        """Read an answer as the field that its label names, alone and whole, unless that is already accepted there."""
        box, text = page.layout.scan_box(answer.rows[0].box), answer.rows[0].text
        if sum(map(str.isalnum, text)) < LEAST_CHARACTERS or answer.is_typed:
            return claims
        named = {topic.name for topic in topics_of(_text_of(answer))}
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

    def _labelled(self, claim: Claim, boxes: Sequence[tuple[Box, Answer]]) -> Claim:
        result = claim.result
        answer = next((answer for box, answer in boxes if overlap(box, result.box) > SAME_INK), None)
        if answer is None:
            return claim
        label, own = _text_of(answer), self._topics.get(result.field)
        claim, topics = claim.amended(label=label), topics_of(label)
        if own is None or not topics or any(own == each.name or own in each.holds for each in topics):
            return claim
        if _names(self._fields[result.field], label):
            return claim
        reason = Why.OTHER_LABEL(label=label)
        is_ruled_out = answer.chance > SURE_PAIR and not any(own in each.may_hold for each in topics)
        return claim.withdrawn(reason) if is_ruled_out else claim.doubted(reason)


def _text_of(answer: Answer) -> str:
    words = [word.text for word in answer.label.words]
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
