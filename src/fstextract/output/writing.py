"""Write files so that a failure is named and damages nothing."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from fstextract.core.errors import FileError, FstExtractError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class OutputClosed(FstExtractError):
    """The reader of a pipe has seen enough, as `head` does. There is nothing to say."""

    exit_code = 141  # what a shell reports for SIGPIPE


class Displaced(FileError):
    """Another program deleted, replaced or changed a file while it was being written."""


def is_in_place(stream: IO[Any], path: Path) -> bool:
    """Whether the path still names the open file."""
    return os.path.exists(path) and os.path.samestat(os.fstat(stream.fileno()), path.stat())


@contextmanager
def writing(place: Path | str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise OutputClosed from None
    except OSError as error:
        advice = "Free some space" if error.errno in _NO_ROOM else "Check the path and its permissions"
        raise FileError(f"{place}: it can't be written: {error.strerror}. {advice}.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` only once it is whole."""
    target = path.resolve()  # a link stays a link
    draft = target.with_name(f".{target.name[-100:]}.draft")
    with writing(path):
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
