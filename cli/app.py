"""The `fstextract` command: picks the subcommand, and is the one place where errors are printed."""

import os
import sys
import warnings
from importlib import import_module

import typer

from fstextract.cli.completion import REQUEST, SUBCOMMANDS, typed_words
from fstextract.cli.logs import with_logging
from fstextract.core.errors import FstExtractError
from fstextract.output.formats import printable


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    words = typed_words() if REQUEST in os.environ else arguments
    # Extraction has no subcommand, so any other first argument is a file or an option.
    subcommand = words[0] if words and words[0] in SUBCOMMANDS else None
    name = subcommand or "extract"
    others = "\n\n".join(f"fstextract {command}: {purpose}" for command, purpose in SUBCOMMANDS.items())
    app = typer.Typer(add_completion=not subcommand or REQUEST in os.environ, pretty_exceptions_enable=False)
    register = app.command(no_args_is_help=not subcommand, epilog=None if subcommand else others)
    register(with_logging(getattr(import_module(f"fstextract.cli.{name}"), name)))
    warnings.filterwarnings("ignore", module=r"PIL\.")  # of large images and odd tags, which `files` deals with
    try:
        app(arguments[bool(subcommand) :], prog_name=f"fstextract {subcommand or ''}".strip(), complete_var=REQUEST)
    except FstExtractError as error:
        for line in str(error).splitlines():
            typer.echo(printable(line), err=True)
        sys.exit(error.exit_code)
    except MemoryError:
        typer.echo("There is not enough memory. Shorten the lists that it reads, or allow more memory.", err=True)
        sys.exit(1)
    except OSError as error:
        typer.echo(f"{error.filename or 'Output'}: {error.strerror}. Check the disk and its permissions.", err=True)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python fails again, flushing at exit
        sys.exit(1)
