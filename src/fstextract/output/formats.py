"""The formats that results can be printed in."""

import csv
import json
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO

from fstextract.core.results import PageResult

COLUMNS = ("file", "page", "name", "field", "value", "status", "reason", "confidence", "text")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_jsonl(results: Iterable[PageResult], stream: TextIO) -> None:
    for result in results:
        print(json.dumps(result.to_dict()), file=stream, flush=True)


def write_csv(results: Iterable[PageResult], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for row in _rows(results):
        cells = (row.get(column, "") for column in COLUMNS)
        # A spreadsheet would run these as formulas; the apostrophe keeps them text.
        writer.writerow("'" + cell if cell.startswith(_FORMULA_STARTS) else cell for cell in cells)
        stream.flush()


def write_table(results: Iterable[PageResult], stream: TextIO) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in ("file", "page", "field", "value", "confidence", "status", "text"):
        table.add_column(name, overflow="fold", no_wrap=name in ("field", "value", "confidence"))
    styles = {"accepted": "green", "review": "yellow", "failed": "red"}
    for row in _rows(results):
        cells = [Text(printable(row.get(name, ""))) for name in ("file", "page", "field", "value", "confidence")]
        status = ": ".join(filter(None, (row["status"], row.get("reason"))))
        table.add_row(*cells, Text(status, styles.get(row["status"], "dim")), Text(printable(row.get("text", ""))))
    Console(file=stream, width=None if stream.isatty() else 400).print(table)


def printable(text: str) -> str:
    """Control characters in a file's name would be commands to a terminal."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def _rows(results: Iterable[PageResult]) -> Iterator[dict[str, str]]:
    """A row a field. A page with none and a file that failed get one too, so that no letter vanishes."""
    for result in results:
        place = {"file": result.file or "", "page": str(result.page or "")}
        if not result.fields:
            yield place | {"status": "failed" if result.error else "no field", "reason": result.error or ""}
        for field in result.fields:
            yield place | {
                "name": field.field,
                "field": field.field,
                "value": field.value or "",
                "status": field.status,
                "reason": field.reason or "",
                "confidence": f"{field.confidence:.3f}",
                "text": field.text,
            }


FORMATS: dict[str, Callable[[Iterable[PageResult], TextIO], None]] = {
    "table": write_table,
    "jsonl": write_jsonl,
    "csv": write_csv,
}
