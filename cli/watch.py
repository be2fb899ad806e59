"""`fstextract watch`: read each file that arrives in a folder."""

from contextlib import suppress
from typing import Annotated

import typer

from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.batch.logged import LoggedWatcher
from fstextract.cli import logs, options, output_options
from fstextract.core.text_files import noting_files
from fstextract.files import PageRanges
from fstextract.pipeline import Options, resolve
from fstextract.watch import Watch, run_watch
from fstextract.watch.loop import SETTLE
from fstextract.watch.outbox import Outbox

_PANEL = "Hot folder"

Folder = Annotated[str, typer.Argument(metavar="IN", help="Where the scans arrive. Nothing in it is changed.")]
Output = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="OUT", help="A folder, or one growing .jsonl or .csv file.", rich_help_panel=_PANEL
    ),
]
Format = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="In a folder: jsonl, csv, xlsx, pdf, page or alto.", rich_help_panel=_PANEL),
]
Settle = Annotated[
    float,
    typer.Option(metavar="SECONDS", help="A file is whole once it stays the same so long.", rich_help_panel=_PANEL),
]
Once = Annotated[bool, typer.Option("--once", help="Stop when nothing is left to read.", rich_help_panel=_PANEL)]


@options.extractor_options()
def watch(
    given: options.Given,
    folder: Folder,
    output: Output,
    format: Format = None,
    per: output_options.Per = None,
    settle: Settle = SETTLE,
    once: Once = False,
    pages: options.Pages = None,
    jobs: options.Jobs = None,
    page_timeout: options.PageTimeout = PAGE_TIMEOUT,
    log_format: logs.LogFormat = "text",
    log_values: logs.LogValues = False,
) -> None:
    """Read each scan that arrives in a folder, once: fstextract watch inbox/ -o results/"""
    orders = Watch(
        folder, Outbox.choose(output, format, per), PageRanges.parse(pages), settle, once, jobs, page_timeout
    )
    with noting_files() as also_read:
        plan = resolve(Options(**given))
    watcher = LoggedWatcher(log_values)
    for warning in plan.warnings:
        watcher.tell(warning)
    with suppress(KeyboardInterrupt):  # it is how a watch ends
        run_watch(plan, orders, watcher, also_read)
    watcher.sum_up(plan.sources)
    if once and watcher.counts["failed"]:
        raise typer.Exit(1)
