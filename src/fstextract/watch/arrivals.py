"""Tell which files have stopped changing. It polls, since a network share sends no notice of others' writes."""

import logging
import os
import stat
import time
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path

from fstextract.batch.logged import event
from fstextract.files.folders import Stamp, files_under
from fstextract.files.segmentations import image_named_by
from fstextract.watch.ledger import Ledger
from fstextract.watch.opening import Withheld, opened

_UNDER_WAY = (".tmp", ".temp", ".lock", ".lck")  # a scanner renames or removes these when it is done
_SLICES, _SLICE = 16, 4096  # a sample of a file, in bytes
_MOST_SAMPLED = 256  # files
_log = logging.getLogger(__name__)


@dataclass(slots=True)
class Arrival:
    path: str  # from the folder as it was given
    name: str  # within the folder
    real: str  # where it is, unless a link leads elsewhere
    stamp: Stamp = field(default=Stamp(0, 0, 0))
    inode: int = 0
    is_link: bool = False
    since: float = field(default_factory=time.monotonic)  # when it was first seen with that stamp
    due: float = 0.0
    sample: dict[int, bytes] = field(default_factory=dict)  # by offset
    withheld: Withheld | None = None

    def again(self) -> "Arrival | None":
        """As it is now, if it is there."""
        try:
            status = os.lstat(self.path)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError:  # the cause is told when it is opened
            return Arrival(self.path, self.name, self.real)
        return Arrival(self.path, self.name, self.real, Stamp.of(status), status.st_ino, stat.S_ISLNK(status.st_mode))

    @property
    def is_unchanged(self) -> bool:
        return (now := self.again()) is not None and now.stamp == self.stamp

    def take_sample(self) -> None:
        with suppress(Withheld, OSError), opened(self.real) as stream:
            for offset in range(0, self.stamp.size, max(self.stamp.size // _SLICES, _SLICE)):
                stream.seek(offset)
                self.sample[offset] = stream.read(_SLICE)

    def may_have_become(self, later: "Arrival") -> bool:
        """A writer adds to a file, and fills in the zeros that it left. Another scan has other bytes."""
        with suppress(Withheld, OSError), opened(later.real) as stream:
            for offset, old in self.sample.items():
                stream.seek(offset)
                if bytes(compress(stream.read(len(old)), old)) != old.replace(b"\0", b""):
                    return False
        return later.stamp.size >= self.stamp.size


class Arrivals:
    def __init__(self, folder: str, skipped: Container[str], settle: float, ledger: Ledger) -> None:
        self._folder, self._skipped, self._settle, self._ledger = folder, skipped, settle, ledger
        self._real, self._identity = os.path.realpath(folder), _identity_of(folder)
        self.waiting: dict[str, Arrival] = {}

    def look(self) -> bool:
        """Returns whether the folder is there."""
        if not self._is_there():
            return False
        before, self.waiting = self.waiting, {}
        for path in files_under(self._folder, self._skipped, follow_links=False):
            arrival = self._at(os.path.relpath(path, self._folder))
            if not arrival or path.lower().endswith(_UNDER_WAY) or self._ledger.has(arrival.name, arrival.stamp):
                continue
            if arrival.name in before and before[arrival.name].stamp == arrival.stamp:
                arrival = before.pop(arrival.name)
            elif len(self.waiting) < _MOST_SAMPLED:
                arrival.take_sample()
            self.waiting[arrival.name] = arrival
        self._tell_of_missed(list(before.values()))
        return True

    def in_turn(self) -> list[Arrival]:
        """Those that wait, less the images that will be read through their PAGE or ALTO files."""
        xml = [each for each in self.waiting.values() if each.name.lower().endswith(".xml") and not each.is_link]
        named = {image_named_by(each.path) for each in xml} - {each.real for each in xml}
        return [each for each in self.waiting.values() if each.real not in named]

    def inside(self, path: Path) -> Arrival | None:
        """None unless the file is in the folder, wherever links lead."""
        if not (real := path.resolve()).is_relative_to(self._real):
            return None
        name = str(real.relative_to(self._real))
        return self.waiting.get(name) or self._at(name, has_settled=True)

    def has(self, name: str, stamp: Stamp) -> bool:
        """Whether a file of that size and time is still there."""
        return (arrival := self._at(name)) is not None and arrival.stamp[:2] == stamp[:2]

    def path_of(self, name: str) -> str:
        return os.path.join(self._folder, name)

    def _at(self, name: str, has_settled: bool = False) -> Arrival | None:
        if arrival := Arrival(self.path_of(name), name, os.path.join(self._real, name)).again():
            arrival.due = arrival.since + (0 if has_settled else self._settle)
        return arrival

    def _is_there(self) -> bool:
        """A share that is lost may leave nothing, or the empty folder that it was mounted on."""
        before, self._identity = self._identity, _identity_of(self._folder)
        if self._identity != before:
            self._real = os.path.realpath(self._folder)
            if not self._identity:
                state = "it is gone, or can't be reached. It will be watched when it is back"
            else:
                state = "it is another folder now. Check that its share is mounted" if before else "it is back"
            facts = event("folder", folder=self._folder, is_there=bool(self._identity))
            _log.warning("%s: %s.", self._folder, state, extra=facts)
        return bool(self._identity)

    def _tell_of_missed(self, gone: list[Arrival]) -> None:
        """Of those that no longer are as they were seen, any that has not just grown or been renamed."""
        by_inode = {each.inode: each for each in self.waiting.values()} if gone else {}
        for arrival in gone:
            later = filter(None, (self.waiting.get(arrival.name), by_inode.get(arrival.inode)))
            is_no_loss = not arrival.stamp.size or os.path.isdir(arrival.path) or self._ledger.knows(arrival.stamp)
            if not is_no_loss and not any(map(arrival.may_have_become, later)):
                how = "replaced" if arrival.name in self.waiting else "taken away"
                message = "%s: it was %s before it could be read. If it was a scan, send it again under a new name."
                _log.warning(message, arrival.path, how, extra=event("missed", file=arrival.path))


def _identity_of(folder: str) -> tuple[int, int] | None:
    with suppress(OSError):
        status = os.stat(folder)
        return status.st_dev, status.st_ino
    return None
