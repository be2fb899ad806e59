"""`-v`, which every command takes: show the library's log on standard error."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

Verbose = Annotated[
    int,
    typer.Option(
        "--verbose", "-v", count=True, metavar="", show_default=False, help="Log each stage; twice, each place."
    ),
]


def with_logging(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def wrapper(verbose: int = 0, **values: Any) -> None:
        with _shown(verbose):
            command(**values)

    verbose = Parameter("verbose", Parameter.KEYWORD_ONLY, default=0, annotation=Verbose)
    parameters = [*signature(command).parameters.values(), verbose]
    wrapper.__signature__ = signature(command).replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


@contextmanager
def _shown(verbose: int) -> Iterator[None]:
    log, handler = logging.getLogger("fstextract"), logging.StreamHandler()
    if verbose:
        handler.setFormatter(logging.Formatter("%(name)s: %(message)s"))
        log.setLevel(logging.INFO if verbose == 1 else logging.DEBUG)
        log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)
