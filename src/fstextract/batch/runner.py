"""Spread pages over processes, and give their results back in order."""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice

import cv2

from fstextract.core.errors import FileError, FstExtractError
from fstextract.core.results import PageResult
from fstextract.files import PageRanges, open_document
from fstextract.pipeline import Extractor

_QUEUED = 4  # pages waiting for each worker
_extractor: Extractor  # a worker's own


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batch(extractor: Extractor, files: Iterable[str], ranges: PageRanges, jobs: int) -> Iterator[PageResult]:
    """One result a page. A file or a page that fails gives a result with an error, and the rest go on."""
    cv2.setNumThreads(1)
    pages = _pages(files, ranges)
    first = list(islice(pages, jobs))
    if len(first) < 2:
        yield from (_read(extractor, page) for page in chain(first, pages))
        return
    # Forked workers inherit the compiled grammars.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(len(first), context, _start_worker, (extractor,))
    waiting: deque[Future[PageResult]] = deque()
    try:
        for page in chain(first, pages):
            waiting.append(pool.submit(_read_in_worker, page))
            if len(waiting) > _QUEUED * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenProcessPool:
        raise FstExtractError("A worker was killed, perhaps for lack of memory. Try again with --jobs 1.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _pages(files: Iterable[str], ranges: PageRanges) -> Iterator[PageResult]:
    """A result without fields for each page to read, or with an error for a file that won't open."""
    for file in files:
        try:
            with open_document(file) as document:
                numbers = ranges.among(document.page_count)
        except FileError as error:
            yield PageResult(file, None, error=str(error))
        else:
            yield from (PageResult(file, number) for number in numbers)


def _read(extractor: Extractor, page: PageResult) -> PageResult:
    if page.file is None or page.page is None:
        return page
    number = None  # a file of one page fails as a whole
    try:
        with open_document(page.file) as document:
            number = page.page if document.page_count > 1 else None
            grey = document.page(page.page)
    except FileError as error:
        return PageResult(page.file, number, error=str(error))
    return PageResult(page.file, page.page, extractor._trace(grey).fields)


def _start_worker(extractor: Extractor) -> None:
    global _extractor
    _extractor = extractor
    cv2.setNumThreads(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent alone handles Ctrl-C


def _read_in_worker(page: PageResult) -> PageResult:
    return _read(_extractor, page)
