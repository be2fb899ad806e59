"""What has been read, and the step that makes it count.

A file's results are first written as drafts. One transaction then records the file and where its drafts must go.
A kill before it leaves drafts that are thrown away, and a kill after it leaves moves that the next start completes.
"""

import json
import os
import shutil
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fstextract.core.errors import FileError, UsageError
from fstextract.files.folders import Stamp

# Each makes the next version of the record.
_MIGRATIONS = (
    """
    CREATE TABLE IF NOT EXISTS files (name BLOB PRIMARY KEY, size INTEGER, time INTEGER, digest TEXT, aside BLOB);
    CREATE TABLE IF NOT EXISTS moves (draft TEXT, target BLOB, offset INTEGER);
    """,
    """
    CREATE TABLE scans (
        name BLOB, size INTEGER, time INTEGER, changed INTEGER, digest TEXT, aside BLOB, pages TEXT, errors TEXT,
        UNIQUE (name, digest)
    );
    CREATE INDEX by_stamp ON scans (size, time, digest);
    INSERT INTO scans SELECT name, size, time, 0, digest, aside, '{}', '{}' FROM files;
    DROP TABLE files;
    CREATE TABLE settings (json TEXT);
    """,
)
VERSION = len(_MIGRATIONS)


@dataclass(frozen=True, slots=True)
class Entry:
    """One content that a name in the folder has had."""

    name: str
    stamp: Stamp
    digest: str
    aside: Path | None = None  # if it failed, its copy
    pages: dict[int, str] = field(default_factory=dict)  # for each that is delivered, its pixels' digest
    errors: dict[int, str] = field(default_factory=dict)  # by page, or 0 for the whole file


@dataclass(frozen=True, slots=True)
class Move:
    draft: Path
    target: Path
    offset: int | None = None  # the target's size, if the draft is added to its end


class Ledger:
    """Paths are stored from `base`, so that the output can be moved or mounted elsewhere."""

    def __init__(self, database: sqlite3.Connection, path: Path, base: Path, make: Callable[[Move], None]) -> None:
        self._database, self._path, self._base, self._make = database, path, base, make
        self._status, self.drafts = path.stat(), path.with_name("drafts")

    @property
    def is_in_place(self) -> bool:
        return os.path.exists(self._path) and os.path.samestat(self._path.stat(), self._status)

    @property
    def is_empty(self) -> bool:
        return self._latest("TRUE") is None

    @property
    def settings(self) -> dict[str, Any] | None:
        rows = self._database.execute("SELECT json FROM settings").fetchall()
        return json.loads(rows[0][0]) if rows else None

    def store_settings(self, settings: dict[str, Any]) -> None:
        with self._database:
            self._database.execute(
                "INSERT OR REPLACE INTO settings (rowid, json) VALUES (1, ?)", [json.dumps(settings)]
            )

    def entry(self, name: str) -> Entry | None:
        return self._latest("name = ?", os.fsencode(name))

    def last_delivered(self, name: str) -> Entry | None:
        return self._latest("name = ? AND pages != '{}'", os.fsencode(name))

    def has(self, name: str, stamp: Stamp) -> bool:
        query = "SELECT size, time, changed FROM scans WHERE name = ? ORDER BY rowid DESC LIMIT 1"
        return self._database.execute(query, [os.fsencode(name)]).fetchall() == [stamp]

    def knows(self, stamp: Stamp) -> bool:
        """Whether a file of that size and time was read, under any name."""
        return self._latest("size = ? AND time = ?", *stamp[:2]) is not None

    def twins_of(self, entry: Entry) -> list[Entry]:
        """Those of the same content and time, which a move keeps."""
        return self._entries("size = ? AND time = ? AND digest = ?", *entry.stamp[:2], entry.digest)

    def move(self, old: Entry, new: Entry) -> None:
        with self._database:
            query = "DELETE FROM scans WHERE name = ? AND digest = ?"
            self._database.execute(query, [os.fsencode(old.name), old.digest])
            self._insert(new)

    def commit(self, entries: Sequence[Entry], moves: Sequence[Move] = ()) -> None:
        for draft in filter(Path.is_file, self.drafts.rglob("*")):
            with draft.open("r+b") as stream:
                os.fsync(stream)
        with self._database:
            for entry in entries:
                self._insert(entry)
            rows = [(move.draft.name, self._stored(move.target), move.offset) for move in moves]
            self._database.executemany("INSERT INTO moves VALUES (?, ?, ?)", rows)
        if moves:
            self.complete()

    def complete(self) -> None:
        """Make the moves that are recorded, and drop every other draft. It may be cut short and called again."""
        for draft, target, offset in self._database.execute("SELECT * FROM moves ORDER BY rowid").fetchall():
            if (self.drafts / draft).exists():
                self._make(Move(self.drafts / draft, self._base / os.fsdecode(target), offset))
        with self._database:
            self._database.execute("DELETE FROM moves")
        shutil.rmtree(self.drafts, ignore_errors=True)
        self.drafts.mkdir()

    def _latest(self, condition: str, *values: Any) -> Entry | None:
        return next(iter(self._entries(condition, *values, most=1)), None)

    def _entries(self, condition: str, *values: Any, most: int = -1) -> list[Entry]:
        rows = self._database.execute(f"SELECT * FROM scans WHERE {condition} ORDER BY rowid DESC LIMIT {most}", values)
        return [
            Entry(
                os.fsdecode(name), Stamp(size, time, changed), digest, aside and self._base / os.fsdecode(aside),
                _by_page(pages), _by_page(errors),
            )
            for name, size, time, changed, digest, aside, pages, errors in rows.fetchall()
        ]  # fmt: skip

    def _insert(self, entry: Entry) -> None:
        file = os.fsencode(entry.name), *entry.stamp, entry.digest
        outcome = entry.aside and self._stored(entry.aside), json.dumps(entry.pages), json.dumps(entry.errors)
        self._database.execute("INSERT OR REPLACE INTO scans VALUES (?, ?, ?, ?, ?, ?, ?, ?)", file + outcome)

    def _stored(self, path: Path) -> bytes:
        return os.fsencode(path.relative_to(self._base))


@contextmanager
def open_ledger(folder: Path, base: Path, make: Callable[[Move], None]) -> Iterator[Ledger]:
    """The caller holds a lock. SQLite's own is left out, since it fails on many shares."""
    path = folder / "ledger.sqlite"
    try:
        with closing(sqlite3.connect(f"file:{quote(os.fsencode(path), safe='')}?nolock=1", uri=True)) as database:
            if (version := database.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
                raise UsageError(f"{path}: a newer fstextract began it. Upgrade fstextract to go on.")
            for number, script in enumerate(_MIGRATIONS[version:], version + 1):
                database.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")
            (ledger := Ledger(database, path, base, make)).complete()
            yield ledger
    except sqlite3.Error as error:
        advice = "Check the disk. If the file is damaged, move it away, and every scan is read again."
        raise FileError(f"{path}: {error}. {advice}") from None


def _by_page(text: str) -> dict[int, str]:
    return {int(page): value for page, value in json.loads(text).items()}
