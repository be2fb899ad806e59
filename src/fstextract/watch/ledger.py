"""What has been read, and the step that makes it count.

A file's results are first written as drafts. One transaction then records the file and where its drafts must go.
A kill before it leaves drafts that are thrown away, and a kill after it leaves moves that the next start completes.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fstextract.core.errors import FileError, UsageError
from fstextract.files.folders import Stamp

VERSION = 1
_TABLES = f"""
    CREATE TABLE IF NOT EXISTS files (name BLOB PRIMARY KEY, size INTEGER, time INTEGER, digest TEXT, aside BLOB);
    CREATE TABLE IF NOT EXISTS moves (draft TEXT, target BLOB, offset INTEGER);
    PRAGMA user_version = {VERSION};
"""


@dataclass(frozen=True, slots=True)
class Entry:
    stamp: Stamp
    digest: str
    aside: Path | None = None  # if it failed, its copy


@dataclass(frozen=True, slots=True)
class Move:
    draft: Path
    target: Path
    offset: int | None = None  # the target's size, if the draft is added to its end


class Ledger:
    """Paths are stored from `base`, so that the output can be moved or mounted elsewhere."""

    def __init__(self, database: sqlite3.Connection, drafts: Path, base: Path) -> None:
        self._database, self.drafts, self._base = database, drafts, base

    def entry(self, name: str) -> Entry | None:
        query = "SELECT size, time, digest, aside FROM files WHERE name = ?"
        for size, time, digest, aside in self._database.execute(query, [os.fsencode(name)]).fetchall():
            return Entry((size, time), digest, aside and self._base / os.fsdecode(aside))
        return None

    def has(self, name: str, stamp: Stamp) -> bool:
        return (entry := self.entry(name)) is not None and entry.stamp == stamp

    def commit(self, name: str, entry: Entry, moves: Sequence[Move] = ()) -> None:
        for draft in filter(Path.is_file, self.drafts.rglob("*")):
            with draft.open("r+b") as stream:
                os.fsync(stream)
        row = os.fsencode(name), *entry.stamp, entry.digest, entry.aside and self._stored(entry.aside)
        with self._database:
            self._database.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?)", row)
            rows = [(move.draft.name, self._stored(move.target), move.offset) for move in moves]
            self._database.executemany("INSERT INTO moves VALUES (?, ?, ?)", rows)
        self.complete()

    def complete(self) -> None:
        """Make the moves that are recorded, and drop every other draft. It may be cut short and called again."""
        for draft, target, offset in self._database.execute("SELECT * FROM moves ORDER BY rowid").fetchall():
            _make(Move(self.drafts / draft, self._base / os.fsdecode(target), offset))
        with self._database:
            self._database.execute("DELETE FROM moves")
        shutil.rmtree(self.drafts, ignore_errors=True)
        self.drafts.mkdir()

    def _stored(self, path: Path) -> bytes:
        return os.fsencode(path.relative_to(self._base))


@contextmanager
def open_ledger(folder: Path, base: Path) -> Iterator[Ledger]:
    path = folder / "ledger.sqlite"
    try:
        with closing(sqlite3.connect(path)) as database:
            if database.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                raise UsageError(f"{path}: a newer fstextract began it. Upgrade fstextract to go on.")
            database.executescript(_TABLES)
            (ledger := Ledger(database, folder / "drafts", base)).complete()
            yield ledger
    except sqlite3.Error as error:
        advice = "Check the disk. If the file is damaged, move it away, and every scan is read again."
        raise FileError(f"{path}: {error}. {advice}") from None


def _make(move: Move) -> None:
    if not move.draft.exists():
        return
    move.target.parent.mkdir(parents=True, exist_ok=True)
    if move.offset is None:
        move.draft.rename(move.target)
        return
    data = move.draft.read_bytes()
    with move.target.open("a+b") as stream:
        stream.seek(move.offset)
        there = stream.read(len(data))
        stream.write(data.removeprefix(there))
        stream.flush()
        os.fsync(stream)
