"""Copy what is piped in to a file, since a pipe can be read only once and by one process."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from fstextract.core.errors import FileError, UsageError


def is_pipe(name: str) -> bool:
    try:
        return name in ("-", "/dev/stdin") or name.startswith("/dev/fd/") or Path(name).is_fifo()
    except OSError:
        return False


@contextmanager
def saved_copy(name: str) -> Iterator[str]:
    if name == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("- stands for standard input, and nothing is piped in. Pipe a file in, or name it.")
    with TemporaryDirectory(prefix="fstextract-") as folder:
        copy = Path(folder, "piped")
        try:
            with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as pipe, copy.open("wb") as to:
                shutil.copyfileobj(pipe, to)
        except OSError as error:
            raise FileError(f"{name}: it can't be copied to {folder}: {error.strerror}. Name a file instead.") from None
        yield str(copy)
