"""Where a hot folder's results and failures go: a file for each scan in a folder, or all in one growing file."""

import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Self

from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.destination import EXTENSIONS, XML, Contents, Destination, check_choices, check_row_unit
from fstextract.output.formats import printable
from fstextract.watch.arrivals import Arrival
from fstextract.watch.ledger import Move

_GROWING = ("jsonl", "csv")
_LONGEST_NAME = 220  # bytes, which leaves room for an ending
_CAUSE = ".error.txt"


@dataclass(frozen=True, slots=True)
class Outbox:
    path: Path
    format: str
    per: str | None
    is_folder: bool

    @classmethod
    def choose(cls, output: str, format: str | None, per: str | None) -> Self:
        check_choices(format, per)
        path = Path(output)
        if is_folder := os.path.isdir(path) or path.suffix.lower() not in EXTENSIONS:
            chosen = format or "jsonl"
            if chosen == "table" or output == "-" or (os.path.exists(path) and not os.path.isdir(path)):
                raise UsageError(f"{path}: watch writes files. Give --output a folder, or a .jsonl or .csv file.")
        elif (chosen := Destination.choose(output, format, per).format) not in _GROWING:
            raise UsageError(f"{path}: it can't grow as scans arrive. Give --output a folder, with --format {chosen}.")
        check_row_unit(chosen, per)
        return cls(path, chosen, per, is_folder)

    @property
    def base(self) -> Path:
        return self.path if self.is_folder else self.path.parent

    @property
    def state(self) -> Path:
        return self.base / (".watch" if self.is_folder else f".{self.path.name}.watch")

    @property
    def failed(self) -> Path:
        return self.base / ("failed" if self.is_folder else f"{self.path.stem}.failed")

    def check_columns(self, contents: Contents, drafts: Path) -> None:
        """Rows are added only under their own heading."""
        if self.is_folder or self.format != "csv":
            return
        if Destination(self.path, self.format, self.per).row_unit(contents) == "row":
            raise UsageError(f"{self.path}: tables differ in width. Add --per field, or give --output a folder.")
        if self._size():
            Destination(draft := drafts / "heading", self.format, self.per).write((), contents)
            with self.path.open("rb") as stream:
                if stream.read(len(heading := draft.read_bytes())) != heading:
                    raise UsageError(f"{self.path}: it has other columns than these results. Give --output a new file.")

    def draft_results(self, name: str, results: Sequence[PageResult], contents: Contents, drafts: Path) -> list[Move]:
        if self.is_folder and all(result.error for result in results):
            return []
        destination = Destination(draft := drafts / "results", self.format, self.per, self.format in XML)
        if self.is_folder:
            destination.write(results, contents)
            return [Move(draft, _free(self.path / name, f".{self.format}"))]
        destination.write((), contents)
        heading = draft.read_bytes() if (size := self._size()) else b""
        destination.write(results, contents)
        draft.write_bytes(draft.read_bytes().removeprefix(heading))
        return [Move(draft, self.path, size)]

    def draft_failure(self, arrival: Arrival, results: Sequence[PageResult], drafts: Path) -> list[Move]:
        """A copy of the scan, and then its cause."""
        causes = [
            (f"page {each.page}: " if each.page else "") + printable(each.error) for each in results if each.error
        ]
        shutil.copyfile(arrival.path, copy := drafts / "copy")
        (note := drafts / "cause").write_text("".join(f"{cause}\n" for cause in causes), encoding="utf-8")
        wanted = self.failed / arrival.name
        target = _free(wanted.with_name(wanted.stem), wanted.suffix[:10])
        return [Move(copy, target), Move(note, Path(f"{target}{_CAUSE}"))]

    def withdraw(self, aside: Path, arrival: Arrival) -> None:
        """A copy that was set aside goes only if all of it is in the file that has now been read."""
        with suppress(OSError), Path(arrival.path).open("rb") as stream:
            if stream.read(len(earlier := aside.read_bytes())) == earlier:
                Path(f"{aside}{_CAUSE}").unlink(missing_ok=True)
                aside.unlink()

    def _size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0


def _free(path: Path, ending: str) -> Path:
    """Scanners use a name again, and nothing is replaced."""
    stem = os.fsdecode(os.fsencode(path.name)[:_LONGEST_NAME])
    names = (path.with_name(stem + f".{number}" * (number > 1) + ending) for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
