"""One JSON Lines or CSV file that gains each scan's rows. People open, save and move it meanwhile."""

import csv
import io
import json
import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fstextract.batch.settings import OF_A_RELEASE, RELEASE, differences
from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.destination import Contents, Destination
from fstextract.watch.ledger import Ledger, Move

_ADVICE = "Move it away, and a new one is begun"
_log = logging.getLogger(__name__)


class GrowingFile:
    def __init__(self, path: Path, format: str, per: str | None, contents: Contents) -> None:
        self._path, self._destination, self._contents = path, Destination(path, format, per), contents
        if format == "csv" and self._destination.row_unit(contents) == "row":
            raise UsageError(f"{path}: tables differ in width. Add --per field, or give --output a folder.")
        with TemporaryDirectory() as folder:
            self._heading = self._written((), Path(folder, "heading"))
            if self._heading and self._size() and self._columns() == _first_row(self._heading)[:-1]:
                self._contents = replace(contents, has_codes=False)  # release 0.2.0 began it
                self._heading = self._written((), Path(folder, "heading"))

    def check(self, settings: dict[str, Any], ledger: Ledger) -> None:
        """Rows are added only to those that were read in the same way. A --known list may be brought up to date."""
        self._check_columns()
        wanted = json.loads(json.dumps(settings | {"--known": sorted(settings["--known"])}))
        if self._size() and (earlier := ledger.settings):
            excused = {name: wanted[name] for name in OF_A_RELEASE if earlier.get(RELEASE) != wanted[RELEASE]}
            if changed := differences(earlier | excused, wanted):
                advice = f"Restore the settings. Or {_ADVICE.lower()}."
                raise UsageError(f"{self._path}: it can't be added to, as this has changed: {changed}. {advice}")
        if self._size() > len(self._heading) and ledger.is_empty:
            _log.warning("%s: no record says which scans its rows came from, so every scan is added.", self._path)
        ledger.store_settings(wanted)

    def draft(self, results: Sequence[PageResult], draft: Path) -> Move:
        self._check_columns()
        size, rows = self._size(), self._written(results, draft).removeprefix(self._heading)
        draft.write_bytes(self._lead() + rows)
        return Move(draft, self._path, size)

    def append(self, draft: Path, offset: int) -> None:
        """A stop may have left any part of the draft at `offset`, and the file may have been changed since."""
        data = draft.read_bytes()
        with self._path.open("a+b") as stream:
            stream.seek(offset)
            if offset <= self._size() and data.startswith(there := stream.read(len(data))):
                stream.write(data.removeprefix(there))
            else:
                stream.write(self._lead() + data.removeprefix(self._heading).lstrip(b"\n"))
            stream.flush()
            os.fsync(stream)

    def _lead(self) -> bytes:
        """What must come before a new row."""
        if not self._size():
            return self._heading
        with self._path.open("rb") as stream:
            stream.seek(-1, io.SEEK_END)
            return b"" if stream.read() == b"\n" else b"\n"

    def _check_columns(self) -> None:
        if self._heading and self._size() and self._columns() != _first_row(self._heading):
            cause = "it has other columns than these results, or was not saved as UTF-8 with commas"
            raise UsageError(f"{self._path}: {cause}. {_ADVICE}.")

    def _columns(self) -> list[str]:
        with self._path.open("rb") as stream:
            return _first_row(stream.read(4 * len(self._heading)))

    def _written(self, results: Sequence[PageResult], draft: Path) -> bytes:
        replace(self._destination, path=draft).write(results, self._contents)
        return draft.read_bytes()

    def _size(self) -> int:
        return self._path.stat().st_size if self._path.exists() else 0


def _first_row(data: bytes) -> list[str]:
    return next(csv.reader(io.StringIO(data.decode("utf-8-sig", "replace"), newline="")), [])
