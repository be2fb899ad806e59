"""Run an extractor over a suite, and pair what it finds with the labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fstextract.batch import Watcher
from fstextract.batch.job import PAGE_TIMEOUT, check_page_timeout
from fstextract.batch.plans import Plans
from fstextract.core.results import PageResult
from fstextract.evaluate.labels import respelt
from fstextract.evaluate.matching import Matching, match
from fstextract.evaluate.mistakes import Mistake, mistakes_in
from fstextract.evaluate.reading import read_documents
from fstextract.evaluate.suite import Document, Given, read_suite
from fstextract.files import PageRanges
from fstextract.inference.settings import ERROR_RATES
from fstextract.pipeline import Options, Plan

_MOST_WARNINGS = 10
_LOOSEST_RATE = 0.5  # that is worth suggesting


@dataclass(frozen=True)
class Evaluation:
    suite: Path
    documents: Sequence[Document]
    results: Sequence[Sequence[PageResult]]  # by document
    plan: Plan  # the first document's

    @property
    def max_error(self) -> float:
        return self.plan.options.max_error

    def matchings(self, only: str | None = None) -> list[Matching]:
        return [
            match(document, (field for page in pages for field in page.fields), only)
            for document, pages in zip(self.documents, self.results, strict=True)
        ]

    def mistakes(self) -> list[Mistake]:
        """Gravest first."""
        found = [each for pair in zip(self.matchings(), self.results, strict=True) for each in mistakes_in(*pair)]
        return sorted(found, key=lambda each: each.gravity, reverse=True)

    def option_for(self, threshold: float) -> float | None:
        """The highest --max-error at which the model accepts nothing below that confidence, if there is one."""
        model, method = self.plan.model, self.plan.options.method
        adapted = model.adapted.settings if model.adapted else model.settings
        used = [adapted if model.is_adapted_to(field.names) else model.settings for field in self.plan.fields]
        used += [model.settings] * (self.plan.lexicon is not None or not used)
        rates = (float(f"{digits}e{power}") for power in range(-4, 0) for digits in range(10, 100))
        rates = (rate for rate in rates if ERROR_RATES[0] <= rate <= _LOOSEST_RATE)
        return max(
            (rate for rate in rates if all(s.accept_above(method, rate) >= threshold for s in used)), default=None
        )


def evaluate(
    suite: Path,
    options: Given,
    watcher: Watcher,
    *,
    pages: str | None = None,
    limit: int | None = None,
    jobs: int | None = None,
    page_timeout: float = PAGE_TIMEOUT,
) -> Evaluation:
    """`options` and `pages` take the place of the suite's own. `watcher` is told of bad labels and failed files."""
    check_page_timeout(page_timeout)
    plans, documents, warnings = Plans(), [], dict[str, None]()
    for document in read_suite(suite, options, with_miswritten=True)[:limit]:
        plan = plans.of(Options(**document.options))
        PageRanges.parse(pages or document.pages)
        labels = (label for label in document.labels if not options.get("fields") or label.field in plan.sources)
        document, faults = respelt(replace(document, labels=tuple(labels), pages=pages or document.pages), plan)
        documents.append(document)
        warnings |= dict.fromkeys([*plan.warnings, *faults])
    for warning in list(warnings)[:_MOST_WARNINGS]:
        watcher.tell(warning)
    if len(warnings) > _MOST_WARNINGS:
        watcher.tell(f"{suite}: {len(warnings) - _MOST_WARNINGS:,} more labels are like those.")
    results = read_documents(documents, plans, watcher, jobs, page_timeout)
    return Evaluation(suite, documents, results, plans.of(Options(**documents[0].options)))
