"""The `fstextract` command: picks the subcommand, and is the one place where errors are printed."""

import os
import sys
from importlib import import_module

import typer

from fstextract.core.errors import FstExtractError
from fstextract.output.formats import printable

SUBCOMMANDS = {
    "fields": "list the fields",
    "inspect": "look inside a grammar",
    "explain": "show why a page gave its fields",
    "eval": "score it on labelled documents",
    "review": "make a page for checking doubtful fields",
    "export": "convert results to CSV or XLSX",
    "train": "adapt the model to your own documents",
}


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"]:
        from importlib.metadata import version

        return typer.echo(f"fstextract {version('fstextract')}")
    # Extraction has no subcommand, so any other first argument is a file or an option.
    subcommand = arguments[0] if arguments and arguments[0] in SUBCOMMANDS else None
    name = subcommand or "extract"
    others = "\n\n".join(f"fstextract {command}: {purpose}" for command, purpose in SUBCOMMANDS.items())
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    register = app.command(no_args_is_help=not subcommand, epilog=None if subcommand else others)
    register(getattr(import_module(f"fstextract.cli.{name}"), name))
    try:
        app(arguments[bool(subcommand) :], prog_name=f"fstextract {subcommand or ''}".strip())
    except FstExtractError as error:
        for line in str(error).splitlines():
            typer.echo(printable(line), err=True)
        sys.exit(error.exit_code)
    except OSError as error:
        typer.echo(f"{error.filename or 'Output'}: {error.strerror}. Check the disk and its permissions.", err=True)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python fails again, flushing at exit
        sys.exit(1)
