"""Give each field that was found anywhere on a page the label that it answers, and weigh that label as evidence."""

from dataclasses import replace

from fstextract.core.images import overlap
from fstextract.core.reasons import Why, why_of
from fstextract.decode import PageReading, Place, Region, Target, read_place
from fstextract.forms.answer_reading import AnswerReader
from fstextract.forms.form_page import sheet_of
from fstextract.forms.label_evidence import Settings, text_of, weighed
from fstextract.forms.structure.answers import Answer
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.words import SURE_PRINT
from fstextract.forms.structure.writing import Writing, writing_among
from fstextract.forms.survey import answers_on
from fstextract.forms.topics import all_topics, topics_of
from fstextract.locate import Locator
from fstextract.verify.claim import Claim
from fstextract.verify.settling import SAME_INK, share_ink

LEAST_CHARACTERS, MOST_CHARACTERS = 4, 40  # of an answer that is worth reading as its label's field
LEAST_CONFIDENCE = 0.2  # of what is read there
UNREAD_DIGITS = 5  # in an entry that is worth a search of its own
UNLABELLED_CONFIDENCE = 0.5  # of what that finds, at least


class Labelling:
    """A locator that adds to another."""

    def __init__(self, inner: Locator, target: Target, years: str | None) -> None:
        self._inner, self._fields = inner, {field.name: field for field in target.fields}
        topics = {topic.name for topic in all_topics() if topic.kind == topic.name}
        self._topics = {field.name: name for field in target.fields for name in topics.intersection(field.names)}
        self._strict = replace(target, lexicon=None, is_strict=True)
        self._readers = {
            name: AnswerReader(replace(self._strict, fields=[self._fields[name]]), years) for name in self._topics
        }

    def find(self, page: PageReading) -> list[Claim]:
        claims = self._inner.find(page)
        has_work = self._readers or any(not claim.dropped for claim in claims)
        if not has_work or not page.readers.method.reads_lines or not (sheet := sheet_of(page)).own:
            return claims
        found = answers_on(sheet)
        answers = [each for each in found.all() if not each.is_blank and _is_label(each.label)]
        for answer in answers:
            claims = self._with_expected(page, sheet, answer, claims)
        settings = Settings(page, sheet, answers)
        for writing in writing_among(found.entries, sheet) if self._strict.fields and settings.is_form else ():
            claims = self._with_overlooked(page, sheet, writing, claims)
        return [claim if claim.dropped else self._weighed(claim, settings) for claim in claims]

    def _weighed(self, claim: Claim, settings: Settings) -> Claim:
        name, setting = claim.result.field, settings.of(claim.result.box, claim.result.text)
        return weighed(claim, self._fields.get(name), self._topics.get(name), setting)

    def _with_expected(self, page: PageReading, sheet: Sheet, answer: Answer, claims: list[Claim]) -> list[Claim]:
        """Read an answer as the field that its label names, alone and whole, unless that is already accepted there."""
        box, text = page.layout.scan_box(answer.rows[0].box), answer.rows[0].text
        is_like_a_field = sum(map(str.isdigit, text)) > 1 or "@" in text
        if (
            not (is_like_a_field and LEAST_CHARACTERS <= sum(map(str.isalnum, text)) <= MOST_CHARACTERS)
            or answer.is_typed
        ):
            return claims
        named = {topic.name for topic in topics_of(text_of(answer.label.words))}
        for name in (name for name, topic in self._topics.items() if topic in named):
            here = [each for each in claims if not each.dropped and overlap(each.result.box, box) > SAME_INK]
            own = [each.result for each in here if each.result.field == name]
            if len(own) > 1 or any(each.status == "accepted" for each in own):
                continue
            claim = self._readers[name].answer(page, sheet, replace(answer, chance=1.0))
            least = max([LEAST_CONFIDENCE, *(each.confidence for each in own)])
            if claim and claim.result.value is not None and claim.result.confidence > least:
                # Nobody asked for one value here, so each of several is a field of its own.
                if why_of(claim.result.reason) is Why.SEVERAL_FIT:
                    continue
                rivals = [each for each in here if overlap(each.result.box, claim.result.box) > SAME_INK]
                claims = _in_order(page, [each for each in claims if each not in rivals], claim)
        return claims

    def _with_overlooked(self, page: PageReading, sheet: Sheet, writing: Writing, claims: list[Claim]) -> list[Claim]:
        """Search an entry alone if no field explains its digits: on its line, the next cell's may run into them."""
        box = page.layout.scan_box(writing.box)
        here = [each.result for each in claims if not each.dropped and overlap(each.result.box, box) > SAME_INK]
        unread = sum(map(str.isdigit, writing.text)) - sum(sum(map(str.isdigit, each.text)) for each in here)
        if unread < UNREAD_DIGITS or not (line := writing.line) or writing.is_whole_line:
            return claims
        for claim in read_place(page, Place(Region(writing.alone(sheet), line)), self._strict):
            is_new = not any(share_ink(claim.result, each.result) for each in claims if not each.dropped)
            if is_new and not claim.dropped and claim.result.confidence > UNLABELLED_CONFIDENCE:
                claims = _in_order(page, claims, claim)
        return claims


def _is_label(phrase: Block) -> bool:
    """Neat handwriting in a letter can pass for print."""
    is_print = any(word.print_share > SURE_PRINT for word in phrase.words)
    return phrase.characters > 1 and (is_print or phrase.has_colon or bool(topics_of(phrase.text)))


def _in_order(page: PageReading, claims: list[Claim], new: Claim) -> list[Claim]:
    x, y = page.layout.upright_centre(new.result.box)
    corners = (page.layout.upright_centre((*corner, *corner)) for corner in (new.result.box[:2], new.result.box[2:]))
    half = max(abs(corner[1] - y) for corner in corners)
    centres = (page.layout.upright_centre(each.result.box) for each in claims)
    at = next(
        (number for number, (x2, y2) in enumerate(centres) if y2 > y + half or (y2 > y - half and x2 > x)), len(claims)
    )
    return [*claims[:at], new, *claims[at:]]
