"""Find the documents in folders."""

import os
import re
from collections.abc import Container, Iterator
from pathlib import Path

Stamp = tuple[int, int]  # a file's size and time, which change when it is written

# What systems and programs leave among people's files, and downloads under way.
_LITTER = re.compile(
    r"\..*|~\$.*|.*(~|\.part|\.partial|\.crdownload|\.filepart|:Zone\.Identifier)|(eh)?thumbs(_vista)?\.db(:.*)?"
    r"|desktop\.ini|Icon\r|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information|lost\+found",
    re.IGNORECASE | re.DOTALL,
)


def stamp_of(path: str) -> Stamp | None:
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def files_under(folder: str, skipped: Container[str] = (), _above: tuple[str, ...] = ()) -> Iterator[str]:
    """Every file at any depth, less those whose real path is `skipped`, with `scan2` before `scan10`.

    A folder that can't be listed is given as if it were a file, so that it fails in the results.
    """
    real = os.path.realpath(folder)
    if real in _above or real in skipped:  # a link may lead back up
        return
    try:
        with os.scandir(folder) as listing:
            entries = sorted((entry for entry in listing if not _LITTER.fullmatch(entry.name)), key=_natural_order)
    except OSError:
        yield folder
        return
    for entry in entries:
        if os.path.isdir(entry):
            yield from files_under(entry.path, skipped, (*_above, real))
        # A broken link is a lost document. A socket or a device is no document.
        elif (os.path.isfile(entry) or not os.path.exists(entry)) and os.path.join(real, entry.name) not in skipped:
            yield entry.path


def _natural_order(entry: os.DirEntry[str]) -> tuple[str, str]:
    return re.sub("[0-9]+", lambda number: number[0].zfill(20), entry.name.casefold()), entry.name
