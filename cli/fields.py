"""`fstextract fields`: list the fields that can be asked for, or run their examples."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from fstextract.core.errors import GrammarError
from fstextract.grammar.inspect.listing import Listing, list_grammars
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER


def fields(
    grammar: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="Also list this grammar file, or this folder of them.")
    ] = None,
    region: Annotated[str | None, typer.Option(metavar="CODE", help="List only what serves this region.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Compile every grammar and run its examples.")] = False,
) -> None:
    """List the fields, each with an example and the file that defines it."""
    listings = list_grammars(grammar or (), region=region, check=check)
    broken = [listing for listing in listings if listing.problems]
    if not check:
        Console().print(_table(listings))
        typer.echo(f"The built-in files are in {BUILT_IN_FOLDER}. To edit one, copy it to ./grammars.")
    for listing in broken:
        typer.echo("\n".join(listing.problems), err=True)
    if broken:
        raise GrammarError(f"{len(broken)} of {len(listings)} grammars failed. Correct the lines named above.")
    if check:
        typer.echo(
            f"All {sum(listing.examples_run for listing in listings)} examples of {len(listings)} grammars pass."
        )
        if untested := [listing.source for listing in listings if not listing.examples_run]:
            typer.echo(f"No examples in: {', '.join(untested)}")


def _table(listings: list[Listing]) -> Table:
    example, file = Column("Example", max_width=22, overflow="fold"), Column("File", overflow="fold")
    table = Table(Column("Field", overflow="fold"), "Region", example, file, box=None, pad_edge=False)
    for listing in listings:
        table.add_row(
            Text(listing.name),
            Text(listing.region or "any"),
            Text("(broken)", "red") if listing.problems else Text(listing.example),
            Text(f"{listing.source} (replaced)" if listing.is_replaced else listing.source),
            style="dim" if listing.is_replaced else None,
        )
    return table
