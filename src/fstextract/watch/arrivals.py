"""Tell which files are fully written. It polls, since a network share sends no notice of others' writes."""

import hashlib
import logging
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from fstextract.files.folders import Stamp, files_under, stamp_of

_UNDER_WAY = (".tmp", ".temp", ".lock", ".lck")  # a scanner renames or removes these when it is done
_log = logging.getLogger(__name__)


@dataclass(slots=True)
class Arrival:
    path: str
    name: str  # within the folder
    stamp: Stamp
    since: float  # when it was first seen with that stamp
    due: float
    digest: str = ""
    is_withheld: bool = False  # its writer has it open, or it can't be opened

    @property
    def is_unchanged(self) -> bool:
        return stamp_of(self.path) == self.stamp


class Arrivals:
    def __init__(
        self, folder: str, skipped: Container[str], settle: float, is_done: Callable[[str, Stamp], bool]
    ) -> None:
        self._folder, self._skipped, self._settle, self._is_done = folder, skipped, settle, is_done
        self._waiting: dict[str, Arrival] = {}

    @property
    def are_expected(self) -> bool:
        """Whether some file needs only time."""
        return not all(arrival.is_withheld for arrival in self._waiting.values())

    def look(self) -> None:
        before, self._waiting = self._waiting, {}
        for path in files_under(self._folder, self._skipped):
            name, stamp, now = os.path.relpath(path, self._folder), stamp_of(path), time.monotonic()
            if stamp and not path.lower().endswith(_UNDER_WAY) and not self._is_done(name, stamp):
                is_same = name in before and before[name].stamp == stamp
                self._waiting[name] = before[name] if is_same else Arrival(path, name, stamp, now, now + self._settle)

    def whole(self) -> Iterator[Arrival]:
        """Those that have not changed for long enough, and that nobody here is writing."""
        for arrival in self._waiting.values():
            if arrival.due <= time.monotonic() and arrival.is_unchanged:
                try:
                    with Path(arrival.path).open("rb") as stream:
                        arrival.is_withheld = _is_open_for_writing(stream)
                        arrival.digest = (
                            "" if arrival.is_withheld else hashlib.file_digest(stream, "sha256").hexdigest()
                        )
                except OSError as error:  # on Windows, a writer keeps others out
                    if not arrival.is_withheld:
                        _log.warning("%s: %s. It will be read once it can be opened.", arrival.path, error.strerror)
                    arrival.is_withheld = True
                if not arrival.is_withheld:
                    yield arrival


def _is_open_for_writing(stream: BinaryIO) -> bool:
    """Linux grants no read lease on such a file. It tells only the file's owner, and root."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        fcntl.fcntl(stream, fcntl.F_SETSIG, signal.SIGURG)  # a writer that comes meanwhile would kill us with SIGIO
        fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError) and _is_local(stream)
    return False


def _is_local(stream: BinaryIO) -> bool:
    """NFS and SMB refuse leases for reasons of their own."""
    device = os.fstat(stream.fileno()).st_dev
    mount = rf"^\S+ \S+ {os.major(device)}:{os.minor(device)} .* - (nfs|cifs|smb)"
    return not re.search(mount, Path("/proc/self/mountinfo").read_text(errors="replace"), re.MULTILINE)
