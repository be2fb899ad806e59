"""`fstextract serve`: extraction over HTTP."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

from fstextract.batch.logged import LoggedWatcher
from fstextract.cli import logs, options
from fstextract.core.errors import UsageError
from fstextract.core.text_files import read_text
from fstextract.pipeline import Options, resolve
from fstextract.serve.settings import TOKEN_VARIABLE, WAITING_A_WORKER, Settings

_LIBRARIES = "fastapi", "prometheus_client", "python_multipart", "uvicorn"
_USUAL = Settings()


def _option(metavar: str, help: str, **limits: Any) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Service", **limits)


Open = Annotated[bool, typer.Option("--open", help="Open its page in your browser.", rich_help_panel="Service")]
Host = Annotated[str, _option("ADDRESS", "Listen here. Any but a loopback address needs a token.")]
Port = Annotated[int, _option("N", "0 takes any free one.", min=0, max=65535)]
TokenFile = Annotated[Path | None, _option("FILE", f"The bearer token, if it is not in {TOKEN_VARIABLE}.")]
AllowHost = Annotated[list[str] | None, _option("NAME", "Without a token, also answer to this name: a proxy's.")]
Queue = Annotated[int | None, _option("N", f"Requests that may wait. Default: {WAITING_A_WORKER} a worker.", min=0)]
MaxMegabytes = Annotated[float, _option("MB", "The largest upload.")]
MaxPages = Annotated[int, _option("N", "The most pages a request.", min=1)]
RequestTimeout = Annotated[float, _option("SECONDS", "The most time on one request's pages, added up.")]
UploadTimeout = Annotated[float, _option("SECONDS", "The most time to receive a file, or to wait for a silent client.")]


@options.extractor_options()
def serve(
    given: options.Given,
    open: Open = False,
    host: Host = _USUAL.host,
    port: Port = _USUAL.port,
    token_file: TokenFile = None,
    allow_host: AllowHost = None,
    queue: Queue = None,
    max_megabytes: MaxMegabytes = _USUAL.max_megabytes,
    max_pages: MaxPages = _USUAL.max_pages,
    request_timeout: RequestTimeout = _USUAL.request_timeout,
    upload_timeout: UploadTimeout = _USUAL.upload_timeout,
    jobs: options.Jobs = None,
    page_timeout: options.PageTimeout = _USUAL.page_timeout,
    log_format: logs.LogFormat = "text",
    log_values: logs.LogValues = False,
) -> None:
    """Read scans that are dropped on its page, or sent to POST /extract. The options are each request's defaults."""
    if not all(map(find_spec, _LIBRARIES)):
        raise UsageError("serve needs FastAPI and uvicorn. In the checkout, run: pip install '.[serve]'")
    from fstextract.serve.server import run_server

    token = (read_text(token_file) if token_file else os.environ.get(TOKEN_VARIABLE, "")).strip()
    if token_file and not token:
        raise UsageError(f"{token_file}: it is empty. Put a long random text in it.")
    settings = Settings(
        host, port, token or None, jobs, queue, max_megabytes, max_pages, page_timeout, request_timeout,
        upload_timeout, log_values, tuple(allow_host or ()),
    )  # fmt: skip
    plan = resolve(Options(**given))
    for warning in plan.warnings:
        LoggedWatcher(log_values).tell(warning)
    run_server(plan, settings, open)
