"""Open a file in a folder that others write to, and that they may fill with links and pipes."""

import os
import re
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_GUARDED = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)


class Withheld(Exception):
    """Why a file can't be read for now."""


class BeingWritten(Withheld):
    """Time alone will mend it."""


@contextmanager
def opened(real: str) -> Iterator[BinaryIO]:
    """`real` is a path with no link in it. Raises Withheld if it has one by now."""
    try:
        stream = open(real, "rb", opener=lambda path, flags: os.open(path, flags | _GUARDED))  # noqa: SIM115
    except IsADirectoryError:
        raise Withheld("This folder can't be listed. Check its permissions.") from None
    except OSError as error:  # on Windows, a writer keeps others out
        raise Withheld(f"It can't be opened: {error.strerror}. Check its path and permissions.") from None
    with stream:
        if os.path.realpath(real) != real or not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            raise Withheld("It is not the plain file that it was.")
        yield stream


def check_closed(stream: BinaryIO) -> None:
    """Linux grants no read lease on a file that is open to write. It tells only the file's owner, and root."""
    if sys.platform != "linux":
        return
    import fcntl

    try:
        fcntl.fcntl(stream, fcntl.F_SETSIG, signal.SIGURG)  # a writer that comes meanwhile would kill us with SIGIO
        fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except OSError as error:
        if isinstance(error, BlockingIOError) and _is_local(stream):
            raise BeingWritten("A program has it open to write.") from None


def _is_local(stream: BinaryIO) -> bool:
    """NFS and SMB refuse leases for reasons of their own."""
    device = os.fstat(stream.fileno()).st_dev
    mount = rf"^\S+ \S+ {os.major(device)}:{os.minor(device)} .* - (nfs|cifs|smb)"
    return not re.search(mount, Path("/proc/self/mountinfo").read_text(errors="replace"), re.MULTILINE)
