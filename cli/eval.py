"""`fstextract eval`: score extraction on labelled documents."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.cli import options
from fstextract.cli.extract import Jobs, PageTimeout
from fstextract.cli.progress import Display
from fstextract.evaluate.evaluation import evaluate
from fstextract.evaluate.report import FORMATS, Report


def eval(
    context: typer.Context,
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
    fields: options.Fields = None,
    template: options.Template = None,
    region: options.Region = None,
    grammars: options.Grammars = None,
    pattern: options.Pattern = None,
    keywords: options.Keywords = None,
    keyword_bias: options.KeywordBias = 0.0,
    years: options.Years = None,
    writing: options.Writing = "any",
    crop: options.Crop = False,
    zone: options.Zone = None,
    pages: options.Pages = None,
    method: options.Method = "fused",
    model: options.Model = None,
    recogniser: options.Recogniser = None,
    known: options.Known = None,
    max_error: options.MaxError = 0.01,
    min_confidence: options.MinConfidence = None,
    nbest: options.NBest = 5,
    jobs: Jobs = None,
    page_timeout: PageTimeout = PAGE_TIMEOUT,
) -> None:
    """Score it on your labelled documents: fstextract eval labels.csv -o report.html

    Without --field, the labels' fields are sought.
    """
    arguments = {
        "fields": fields, "region": region, "grammars": grammars, "pattern": pattern, "keywords": keywords,
        "keyword_bias": keyword_bias, "years": years, "writing": writing, "crop": crop,
        "zone": options.parse_zone(zone), "method": method, "model": model, "recogniser": recogniser,
        "known": options.parse_known(known), "max_error": max_error, "min_confidence": min_confidence, "nbest": nbest,
        "template": template,
    }  # fmt: skip
    # A default must not take the place of the suite's own option.
    sources = {name: context.get_parameter_source(name) for name in arguments}
    given = {name: arguments[name] for name, source in sources.items() if source and source.name != "DEFAULT"}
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
