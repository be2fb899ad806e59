"""Read the list that `--files-from` names, whether `find`, an editor or a spreadsheet wrote it."""

import codecs
import os
import re
import sys
import unicodedata
from pathlib import Path

from fstextract.core.errors import UsageError

_PADDING = " \t\u00a0\u200b\ufeff\x1a"


def read_file_list(name: str) -> list[str]:
    """One path a line, or paths ended by NUL. `-` is standard input."""
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise UsageError(f"{name}: {error.strerror}. Give --files-from a text file of one path a line.") from None
    text = _decoded(data)
    if re.search("[\x01-\x08\x0e-\x19]|^%PDF-", text):
        raise UsageError(f"{name}: this is not a text file. Give --files-from a list of one path a line.")
    if "\0" in text:
        return [path for path in text.rstrip("\n").split("\0") if path]
    return [path for line in re.split("[\r\n]+", text) if (path := _path_on(line))]


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return data.decode(encoding, "replace")
    return os.fsdecode(data.removeprefix(codecs.BOM_UTF8))


def _path_on(line: str) -> str:
    """A line that names a file is taken as it is. Any other is tidied, until it does."""
    if os.path.lexists(line):
        return line
    tidy = line.strip(_PADDING + ",;")
    if len(tidy) > 1 and tidy[0] + tidy[-1] in ('""', "''", "\u201c\u201d"):  # "Copy as path", or a CSV cell
        tidy = tidy[1:-1].replace('""', '"')
    spellings = (
        unicodedata.normalize(form, path)
        for text in (tidy, os.fsencode(tidy).decode("cp1252", "replace"))
        for path in (text, text.replace("\\", "/"), os.path.expanduser(text))
        for form in ("NFC", "NFD")
    )
    return next(filter(os.path.lexists, spellings), "" if tidy.startswith(("#", "sep=")) else tidy)
