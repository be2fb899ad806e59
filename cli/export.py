"""`fstextract export`: convert results, reviewed ones too."""

from typing import Annotated

import typer

from fstextract.batch.stopping import stoppable
from fstextract.cli import output_options
from fstextract.core.results import PageResult
from fstextract.output import Destination, export_results
from fstextract.output.formats import printable


def export(
    results: Annotated[list[str], typer.Argument(metavar="RESULTS...", help="JSON Lines files, or - for a pipe.")],
    output: output_options.Output = None,
    format: output_options.Format = None,
    per: output_options.Per = None,
    overwrite: output_options.Overwrite = False,
) -> None:
    """Convert results: fstextract export results.jsonl -o today.xlsx"""
    destination = Destination.choose(output, format, per)
    lost: list[PageResult] = []

    def lose(failure: PageResult) -> None:
        lost.append(failure)
        typer.echo(printable(f"{failure.file}, page {failure.page}: {failure.error}"), err=True)

    with stoppable():  # so that no draft is left
        count = export_results(results, destination, overwrite, lose) - len(lost)
    if destination.file:
        typer.echo(printable(f"Wrote {count:,} result{'s' * (count != 1)} to {destination.file}"), err=True)
    if lost:
        raise typer.Exit(1)
