"""The `fstextract` command: picks the subcommand, and is the one place where errors are printed."""

import atexit
import gc
import os
import sys
import warnings
from importlib import import_module

import typer

from fstextract.core.errors import FstExtractError


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        _load_without_collecting()
    _run(sys.argv[1:] if arguments is None else arguments)


def _load_without_collecting() -> None:
    """Modules are never garbage, and searching them for it, as they load and at exit, takes a quarter of the start."""
    gc.disable()
    import_module("fstextract.cli.logs")  # and with it the pipeline
    gc.freeze()
    gc.enable()
    atexit.register(gc.freeze)


def _run(arguments: list[str]) -> None:
    from fstextract.cli.completion import REQUEST, SUBCOMMANDS, typed_words
    from fstextract.cli.logs import with_logging
    from fstextract.cli.options import StrictCommand
    from fstextract.output.formats import printable

    words = typed_words() if REQUEST in os.environ else arguments
    # Extraction has no subcommand, so any other first argument is a file or an option.
    subcommand = words[0] if words and words[0] in SUBCOMMANDS else None
    name = subcommand or "extract"
    others = "\n\n".join(f"fstextract {command}: {purpose}" for command, purpose in SUBCOMMANDS.items())
    app = typer.Typer(add_completion=not subcommand or REQUEST in os.environ, pretty_exceptions_enable=False)
    register = app.command(cls=StrictCommand, no_args_is_help=not subcommand, epilog=None if subcommand else others)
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
