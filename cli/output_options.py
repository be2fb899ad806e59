"""The options that say where results go, shared by extraction and `export`."""

from typing import Annotated

import typer

from fstextract.output.destination import FORMATS, ROW_UNITS

PANEL = "Results"

Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write a .jsonl, .csv, .xlsx or .pdf file, or a folder of PAGE or ALTO.",
        rich_help_panel=PANEL,
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help=f"{', '.join(FORMATS)}. Default: a table, or FILE's extension.", rich_help_panel=PANEL
    ),
]
Per = Annotated[
    str | None,
    typer.Option(
        metavar="|".join(ROW_UNITS),
        help="A table's row. Default: a field, a template's form, or a row of --table.",
        rich_help_panel=PANEL,
    ),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace FILE if it exists.", rich_help_panel=PANEL)]
