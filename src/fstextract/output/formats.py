"""The text formats. Each writes a result as soon as it has it."""

import csv
import json
import re
from collections.abc import Iterable
from typing import TextIO

from fstextract.core.results import PageResult
from fstextract.output.tables import FAILED, REASON_CODE, Cell, Table

_UNSTORABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Where a spreadsheet would see a formula. In some locales each semicolon, tab or line starts a cell, quoted or not.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\n]))(?=[\s"]*[-=+@\uff1d\uff0b\uff0d\uff20])""")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?")
_COLOURS = {"accepted": 32, "corrected": 32, "review": 33, "missing": 33, FAILED: 31}
_WIDTHS = {"page": 4, "pages": 5, "table": 5, "row": 3, "value": 12, "status": 9, "confidence": 10, "text": 18}


def write_jsonl(results: Iterable[PageResult], stream: TextIO) -> None:
    for result in results:
        stream.write(json_line(result))
        stream.flush()


def json_line(result: PageResult) -> str:
    return json.dumps(result.to_dict()) + "\n"


def write_csv(table: Table, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_inert, table.columns))
    stream.flush()
    for row in table.rows:
        writer.writerow(_inert(row.get(column)) for column in table.columns)
        stream.flush()


def write_table(table: Table, stream: TextIO, widths: dict[str, int], coloured: bool = False) -> None:
    """Columns can't wait for their longest cell, so one that is too long pushes its row along, and is never cut."""
    from rich.cells import cell_len

    unshown = "field" if "name" in widths else "name"  # one of the two says enough
    columns = [*(name for name in table.columns if name not in (unshown, "reason", REASON_CODE)), "reason"]
    widths = {
        name: max(len(name), (_WIDTHS | widths).get(name, 0 if name.startswith("column_") else 12)) for name in columns
    }

    def line(cells: Iterable[Cell], styles: Iterable[int | None]) -> str:
        parts = []
        for name, text, style in zip(columns, map(printable, map(text_of, cells)), styles, strict=True):
            padding = " " * (widths[name] - cell_len(text))
            parts.append((f"\x1b[{style}m{text}\x1b[0m" if coloured and style else text) + padding)
        return "  ".join(parts).rstrip() + "\n"

    heading = line(columns, [1] * len(columns))
    for row in table.rows:
        styles = [_COLOURS.get(str(row.get(name))) if name.endswith("status") else None for name in columns]
        stream.write(heading + line(map(row.get, columns), styles))
        stream.flush()
        heading = ""


def printable(text: str) -> str:
    """Control characters in a file's name would be commands to a terminal."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def text_of(cell: Cell) -> str:
    """Tabs and line ends stay. Other control characters, and bytes of no encoding, are written as escapes."""
    text = "" if cell is None else f"{cell:.3f}" if isinstance(cell, float) else str(cell)
    return _UNSTORABLE.sub(lambda match: printable(match[0]), text)


def _inert(cell: Cell) -> str:
    text = text_of(cell)
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _FORMULA_START.sub("'", text)
