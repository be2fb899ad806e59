"""XLSX, where a value is a cell of text: `07082` keeps its zero, and `=1+1` is no formula."""

import io
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import clear_frames
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from fstextract.output.formats import text_of
from fstextract.output.tables import Doubtful, Table

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading; further rows go on another sheet
_WIDTHS = {"file": 36, "page": 8, "pages": 8, "reason": 36, "text": 24}


def write_workbook(table: Table, path: Path) -> None:
    zipped = io.BytesIO()  # on a full disk, a zip file would fail again as it is collected
    with TemporaryDirectory(prefix="fstextract-") as scratch:
        book = xlsxwriter.Workbook(zipped, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        # With the text format, a cell also stays text when someone corrects it.
        styles = {str: book.add_format({"num_format": "@"}), float: book.add_format({"num_format": "0.000"})}
        styles[Doubtful] = book.add_format({"num_format": "@", "bg_color": "#FFE699"})
        rows, bold = iter(table.rows), book.add_format({"bold": True})
        while (first := list(islice(rows, 1))) or not book.worksheets():
            sheet = book.add_worksheet(f"results {len(book.worksheets()) + 1}".removesuffix(" 1"))
            _fill(sheet, Table(table.columns, chain(first, islice(rows, SHEET_ROWS - 1))), styles, bold)
        try:
            book.close()
        except FileCreateError as error:
            clear_frames(error.args[0].__traceback__)  # the unfinished zip must be collected before its buffer
            raise error.args[0] from None
    path.write_bytes(zipped.getbuffer())


def _fill(sheet: Any, table: Table, styles: dict[type, Any], bold: Any) -> None:
    for column, name in enumerate(table.columns):
        sheet.set_column(column, column, _WIDTHS.get(name, 16))
        sheet.write_string(0, column, text_of(name), bold)
    number = 0
    for number, row in enumerate(table.rows, 1):
        for column, cell in enumerate(map(row.get, table.columns)):
            if isinstance(cell, int | float):
                sheet.write_number(number, column, cell, styles.get(type(cell)))
            elif cell:
                sheet.write_string(number, column, text_of(cell), styles.get(type(cell), styles[str]))
            else:
                sheet.write_blank(number, column, None, styles[str])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(table.columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # or Excel offers to drop the zeros
