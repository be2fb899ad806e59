"""`fstextract template`: make a template from a form, or from a pile of its copies."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.cli.options import Given, extractor_options
from fstextract.output.formats import printable
from fstextract.output.new_templates import write_templates
from fstextract.pipeline import Options


@extractor_options("region", "model")
def template(
    options: Given,
    scans: Annotated[
        list[Path],
        typer.Argument(metavar="SCAN...", help="Five or more filled copies, a folder of them, or one blank form."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The template to write.")] = Path(
        "form.toml"
    ),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier template and its pictures.")
    ] = False,
) -> None:
    """Learn a form's fields from its copies: fstextract template scans/ -o form.toml"""
    write_templates(scans, output, Options(**options), overwrite, lambda line: typer.echo(printable(line), err=True))
