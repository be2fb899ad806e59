"""`fstextract eval`: score extraction on labelled documents."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.cli import options
from fstextract.cli.progress import Display
from fstextract.evaluate.evaluation import evaluate
from fstextract.evaluate.report import FORMATS, Report


@options.extractor_options()
def eval(
    given: options.Given,
    suite: Annotated[
        Path,
        typer.Argument(metavar="SUITE", help="A CSV of file, field and value, a review's labels, or their folder."),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write a .html report or a .json file.")
    ] = None,
    format: Annotated[
        str | None, typer.Option(metavar="|".join(FORMATS), help="Default: a table, or FILE's extension.")
    ] = None,
    limit: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only the first N files.")] = None,
    pages: options.Pages = None,
    jobs: options.Jobs = None,
    page_timeout: options.PageTimeout = PAGE_TIMEOUT,
) -> None:
    """Score it on your labelled documents: fstextract eval labels.csv -o report.html

    Without --field, the labels' fields are sought.
    """
    report, display = Report.choose(output, format), Display(shares_screen=False)
    try:
        evaluation = evaluate(suite, given, display, pages=pages, limit=limit, jobs=jobs, page_timeout=page_timeout)
    finally:
        display.clear()
    report.write(evaluation, jobs)
    if report.path:
        display.tell(f"Wrote {report.path}")
    if display.counts["failed"]:
        raise typer.Exit(1)
