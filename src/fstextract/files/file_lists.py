"""Read the list that `--files-from` names, whether `find`, an editor or a spreadsheet wrote it."""

import os
import re
import sys
import unicodedata
from contextlib import nullcontext
from pathlib import Path

from ftfy import guess_bytes

from fstextract.core.errors import UsageError
from fstextract.core.text_files import MOST_BYTES, TOO_LONG

_PADDING = " \t\u00a0\u200b\ufeff\x1a,;"
_NO_LIST = re.compile("[\x01-\x08\x0e-\x19]|^%PDF-|\0\0|(\0[^\0]){4}\0")  # the last is UTF-16 with no mark


def read_file_list(name: str) -> list[str]:
    """One path a line, or paths ended by NUL. `-` is standard input."""
    try:
        if name != "-" and Path(name).stat().st_size > MOST_BYTES:
            raise UsageError(f"{name}: {TOO_LONG}")
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as stream:
            text, encoding = guess_bytes(stream.read())
        if _NO_LIST.search(text):
            raise UnicodeError
    except UnicodeError:
        raise UsageError(f"{name}: this is not a text file. Give --files-from a path a line, in UTF-8.") from None
    except OSError as error:
        raise UsageError(f"{name}: {error.strerror}. Give --files-from a text file of one path a line.") from None
    if "\0" in text:
        paths = [_as_stored(path, encoding) for path in text.rstrip("\n").split("\0") if path]
    else:
        paths = [path for line in re.split("[\r\n]+", text) if (path := _path_on(line, encoding))]
    if not paths:
        raise UsageError(f"{name}: this list names no file. Check the program that wrote it.")
    return paths


def _as_stored(path: str, encoding: str) -> str:
    """The name that has the list's own bytes."""
    return path if encoding == "utf-16" else os.fsdecode(path.encode(encoding, "replace"))


def _path_on(line: str, encoding: str) -> str:
    """A line that names a file is taken as it is. Any other was typed, or written on another system."""
    if os.path.lexists(stored := _as_stored(line, encoding)):
        return stored
    tidy = line.strip(_PADDING)
    if len(tidy) > 1 and tidy[0] + tidy[-1] in ('""', "''", "\u201c\u201d"):  # "Copy as path", or a CSV cell
        tidy = tidy[1:-1].replace('""', '"')
    path = os.path.expanduser(tidy.replace("\\", "/"))
    spellings = (unicodedata.normalize(form, path) for form in ("NFC", "NFD"))  # macOS stores an accent apart
    return next(filter(os.path.lexists, spellings), "" if tidy.startswith(("#", "sep=")) else tidy)
