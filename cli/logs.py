"""The library's log, on standard error: more of it with `-v`, which every command takes, and as JSON if asked."""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from fstextract.batch.logged import FACTS
from fstextract.core.errors import FstExtractError, UsageError
from fstextract.output.formats import printable

_PANEL = "Logs"
_EVENTS = "fstextract.batch.logged", "fstextract.serve", "fstextract.watch"  # shown without -v

Verbose = Annotated[
    int,
    typer.Option(
        "--verbose", "-v", count=True, metavar="", show_default=False, help="Log each stage; twice, each place."
    ),
]
LogFormat = Annotated[
    str, typer.Option(metavar="text|json", help="JSON is an object a line, on standard error.", rich_help_panel=_PANEL)
]
LogValues = Annotated[bool, typer.Option("--log-values", help="Log the values that are read.", rich_help_panel=_PANEL)]


class _Text(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        is_stage = record.levelno < logging.WARNING and not hasattr(record, FACTS)
        return printable(f"{record.name}: {record.message}" if is_stage else record.message)


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        keys = {"time": time, "level": record.levelname.lower(), "logger": record.name, "message": record.getMessage()}
        trace = {"traceback": self.formatException(record.exc_info)} if record.exc_info else {}
        return json.dumps(keys | getattr(record, FACTS, {}) | trace)


def with_logging(command: Callable[..., None]) -> Callable[..., None]:
    """A command that has a `log_format` gets its log in that format, its last error too."""

    @wraps(command)
    def wrapper(verbose: int = 0, **values: Any) -> None:
        if (format := values.get("log_format", "text")) not in ("text", "json"):
            raise UsageError(f"--log-format can't be {format!r}. Choose from text, json.")
        with _shown(verbose, _Json() if format == "json" else _Text()):
            try:
                command(**values)
            except FstExtractError as error:
                if format == "text" or not str(error):
                    raise
                logging.getLogger("fstextract").critical("%s", error)
                raise typer.Exit(error.exit_code) from None

    verbose = Parameter("verbose", Parameter.KEYWORD_ONLY, default=0, annotation=Verbose)
    parameters = [*signature(command).parameters.values(), verbose]
    wrapper.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


@contextmanager
def _shown(verbose: int, formatter: logging.Formatter) -> Iterator[None]:
    levels = dict.fromkeys(_EVENTS, logging.INFO)
    if verbose:
        levels["fstextract"] = logging.INFO if verbose == 1 else logging.DEBUG
    (handler := logging.StreamHandler()).setFormatter(formatter)
    logging.root.addHandler(handler)  # for uvicorn's warnings too
    for name, level in levels.items():
        logging.getLogger(name).setLevel(level)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        for name in levels:
            logging.getLogger(name).setLevel(logging.NOTSET)
