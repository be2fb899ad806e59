"""Read a table as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from fstextract.core.errors import GrammarError
from fstextract.core.text_files import read_text

# How a spreadsheet, or our own CSV, keeps a cell from being taken for a number or a formula.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.*)""")
_SAMPLE_LINES = 20


def read_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with its line's number. A file that is no CSV or TSV has one column."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise GrammarError(f"{path}: this is a workbook. Save its sheet as CSV.")
    text = read_text(path)
    delimiters = ";\t," if path.suffix.lower() in (".csv", ".tsv") else "\t"
    sample = [line for line in re.sub('"[^"]*"', "", text[:20_000]).split("\n") if line.strip()][:_SAMPLE_LINES]
    # The one that most lines have. A semicolon wins a tie, since the commas are then decimal ones.
    delimiter = max(delimiters, key=lambda delimiter: sum(delimiter in line for line in sample))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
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
