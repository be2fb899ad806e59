"""Take a private copy of each file that is new, so that nothing done in the folder can touch it while it is read."""

import hashlib
import logging
import os
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import gettempdir, mkdtemp
from typing import BinaryIO

from fstextract.batch.logged import event
from fstextract.core.errors import FileError
from fstextract.files.document import is_document
from fstextract.files.folders import Stamp
from fstextract.files.segmentations import read_segmentation
from fstextract.watch.arrivals import Arrival, Arrivals
from fstextract.watch.ledger import Entry, Ledger
from fstextract.watch.opening import Withheld, check_closed, opened

_AHEAD = 256 * 10**6  # bytes of copies, unless one file has more
_LINK = "It is a link, and watch follows none. Put the scan itself in the folder."
_OUTSIDE = "Its image is outside the watched folder. Put it beside this file, and touch this file."
_TOO_LATE = "Its image was read before it came. Touch it to have that page read again, by its lines."
_log = logging.getLogger(__name__)


@dataclass(slots=True)
class Taken:
    arrival: Arrival
    entry: Entry
    copy: Path | None = None
    refusal: str | None = None
    image: Entry | None = None  # that a PAGE or ALTO file names


class _NotYet(Exception):
    """It has changed, or has yet to settle."""


class Intake:
    def __init__(self, arrivals: Arrivals, ledger: Ledger, owner: Path) -> None:
        """Only one watch at a time may have that `owner`."""
        self._arrivals, self._ledger = arrivals, ledger
        self._prefix = f"fstextract-watch-{hashlib.sha256(os.fsencode(owner.resolve())).hexdigest()[:16]}-"
        self._held: dict[Path, int] = {}
        self.close()

    def new_files(self, arrivals: Iterable[Arrival]) -> Iterator[Taken]:
        """Each must be released."""
        for arrival in arrivals:
            if self._held and sum(self._held.values()) + arrival.stamp.size > _AHEAD:
                return
            try:
                taken, arrival.withheld = self._take(arrival), None
            except _NotYet:
                arrival.withheld = None
            except Withheld as cause:
                if str(cause) != str(arrival.withheld):
                    _log.warning("%s: %s It waits.", arrival.path, cause, extra=event("waiting", file=arrival.path))
                arrival.withheld = cause
            else:
                yield from filter(None, [taken])

    def release(self, taken: Taken) -> None:
        if taken.copy:
            self._held.pop(taken.copy, None)
            shutil.rmtree(taken.copy.parent.parent, ignore_errors=True)

    def close(self) -> None:
        """Remove every copy, even those of a run that was killed."""
        for folder in Path(gettempdir()).glob(f"{self._prefix}*"):
            shutil.rmtree(folder, ignore_errors=True)

    def _take(self, arrival: Arrival) -> Taken | None:
        if arrival.is_link:
            _check_settled(arrival)
            return Taken(arrival, entry, refusal=_LINK) if self._is_new(entry := _entry(arrival)) else None
        with ExitStack() as unless_done, _whole(arrival) as stream:
            _check_room(arrival)
            if not self._is_new(entry := _entry(arrival, stream)):
                return None
            # An XML's image is sought one folder up too.
            copy = Path(mkdtemp(prefix=self._prefix), "scan", Path(arrival.name).name)
            unless_done.callback(self.release, taken := Taken(arrival, entry, copy))
            self._held[copy] = _copy(arrival, stream, copy)
            if image := _image_of(copy, arrival):
                self._take_image(taken, image, copy)
            unless_done.pop_all()
            return taken

    def _take_image(self, taken: Taken, path: Path, beside: Path) -> None:
        if not (image := self._arrivals.inside(path)):
            taken.refusal = _OUTSIDE
            return
        try:
            with _whole(image) as stream:
                _check_room(image)
                taken.image = _entry(image, stream)
                self._held[beside] += _copy(image, stream, beside.with_name(path.name))
        except Withheld as cause:
            raise type(cause)(f"Its image, {path.name}, can't be read yet. {cause}") from None
        earlier = self._ledger.entry(image.name)
        was_read = earlier and earlier.digest == taken.image.digest and earlier.pages
        if was_read and not self._ledger.entry(taken.arrival.name):
            taken.refusal = _TOO_LATE
        if earlier and earlier.digest == taken.image.digest:
            taken.image = replace(earlier, stamp=image.stamp)

    def _is_new(self, entry: Entry) -> bool:
        """If not, the record learns where and how it is now. Touching a file has it read again only if it failed."""
        earlier = self._ledger.entry(entry.name)
        if earlier and earlier.digest == entry.digest:
            if earlier.aside and earlier.stamp.time != entry.stamp.time:
                return True
            self._ledger.commit([replace(earlier, stamp=entry.stamp)])
            return False
        for twin in self._ledger.twins_of(entry):
            if twin.name == entry.name or not self._arrivals.has(twin.name, twin.stamp):
                self._ledger.move(twin, replace(twin, name=entry.name, stamp=entry.stamp))
                path, old = map(self._arrivals.path_of, (entry.name, twin.name))
                _log.info("%s: it was read as %s, so it is not read again.", path, old, extra=event("known", file=path))
                return False
        return True


def _check_settled(arrival: Arrival) -> None:
    if arrival.due > time.monotonic() or not arrival.is_unchanged:
        raise _NotYet


@contextmanager
def _whole(arrival: Arrival) -> Iterator[BinaryIO]:
    _check_settled(arrival)
    with opened(arrival.real) as stream:
        check_closed(stream)
        try:
            yield stream
        except OSError as error:
            raise Withheld(f"It can't be copied to {gettempdir()}: {error.strerror}.") from None


def _entry(arrival: Arrival, stream: BinaryIO | None = None) -> Entry:
    digest = hashlib.file_digest(stream, "sha256").hexdigest() if stream else ""  # type: ignore[call-overload]
    return Entry(arrival.name, arrival.stamp, digest)


def _check_room(arrival: Arrival) -> None:
    if arrival.stamp.size > shutil.disk_usage(gettempdir()).free:
        raise Withheld(f"{gettempdir()} has no room for a copy of it. Free some space, or set TMPDIR.")


def _copy(arrival: Arrival, stream: BinaryIO, path: Path) -> int:
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as copy:
        stream.seek(0)
        shutil.copyfileobj(stream, copy)
    if Stamp.of(os.fstat(stream.fileno())) != arrival.stamp:
        raise _NotYet
    return arrival.stamp.size


def _image_of(copy: Path, arrival: Arrival) -> Path | None:
    """If it is PAGE or ALTO. Whatever is wrong with it is told when it is read."""
    with suppress(FileError), copy.open("rb") as stream:
        if not is_document(copy) and (segmentation := read_segmentation(stream)):
            return segmentation.image_beside(Path(arrival.real))
    return None
