"""Where results go, and in what form."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TextIO

from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.formats import write_csv, write_jsonl, write_table
from fstextract.output.tables import Table, table_per_field, table_per_file
from fstextract.output.writing import Displaced, is_in_place, replacing, writing

FORMATS = ("table", "jsonl", "csv", "xlsx")
EXTENSIONS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv", ".xlsx": "xlsx"}
ROW_UNITS = ("field", "file")


@dataclass(frozen=True, slots=True)
class Contents:
    """What a table must know before its first row."""

    fields: Sequence[str]
    longest_file_name: int = 0
    known: Sequence[str] = ()  # the other columns of the --known lists
    form_pages: int | None = None  # if a template named the fields, the pages of one form


@dataclass(frozen=True, slots=True)
class Destination:
    path: Path | None  # None is standard output
    format: str
    per: str | None = None  # None is a row a form in a spreadsheet of forms, and otherwise a row a field

    @classmethod
    def choose(cls, output: str | None, format: str | None, per: str | None) -> Self:
        """From `--output`, `--format` and `--per`."""
        for option, value, choices in (("--format", format, (None, *FORMATS)), ("--per", per, (None, *ROW_UNITS))):
            if value not in choices:
                raise UsageError(f"{option} can't be {value!r}. Choose from {', '.join(filter(None, choices))}.")
        path = None if output is None or output in ("-", "/dev/stdout") else Path(output)
        implied = EXTENSIONS.get(path.suffix.lower()) if path else format or "table"
        if path and os.path.isdir(path):
            raise UsageError(f"{path}: this is a folder. Give --output a file, such as {path / 'results.csv'}.")
        if format and implied and format != implied:
            raise UsageError(f"{path}: its extension disagrees with --format {format}. Leave --format out.")
        if not (chosen := format or implied):
            raise UsageError(f"{path}: its extension names no format. End it in .jsonl, .csv or .xlsx.")
        destination = cls(path, chosen, per)
        if chosen == "xlsx" and not destination.file:
            raise UsageError("A workbook can only be written to a file. Add --output results.xlsx.")
        if chosen == "jsonl" and per == "file":
            raise UsageError("--per file needs a table, and JSON Lines has an object a page. Write CSV or XLSX.")
        return destination

    @property
    def file(self) -> Path | None:
        """The path, unless it is a pipe or a device."""
        return self.path if self.path and (os.path.isfile(self.path) or not os.path.exists(self.path)) else None

    @property
    def grows(self) -> bool:
        """Whether it is written page by page, rather than once it is whole."""
        return self.format in ("table", "jsonl", "csv")

    def row_unit(self, contents: Contents) -> str:
        return self.per or ("file" if contents.form_pages and self.format in ("csv", "xlsx") else "field")

    def write(self, results: Iterable[PageResult], contents: Contents) -> None:
        """Text is written as it comes, and a workbook when it is whole."""
        if self.path is None:
            self._print(results, contents)
        elif self.format == "xlsx":
            from fstextract.output.workbook import write_workbook  # few runs need its library

            with replacing(self.path) as draft:
                write_workbook(self._table(results, contents), draft)
        else:
            with writing(self.path), self.path.open("w", encoding="utf-8", newline="") as stream:
                self._write_text(results, contents, stream)
                if self.file and not (is_in_place(stream, self.path) and _is_as_written(stream, self.path)):
                    raise Displaced(f"{self.path}: another program changed it while it was being written.")

    def _print(self, results: Iterable[PageResult], contents: Contents) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding=None if self.format == "table" else "utf-8", errors="backslashreplace")
        with writing("Standard output"):
            try:
                self._write_text(results, contents, sys.stdout)
            except OSError:
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python fails again, flushing at exit
                raise

    def _write_text(self, results: Iterable[PageResult], contents: Contents, stream: TextIO) -> None:
        if self.format == "jsonl":
            write_jsonl(results, stream)
        elif self.format == "csv":
            write_csv(self._table(results, contents), stream)
        else:
            heading = "name" if contents.form_pages else "field"
            widths = {"file": min(contents.longest_file_name, 60), heading: max(map(len, contents.fields), default=0)}
            coloured = stream.isatty() and not os.environ.get("NO_COLOR")
            write_table(self._table(results, contents), stream, widths, coloured)

    def _table(self, results: Iterable[PageResult], contents: Contents) -> Table:
        if self.row_unit(contents) == "file":
            return table_per_file(results, contents.fields, contents.known, contents.form_pages)
        return table_per_field(results, contents.known)


def _is_as_written(stream: TextIO, path: Path) -> bool:
    """A file that is emptied under its writer fills with zeros up to the next write."""
    with path.open("rb") as written:
        return stream.tell() == path.stat().st_size and written.read(1) != b"\0"
