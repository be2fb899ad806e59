"""Look, read what is whole, and deliver it."""

import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from fstextract.batch import Watcher, worker_count
from fstextract.batch.job import PAGE_TIMEOUT, check_page_timeout, contents_of
from fstextract.batch.logged import event
from fstextract.batch.pool import Pool
from fstextract.batch.settings import settings_of
from fstextract.batch.stopping import stoppable
from fstextract.batch.tasks import TaskDoer
from fstextract.core.errors import FileError, UsageError
from fstextract.core.results import PageResult
from fstextract.files import PageRanges
from fstextract.output.destination import XML
from fstextract.output.guarding import check_replaceable, locked
from fstextract.output.writing import writing
from fstextract.pipeline import Plan
from fstextract.watch.arrivals import Arrivals
from fstextract.watch.clerk import Clerk
from fstextract.watch.delivery import Delivery
from fstextract.watch.intake import Intake
from fstextract.watch.ledger import Ledger, open_ledger
from fstextract.watch.opening import BeingWritten
from fstextract.watch.outbox import AllOutboxes, Outbox

SETTLE = 2.0  # seconds that a file must stay the same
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
    outbox = watch.outbox
    check_replaceable(outbox.path, also_read)
    with stoppable(), writing(outbox.path), ExitStack() as stack:
        delivery = stack.enter_context(closing(Delivery(outbox, contents_of(plan, ()), watch.page_timeout)))
        outbox.state.mkdir(parents=True, exist_ok=True)
        stack.enter_context(locked(outbox.path, outbox.state if outbox.is_folder else None))
        ledger = stack.enter_context(open_ledger(outbox.state, outbox.base, delivery.make))
        if delivery.growing:
            delivery.growing.check(settings_of(plan) | {"--pages": str(watch.pages.ranges)}, ledger)
        arrivals = Arrivals(watch.folder, AllOutboxes(watch.folder, outbox), watch.settle, ledger)
        intake = stack.enter_context(closing(Intake(arrivals, ledger, outbox.state)))
        work = partial(TaskDoer, plan, transcribe=outbox.format in XML, digest_pixels=True)
        pool = stack.enter_context(closing(Pool(work, worker_count(watch.jobs), watch.page_timeout)))
        clerk = Clerk(intake, pool, ledger, delivery, watcher, watch.pages, watch.settle)
        _log.info("Watching %s", watch.folder, extra=event("watching", folder=watch.folder))
        with _naming_a_lost_record(ledger, outbox):
            while ledger.is_in_place and _take_a_turn(watch, arrivals, clerk):
                pass


def _take_a_turn(watch: Watch, arrivals: Arrivals, clerk: Clerk) -> bool:
    """Returns whether to go on."""
    started = time.monotonic()
    is_there = arrivals.look()
    in_turn = arrivals.in_turn()
    rest = _REST * (time.monotonic() - started)
    if watch.once and not is_there:
        raise FileError(f"{watch.folder}: it went before all of it was read. Start again when it is back.")
    if watch.once and all(arrival.withheld for arrival in in_turn):
        for arrival in (each for each in in_turn if not isinstance(each.withheld, BeingWritten)):
            clerk.watcher.count(PageResult(arrival.path, None, error=str(arrival.withheld)))
        return False
    if not clerk.read(in_turn):
        time.sleep(max(min(watch.settle / _LOOKS_A_SETTLING, _PAUSES[1]), _PAUSES[0], rest))
    return True


@contextmanager
def _naming_a_lost_record(ledger: Ledger, outbox: Outbox) -> Iterator[None]:
    """To begin a new one would deliver everything twice, and perhaps to the folder that a lost share was mounted on."""
    try:
        yield
    except Exception:
        if ledger.is_in_place:
            raise
    if not ledger.is_in_place:
        advice = "Put it back, or give --output its new place, and start again. Without it, every scan is read again."
        lost = outbox.path if outbox.is_folder else outbox.state
        raise FileError(f"{lost}: it was moved or deleted, and holds the record of what was read. {advice}")
