"""Warm worker processes that many requests share. Each is driven by a thread, as a pool of one."""

import math
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from queue import LifoQueue
from typing import Any

from fstextract.batch.inputs import Input
from fstextract.batch.pool import Cause, Failure, Pool
from fstextract.batch.runner import DonePage, read_pages
from fstextract.batch.tasks import Task
from fstextract.pipeline import Options
from fstextract.serve.copies import Copy, remove_abandoned_copies
from fstextract.serve.errands import Errand
from fstextract.serve.queries import Query
from fstextract.serve.settings import Refusal, Settings
from fstextract.serve.work import Done, Order, Work

PAGES_AHEAD = 1  # for each worker, so that a long document doesn't keep short ones waiting
_GRACE = 2.0  # seconds for a page whose client has left: replacing its worker takes about as long
_MEMORY = 0.9  # of the running mean of a request's seconds
_STATUSES = {Cause.OPTIONS: HTTPStatus.BAD_REQUEST, Cause.TIME: HTTPStatus.REQUEST_ENTITY_TOO_LARGE}


class Abandoned(Exception):
    """The request's client has left."""


class Crew:
    def __init__(self, defaults: Options, size: int, settings: Settings) -> None:
        self.size, self.settings = size, settings
        self.usual_seconds = 1.0  # of workers' time, a request
        # Forking is unsafe among threads.
        self._pools = [Pool(partial(Work, defaults), 1, settings.page_timeout, forked=False) for _ in range(size)]
        self._idle: LifoQueue[Pool] = LifoQueue()
        self._threads = ThreadPoolExecutor(size, "crew")
        for pool in self._pools:
            self._idle.put(pool)

    def warm(self) -> None:
        list(self._threads.map(Pool.warm, self._pools))

    def submit(self, work: Callable[[Pool], Any]) -> Future[Any]:
        return self._threads.submit(self._with_a_pool, work)

    def seconds_for(self, requests: int) -> int:
        return max(math.ceil(requests * self.usual_seconds / self.size), 1)

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for pool in self._pools:
            pool.close()

    def _with_a_pool(self, work: Callable[[Pool], Any]) -> Any:
        pool = self._idle.get()
        try:
            outcome = work(pool)
            pool.fill()  # a worker that was lost warms up before the next request needs it
            return outcome
        finally:
            self._idle.put(pool)


class Turn:
    """One request's use of the crew. Time spent waiting for a worker is not held against it."""

    def __init__(self, crew: Crew, query: Query) -> None:
        self._crew, self._query = crew, query
        self._seconds: list[float] = []
        self._submitted: list[Future[Any]] = []
        self._is_over = False
        self._template: Copy | None = None
        self.warnings: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return self._crew.size

    def read(self, name: str, path: str, template: Copy | None = None) -> list[DonePage]:
        """Raises Refusal, or Abandoned if it is closed meanwhile."""
        source, pages, self._template = Input(name, path, options=self._query.options), [], template
        for page in read_pages(self, [source], self._query.pages, PAGES_AHEAD, self._crew.settings.max_pages):
            if page.cause is Cause.OPTIONS:
                raise Refusal(HTTPStatus.BAD_REQUEST, page.result.error or "")
            if page.cause is Cause.TIME:
                raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"{name}: {page.result.error}")
            pages.append(page)
        self._crew.usual_seconds = _MEMORY * self._crew.usual_seconds + (1 - _MEMORY) * sum(self._seconds)
        return pages

    def run(self, errand: Errand) -> Any:
        """Raises as `read` does."""
        if isinstance(outcome := self._start(errand)(), Failure):
            raise Refusal(_STATUSES.get(outcome.cause, HTTPStatus.UNPROCESSABLE_ENTITY), outcome.message)
        return outcome

    def submit(self, task: Task) -> Callable[[], Any]:
        return self._start(Order(task, self._query.pictures, self._template))

    def _start(self, order: Order | Errand) -> Callable[[], Any]:
        self._submitted.append(future := self._crew.submit(partial(self._do, order)))
        return partial(self._outcome, future)

    def close(self) -> None:
        """Its pages that have not begun never will, and those under way are given up."""
        self._is_over = True
        for future in self._submitted:
            future.cancel()

    def _outcome(self, future: Future[Any]) -> Any:
        with suppress(CancelledError):
            if not self._is_over:
                outcome = future.result()
                if not self._is_over:
                    return outcome
        raise Abandoned

    def _do(self, order: Order | Errand, pool: Pool) -> Any:
        settings = self._crew.settings
        advice = "Send fewer pages at a time, or raise --request-timeout."
        too_slow = Failure(f"Reading it took over {settings.request_timeout:g} seconds. {advice}", Cause.TIME)
        if self._is_over or (left := settings.request_timeout - sum(self._seconds)) <= 0:
            return too_slow
        pool.warm()
        started = time.monotonic()

        def is_abandoned() -> bool:
            return self._is_over and time.monotonic() - started > _GRACE

        most = settings.page_timeout * (order.pages if isinstance(order, Errand) else 1)
        outcome = pool.submit(order, min(left, most), is_abandoned)()
        if isinstance(outcome, Failure) and outcome.cause in (Cause.TIME, Cause.CRASH):
            remove_abandoned_copies()  # that its worker had unpacked
        if isinstance(outcome, Done):
            self.warnings, outcome = outcome.warnings, outcome.reading
        self._seconds.append(time.monotonic() - started)
        is_cut_short = isinstance(outcome, Failure) and outcome.cause is Cause.TIME and left < most
        return too_slow if is_cut_short else outcome
