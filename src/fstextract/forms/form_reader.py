"""From a grey page to the named fields of a template."""

from collections.abc import Callable, Iterator

from fstextract.core.errors import FileError, GrammarError
from fstextract.core.images import Box, Grey, overlap
from fstextract.decode import PageReading, Place, Region, Target, search_place
from fstextract.files import open_document
from fstextract.forms.registration import Frame, Sample
from fstextract.forms.slot_reader import FormPage, SlotReader
from fstextract.forms.template import Slot, Template
from fstextract.forms.words import Word, comb_words, line_words
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.page import Layout
from fstextract.search import Lexicon
from fstextract.verify.claim import Claim
from fstextract.verify.context import Context

LEAST_LABELS = 1 / 3  # of a page's anchors, where nothing else says which form it is

Anchors = list[tuple[str, Box]]


class WrongForm(FileError):
    """A page that the template doesn't describe."""


class FormReader:
    """The locator of a template."""

    def __init__(self, template: Template, target: Target, lay_out: Callable[[Grey], Layout]) -> None:
        self._template, self._lay_out = template, lay_out
        phrases = [*template.titles, *(phrase for slot in template.slots for phrase in slot.anchors)]
        self._labels = Target(target.judge, lexicon=Lexicon(phrases) if phrases else None)
        self._slots = [
            SlotReader(slot, _target_of(slot, target), template.occurrences(slot)) for slot in template.slots
        ]
        self._samples = dict(self._read_samples())

    def find(self, page: PageReading) -> list[Claim]:
        """The page's file may hold several forms. Raises WrongForm."""
        anchors = [self._anchors(page, region) for region in page.regions]
        phrases = {phrase for each in anchors for phrase, _ in each}
        number, frame = self._identify(page.layout, phrases, page.number)
        form = FormPage(page, frame, list(_words(page, frame, anchors)))
        return [claim for reader in self._slots if reader.slot.page == number and (claim := reader.read(form))]

    def _anchors(self, page: PageReading, region: Region) -> Anchors:
        """Of two that overlap, such as `Date` and `Date of birth`, the longer."""
        found = search_place(page, Place(region, context=Context(expected=True)), self._labels)
        judged = [self._labels.judge.judge(each, each.place.box) for each in found.places]
        results = [each.result for each in judged if each.verdict.is_present]
        anchors: Anchors = []
        for result in sorted(results, key=lambda result: -len(result.text)):
            if result.value and all(overlap(result.box, box) < 0.5 for _, box in anchors):
                anchors.append((result.value, result.box))
        return anchors

    def _identify(self, layout: Layout, phrases: set[str], number: int) -> tuple[int, Frame]:
        """Which page of the form this is. Pages out of order are recognised where they have something to go by."""
        expected, faults = (number - 1) % self._template.page_count + 1, []
        for page in dict.fromkeys([expected, *(slot.page for slot in self._template.slots)]):
            titles = self._template.titles if page == 1 else ()
            labels = {slot.anchors for slot in self._template.slots if slot.page == page and slot.anchors}
            seen = sum(not phrases.isdisjoint(label) for label in labels)
            if page in self._samples:
                if frame := self._samples[page].frame_of(layout.ink):
                    return page, frame
                faults.append("it doesn't match the sample")
            elif titles and phrases.isdisjoint(titles):
                faults.append(f"the title {titles[0]!r} is not on it")
            elif not titles and len(labels) > 1 and seen < LEAST_LABELS * len(labels):
                faults.append(f"it has {seen} of the form's {len(labels)} labels")
            elif page == expected or titles or seen:
                return page, Frame.of_page(layout)
        raise WrongForm(f"This page is not the form in {self._template.source.label}: {faults[0]}. Check the page.")

    def _read_samples(self) -> Iterator[tuple[int, Sample]]:
        if (path := self._template.sample) is None:
            return
        try:
            with open_document(path) as document:
                if document.page_count < (count := self._template.page_count):
                    raise FileError(f"The template has fields on page {count}, which it lacks. Give the whole form.")
                for number in sorted({slot.page for slot in self._template.slots}):
                    if not (sample := Sample(self._lay_out(document.page(number)))).is_distinctive:
                        raise FileError(f"Page {number} has too little print to match. Leave the sample out.")
                    yield number, sample
        except FileError as error:
            raise GrammarError(f"{path}: {error}") from None


def _target_of(slot: Slot, target: Target) -> Target:
    return Target(
        target.judge, [slot.field] if slot.field else [], writing=slot.writing or target.writing, is_strict=True
    )


def _words(page: PageReading, frame: Frame, anchors: list[Anchors]) -> Iterator[Word]:
    filled = {line.comb: line for line in page.layout.lines if isinstance(line, CombLine)}
    for comb in page.layout.combs:
        yield from comb_words(comb, filled.get(comb))
    for region, own in zip(page.regions, anchors, strict=True):
        overview = page.overview(region)
        if overview.frames and not isinstance(region.line, CombLine):
            reading = overview.lattice.free_reading
            yield from line_words(region.line, reading, own, overview.frames.print_share, frame.preprint)
