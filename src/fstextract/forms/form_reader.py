"""From a page to the named fields of a template, or of the labels that were asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from operator import attrgetter

from fstextract.core.errors import FileError, GrammarError, WrongForm
from fstextract.core.images import Grey
from fstextract.decode import PageReading, Target
from fstextract.files import open_document
from fstextract.forms.column_reading import ColumnReader
from fstextract.forms.form_page import FormPage, sheet_of
from fstextract.forms.registration import Frame, Landmarks, Sample
from fstextract.forms.slot_reader import SlotReader
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.label_search import Match, without_rivals
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.writing import Writing
from fstextract.forms.template import Slot, Template
from fstextract.grammar import Field
from fstextract.rules import Party, apply_rules
from fstextract.verify.claim import Claim

LEAST_LABELS = 1 / 3  # of a page's anchors, where nothing else says which form it is
BY_TITLE, BY_SAMPLE = 1.0, 2.0  # each says more of which form a page is than any share of its labels
REWORDED_EDITS = 1.0  # so that words go to the question that asks for them as they are


@dataclass(frozen=True, slots=True)
class _Recognition:
    form: "_Form"
    page: int  # of the form
    frame: Frame
    likeness: float


class FormReader:
    """The locator of one or more templates."""

    def __init__(self, templates: Sequence[Template], target: Target, open_page: Callable[[Grey], PageReading]) -> None:
        self._forms = [_Form(template, target, open_page) for template in templates]
        self._target = target
        self.warnings = [warning for form in self._forms for warning in form.warnings]

    def find(self, page: PageReading) -> list[Claim]:
        """The page's file may hold several forms. Raises WrongForm."""
        plain = cache(partial(sheet_of, page))
        landmarks = cache(partial(Landmarks, page.layout.ink))
        outcomes = [form.recognise(page, plain, landmarks) for form in self._forms]
        if not (found := [each for each in outcomes if isinstance(each, _Recognition)]):
            faults = (
                f"{form.template.source.label}: {fault}" for form, fault in zip(self._forms, outcomes, strict=True)
            )
            raise WrongForm(f"This page is not the form in {'; nor that in '.join(faults)}. Check the page.")
        best = max(found, key=attrgetter("likeness"))
        sheet = plain() if best.frame.preprint is None else sheet_of(page, best.frame.preprint)
        readers = [reader for reader in best.form.readers if reader.slot.page == best.page]
        form = _form_page(page, sheet, best.frame, [reader.slot for reader in readers])
        parties = {
            reader.slot.name: Party(reader.slot.field, reader.read(form), reader.slot.required, reader.slot.is_hidden)
            for reader in readers
        }
        claims = apply_rules(best.form.template.rules, page, self._target, parties)
        kept = [
            claim
            for claim, reader in zip(claims, readers, strict=True)
            if reader.slot.required or claim.result.status != "missing"
        ]
        kept += best.form.columns.read(page, best.page, best.frame)
        if len(self._forms) == 1:
            return kept
        # Even a page with nothing on it says which form it is.
        return [claim.amended(template=best.form.template.name) for claim in kept or claims]


class _Form:
    def __init__(self, template: Template, target: Target, open_page: Callable[[Grey], PageReading]) -> None:
        self.template, self.warnings = template, list[str]()

        @cache  # a target holds automata, which fields of one kind share
        def target_of(field: Field, writing: str | None) -> Target:
            return Target(target.judge, [field], writing=writing or target.writing, is_strict=True)

        self.readers = [
            SlotReader(slot, target_of(slot.field, slot.writing), template.occurrences(slot))
            for slot in template.slots
            if slot.column is None
        ]
        columns = {slot: target_of(slot.field, slot.writing) for slot in template.slots if slot.column}
        self.columns = ColumnReader(columns, template.rules)
        self._samples = dict(self._read_samples(open_page))

    def recognise(
        self, page: PageReading, sheet: Callable[[], Sheet], landmarks: Callable[[], Landmarks]
    ) -> _Recognition | str:
        """Which page of the form this is, or why it is none. Pages out of order need something to go by."""
        template, faults = self.template, []
        expected = (page.number - 1) % template.page_count + 1
        for number in dict.fromkeys([expected, *(slot.page for slot in template.slots)]):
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
            if titles and not sheet().find(titles, may_be_part=True):
                faults.append(f"the title {titles[0]!r} is not on it")
            elif not titles and len(slots) > 1 and seen < LEAST_LABELS * len(slots):
                faults.append(f"it has {seen} of the form's {len(slots)} labels")
            elif number == expected or titles or seen:
                return _Recognition(
                    self, number, Frame.of_page(page.layout), BY_TITLE * bool(titles) + seen / (len(slots) + 1)
                )
        return faults[0]

    def _read_samples(self, open_page: Callable[[Grey], PageReading]) -> Iterator[tuple[int, Sample]]:
        if (path := self.template.sample) is None:
            return
        try:
            with open_document(path) as document:
                if document.page_count < (count := self.template.page_count):
                    raise FileError(f"The template has fields on page {count}, which it lacks. Give the whole form.")
                for number in sorted({slot.page for slot in self.template.slots}):
                    page = open_page(document.page(number))
                    if filled := self._filled_in(page, number):
                        self.warnings.append(
                            f"{path}: page {number} of this sample is filled in, so its handwriting is left out of the "
                            "match. Give a blank copy if you have one."
                        )
                    if not (sample := Sample(page.layout, [each.box for each in filled])).is_distinctive:
                        raise FileError(f"Page {number} has too little print to match. Leave the sample out.")
                    yield number, sample
        except FileError as error:
            raise GrammarError(f"{path}: {error}") from None

    def _filled_in(self, page: PageReading, number: int) -> list[Block]:
        """The handwriting on a sample, if any of it is in a field."""
        sheet, slots = sheet_of(page), [slot for slot in self.template.slots if slot.page == number]
        form = _form_page(page, sheet, Frame.of_page(page.layout), slots)
        written = [entry for entry in form.answers.entries if entry.characters]
        in_fields = [part for answer in form.answers.to_all_asked() for part in answer.rows[0].parts]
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
    return found if found or slot.is_asked else sheet.find(slot.anchors, may_be_part=True)
