"""Propose the named fields of a template, or of the labels that were asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from operator import attrgetter

from fstextract.core.errors import FileError, GrammarError, WrongForm
from fstextract.decode import Query
from fstextract.files import Scan, open_document
from fstextract.forms.blocks import Block
from fstextract.forms.label_search import Match, without_rivals
from fstextract.forms.registration import Frame, Landmarks, Sample
from fstextract.forms.sheet import Sheet
from fstextract.forms.template import Slot, Template
from fstextract.forms.writing import Writing
from fstextract.grammar import Field
from fstextract.propose.columns import propose_columns
from fstextract.propose.form_page import FormPage
from fstextract.propose.proposals import Proposals
from fstextract.propose.slots import SlotProposer
from fstextract.recognise.page_reading import PageReading

LEAST_LABELS = 1 / 3  # of a page's anchors, where nothing else says which form it is
BY_TITLE, BY_SAMPLE = 1.0, 2.0  # each says more of which form a page is than any share of its labels
REWORDED_EDITS = 1.0  # so that words go to the question that asks for them as they are


@dataclass(frozen=True, slots=True)
class _Recognition:
    form: "_Form"
    page: int  # of the form
    frame: Frame
    likeness: float


class TemplateProposer:
    def __init__(self, templates: Sequence[Template], query: Query, open_page: Callable[[Scan], PageReading]) -> None:
        self._forms = [_Form(template, query, open_page) for template in templates]
        self.warnings = [warning for form in self._forms for warning in form.warnings]

    def __call__(self, page: PageReading) -> Proposals:
        """The page's file may hold several forms. Raises WrongForm."""
        plain = cache(partial(Sheet, page))
        landmarks = cache(partial(Landmarks, page.layout.ink))
        outcomes = [form.recognise(page, plain, landmarks) for form in self._forms]
        if not (found := [each for each in outcomes if isinstance(each, _Recognition)]):
            faults = (
                f"{form.template.source.label}: {fault}" for form, fault in zip(self._forms, outcomes, strict=True)
            )
            raise WrongForm(f"This page is not the form in {'; nor that in '.join(faults)}. Check the page.")
        best = max(found, key=attrgetter("likeness"))
        sheet = plain() if best.frame.preprint is None else Sheet(page, preprint=best.frame.preprint)
        slots, template = [each for each in best.form.slots if each.slot.page == best.page], best.form.template
        form = _form_page(page, sheet, best.frame, [each.slot for each in slots])
        columns = {slot: query for slot, query in best.form.columns.items() if slot.page == best.page}
        tables, absent = propose_columns(page, columns, best.frame)
        questions, name = [each(form) for each in slots] + absent, template.name if len(self._forms) > 1 else None
        return Proposals(questions=questions, tables=tables, rules=template.rules, template=name)


class _Form:
    def __init__(self, template: Template, query: Query, open_page: Callable[[Scan], PageReading]) -> None:
        self.template, self.warnings = template, list[str]()

        @cache  # a query holds automata, which fields of one kind share
        def query_of(field: Field, writing: str | None) -> Query:
            return Query(query.rescorer, [field], writing=writing or query.writing, is_strict=True)

        self.slots = [
            SlotProposer(slot, query_of(slot.field, slot.writing), template.occurrences(slot))
            for slot in template.slots
            if slot.column is None
        ]
        self.columns = {slot: query_of(slot.field, slot.writing) for slot in template.slots if slot.column}
        self._samples = dict(self._read_samples(open_page))

    def recognise(
        self, page: PageReading, sheet: Callable[[], Sheet], landmarks: Callable[[], Landmarks]
    ) -> _Recognition | str:
        """Which page of the form this is, or why it is none. Pages out of order need something to go by."""
        template, faults = self.template, []
        expected = (page.number - 1) % template.page_count + 1
        numbers = [slot.page for slot in template.slots]
        is_bare = expected not in numbers  # any page would pass for it, so the others are tried first
        for number in dict.fromkeys([*numbers, expected] if is_bare else [expected, *numbers]):
            if number in self._samples:
                if frame := self._samples[number].frame_of(landmarks()):
                    return _Recognition(self, number, frame, BY_SAMPLE + frame.likeness)
                faults.append("it doesn't match the sample")
                continue
            titles = template.titles if number == 1 else ()
            slots = {
                slot.anchors: slot
                for slot in template.slots
                if slot.page == number and slot.anchors and not slot.is_asked
            }
            seen = sum(bool(_labels(sheet(), slot)) for slot in slots.values())
            is_titled = bool(titles and sheet().find(titles, may_be_part=True))
            has_all = is_bare and bool(slots) and all(map(sheet().find, slots))  # whole, and not in a page of prose
            if titles and not is_titled:
                faults.append(f"the title {titles[0]!r} is not on it")
                if has_all:
                    break
            elif not titles and len(slots) > 1 and seen < LEAST_LABELS * len(slots):
                faults.append(f"it has {seen} of the form's {len(slots)} labels")
            elif number == expected or has_all or (seen and not is_bare) or (is_titled and (not is_bare or not slots)):
                likeness = BY_TITLE * is_titled + seen / (len(slots) + 1)
                return _Recognition(self, number, Frame.of_page(page.layout), likeness)
        return faults[0]

    def _read_samples(self, open_page: Callable[[Scan], PageReading]) -> Iterator[tuple[int, Sample]]:
        if (path := self.template.sample) is None:
            return
        try:
            with open_document(path) as document:
                if document.page_count < (count := self.template.page_count):
                    raise FileError(f"The template has fields on page {count}, which it lacks. Give the whole form.")
                numbers = {slot.page for slot in self.template.slots}
                for number in sorted({*numbers, *range(2, self.template.least_pages + 1)}):
                    page = open_page(document.scan(number))
                    if filled := self._filled_in(page, number):
                        self.warnings.append(
                            f"{path}: page {number} of this sample is filled in, so its handwriting is left out of the "
                            "match. Give a blank copy if you have one."
                        )
                    if (sample := Sample(page.layout, [each.box for each in filled])).is_distinctive:
                        yield number, sample
                    elif number in numbers:
                        raise FileError(f"Page {number} has too little print to match. Leave the sample out.")
        except FileError as error:
            raise GrammarError(f"{path}: {error}") from None

    def _filled_in(self, page: PageReading, number: int) -> list[Block]:
        """The handwriting on a sample, if any of it is in a field."""
        sheet, slots = Sheet(page), [slot for slot in self.template.slots if slot.page == number]
        form = _form_page(page, sheet, Frame.of_page(page.layout), slots)
        written = [entry for entry in form.answers.entries if entry.characters]
        in_fields = [part for match in form.answers.asked for part in form.answers.to(match).rows[0].parts]
        in_fields += [
            entry for entry in written for slot in slots if slot.zone and form.frame.holds(slot.zone, entry.box)
        ]
        is_filled = any(Writing((entry,)).is_by_hand for entry in written if entry in in_fields)
        return written if is_filled else []


def _form_page(page: PageReading, sheet: Sheet, frame: Frame, slots: Sequence[Slot]) -> FormPage:
    return FormPage(page, sheet, frame, without_rivals({slot: _labels(sheet, slot) for slot in slots}))


def _labels(sheet: Sheet, slot: Slot) -> list[Match]:
    """A template's anchor may be a part of its label, since whoever wrote it had the form in hand."""
    find = partial(sheet.find, is_option=slot.field_name == "tick")
    found = find(slot.anchors)
    for wording in slot.wordings:
        if wording.outranks or not found:
            # With so many spellings to try, one that is only roughly there is chance.
            matches = (each for each in find(wording.spellings) if each.is_sure or len(wording.spellings) == 1)
            found += [replace(each, edits=each.edits + REWORDED_EDITS, meant=wording.chance) for each in matches]
    return found or list(sheet.find_run_in(slot.anchors) if slot.is_asked else sheet.find(slot.anchors, True))
