"""Extract from a suite's documents on all cores, each with its own options."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from fstextract.batch import Watcher, worker_count
from fstextract.batch.inputs import Input
from fstextract.batch.plans import Plans
from fstextract.batch.pool import Pool
from fstextract.batch.runner import read_pages
from fstextract.batch.tasks import TaskDoer
from fstextract.core.results import FieldResult, PageResult
from fstextract.evaluate.suite import Document
from fstextract.files import PageRanges
from fstextract.pipeline import Options


def read_documents(
    documents: Sequence[Document], plans: Plans, watcher: Watcher, jobs: int | None, page_timeout: float
) -> list[list[PageResult]]:
    """A file or a page that fails gives a result with an error, and the rest go on."""
    results: dict[Input, list[PageResult]] = {_input(document): [] for document in documents}
    watcher.start(len(documents))
    with closing(Pool(partial(TaskDoer, plans), worker_count(jobs), page_timeout)) as pool:
        for page in read_pages(pool, results, PageRanges()):
            results[page.source].append(result := replace(page.result, fields=tuple(map(_by_name, page.result.fields))))
            watcher.before_writing(result)
            watcher.after_writing(page.share)
    return list(results.values())


def _input(document: Document) -> Input:
    pages, options = PageRanges.parse(document.pages), Options(**document.options)
    return Input(document.name, str(document.path.absolute()), pages=pages, options=options)


def _by_name(result: FieldResult) -> FieldResult:
    if not (name := result.name):
        return result
    return replace(result, field=name, alternatives=tuple(replace(each, field=name) for each in result.alternatives))
