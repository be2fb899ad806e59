"""Spread pages over workers, and give their results back in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from fstextract.batch.inputs import Input
from fstextract.batch.pool import TASKS_AHEAD, Cause, Failure, Workers
from fstextract.batch.tasks import Extent, Task
from fstextract.core.errors import FileError
from fstextract.core.results import PageResult
from fstextract.core.transcripts import TranscribedPage
from fstextract.files import PageRanges
from fstextract.files.limits import MOST_PAGES

Label = TypeVar("Label")


@dataclass(frozen=True, slots=True)
class DonePage:
    source: Input
    result: PageResult
    share: float  # of its file
    picture: bytes | None = None
    cause: Cause | None = None  # of its error
    pixels: str | None = None  # their digest, if the workers take it


@dataclass(frozen=True, slots=True)
class _Page:
    source: Input
    number: int | None = None
    is_whole_file: bool = True
    share: float = 1.0
    digest: str | None = None
    size: int | None = None


def read_pages(
    workers: Workers,
    inputs: Iterable[Input],
    ranges: PageRanges,
    ahead: int = TASKS_AHEAD,
    most_pages: int = MOST_PAGES,
    cores: int = 1,
) -> Iterator[DonePage]:
    """A file or a page that fails gives a result with an error, and the rest go on.

    The only page of a file may use `cores`.
    """
    counts = _in_order(workers, ((source, Task(source.path, digest=source.digest)) for source in inputs), ahead)
    pages = (
        page for source, count in counts for page in _pages(source, count, source.pages or ranges, most_pages, cores)
    )
    for page, outcome in _in_order(workers, pages, ahead):
        if isinstance(outcome, Failure):
            number, size = (None, None) if page.is_whole_file else (page.number, page.size)
            result = PageResult(page.source.name, number, (), outcome.message, page.digest, size)
            yield DonePage(page.source, result, page.share, cause=outcome.cause)
        else:
            result = PageResult(page.source.name, page.number, outcome.fields, digest=page.digest)
            if outcome.lines is not None:
                result = TranscribedPage(
                    result.file, result.page, result.fields, digest=page.digest, lines=outcome.lines
                )
            yield DonePage(page.source, result, page.share, outcome.picture, pixels=outcome.pixels)


def _pages(
    source: Input, extent: Extent | Failure, ranges: PageRanges, most: int, cores: int
) -> Iterator[tuple[_Page, Task | Failure]]:
    if isinstance(extent, Failure):
        yield _Page(source), extent
        return
    count = extent.pages
    try:
        numbers = [
            number for number in ranges.among(count) if source.first_page <= number <= (source.last_page or count)
        ]
    except FileError as error:
        yield _Page(source), Failure(str(error))
        return
    if len(numbers) > most:
        yield _Page(source), Failure(f"It has more than {most:,} pages. Split it, or ask for some of them.", Cause.SIZE)
        return
    for number in numbers:
        task = Task(source.path, number, source.options, cores if len(numbers) == 1 else 1, extent.digest)
        yield _Page(source, number, count == 1, 1 / len(numbers), extent.digest, extent.size), task


def _in_order(
    workers: Workers, tasks: Iterable[tuple[Label, Task | Failure]], ahead: int
) -> Iterator[tuple[Label, Any]]:
    """Each task's outcome. Only a few are under way at a time, so memory doesn't grow with the batch."""
    waiting: deque[tuple[Label, Failure | Callable[[], Any]]] = deque()

    def oldest() -> tuple[Label, Any]:
        label, outcome = waiting.popleft()
        return label, outcome if isinstance(outcome, Failure) else outcome()

    for label, task in tasks:
        waiting.append((label, task if isinstance(task, Failure) else workers.submit(task)))
        while len(waiting) > ahead * workers.size:
            yield oldest()
    while waiting:
        yield oldest()
