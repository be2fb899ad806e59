"""`fstextract template`: propose a template from a form."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.cli.options import Given, extractor_options
from fstextract.output.formats import printable
from fstextract.output.proposed_template import write_template
from fstextract.pipeline import Options


@extractor_options("region", "model")
def template(
    options: Given,
    form: Annotated[Path, typer.Argument(metavar="FORM", help="A scan or PDF of the form, blank if you have it.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The template to write.")] = Path(
        "form.toml"
    ),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier template and its pictures.")
    ] = False,
) -> None:
    """Propose a template: fstextract template blank.pdf -o form.toml"""
    written = write_template(form, output, Options(**options), overwrite)
    pictures = ", ".join(map(str, written.pictures))
    lines = [f"Wrote {written.fields} field{'s' * (written.fields != 1)} to {output}. Check them against {pictures}."]
    if written.is_filled:
        lines.append(f"{form} is filled in, so it is not the template's sample. Add a blank copy if you have one.")
    typer.echo("\n".join(map(printable, lines)), err=True)
