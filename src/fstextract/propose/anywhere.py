"""Fields may be anywhere on the page: along its lines, by its labels, up its margins or over a line break."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from fstextract.core.images import Box
from fstextract.decode import Query
from fstextract.decode.proposal import Along, Proposal, SecondTry, Unread
from fstextract.forms.answers import Answer, Answers
from fstextract.forms.blocks import Block
from fstextract.forms.setting import SURE_PAIR, Setting, Settings, text_of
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
from fstextract.segment.channels import Layer

CHARACTERS = range(4, 41)  # of an answer that is worth reading as its label's field
UNREAD_DIGITS = 5  # in an entry that is worth a search of its own
AS_ITS_LABEL_SAYS = SecondTry(1, sureness=0.96, least=0.2)


class AnywhereProposer:
    def __init__(self, query: Query, years: str | None = None) -> None:
        self._query, self._strict = query, replace(query, lexicon=None, is_strict=True)
        self._broken = replace(self._strict, fields=[*filter(may_be_broken, query.fields)])
        self._reports_misfits = query.writing != "print" and not query.rescorer.policy.min_confidence
        topics = {field: topic_of_field(field.names) for field in query.fields}
        self._by_topic = [
            (topic, AnswerProposer(replace(self._strict, fields=[field]), years))
            for field, topic in topics.items()
            if topic
        ]

    def __call__(self, page: PageReading) -> Proposals:
        query, reads_lines = self._query, page.readers.method.reads_lines
        page.recognise(regions := page.regions)  # all first, so that each field is scored knowing the page's hand
        form, labels = _Form(page), list(find_labels(page, regions, query.fields)) if reads_lines else []

        def is_labelled(field: Field, box: Box) -> bool:
            return any(label.field is field and label.announces(box) for label in labels)

        lines = [*regions, *turned_regions(page)]
        sought: list[Proposal] = [
            Along(query=query, box=page.scan_box(each), region=each, is_labelled=is_labelled) for each in lines
        ]
        # A number after a field's label is that field, however badly it fits.
        for label in labels if self._reports_misfits else ():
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
                    is_number = answer.head.digit_share > 0.5 and sum(map(str.isdigit, text)) >= UNREAD_DIGITS
                    if self._reports_misfits and is_number and answer.chance > SURE_PAIR:
                        yield Unread(query=proposer.query, box=form.sheet.layout.scan_box(answer.box), text=text)
        for writing in writing_among(form.linked.entries, form.sheet) if form.settings.is_form else ():
            digits, region = sum(map(str.isdigit, writing.text)), writing.region(form.sheet)
            if digits >= UNREAD_DIGITS and region and not writing.is_whole_line:
                again, box = SecondTry(digits - UNREAD_DIGITS + 1, least=0.5), form.page.scan_box(region)
                yield Along(query=self._strict, box=box, region=region, second_try=again)


class _Form:
    """A page's lines, which are linked as a form's only if that is asked for."""

    def __init__(self, page: PageReading) -> None:
        self.page = page

    @cached_property
    def has_labels(self) -> bool:
        page = self.page
        has_print = any(entry.layer == Layer.PRINT for entry in page.layout.entries)
        may_have = page.readers.method.reads_lines and (
            has_print or any(":" in page.text(each) for each in page.regions)
        )
        return may_have and bool(self.sheet.own)

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet(self.page)

    @cached_property
    def linked(self) -> Answers:
        return Answers(self.sheet)

    @cached_property
    def answers(self) -> list[Answer]:
        return [each for each in self.linked.all() if not each.is_blank and _is_label(each.label)]

    @cached_property
    def settings(self) -> Settings:
        return Settings(self.sheet, self.answers)

    def setting(self, box: Box, text: str) -> Setting | None:
        return self.settings.of(box, text) if self.has_labels else None


def _is_label(phrase: Block) -> bool:
    """Neat handwriting in a letter can pass for print."""
    is_print = any(word.print_share > SURE_PRINT for word in phrase.words)
    return phrase.characters > 1 and (is_print or phrase.has_colon or bool(topics_of(phrase.text)))
