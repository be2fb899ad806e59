"""`--all`: every answer and tick box of a form, and its tables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fstextract.core.alphabet import fold
from fstextract.core.images import overlap
from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.proposal import Fallback, Marks, Proposal, Unread
from fstextract.forms.answers import Answer
from fstextract.forms.kinds import AMOUNT, CELL_KINDS, NAME, NUMBER, SIGNATURE, TEXT, TICK, fitting_kinds, named_kinds
from fstextract.forms.link_graph import letter_runs
from fstextract.forms.printed_parts import PrintedParts
from fstextract.forms.sheet import Sheet
from fstextract.forms.survey import label_of, names_for, survey
from fstextract.forms.tick_grids import with_questions
from fstextract.forms.topics import SHORT_LABEL, topics_of
from fstextract.fst import Path
from fstextract.propose.answers import AnswerProposer
from fstextract.propose.column_kinds import AnyCellProposer
from fstextract.propose.grids import Grid, grids_on
from fstextract.propose.marks import NOT_SIGNED, signature
from fstextract.propose.proposals import Place, Proposals, Question
from fstextract.recognise.page_reading import PageReading

NAMED_ODDS = 5.0  # that an answer is of the kind that its label asks for
LOOSE_KINDS = (NUMBER, AMOUNT, NAME, TEXT)  # a label that names one is often answered with another
LEGIBLE, LONG_TEXT = 0.6, 20  # the mean chance of a character as it was read; characters
LEAST_FILLED, LEAST_FREE = 0.6, 0.4  # of a table's cells: those with writing, and of them, those that no label claims


class AllAnswers:
    def __init__(self, query: Query, years: str | None) -> None:
        """`query` has a field of each kind."""
        self._fields = query.fields
        self._kinds = {
            field.name: AnswerProposer(replace(query, fields=[field], is_strict=True), years) for field in query.fields
        }
        self._cells = AnyCellProposer(replace(query, fields=[each for each in query.fields if each.name in CELL_KINDS]))

    def __call__(self, page: PageReading) -> Proposals:
        linked, answers = survey(sheet := Sheet(page), page.readers)
        grids = [grid for grid in grids_on(page) if _holds_records(grid, sheet, answers)]
        tables = (self._cells.table(replace(grid, number=number)) for number, grid in enumerate(grids, 1))
        loose = [each for each in answers if not any(_is_in(grid, each) for grid in grids)]
        loose = list(with_questions(loose, linked.phrases))
        # Named first, or leaving out a blank would give its name to the next answer with that label.
        named = zip(loose, names_for([*map(label_of, loose)]), strict=True)
        questions = (self.question(sheet, each, name) for each, name in named if _is_asked(each))
        return Proposals(questions=list(questions), tables=[replace(table, is_named=True) for table in tables])

    def question(self, sheet: Sheet, answer: Answer, name: str) -> Question:
        named, box = named_kinds(answer.label.text, self._kinds), sheet.layout.scan_box(answer.box)
        blank = self._kinds[next((each for each in named if each != SIGNATURE), TEXT)].blank(sheet, answer)
        rows: Sequence[Proposal]
        if tick := answer.head.tick:
            rows = [Marks(query=self._kinds[TICK].query, box=box, states={None: tick.states}, link=answer.chance)]
        elif named[:1] == [SIGNATURE] and not _is_spelt_out(answer):
            rows = [signature(self._kinds[SIGNATURE].query, sheet, answer)]
        else:
            rows = [replace(blank)] if answer.is_blank else self._written(sheet, answer, named)
        place = Place(
            rows, label_of(answer), sheet.layout.scan_box(answer.label.box), PrintedParts(sheet, answer.rows[0])
        )
        return Question(name, [place], blank, is_kept_if_unwanted=False)

    def _written(self, sheet: Sheet, answer: Answer, named: Sequence[str]) -> Sequence[Proposal]:
        rows = [row for row in answer.rows if len(row.text) < LONG_TEXT or _is_legible(w.reading for w in row.words)]
        text = answer.rows[0].text
        if answer.rows[0] not in rows:  # its spellings take long to search, and none is right
            return [Unread(query=self._kinds[TEXT].query, box=sheet.layout.scan_box(answer.box), text=text)]
        has_figures = sum(map(str.isdigit, text)) >= sum(map(str.isalpha, text))
        fitting, unfit = list(fitting_kinds(text, self._fields))[:1], {SIGNATURE, *[NAME] * has_figures}
        fitting = (
            [AMOUNT]
            if fitting == [NUMBER] and not named and AMOUNT in self._kinds and PrintedParts(sheet, rows[0]).has_cents
            else fitting
        )
        fitting = [] if TEXT in named and len(rows) > 1 else fitting
        unsigned = Why.OTHER_KIND(kind=SIGNATURE) if named == [SIGNATURE] and answer.is_typed else None
        named = [each for each in named if each not in unfit and not (each == TEXT and fitting)]
        first, *others = dict.fromkeys([*named, *fitting, *[NUMBER] * has_figures, TEXT])
        doubt = Why.OTHER_KIND(kind=first) if first in named and first not in LOOSE_KINDS else None
        fallbacks = [
            Fallback(
                self._kinds[kind].hinted(sheet, answer) or self._kinds[kind].query, odds, None if odds == 1 else doubt
            )
            for kind in others
            for odds in [1 / NAMED_ODDS if named and kind not in named else 1]
        ]
        own = self._kinds[first].rows(sheet, replace(answer, rows=tuple(rows)))
        cut = Why.PART_OF_ANSWER() if len(own) < len(answer.rows) else None
        return [replace(own[0], fallbacks=(*own[0].fallbacks, *fallbacks), doubt=cut or unsigned), *own[1:]]


def _is_spelt_out(answer: Answer) -> bool:
    """As the name of who signs is, or a company after the German `Firma`."""
    asks_name = any(word.startswith("name") for word in letter_runs(answer.label.text))
    is_written = not answer.is_blank and not NOT_SIGNED.fullmatch(answer.rows[0].text)
    return is_written and (answer.is_typed or (asks_name and "signature" not in fold(answer.label.text)))


def _is_legible(readings: Iterable[Path]) -> bool:
    """A logo, blurred small print and another script all read as something."""
    chances = [chance for each in readings for chance in np.exp(-each.lattice.costs[each.arcs]).tolist()]
    return sum(chances) >= LEGIBLE * len(chances)


def _is_asked(answer: Answer) -> bool:
    label, words = answer.label, answer.rows[0].words
    if not _is_legible(word.reading for word in label.words):
        return bool(words) and not answer.is_typed and _is_legible(word.reading for word in words)
    # Any print may stand by an empty line, so that alone makes no label.
    is_named = len(label.words) <= SHORT_LABEL and bool(topics_of(label.text))
    return not answer.is_blank or label.has_colon or is_named or answer.rows[0].cell_count > 0


def _is_in(grid: Grid, answer: Answer) -> bool:
    return all(overlap(grid.table.box, box) > 0.5 for box in (answer.box, answer.label.box))


def _holds_records(grid: Grid, sheet: Sheet, answers: Sequence[Answer]) -> bool:
    """A form's own grid is found as a table too, but it is sparse, and its cells are labels and their answers."""
    rows = [[region.cell for region in row] for row in grid.rows[grid.heading_rows :]]
    cells, taken = [cell for row in rows for cell in row], [word.box for word in sheet.own if not word.is_mark]
    taken += [each.box for each in answers]
    free = sum(not any(overlap(cell.box, box) > 0.5 for box in taken) for cell in cells)
    is_full = len(cells) > LEAST_FILLED * len(rows) * len({cell.column for cell in cells})
    readings = (grid.page.first_pass(region).lattice.best_path for row in grid.rows for region in row)
    is_table = sum(len(row) > 1 for row in rows) > 1 and is_full and free >= LEAST_FREE * len(cells)
    return is_table and _is_legible(readings)
