"""`fstextract explain`: write a page that shows why each field was found, misread or missed."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.cli import options
from fstextract.explain import diagnose, examine, overview, write_lattices, write_report
from fstextract.output.formats import printable
from fstextract.pipeline import Options, resolve


@options.extractor_options()
def explain(
    given: options.Given,
    file: Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="A PNG, JPEG, WebP, TIFF or PDF scan.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The HTML file. Default: NAME.why.html.")
    ] = None,
    expect: Annotated[
        str | None, typer.Option(metavar="VALUE", help="Say where this value, or this written text, was lost.")
    ] = None,
    name: Annotated[
        str | None,
        typer.Option("--for", metavar="NAME", help="Explain this question, field or cell, as in 'row 3, column 2'."),
    ] = None,
    lattices: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the lattices there, as OpenFst files.")
    ] = None,
    page: Annotated[int, typer.Option(min=1, metavar="N", help="The page to explain.")] = 1,
) -> None:
    """Show why a page gave its fields: fstextract explain doc.png --field phone -o why.html"""
    case = examine(resolve(Options(**given)), file, page)
    finding = None if expect is None and name is None else diagnose(case, expect, name)
    report = write_report(case, finding, output)
    told = [finding] if finding else [each for each in overview(case) if each.is_lost]
    for line in (line for each in told for line in each.in_words()):
        typer.echo(printable(line))
    typer.echo(printable(f"Wrote {report}"), err=True)
    if lattices:
        typer.echo(printable(f"Wrote {len(write_lattices(case, lattices))} lattices in {lattices}"), err=True)
