"""Read the text files that people write, however their editor saved them."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from ftfy import guess_bytes

from fstextract.core.errors import GrammarError

MOST_BYTES = 500 * 10**6
TOO_LONG = f"it has more than {MOST_BYTES // 10**6} MB. Check that it is the right file, or split it."
_GUESSES = {"sloppy-windows-1252": "Windows-1252", "macroman": "Mac Roman"}
_log = logging.getLogger(__name__)
_noted: ContextVar[set[Path]] = ContextVar("files read")


def read_text(path: Path) -> str:
    """As text with plain newlines, whatever its encoding and line ends."""
    try:
        with path.open("rb") as stream:
            if os.fstat(stream.fileno()).st_size > MOST_BYTES:
                raise GrammarError(f"{path}: {TOO_LONG}")
            text, encoding = guess_bytes(stream.read())
        if "\0" in text:
            raise UnicodeError
    except UnicodeError:
        raise GrammarError(f"{path}: this is not a text file. Save it as plain text in UTF-8.") from None
    except OSError as error:
        raise GrammarError(f"{path}: {error.strerror}. Check the path.") from None
    except MemoryError:
        raise GrammarError(f"{path}: there is not enough memory for it. Split it, or allow more memory.") from None
    _noted.get(set()).add(path)
    if encoding in _GUESSES:
        _warn_of_guess(path.absolute(), _GUESSES[encoding])
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def noting_files() -> Iterator[set[Path]]:
    """The files that are read meanwhile, however deep in a grammar's imports, so that no output replaces one."""
    token = _noted.set(paths := set[Path]())
    try:
        yield paths
    finally:
        _noted.reset(token)


@lru_cache
def _warn_of_guess(path: Path, guess: str) -> None:
    _log.warning("%s: it is not UTF-8, so it is read as %s. If accents come out wrong, save it as UTF-8.", path, guess)
