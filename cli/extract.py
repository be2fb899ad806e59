"""`fstextract FILE...`: the main job."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fstextract import __version__
from fstextract.batch import Job, run_job
from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.batch.logged import LoggedWatcher
from fstextract.batch.stopping import exit_code
from fstextract.cli import logs, options, output_options
from fstextract.cli.completion import subcommands
from fstextract.cli.progress import Display
from fstextract.core.errors import UsageError
from fstextract.core.text_files import noting_files
from fstextract.files import PageRanges
from fstextract.output import Destination
from fstextract.pipeline import Options, resolve

Files = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="FILE...", help="Images, PDFs, folders of them, or - for a pipe.", autocompletion=subcommands
    ),
]
Annotate = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Draw boxes and values on the pages.", rich_help_panel=output_options.PANEL),
]
Layers = Annotated[
    bool,
    typer.Option(
        "--layers", help="With --annotate, colour handwriting, print and rules.", rich_help_panel=output_options.PANEL
    ),
]
FilesFrom = Annotated[
    list[str] | None,
    typer.Option(metavar="LIST", help="Also read these files, one a line.", rich_help_panel=options.BATCH),
]
Resume = Annotated[
    bool,
    typer.Option("--resume", help="Complete --output, with the files that it lacks.", rich_help_panel=options.BATCH),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Read the pages on this Dask cluster.", rich_help_panel=options.BATCH),
]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"fstextract {__version__}")
        raise typer.Exit


Version = Annotated[bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")]


@options.extractor_options()
def extract(
    given: options.Given,
    files: Files = None,
    pages: options.Pages = None,
    output: output_options.Output = None,
    format: output_options.Format = None,
    per: output_options.Per = None,
    overwrite: output_options.Overwrite = False,
    annotate: Annotate = None,
    layers: Layers = False,
    files_from: FilesFrom = None,
    resume: Resume = False,
    jobs: options.Jobs = None,
    page_timeout: options.PageTimeout = PAGE_TIMEOUT,
    scheduler: Scheduler = None,
    log_format: logs.LogFormat = "text",
    log_values: logs.LogValues = False,
    version: Version = False,
) -> None:
    """Find and read fields in handwriting: fstextract doc.png --field phone"""
    if layers and not annotate:
        raise UsageError("--layers are drawn in the pictures of --annotate. Add --annotate DIR.")
    destination = Destination.choose(output, format, per)
    job = Job(
        files or (), destination, files_from=files_from or (), pages=PageRanges.parse(pages), annotate=annotate,
        layers=layers, overwrite=overwrite, resume=resume, jobs=jobs, page_timeout=page_timeout, scheduler=scheduler,
    )  # fmt: skip
    shares_screen = destination.path is None and sys.stdout.isatty()
    display = LoggedWatcher(log_values) if log_format == "json" or log_values else Display(shares_screen)
    with noting_files() as also_read:
        plan = resolve(Options(**given))
    for warning in plan.warnings:
        display.tell(warning)
    try:
        run_job(plan, job, display, also_read)
    except KeyboardInterrupt as interruption:
        display.tell(
            f"Interrupted. To complete {output}, run again with --resume." if destination.file else "Interrupted."
        )
        raise typer.Exit(exit_code(interruption)) from None
    finally:
        display.clear()
    display.sum_up(plan.sources)
    if display.counts["failed"]:
        raise typer.Exit(1)
