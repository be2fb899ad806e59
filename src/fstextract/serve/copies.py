"""The copies of uploads that workers read. Each is locked while in use, which tells it from a killed service's."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import NamedTemporaryFile, gettempdir
from typing import IO

_PREFIX = "fstextract-upload-"


@contextmanager
def new_copy() -> Iterator[IO[bytes]]:
    with NamedTemporaryFile(prefix=_PREFIX) as copy:
        with suppress(OSError):  # a file system may have no locks
            _lock(copy)
        yield copy


def remove_abandoned_copies() -> None:
    for path in Path(gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if path.stat().st_size:  # an empty one may be about to be locked
                with path.open("r+b") as copy:
                    _lock(copy)
                    path.unlink()


def _lock(copy: IO[bytes]) -> None:
    if sys.platform != "win32":  # which deletes a temporary file however its process ends
        import fcntl

        fcntl.flock(copy, fcntl.LOCK_EX | fcntl.LOCK_NB)
