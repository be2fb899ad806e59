"""From a grey page to the named fields of a template."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from fstextract.core.errors import FileError, GrammarError
from fstextract.core.images import Array, Box, Grey, overlap
from fstextract.core.results import FieldResult
from fstextract.decode.spotter import LineFindings, Spotter
from fstextract.files import open_document
from fstextract.forms.registration import Frame, Sample
from fstextract.forms.slot_reader import FormPage, SlotReader
from fstextract.forms.template import TEXT, Template
from fstextract.forms.words import Word, comb_words, line_words
from fstextract.layout.comb_writing import CombLine
from fstextract.layout.page import Layout
from fstextract.locate.page_reader import PageReader, Trace
from fstextract.search import Lexicon, Syntax

LABEL_ODDS = 5.0  # the template says that its labels are on the page
LEAST_LABELS = 1 / 3  # of a page's anchors, where nothing else says which form it is

Anchors = list[tuple[str, Box]]


class WrongForm(FileError):
    """A page that the template doesn't describe."""


class FormReader:
    def __init__(
        self, template: Template, pages: PageReader, make_spotter: Callable[[Syntax, Lexicon | None], Spotter]
    ) -> None:
        self._template, self._pages = template, pages
        phrases = [*template.titles, *(phrase for slot in template.slots for phrase in slot.anchors)]
        self._labels = make_spotter(Syntax(()), Lexicon(phrases) if phrases else None)
        spotters = {field: make_spotter(Syntax([field]), None) for field in template.fields}
        self._slots = [
            SlotReader(
                slot,
                spotters[slot.field] if slot.field else self._labels,
                pages.judge,
                pages.writing,
                template.occurrences(slot),
            )
            for slot in template.slots
        ]
        self._samples = dict(self._read_samples())

    def read(self, grey: Grey, number: int = 1, outlines: Sequence[Array] | None = None) -> Trace:
        """`number` is the page's in its file, which may hold several forms. Raises WrongForm."""
        layout = self._pages.lay_out(grey, outlines)
        lines = [self._labels.search_line(layout.ink, line) for line in layout.lines]
        anchors = [self._anchors(found) for found in lines]
        form_page, frame = self._identify(layout, {phrase for each in anchors for phrase, _ in each}, number)
        page = FormPage(grey, layout, frame, list(_words(layout, frame, lines, anchors)))
        results = [reader.read(page) for reader in self._slots if reader.slot.page == form_page]
        lines = [replace(found, spots=[], places=[]) for found in lines]
        return Trace(layout, lines + page.findings, page.judgements, _unshared([*filter(None, results)]))

    def _anchors(self, found: LineFindings) -> Anchors:
        """Of two that overlap, such as `Date` and `Date of birth`, the longer."""
        judged = [self._pages.judge.judge(each, each.place.box, lambda _: LABEL_ODDS) for each in found.places]
        results = [each.result for each in judged if each.verdict.present > 0.5]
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
                    if not (sample := Sample(self._pages.lay_out(document.page(number)))).is_distinctive:
                        raise FileError(f"Page {number} has too little print to match. Leave the sample out.")
                    yield number, sample
        except FileError as error:
            raise GrammarError(f"{path}: {error}") from None


def _words(layout: Layout, frame: Frame, lines: list[LineFindings], anchors: list[Anchors]) -> Iterator[Word]:
    filled = {found.line.comb: found.line for found in lines if isinstance(found.line, CombLine)}
    for comb in layout.combs:
        yield from comb_words(comb, filled.get(comb))
    for found, own in zip(lines, anchors, strict=True):
        if found.frames and not isinstance(found.line, CombLine):
            yield from line_words(found.line, found.lattice.free_reading, own, found.frames.print_share, frame.preprint)


def _unshared(results: list[FieldResult]) -> tuple[FieldResult, ...]:
    """Ink belongs to one field."""
    settled = list(results)
    for (index, one), (_, other) in permutations(enumerate(results), 2):
        if one.status == "accepted" and other.value and other.field != TEXT and overlap(one.box, other.box) > 0.5:
            settled[index] = replace(one, status="review", reason=f"the same ink was read for {other.name}")
    return tuple(settled)
