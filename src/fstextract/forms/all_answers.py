"""`--all`: every answer and tick box of a form, and its tables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fstextract.core.images import overlap
from fstextract.core.reasons import Why, why_of
from fstextract.decode import PageReading, Target
from fstextract.decode.findings import Link
from fstextract.decode.marks import signature_claim, tick_claim, tick_reader
from fstextract.forms.answer_reading import LIKELY, AnswerReader, owned
from fstextract.forms.any_table import AnyTable
from fstextract.forms.form_page import sheet_of
from fstextract.forms.kinds import CELL_KINDS, NAME, NUMBER, SIGNATURE, TEXT, TICK, fitting_kinds, named_kinds
from fstextract.forms.label_evidence import SHORT_LABEL
from fstextract.forms.mark_reading import states_of
from fstextract.forms.structure.answers import Answer
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.survey import Question, answers_on, names_for, questions_on
from fstextract.forms.topics import topics_of
from fstextract.fst import Path
from fstextract.locate.table import TableReading, tables_on
from fstextract.verify.claim import Claim, blank, misfit

NAMED_ODDS = 5.0  # that an answer is of the kind that its label asks for
LOOSE_KINDS = (NUMBER, "amount", NAME, TEXT)  # a label that names one is often answered with another
LEGIBLE, LONG_TEXT = 0.6, 20  # the mean chance of a character as it was read; characters
STRAY_CHARACTERS = 3  # that a frame or a hint may add to an answer
LEAST_FILLED, LEAST_FREE = 0.6, 0.4  # of a table's cells: those with writing, and of them, those that no label claims


class AllAnswers:
    def __init__(self, target: Target, years: str | None) -> None:
        """`target` has a field of each kind."""
        self._target = target
        self._readers = {
            field.name: AnswerReader(replace(target, fields=[field], is_strict=True), years) for field in target.fields
        }
        cell_fields = [field for field in target.fields if field.name in CELL_KINDS]
        self._tables = AnyTable(replace(target, fields=cell_fields), NUMBER)

    def find(self, page: PageReading) -> list[Claim]:
        sheet = sheet_of(page)
        questions = questions_on(sheet, answers_on(sheet), tick_reader(self._target.judge.model))
        tables = [table for table in tables_on(page) if _holds_records(table, sheet, questions)]
        tables = [replace(table, number=number) for number, table in enumerate(tables, 1)]
        loose = [each for each in questions if _is_asked(each) and not any(_is_in(table, each) for table in tables)]
        read = [(each, claim) for each in loose if (claim := self.read(page, sheet, each))]
        answers, on_scan = [], page.layout.scan_box
        for name, (each, claim) in zip(names_for([each.text for each, _ in read]), read, strict=True):
            answers.append(claim.amended(name=name, label=each.text))
            page.links.append(Link(name, on_scan(each.label.box), on_scan(each.box)))
        cells = [claim for table in tables for claim in self._tables.claims_of(table)]
        return answers + [claim.amended(name=claim.result.place_name) for claim in cells]

    def read(self, page: PageReading, sheet: Sheet, question: Question) -> Claim | None:
        """None if it is not the writing that is wanted."""
        place, box = question.place, page.layout.scan_box(question.box)
        if not isinstance(place, Answer):
            return owned(tick_claim(page, self._readers[TICK].target, states_of(place.tick), box), place.chance)
        named = named_kinds(question.label.text, self._readers)
        if named[:1] == [SIGNATURE]:
            width = 0 if place.is_blank or place.is_typed else question.box[2] - question.box[0]
            return owned(signature_claim(page, self._readers[SIGNATURE].target, width / sheet.size, box), place.chance)
        if place.is_blank:
            return blank(next(iter(named), TEXT), box)
        rows = [row for row in place.rows if len(row.text) < LONG_TEXT or _is_legible(w.reading for w in row.words)]
        if place.rows[0] not in rows:  # its spellings take long to search, and none is right
            return misfit(TEXT, place.rows[0].text, box)
        claim = self._written(
            page, sheet, replace(place, rows=tuple(rows), chance=1.0), [each for each in named if each != SIGNATURE]
        )
        if claim and claim.result.field == TEXT and claim.result.status == "accepted" and len(rows) < len(place.rows):
            claim = claim.doubted(Why.PART_OF_ANSWER())
        return claim and owned(claim, place.chance)

    def _written(self, page: PageReading, sheet: Sheet, answer: Answer, named: Sequence[str]) -> Claim | None:
        """As the first kind that reads it well, or else as the one that reads it best."""
        text, claims = answer.rows[0].text, dict[str, Claim]()
        has_figures = sum(map(str.isdigit, text)) >= sum(map(str.isalpha, text))
        fitting = list(fitting_kinds(text, self._target.fields))[:1]
        named = [each for each in named if not (each == NAME and has_figures) and not (each == TEXT and fitting)]
        for kind in dict.fromkeys([*named, *fitting, *[NUMBER] * has_figures, TEXT]):
            if (claim := self._readers[kind].answer(page, sheet, answer)) is None:
                return None
            if not _leaves_out(claim, text) or kind == TEXT:
                claims[kind] = claim
                if claim.result.confidence > LIKELY:
                    break
        kind = max(reversed(claims), key=lambda kind: claims[kind].result.confidence * NAMED_ODDS ** (kind in named))
        expected = [each for each in named if each in claims and each not in LOOSE_KINDS]
        if expected and kind not in named and claims[kind].result.status == "accepted":
            return claims[kind].doubted(Why.OTHER_KIND(kind=expected[0]))
        return claims[kind]


def _leaves_out(claim: Claim, text: str) -> bool:
    """As a postcode does its town. `text` is all that is written."""
    is_part = why_of(claim.result.reason) in (Why.PART_OF_ANSWER, Why.SEVERAL_FIT)
    return is_part or sum(map(str.isalnum, text)) > sum(map(str.isalnum, claim.result.text)) + STRAY_CHARACTERS


def _is_legible(readings: Iterable[Path]) -> bool:
    """A logo, blurred small print and another script all read as something."""
    chances = [chance for each in readings for chance in np.exp(-each.lattice.costs[each.arcs]).tolist()]
    return sum(chances) >= LEGIBLE * len(chances)


def _is_asked(question: Question) -> bool:
    answer = question.place if isinstance(question.place, Answer) else None
    if not _is_legible(word.reading for word in question.label.words):
        is_written = answer is not None and not answer.is_blank and not answer.is_typed
        return bool(answer and is_written and _is_legible(word.reading for word in answer.rows[0].words))
    if not answer or not answer.is_blank:
        return True
    # Any print may stand by an empty line, so that alone makes no label.
    is_named = len(question.label.words) <= SHORT_LABEL and bool(topics_of(question.text))
    return question.label.has_colon or is_named or answer.rows[0].cell_count > 0


def _is_in(table: TableReading, question: Question) -> bool:
    return all(overlap(table.table.box, box) > 0.5 for box in (question.box, question.label.box))


def _holds_records(table: TableReading, sheet: Sheet, questions: Sequence[Question]) -> bool:
    """A form's own grid is found as a table too, but it is sparse, and its cells are labels and their answers."""
    rows = [[region.cell for region in row] for row in table.rows[table.heading_rows :]]
    cells, taken = [cell for row in rows for cell in row], [word.box for word in sheet.own if not word.is_mark]
    taken += [question.box for question in questions]
    free = sum(not any(overlap(cell.box, box) > 0.5 for box in taken) for cell in cells)
    is_full = len(cells) > LEAST_FILLED * len(rows) * len({cell.column for cell in cells})
    readings = (table.page.overview(region).lattice.free_reading for row in table.rows for region in row)
    is_table = sum(len(row) > 1 for row in rows) > 1 and is_full and free >= LEAST_FREE * len(cells)
    return is_table and _is_legible(readings)
