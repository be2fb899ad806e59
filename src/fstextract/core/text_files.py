"""Read the text files that people write, however their editor saved them."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from charset_normalizer import CharsetMatch, from_bytes

from fstextract.core.errors import GrammarError

ENCODINGS = ("utf_8", "utf_16", "cp1252")
MOST_BYTES = 500 * 10**6
TOO_LONG = f"it has more than {MOST_BYTES // 10**6} MB. Check that it is the right file, or split it."
_log = logging.getLogger(__name__)
_noted: ContextVar[set[Path]] = ContextVar("files read")


def read_text(path: Path) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, with any line ends, into text with plain newlines."""
    try:
        with path.open("rb") as stream:
            if os.fstat(stream.fileno()).st_size > MOST_BYTES:
                raise GrammarError(f"{path}: {TOO_LONG}")
            decoded = decode(stream.read())
        if decoded is None or "\0" in str(decoded):
            raise GrammarError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")
    except OSError as error:
        raise GrammarError(f"{path}: {error.strerror}. Check the path.") from None
    except MemoryError:
        raise GrammarError(f"{path}: there is not enough memory for it. Split it, or allow more memory.") from None
    _noted.get(set()).add(path)
    if decoded.encoding == "cp1252":
        _warn_of_guess(path.absolute())
    return str(decoded).replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, encodings: Sequence[str] = ENCODINGS) -> CharsetMatch | None:
    # Patterns and lists look like noise to it, so nothing is refused as noisy, and valid UTF-8 is never a guess.
    matches = from_bytes(data, cp_isolation=list(encodings), threshold=100, preemptive_behaviour=False)
    return min(matches, key=lambda match: match.encoding != "utf_8", default=None)


@contextmanager
def noting_files() -> Iterator[set[Path]]:
    """The files that are read meanwhile, however deep in a grammar's imports, so that no output replaces one."""
    token = _noted.set(paths := set[Path]())
    try:
        yield paths
    finally:
        _noted.reset(token)


@lru_cache
def _warn_of_guess(path: Path) -> None:
    _log.warning(
        "%s: it is not UTF-8, so it is read as Windows-1252. If accents come out wrong, save it as UTF-8.", path
    )
