"""Where a hot folder's results and failures go: a file for each scan in a folder, or all in one growing file."""

import os
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from fstextract.core.errors import UsageError
from fstextract.output.destination import EXTENSIONS, Destination, check_choices, check_row_unit

_GROWING = ("jsonl", "csv")
_STATE, _FAILED = ".watch", "failed"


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
        return self.base / (_STATE if self.is_folder else f".{self.path.name}{_STATE}")

    @property
    def failed(self) -> Path:
        return self.base / (_FAILED if self.is_folder else f"{self.path.stem}.{_FAILED}")


class AllOutboxes(Container[str]):
    """The real paths that any watch writes to, as its record shows. Two would read each other's failures for ever."""

    def __init__(self, inbox: str, ours: Outbox) -> None:
        self._inbox = inbox  # it may be another's output
        self._ours = {os.path.realpath(path) for path in (ours.path, ours.failed)}  # wherever links lead

    def __contains__(self, path: object) -> bool:
        if path in self._ours:
            return True
        folder, name = os.path.split(str(path))
        if name.endswith(f".{_FAILED}"):
            starts = f".{name.removesuffix(_FAILED)}"
            if any(each.name.startswith(starts) for each in Path(folder).glob(f".*{_STATE}")):
                return True
        if os.path.splitext(name)[1].lower() in EXTENSIONS and os.path.isdir(Path(folder, f".{name}{_STATE}")):
            return True
        return os.path.isdir(os.path.join(str(path), _STATE)) and path != os.path.realpath(self._inbox)
