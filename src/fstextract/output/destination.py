"""Where results go, and in what form."""

import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, TextIO

from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.archive.originals import Copies, Lose, refuse_loss
from fstextract.output.formats import write_csv, write_jsonl, write_table
from fstextract.output.found_columns import with_shared_names
from fstextract.output.grids import table_per_row
from fstextract.output.tables import Table, form_pages_of, table_per_field, table_per_file
from fstextract.output.writing import Displaced, is_in_place, replacing, writing

TABLES, XML = ("table", "csv", "xlsx"), ("page", "alto")
FORMATS = ("table", "jsonl", "csv", "xlsx", "pdf", *XML)
EXTENSIONS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".csv": "csv", ".xlsx": "xlsx", ".pdf": "pdf"}
ROW_UNITS = ("field", "file", "row")


@dataclass(frozen=True, slots=True)
class Contents:
    """What a writer must know before the first result."""

    fields: Sequence[str]
    longest_file_name: int = 0
    known: Sequence[str] = ()  # the other columns of the --known lists
    form_pages: int | None = None  # if a template named the fields, the pages of one form
    copies: Copies = field(default_factory=dict)
    is_resumed: bool = False
    is_mixed: bool = False  # there are several templates
    has_cells: bool = False  # of tables
    is_open: bool = False  # the fields are whatever the forms turn out to ask
    has_codes: bool = True  # false for rows that go under the heading of a CSV with no `reason_code`
    lose: Lose = refuse_loss


@dataclass(frozen=True, slots=True)
class Destination:
    path: Path | None  # None is standard output
    format: str
    per: str | None = None  # None is a row a form in a spreadsheet of forms, and otherwise a row a field
    is_folder: bool = False  # of PAGE or ALTO files, one a page

    @classmethod
    def choose(cls, output: str | None, format: str | None, per: str | None) -> Self:
        """From `--output`, `--format` and `--per`."""
        check_choices(format, per)
        path = None if output is None or output in ("-", "/dev/stdout") else Path(output)
        suffix = path.suffix.lower() if path else ""
        implied = EXTENSIONS.get(suffix) if path else format or "table"
        is_folder = (
            format in XML
            and path is not None
            and (os.path.isdir(path) or not (suffix == ".xml" or os.path.exists(path)))
        )
        if path and os.path.isdir(path) and not is_folder:
            raise UsageError(f"{path}: this is a folder. Give --output a file, such as {path / 'results.csv'}.")
        if format and implied and format != implied:
            raise UsageError(f"{path}: its extension disagrees with --format {format}. Leave --format out.")
        if not (chosen := format or implied):
            advice = "Add --format page or alto" if suffix == ".xml" else "End it in .jsonl, .csv, .xlsx or .pdf"
            raise UsageError(f"{path}: its extension names no format. {advice}.")
        destination = cls(path, chosen, per, is_folder)
        if chosen in ("xlsx", "pdf") and not destination.file:
            kind = "workbook" if chosen == "xlsx" else "PDF"
            raise UsageError(f"A {kind} can only be written to a file. Add --output results.{chosen}.")
        check_row_unit(chosen, per)
        return destination

    @property
    def file(self) -> Path | None:
        """The path, unless it is a pipe or a device."""
        is_stored = self.is_folder or (self.path and (os.path.isfile(self.path) or not os.path.exists(self.path)))
        return self.path if is_stored else None

    @property
    def is_taken(self) -> bool:
        """Whether something is there, which only --overwrite or --resume may touch."""
        return bool(self.file and os.path.exists(self.file) and (not self.is_folder or any(self.file.iterdir())))

    @property
    def grows(self) -> bool:
        """Whether it is written page by page, rather than once it is whole."""
        return self.format in ("table", "jsonl", "csv") or self.is_folder

    def row_unit(self, contents: Contents) -> str:
        if contents.has_cells and self.format in TABLES:
            return self.per or "row"
        return self.per or ("file" if contents.form_pages and self.format in ("csv", "xlsx") else "field")

    def admitted(self, results: Iterable[PageResult]) -> Iterator[PageResult]:
        """One PAGE file holds a page, and one ALTO file a document. More is refused before anything is written."""
        if self.format not in XML or self.is_folder:
            return iter(results)
        held: list[PageResult] = []
        first: PageResult | None = None
        for result in results:
            is_same_scan = first and (result.file, result.digest) == (first.file, first.digest)
            if first and not result.error and (self.format == "page" or not is_same_scan):
                unit = "page" if self.format == "page" else "document"
                raise UsageError(f"One {self.format.upper()} file holds one {unit}. Give --output a folder instead.")
            first = first or (None if result.error else result)
            held.append(result)
        return iter(held)

    def write(self, results: Iterable[PageResult], contents: Contents) -> None:
        # Few runs need the libraries of a workbook or of the archives' formats.
        if self.format in XML:
            self._write_xml(results, contents)
        elif self.path is None:
            self._print(results, contents)
        elif self.format == "pdf":
            from fstextract.output.archive.searchable_pdf import write_pdf

            write_pdf(results, contents.copies, contents.lose, self.path, contents.is_resumed)
        elif self.format == "xlsx":
            from fstextract.output.workbook import write_workbook

            with replacing(self.path) as draft:
                write_workbook(self._table(results, contents), draft)
        else:
            with writing(self.path), self.path.open("w", encoding="utf-8", newline="") as stream:
                self._write_text(results, contents, stream)
                if self.file and not (is_in_place(stream, self.path) and _is_as_written(stream, self.path)):
                    raise Displaced(f"{self.path}: another program changed it while it was being written.")

    def _write_xml(self, results: Iterable[PageResult], contents: Contents) -> None:
        from fstextract.output.archive.xml_files import one_xml, write_folder

        if self.path and self.is_folder:
            write_folder(self.format, results, contents.copies, contents.lose, self.path, keep=contents.is_resumed)
            return
        data = one_xml(self.format, self.admitted(results), contents.copies, self.file.parent if self.file else Path())
        if self.file:
            with replacing(self.file) as draft:
                draft.write_bytes(data)
        else:
            with writing(self.path or "Standard output"):
                (self.path.write_bytes if self.path else sys.stdout.buffer.write)(data)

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
            table = self._table(results, contents)
            write_csv(table if contents.has_codes else replace(table, columns=table.columns[:-1]), stream)
        else:
            heading = "name" if contents.form_pages else "field"
            widths = {"file": min(contents.longest_file_name, 60), heading: max(map(len, contents.fields), default=24)}
            coloured = stream.isatty() and not os.environ.get("NO_COLOR")
            write_table(self._table(results, contents), stream, widths, coloured)

    def _table(self, results: Iterable[PageResult], contents: Contents) -> Table:
        if self.row_unit(contents) == "row":
            return table_per_row(results, contents.fields if contents.form_pages else ())
        if self.row_unit(contents) == "file" and contents.is_open:
            results = list(with_shared_names(results))
            names = dict.fromkeys(field.name for result in results for field in result.fields if field.name)
            return table_per_file(results, list(names), contents.known, form_pages_of(results) or 1)
        if self.row_unit(contents) == "file":
            return table_per_file(results, contents.fields, contents.known, contents.form_pages, contents.is_mixed)
        return table_per_field(results, contents.known)


def _is_as_written(stream: TextIO, path: Path) -> bool:
    """A file that is emptied under its writer fills with zeros up to the next write."""
    with path.open("rb") as written:
        return stream.tell() == path.stat().st_size and written.read(1) != b"\0"


def check_choices(format: str | None, per: str | None) -> None:
    for option, value, choices in (("--format", format, FORMATS), ("--per", per, ROW_UNITS)):
        if value is not None and value not in choices:
            raise UsageError(f"{option} can't be {value!r}. Choose from {', '.join(choices)}.")


def check_row_unit(format: str, per: str | None) -> None:
    if format not in TABLES and per in ("file", "row"):
        reason = "JSON Lines has an object a page" if format == "jsonl" else f"{format.upper()} has pages"
        raise UsageError(f"--per {per} needs a table, and {reason}. Write CSV or XLSX.")
