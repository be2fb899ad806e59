"""Read the files that are taken in, and deliver those of their pages that are new."""

import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from fstextract.batch import Watcher
from fstextract.batch.inputs import Input
from fstextract.batch.logged import event
from fstextract.batch.pool import Failure, Pool
from fstextract.batch.runner import read_pages
from fstextract.core.results import PageResult
from fstextract.files import PageRanges
from fstextract.watch.arrivals import Arrival
from fstextract.watch.delivery import CAUSE, Delivery
from fstextract.watch.intake import Intake, Taken
from fstextract.watch.ledger import Entry, Ledger

PATIENCE = 5  # times as long as a file must settle, before one that fails is set aside: its writer may have paused
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Clerk:
    intake: Intake
    pool: Pool
    ledger: Ledger
    delivery: Delivery
    watcher: Watcher
    pages: PageRanges
    settle: float

    def read(self, arrivals: Iterable[Arrival]) -> int:
        """Returns how many files were read."""
        under_way: dict[Input, Taken] = {}

        def inputs() -> Iterator[Input]:
            for taken in self.intake.new_files(arrivals):
                if taken.refusal:
                    self._fail(taken, taken.refusal)
                    self.intake.release(taken)
                else:
                    under_way[source := Input(taken.arrival.path, str(taken.copy))] = taken
                    yield source

        for source, group in groupby(read_pages(self.pool, inputs(), self.pages), lambda page: page.source):
            taken, pages = under_way[source], list(group)
            if not (any(page.result.error for page in pages) and self._gets_more_time(taken)):
                pixels = {page.result.page or 0: page.pixels for page in pages if page.pixels}
                self._deliver(taken, [page.result for page in pages], pixels)
            self.intake.release(taken)
        return len(under_way)

    def _gets_more_time(self, taken: Taken) -> bool:
        """A file that fails may be unfinished, unless it has been taken away or replaced."""
        arrival = taken.arrival
        if not (now := arrival.again()):
            return False
        if now.stamp != arrival.stamp:
            return arrival.may_have_become(now)
        due, arrival.due = arrival.due, arrival.since + PATIENCE * self.settle
        return due < arrival.due

    def _fail(self, taken: Taken, cause: str) -> None:
        self._deliver(taken, [PageResult(taken.arrival.path, None, error=cause)], {})

    def _deliver(self, taken: Taken, results: list[PageResult], pixels: dict[int, str]) -> None:
        ledger, path = self.ledger, taken.arrival.path
        errors = {result.page or 0: result.error for result in results if result.error}
        entry, earlier = replace(taken.entry, pages=pixels, errors=errors), ledger.entry(taken.entry.name)
        delivered = _delivered_before(entry, ledger.last_delivered(entry.name))
        told = earlier.errors if earlier and (delivered or earlier.digest == entry.digest) else {}
        fresh = [each for each in results if each.page not in delivered or each.error]
        unwritten = [each for each in fresh if not each.error or each.error != told.get(each.page or 0)]
        if isinstance(moves := self.delivery.draft_results(taken, unwritten, ledger.drafts), Failure):
            ledger.complete()
            self._fail(taken, moves.message)
            return
        aside = earlier.aside if earlier and errors and (earlier.digest, told) == (entry.digest, errors) else None
        if errors and not (aside and os.path.exists(f"{aside}{CAUSE}")):
            aside, more = self.delivery.draft_failure(taken, errors, ledger.drafts)
            moves += more
        entry = replace(entry, pages=delivered | pixels, aside=aside)
        ledger.commit([entry, taken.image] if taken.image and entry.pages else [entry], moves)
        if earlier and earlier.aside and earlier.aside != aside:
            self.delivery.withdraw(earlier.aside, taken)
        if known := len(results) - len(fresh):
            message = "%s: %d of its %d pages were delivered before, and are left out."
            _log.info(message, path, known, len(results), extra=event("known", file=path, pages=known))
        for result in fresh:
            self.watcher.before_writing(result)


def _delivered_before(entry: Entry, earlier: Entry | None) -> dict[int, str]:
    """The pages of the name's last document, if this is the same one: mended, or with more pages."""
    if earlier is None:
        return {}
    are_same = [earlier.pages[page] == pixels for page, pixels in entry.pages.items() if page in earlier.pages]
    return earlier.pages if earlier.digest == entry.digest or (are_same and all(are_same)) else {}
