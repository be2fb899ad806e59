"""Find the tables on a page, ruled or only aligned, and share their writing out among their cells."""

from fstextract.layout.tables.cells import Cell, Table
from fstextract.layout.tables.finding import find_tables

__all__ = ["Cell", "Table", "find_tables"]
