"""Find the documents in folders."""

import os
import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import NamedTuple, Self

# What systems and programs leave among people's files, and downloads under way.
_LITTER = re.compile(
    r"\..*|~\$.*|.*(~|\.part|\.partial|\.crdownload|\.filepart|:Zone\.Identifier)|(eh)?thumbs(_vista)?\.db(:.*)?"
    r"|desktop\.ini|Icon\r|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information|lost\+found",
    re.IGNORECASE | re.DOTALL,
)


class Stamp(NamedTuple):
    """It changes whenever the file is written."""

    size: int
    time: int  # a copy may set it, and a scanner may have no clock
    changed: int  # only the system sets it, but also on a move or a change of permissions

    @classmethod
    def of(cls, status: os.stat_result) -> Self:
        """Times wrap round, since one in 1601 or 2300 has more nanoseconds than a record's 64 bits can count."""
        return cls(
            status.st_size, *((time + 2**63) % 2**64 - 2**63 for time in (status.st_mtime_ns, status.st_ctime_ns))
        )


def stamp_of(path: str) -> Stamp | None:
    try:
        return Stamp.of(Path(path).stat())
    except OSError:
        return None


def files_under(folder: str, skipped: Container[str] = (), follow_links: bool = True) -> Iterator[str]:
    """Every file at any depth, less those whose real path is `skipped`, with `scan2` before `scan10`.

    A folder that can't be listed is given as if it were a file, so that it fails in the results. So is a link that is
    not followed.
    """
    left: list[tuple[str, tuple[str, ...]]] = [(folder, (os.path.realpath(folder),))]
    while left:
        path, chain = left.pop()  # for a folder, its real path and those of the folders above
        if not chain:
            yield path
            continue
        if chain[0] in chain[1:] or chain[0] in skipped:  # a link may lead back up
            continue
        try:
            with os.scandir(path) as listing:
                entries = [entry for entry in listing if not _LITTER.fullmatch(entry.name)]
        except OSError:
            yield path
            continue
        for entry in sorted(entries, key=_natural_order, reverse=True):
            real, is_left_as_it_is = os.path.join(chain[0], entry.name), not follow_links and entry.is_symlink()
            if not is_left_as_it_is and os.path.isdir(entry):
                left.append((entry.path, (os.path.realpath(real) if entry.is_symlink() else real, *chain)))
            # A broken link is a lost document. A socket or a device is no document.
            elif is_left_as_it_is or os.path.isfile(entry) or not os.path.exists(entry):
                left += [] if real in skipped else [(entry.path, ())]


def _natural_order(entry: os.DirEntry[str]) -> tuple[str, str]:
    return re.sub("[0-9]+", lambda number: number[0].zfill(20), entry.name.casefold()), entry.name
