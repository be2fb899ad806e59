"""The copies of uploads that workers read. Each is locked while in use, which tells it from a killed service's."""

import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile, gettempdir
from typing import IO

_PREFIX, _LOCK = "fstextract-upload-", ".lock"


@dataclass(frozen=True, slots=True)
class Copy:
    part: str  # of the form
    name: str  # as the client gave it
    path: str


@contextmanager
def new_copy() -> Iterator[IO[bytes]]:
    with NamedTemporaryFile(prefix=_PREFIX) as copy:
        with suppress(OSError):  # a file system may have no locks
            _lock(copy)
        yield copy


@contextmanager
def locked_folder(name: str | None = None) -> Iterator[Path]:
    """For what is made from uploads. A name must be one that nobody can guess."""
    folder = Path(gettempdir(), f"{_PREFIX}{name or secrets.token_hex(16)}")
    folder.mkdir(mode=0o700)
    try:
        with (folder / _LOCK).open("wb", buffering=0) as lock:
            with suppress(OSError):
                _lock(lock)
            lock.write(b"in use")
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned_copies() -> None:
    for path in Path(gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            locked = path / _LOCK if path.is_dir() else path
            if locked.stat().st_size:  # an empty one may be about to be locked
                with locked.open("r+b") as copy:
                    _lock(copy)
                    shutil.rmtree(path) if path.is_dir() else path.unlink()


def _lock(copy: IO[bytes]) -> None:
    if sys.platform != "win32":  # which deletes a temporary file however its process ends
        import fcntl

        fcntl.flock(copy, fcntl.LOCK_EX | fcntl.LOCK_NB)
