"""Write drafts of a file's results and of its failure, and put them in their places."""

import logging
import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from fstextract.batch.pool import Failure, Pool, Work
from fstextract.core.errors import FstExtractError
from fstextract.core.results import PageResult
from fstextract.output.archive.originals import ScanUnreadable
from fstextract.output.destination import XML, Contents, Destination
from fstextract.output.formats import printable
from fstextract.watch.growing_file import GrowingFile
from fstextract.watch.intake import Taken
from fstextract.watch.ledger import Move
from fstextract.watch.outbox import Outbox
from fstextract.watch.places import put, vacant

CAUSE = ".error.txt"
_RESULTS = "results"
_log = logging.getLogger(__name__)


class Delivery:
    def __init__(self, outbox: Outbox, contents: Contents, page_timeout: float) -> None:
        self._outbox, self._contents, self._page_timeout = outbox, contents, page_timeout
        self.growing = None if outbox.is_folder else GrowingFile(outbox.path, outbox.format, outbox.per, contents)
        self._writer = Pool(_writer, 1, page_timeout)  # some formats decode the scan, which may crash or hang

    def draft_results(self, taken: Taken, results: Sequence[PageResult], drafts: Path) -> list[Move] | Failure:
        outbox, draft = self._outbox, drafts / _RESULTS
        if self.growing:
            return [self.growing.draft(results, draft)] if results else []
        if all(result.error for result in results):
            return []
        destination = Destination(draft, outbox.format, outbox.per, outbox.format in XML)
        contents = replace(self._contents, copies={taken.arrival.path: str(taken.copy)})
        outcome = self._writer.submit(_Draft(destination, results, contents), self._page_timeout * len(results))()
        if isinstance(outcome, Failure):
            return outcome
        return [Move(draft, vacant(outbox.base, outbox.path / f"{taken.arrival.name}.{outbox.format}"))]

    def draft_failure(self, taken: Taken, errors: dict[int, str], drafts: Path) -> tuple[Path, list[Move]]:
        """The place of its copy, and the moves of that and of its cause."""
        aside = vacant(self._outbox.base, self._outbox.failed / taken.arrival.name, CAUSE)
        copy, note = drafts / "copy", drafts / "cause"
        causes = [(f"page {page}: " if page else "") + printable(error) for page, error in errors.items()]
        try:
            if taken.copy:
                shutil.copyfile(taken.copy, copy)
        except OSError as error:
            copy.unlink(missing_ok=True)
            causes.append(f"No copy of it could be kept: {error.strerror}.")
        note.write_text("".join(f"{cause}\n" for cause in causes), encoding="utf-8")
        return aside, [Move(copy, aside), Move(note, Path(f"{aside}{CAUSE}"))]

    def make(self, move: Move) -> None:
        outbox = self._outbox
        if self.growing and move.offset is not None:
            self.growing.append(move.draft, move.offset)
            return
        home = outbox.base if move.draft.name == _RESULTS else outbox.failed
        if (place := put(move.draft, outbox.base, move.target, home)) != move.target:
            _log.warning("%s: that name can't be used, so it is %s.", move.target, place)

    def withdraw(self, aside: Path, taken: Taken) -> None:
        """A copy that was set aside goes only if all of it is in the file that has now been read."""
        with suppress(OSError):
            if not os.path.lexists(aside) or (taken.copy and _starts(aside, taken.copy)):
                Path(f"{aside}{CAUSE}").unlink(missing_ok=True)
                aside.unlink()

    def close(self) -> None:
        self._writer.close()


@dataclass(frozen=True, slots=True)
class _Draft:
    destination: Destination
    results: Sequence[PageResult]
    contents: Contents

    def __str__(self) -> str:
        return self.results[0].file or ""


def _writer() -> Work:
    return _write


def _write(draft: _Draft) -> bool | Failure:
    try:
        draft.destination.write(draft.results, draft.contents)
    except ScanUnreadable as error:
        return Failure(str(error))
    except FstExtractError:
        raise  # the output's fault, and not this file's
    except Exception as error:
        return Failure(f"It can't be written as {draft.destination.format} ({error!r:.200}). Please report it.")
    return True


def _starts(start: Path, whole: Path) -> bool:
    with start.open("rb") as first, whole.open("rb") as second:
        return all(second.read(len(part)) == part for part in iter(lambda: first.read(1 << 20), b""))
