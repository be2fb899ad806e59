"""Extract from a suite's documents on all cores, each with its own options."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from fstextract.batch import Watcher, worker_count
from fstextract.batch.pool import Failure, Pool
from fstextract.batch.tasks import Task, TaskDoer
from fstextract.core.errors import FileError
from fstextract.core.results import FieldResult, PageResult
from fstextract.evaluate.suite import Document, Given
from fstextract.files import PageRanges
from fstextract.pipeline import Options, Plan, resolve

_KEPT = 8  # every file may have options of its own


class Plans:
    """Builds each when it is first needed. A forked worker inherits those that are built."""

    def __init__(self) -> None:
        self._built: dict[str, tuple[Plan, TaskDoer]] = {}

    def of(self, options: Given) -> Plan:
        return self._entry(options)[0]

    def do(self, work: tuple[Given, Task]) -> Any:
        options, task = work
        return self._entry(options)[1](task)

    def _entry(self, options: Given) -> tuple[Plan, TaskDoer]:
        if (key := repr(options)) not in self._built:
            if len(self._built) == _KEPT:
                del self._built[next(iter(self._built))]
            self._built[key] = (plan := resolve(Options(**options))), TaskDoer(plan)
        return self._built[key]


def read_documents(
    documents: Sequence[Document], plans: Plans, watcher: Watcher, jobs: int | None, page_timeout: float
) -> list[list[PageResult]]:
    """A file or a page that fails gives a result with an error, and the rest go on."""
    results: list[list[PageResult]] = []
    watcher.start(len(documents))
    with closing(Pool(partial(getattr, plans, "do"), worker_count(jobs), page_timeout)) as pool:
        counts = [pool.submit((each.options, Task(str(each.path)))) for each in documents]
        waiting = [_submit_pages(pool, each, count()) for each, count in zip(documents, counts, strict=True)]
        for document, pages in zip(documents, waiting, strict=True):
            results.append([])
            for number, wait in pages.items():
                if isinstance(outcome := wait(), Failure):
                    result = PageResult(document.name, number, error=outcome.message)
                else:
                    result = PageResult(document.name, number, tuple(map(_by_name, outcome.fields)))
                results[-1].append(result)
                watcher.before_writing(result)
                watcher.after_writing(1 / len(pages))
    return results


def _by_name(result: FieldResult) -> FieldResult:
    if not (name := result.name):
        return result
    return replace(result, field=name, alternatives=tuple(replace(each, field=name) for each in result.alternatives))


def _submit_pages(pool: Pool, document: Document, count: int | Failure) -> dict[int | None, Callable[[], Any]]:
    if isinstance(count, Failure):
        return {None: lambda: count}
    try:
        numbers = PageRanges.parse(document.pages).among(count)
    except FileError as error:
        return {None: partial(Failure, str(error))}
    return {number: pool.submit((document.options, Task(str(document.path), number))) for number in numbers}
