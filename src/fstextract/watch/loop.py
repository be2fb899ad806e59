"""Look, read what is whole, and deliver it."""

import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from pathlib import Path

from fstextract.batch import Watcher, worker_count
from fstextract.batch.inputs import Input
from fstextract.batch.job import PAGE_TIMEOUT, check_page_timeout, contents_of
from fstextract.batch.logged import event
from fstextract.batch.pool import Pool
from fstextract.batch.runner import read_pages
from fstextract.batch.stopping import stoppable
from fstextract.batch.tasks import TaskDoer
from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.files import PageRanges
from fstextract.output.archive.originals import ScanUnreadable
from fstextract.output.destination import XML, Contents
from fstextract.output.guarding import check_replaceable, locked
from fstextract.output.writing import writing
from fstextract.pipeline import Plan
from fstextract.watch.arrivals import Arrival, Arrivals
from fstextract.watch.ledger import Entry, Ledger, open_ledger
from fstextract.watch.outbox import Outbox

SETTLE = 2.0  # seconds that a file must stay the same
PATIENCE = 5  # times as long, before one that fails is set aside: its writer may only have paused
_LOOKS_A_SETTLING, _PAUSES = 4, (0.05, 1.0)  # the least and most seconds between looks
_REST = 10  # times as long as a look takes, so that a huge folder doesn't keep a core busy
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Watch:
    folder: str
    outbox: Outbox
    pages: PageRanges = field(default_factory=PageRanges)
    settle: float = SETTLE
    once: bool = False
    jobs: int | None = None
    page_timeout: float = PAGE_TIMEOUT

    def __post_init__(self) -> None:
        check_page_timeout(self.page_timeout)
        if not self.settle >= 0:
            raise UsageError(f"--settle can't be {self.settle:g}. Give a number of seconds.")
        if not os.path.isdir(self.folder):
            raise UsageError(f"{self.folder}: there is no such folder. Name the one that the scans arrive in.")
        if Path(self.folder).resolve() in (self.outbox.path.resolve(), self.outbox.failed.resolve()):
            raise UsageError(f"{self.outbox.path}: what it writes would be read as scans. Give --output another place.")


def run_watch(plan: Plan, watch: Watch, watcher: Watcher, also_read: Iterable[Path] = ()) -> None:
    """Until a KeyboardInterrupt, which SIGTERM is too. A file that it cuts short is read at the next start."""
    outbox, contents = watch.outbox, contents_of(plan, ())
    check_replaceable(outbox.path, also_read)
    with stoppable(), writing(outbox.path), ExitStack() as stack:
        outbox.state.mkdir(parents=True, exist_ok=True)
        stack.enter_context(locked(outbox.path, outbox.state if outbox.is_folder else None))
        ledger = stack.enter_context(open_ledger(outbox.state, outbox.base))
        outbox.check_columns(contents, ledger.drafts)
        work = partial(TaskDoer, plan, transcribe=outbox.format in XML)
        pool = stack.enter_context(closing(Pool(work, worker_count(watch.jobs), watch.page_timeout)))
        ours = {os.path.realpath(path) for path in (outbox.path, outbox.failed)}
        arrivals, clerk = (
            Arrivals(watch.folder, ours, watch.settle, ledger.has),
            _Clerk(watch, ledger, contents, watcher),
        )
        _log.info("Watching %s", watch.folder, extra=event("watching", folder=watch.folder))
        while True:
            started = time.monotonic()
            arrivals.look()
            if watch.once and not arrivals.are_expected:
                return
            rest = _REST * (time.monotonic() - started)
            if not clerk.read(pool, arrivals.whole()):
                time.sleep(max(min(watch.settle / _LOOKS_A_SETTLING, _PAUSES[1]), _PAUSES[0], rest))


@dataclass(frozen=True, slots=True)
class _Clerk:
    watch: Watch
    ledger: Ledger
    contents: Contents
    watcher: Watcher

    def read(self, pool: Pool, arrivals: Iterable[Arrival]) -> int:
        """Returns how many files were read."""
        taken: dict[Input, Arrival] = {}

        def inputs() -> Iterator[Input]:
            for arrival in filter(self._is_new, arrivals):
                taken[source := Input(arrival.path)] = arrival
                yield source

        for source, pages in groupby(read_pages(pool, inputs(), self.watch.pages), lambda page: page.source):
            self._deliver(taken[source], [page.result for page in pages])
        return len(taken)

    def _is_new(self, arrival: Arrival) -> bool:
        """Touching a file has it read again only if it failed."""
        entry = self.ledger.entry(arrival.name)
        if entry and entry.digest == arrival.digest and not entry.aside:
            self.ledger.commit(arrival.name, replace(entry, stamp=arrival.stamp))
            return False
        return True

    def _deliver(self, arrival: Arrival, results: list[PageResult]) -> None:
        outbox, drafts, has_failed = self.watch.outbox, self.ledger.drafts, any(result.error for result in results)
        if has_failed and arrival.due < (last_chance := arrival.since + PATIENCE * self.watch.settle):
            arrival.due = last_chance
            return
        try:
            moves = outbox.draft_results(arrival.name, results, self.contents, drafts)
            aside = outbox.draft_failure(arrival, results, drafts) if has_failed else []
        except (ScanUnreadable, FileNotFoundError) as error:
            self.ledger.complete()
            if arrival.is_unchanged and isinstance(error, ScanUnreadable):
                self._deliver(arrival, [PageResult(arrival.path, None, error=str(error))])
            return
        if _has_changed(arrival):
            self.ledger.complete()
            return
        earlier = self.ledger.entry(arrival.name)
        self.ledger.commit(
            arrival.name, Entry(arrival.stamp, arrival.digest, aside[0].target if aside else None), moves + aside
        )
        if earlier and earlier.aside and not (aside and aside[0].target == earlier.aside):
            outbox.withdraw(earlier.aside, arrival)
        for result in results:
            self.watcher.before_writing(result)


def _has_changed(arrival: Arrival) -> bool:
    """It is then read again. One that was taken away meanwhile keeps its results."""
    return os.path.lexists(arrival.path) and not arrival.is_unchanged
