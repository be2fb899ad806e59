"""Every stage's work on one page. It is for our own tools, and may change in any release."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fstextract.confidence.facts import Facts
from fstextract.core.images import Box
from fstextract.core.reasons import Why, why_of
from fstextract.core.results import FieldResult
from fstextract.decode import Hypothesis, Verified
from fstextract.decode.findings import Findings
from fstextract.decode.stage import Decoder
from fstextract.propose.proposals import Proposals
from fstextract.recognise.page_reading import PageReading
from fstextract.segment.graph import PageGraph

CellPlace = tuple[int, int, int]  # table, row and column


@dataclass(frozen=True, slots=True)
class Link:
    """Where a form's field or a cell was sought. Its boxes are on the scan."""

    key: str | CellPlace  # a field's name, or a cell
    label: Box | None
    place: Box | None
    is_inked: bool = False  # something was seen there, whatever became of it
    is_heading: bool = False


@dataclass(frozen=True)
class Trace:
    page: PageReading
    proposals: Proposals
    decoder: Decoder
    decided: Sequence[tuple[Hypothesis, Facts]]  # dropped ones too
    seconds: Mapping[str, float]  # by stage

    @property
    def layout(self) -> PageGraph:
        return self.page.layout

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        return [each for each, _ in self.decided]

    @cached_property
    def fields(self) -> tuple[FieldResult, ...]:
        return tuple(each.result for each in self.hypotheses if not each.dropped)

    @cached_property
    def verified(self) -> list[Verified]:
        """Of every place that was read, with those that were not chosen."""
        chosen = {id(each.evidence): each for each in self.hypotheses if isinstance(each, Verified)}
        return [chosen.get(id(each.evidence)) or each.withdrawn(Why.NOT_CHOSEN()) for each in self.decoder.verified]

    @cached_property
    def lines(self) -> list[Findings]:
        """Every region that was searched, and every other line of the page."""
        page, searched = self.page, self.decoder.findings
        regions = {each.region for each in searched}
        bare = [Findings(region, page.first_pass(region).lattice) for region in page.regions if region not in regions]
        order = {region: number for number, region in enumerate(page.regions if self.proposals.sought else ())}
        return sorted(bare + searched, key=lambda each: order.get(each.region, len(order)))

    def links(self) -> Iterator[Link]:
        for question in (each for each in self.proposals.questions if each.name):
            name, zone = question.name or "", question.otherwise.box if question.slot and question.slot.zone else None
            labelled = [each for each in question.places if each.label_box]
            yield from (Link(name, each.label_box, each.rows[0].box, each.is_inked) for each in labelled)
            yield from [Link(name, None, zone)] if question.slot and not labelled else ()
        for table in self.proposals.tables:
            for (row, column), (box, is_heading) in table.written.items():
                yield Link((table.number, row, column), None, box, True, is_heading)

    def log_to(self, log: logging.Logger) -> None:
        """What a document says stays out of every log."""
        layout, seconds = self.layout, ", ".join(f"{stage} {each:.2f} s" for stage, each in self.seconds.items())
        log.info("laid out: lines %d, combs %d, turns %d", len(layout.lines), len(layout.combs), layout.turns)
        counts = len(self.decoder.findings), len(self.decoder.verified), len(self.fields)
        log.info("read: regions %d, judged %d, reported %d; %s", *counts, seconds)
        for each in self.verified if log.isEnabledFor(logging.DEBUG) else ():
            result, reason = each.result, why_of(each.dropped or each.result.reason)
            outcome = "dropped" if each.dropped else result.status
            log.debug("%s at %s: %s, %s", result.field, result.box, outcome, reason and reason.name)
