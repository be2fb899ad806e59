"""Read a table as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from fstextract.core.errors import GrammarError
from fstextract.core.text_files import read_text

TABLE_SUFFIXES = (".csv", ".tsv")
# How a spreadsheet, or our own CSV, keeps a cell from being taken for a number or a formula.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-+=@\d].*)""")
_SAMPLE = 5000  # characters


def read_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with its line's number. Commas part columns only in a CSV or TSV file."""
    from clevercsv import Detector  # slow to import; the standard library's sniffer gives up at a title

    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise GrammarError(f"{path}: this is a workbook. Save its sheet as CSV.")
    text = read_text(path)
    delimiters = list(";\t," if path.suffix.lower() in TABLE_SUFFIXES else ";\t")
    dialect = Detector().detect(text[:_SAMPLE], delimiters)
    delimiter = (dialect and dialect.delimiter) or "\t"
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            cells = [_plain(cell) if cell[:1] in "='" else cell.strip() for cell in row]
            if any(cells) and not (reader.line_num == 1 and cells[0].startswith("sep=")):
                yield reader.line_num, cells
    except csv.Error as error:
        raise GrammarError(f"{path}:{reader.line_num}: {error}. Check its quotes.") from None


def _plain(cell: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(cell := cell.strip())
    return kept[kept.lastindex or 0] if kept else cell
