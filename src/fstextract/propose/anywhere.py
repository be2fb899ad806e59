"""Fields may be anywhere on the page: along its lines, by its labels, up its margins or over a line break."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fstextract.core.images import Box
from fstextract.decode import Query
from fstextract.decode.proposal import Along, Proposal, SecondTry, Unread
from fstextract.forms.answers import Answer, Answers
from fstextract.forms.blocks import Block
from fstextract.forms.setting import Setting, Settings, text_of
from fstextract.forms.sheet import Sheet
from fstextract.forms.topics import topic_of_field, topics_of
from fstextract.forms.words import SURE_PRINT
from fstextract.forms.writing import writing_among
from fstextract.grammar import Field
from fstextract.propose.answers import AnswerProposer
from fstextract.propose.line_breaks import line_breaks, may_be_broken
from fstextract.propose.margins import turned_regions
from fstextract.propose.near_words import find_labels
from fstextract.propose.proposals import Proposals
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.search.line_model import needs_digit
from fstextract.segment.channels import Layer
from fstextract.segment.combs import CombLine

POSSIBLE_DIGIT = 0.01  # the page network's chance, somewhere on a line, from which that is read
BESIDE, OVER_OR_UNDER = 40.0, 4.0  # sizes: how far a label may be from its digits
CHARACTERS = range(4, 41)  # of an answer that is worth reading as its label's field
UNREAD_DIGITS = 5  # in an entry that is worth a search of its own
AS_ITS_LABEL_SAYS = SecondTry(1, sureness=0.96, least=0.2)


class AnywhereProposer:
    def __init__(self, query: Query, years: str | None = None) -> None:
        self._query, self._strict = query, replace(query, lexicon=None, is_strict=True)
        self._broken = replace(self._strict, fields=[*filter(may_be_broken, query.fields)])
        topics = {field: topic_of_field(field.names) for field in query.fields}
        self._by_topic = [
            (topic, AnswerProposer(replace(self._strict, fields=[field]), years))
            for field, topic in topics.items()
            if topic
        ]
        self._needs_digit = not query.lexicon and all(needs_digit(field.acceptor) for field in query.fields)

    def __call__(self, page: PageReading) -> Proposals:
        query, reads_lines = self._query, page.readers.method.reads_lines
        regions = [each for each in page.regions if not self._needs_digit or _may_have_digit(page, each)]
        form = _Form(page, _with_neighbours(page, regions) if reads_lines else [])
        page.recognise([*regions, *form.regions])  # all first, so that each field is scored knowing the page's hand
        labels = list(find_labels(page, form.regions, query.fields))

        def is_labelled(field: Field, box: Box) -> bool:
            return any(label.field is field and label.announces(box) for label in labels)

        lines = [*regions, *turned_regions(page)]
        sought: list[Proposal] = [
            Along(query=query, box=page.scan_box(each), region=each, is_labelled=is_labelled) for each in lines
        ]
        # A number after a field's label is that field, however badly it fits.
        for label in labels if query.writing != "print" and not query.rescorer.policy.min_confidence else ():
            if number := label.number_after():
                box = page.scan_box(label.region, number[1].box)
                sought.append(Unread(query=replace(query, fields=[label.field]), box=box, text=number[0]))
        sought += line_breaks(page, regions, self._broken) if reads_lines and self._broken.fields else ()
        sought += self._on_form(form) if self._by_topic and form.has_labels else ()
        return Proposals(sought, form.setting)

    def _on_form(self, form: "_Form") -> Iterator[Proposal]:
        """An answer alone may read better than on its line, where the next cell's digits run into its own."""
        for answer in (each for each in form.answers if not each.is_typed):
            text, named = answer.rows[0].text, {topic.name for topic in topics_of(text_of(answer.label.words))}
            if (sum(map(str.isdigit, text)) > 1 or "@" in text) and sum(map(str.isalnum, text)) in CHARACTERS:
                for proposer in (each for topic, each in self._by_topic if topic in named):
                    rows = proposer.rows(form.sheet, answer)
                    yield from (replace(row, link=None, extent=1.0, second_try=AS_ITS_LABEL_SAYS) for row in rows)
        for writing in writing_among(form.linked.entries, form.sheet) if form.settings.is_form else ():
            digits, region = sum(map(str.isdigit, writing.text)), writing.region(form.sheet)
            if digits >= UNREAD_DIGITS and region and not writing.is_whole_line:
                again, box = SecondTry(digits - UNREAD_DIGITS + 1, least=0.5), form.page.scan_box(region)
                yield Along(query=self._strict, box=box, region=region, second_try=again)


class _Form:
    """Some lines of a page, which are linked as a form's only if that is asked for."""

    def __init__(self, page: PageReading, regions: Sequence[Region]) -> None:
        self.page, self.regions = page, regions

    @cached_property
    def has_labels(self) -> bool:
        has_print = any(entry.layer == Layer.PRINT for entry in self.page.layout.entries)
        return (has_print or any(":" in self.page.text(each) for each in self.regions)) and bool(self.sheet.own)

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet(self.page, self.regions)

    @cached_property
    def linked(self) -> Answers:
        return Answers(self.sheet, self.page.readers.model.linker)

    @cached_property
    def answers(self) -> list[Answer]:
        return [each for each in self.linked.all() if not each.is_blank and _is_label(each.label)]

    @cached_property
    def settings(self) -> Settings:
        return Settings(self.sheet, self.answers)

    def setting(self, box: Box, text: str) -> Setting | None:
        return self.settings.of(box, text) if self.has_labels else None


def _may_have_digit(page: PageReading, region: Region) -> bool:
    return isinstance(region.line, CombLine) or page.layout.digit_chance(region.line) > POSSIBLE_DIGIT


def _with_neighbours(page: PageReading, regions: Sequence[Region]) -> list[Region]:
    """In reading order, with the lines that may label them."""
    if len(regions) in (0, len(page.regions)):
        return list(regions)
    left, top, right, bottom, size = np.array([(*each.line.box, each.line.track.size) for each in regions]).T
    chosen = set(regions)

    def is_near(box: Box) -> bool:
        aside, off_row = np.maximum(box[0] - right, left - box[2]), np.maximum(box[1] - bottom, top - box[3])
        return bool(
            np.where(off_row < 0, aside < BESIDE * size, (off_row < OVER_OR_UNDER * size) & (aside < size)).any()
        )

    return [each for each in page.regions if each in chosen or (_may_label(page, each) and is_near(each.line.box))]


def _may_label(page: PageReading, region: Region) -> bool:
    """Running handwriting labels nothing on another line."""
    line = region.line
    return len(line.track.centre) < BESIDE / 3 * line.track.size or page.layout.print_share(line.xs, line.ys) > 0.2


def _is_label(phrase: Block) -> bool:
    """Neat handwriting in a letter can pass for print."""
    is_print = any(word.print_share > SURE_PRINT for word in phrase.words)
    return phrase.characters > 1 and (is_print or phrase.has_colon or bool(topics_of(phrase.text)))
