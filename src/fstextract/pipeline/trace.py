"""Every stage's work on one page. It is for our own tools, and may change in any release."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fstextract.core.reasons import Why
from fstextract.core.results import FieldResult
from fstextract.decode import PageReading
from fstextract.decode.findings import Findings
from fstextract.layout.graph import PageGraph
from fstextract.verify.claim import Claim, Judgement


@dataclass(frozen=True)
class Trace:
    page: PageReading
    claims: Sequence[Claim]  # as they were settled, dropped ones too

    @property
    def layout(self) -> PageGraph:
        return self.page.layout

    @cached_property
    def fields(self) -> tuple[FieldResult, ...]:
        return tuple(claim.result for claim in self.claims if not claim.dropped)

    @cached_property
    def judgements(self) -> list[Judgement]:
        """Of every place that was read, with those that the locator left out."""
        chosen = {id(claim.evidence): claim for claim in self.claims if isinstance(claim, Judgement)}
        return [chosen.get(id(each.evidence)) or each.withdrawn(Why.NOT_CHOSEN()) for each in self.page.judgements]

    @cached_property
    def lines(self) -> list[Findings]:
        """The page's lines in which nothing was sought, and then every region that was searched."""
        page, searched = self.page, {findings.region for findings in self.page.findings}
        bare = [Findings(region, page.overview(region).lattice) for region in page.regions if region not in searched]
        return bare + page.findings
