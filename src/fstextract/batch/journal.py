"""The record of an output file's pages and settings, from which a run can be resumed.

It is a hidden folder beside the output. JSON Lines is its own record; a table is written anew from the copy there.
"""

import hashlib
import json
import os
import shutil
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from fstextract.core.errors import FileError, UsageError
from fstextract.core.records import Misshapen, as_dataclass
from fstextract.core.results import PageResult
from fstextract.output.formats import json_line
from fstextract.output.records import parse_result
from fstextract.output.writing import is_in_place, replacing, writing

VERSION = 2  # 1 has the same keys, with the first release's digests
START_AGAIN = "Give --overwrite to start again, or another --output."


@dataclass(slots=True)
class State:
    settings: dict[str, Any]
    working_folder: str  # from the output's, since `file` may be a relative path
    is_complete: bool = False  # the last run ended, so no document was left half read
    half_read: list[str] = field(default_factory=list)  # documents that earlier runs stopped in
    table_digest: str | None = None  # of the table as the last run left it, unless it was killed
    version: int = VERSION


def working_folder(output: Path) -> str:
    """As seen from the output, so that the two can be moved together."""
    try:
        return os.path.relpath(".", output.parent)
    except ValueError:  # on Windows, no relative path leads to another drive
        return os.getcwd()


def state_path(output: Path) -> Path:
    output = output if output.name not in ("", "..") else output.resolve()
    return output.with_name(f".{output.name}.resume") / "state.json"


class Journal:
    def __init__(self, output: Path, is_table: bool) -> None:
        self.output, self.is_table = output, is_table
        self._state = state_path(output)
        self._results = self._state.with_name("results.jsonl") if is_table else output

    @property
    def is_begun(self) -> bool:
        """Deleting the output is a way to start again. A kill may have emptied a table that was being rewritten."""
        return self.output.exists() and any(
            any(path.iterdir()) if path.is_dir() else path.exists() and path.stat().st_size
            for path in (self.output, self._results)
        )

    def start_afresh(self, state: State, empty_output: bool) -> None:
        # In this order, a kill at any point leaves no results under the wrong settings.
        with writing(self.output):
            for path in (self.output, self._results) if empty_output else (self._results,):
                if path.is_file():
                    path.write_bytes(b"")
            self.save(state)
            self._results.touch()

    def load(self) -> State:
        try:
            keys = {"version": 1} | json.loads(self._state.read_bytes())
            self._results.stat()
            return as_dataclass(keys, State, "resume folder", VERSION)
        except Misshapen as error:
            raise UsageError(f"{self._state}: {error} Or give --overwrite to start again.") from None
        except (OSError, ValueError, TypeError):
            problem = f"it can't be resumed, as {self._state.parent} is missing or damaged"
            if self.is_table and not self._state.parent.exists():
                problem += ". A run keeps that folder only if it stops early, or is given --resume"
            raise UsageError(f"{self.output}: {problem}. {START_AGAIN}") from None

    def save(self, state: State) -> None:
        with replacing(self._state) as draft:
            draft.parent.mkdir(exist_ok=True)
            draft.write_text(json.dumps(asdict(state), indent=1), encoding="utf-8")

    def close(self, state: State) -> None:
        """Note the table as this run leaves it, so that the next can tell whether someone edited it."""
        self.save(replace(state, table_digest=self.table_digest()))

    def discard(self) -> None:
        """Leave no copy of the results. The settings stay beside JSON Lines, for its review."""
        if self.is_table:
            shutil.rmtree(self._state.parent, ignore_errors=True)

    def mend(self) -> None:
        """Drop the half line that a kill or a full disk left."""
        with writing(self._results), self._results.open("r+b") as stream:
            (last,) = deque(stream, maxlen=1) or [b"\n"]
            if not last.endswith(b"\n"):
                try:
                    parse_result(last.decode("utf-8", "replace"), "")
                    stream.write(b"\n")
                except FileError:
                    stream.truncate(stream.tell() - len(last))

    def results(self) -> Iterator[PageResult]:
        return (parse_result(line, f"{self._results}:{number}") for number, line in self._lines())

    def recording(
        self, results: Iterable[PageResult], tell: Callable[[str], None]
    ) -> Generator[PageResult, None, None]:
        """Passes each result on once it is stored."""
        with writing(self.output), self._results.open("a+b") as stream:
            size = stream.tell()
            try:
                for result in results:
                    size += stream.write(json_line(result).encode())
                    stream.flush()
                    yield result
            finally:
                if not is_in_place(stream, self._results):
                    self._restore(stream, tell)
            if self._results.stat().st_size != size:
                advice = "Run again with --resume to add what it lacks."
                raise FileError(f"{self._results}: another program changed it while it was being written. {advice}")

    def _restore(self, stream: BinaryIO, tell: Callable[[str], None]) -> None:
        """What was deleted or replaced is still there for whoever has it open."""
        tell(self.make_way(self._results))
        self._results.parent.mkdir(parents=True, exist_ok=True)
        stream.seek(0)
        with replacing(self._results) as draft, draft.open("wb") as copy:
            shutil.copyfileobj(stream, copy)

    def replace(self, replacements: Mapping[int, Sequence[PageResult]], digests: Mapping[Any, str]) -> None:
        """Put others in place of some of `results()`, by index. The rest keep whatever a review added to them.

        `digests` are those of files that have grown, by name and earlier digest.
        """
        with replacing(self._results) as draft, draft.open("w", encoding="utf-8", errors="surrogateescape") as stream:
            for index, (_, line) in enumerate(self._lines()):
                result = parse_result(line, "")
                kept = line.replace(old := result.digest or "", digests.get((result.file, old), old))
                stream.writelines(map(json_line, replacements[index]) if index in replacements else [kept])

    def table_digest(self) -> str | None:
        if not self.is_table or self.output.is_dir():
            return None
        with writing(self.output), self.output.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def make_way(self, path: Path) -> str:
        """Keep what someone else left there, before it is written anew. Returns what to tell them."""
        if not path.exists():
            return f"{path}: it was removed during the run, and is written anew."
        names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
        aside = next(name for name in names if not os.path.lexists(name))
        with writing(aside):
            shutil.copyfile(path, aside)
        return f"{path}: it was edited, and is written anew. The edits are in {aside}."

    def _lines(self) -> Iterator[tuple[int, str]]:
        with self._results.open(encoding="utf-8-sig", errors="surrogateescape") as lines:
            yield from ((number, line) for number, line in enumerate(lines, 1) if line.strip())
