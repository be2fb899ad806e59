"""`fstextract FILE...`: the main job."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated

import typer

from fstextract.batch import available_cores, run_batch
from fstextract.cli import options
from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.files import PageRanges
from fstextract.output.formats import FORMATS, printable
from fstextract.pipeline import Extractor


def extract(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="PNG, JPEG, WebP, TIFF or PDF scans.")],
    fields: options.Fields = None,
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
    jobs: Annotated[int | None, typer.Option(min=1, metavar="N", help="Pages at once. Default: one a core.")] = None,
    format: Annotated[str, typer.Option(metavar="|".join(FORMATS), help="How to print the results.")] = "table",
) -> None:
    """Find and read fields in handwriting: fstextract doc.png --field phone"""
    if format not in FORMATS:
        raise UsageError(f"--format can't be {format!r}. Choose from {', '.join(FORMATS)}.")
    ranges = PageRanges.parse(pages)
    extractor = Extractor(
        fields or (), region=region, grammars=grammars or (), pattern=pattern, keywords=keywords,
        keyword_bias=keyword_bias, years=years, crop=crop, zone=options.parse_zone(zone), writing=writing,
        method=method, model=model, recogniser=recogniser,
    )  # fmt: skip
    if recogniser:
        _say(f"{recogniser}: this recogniser's confidences are uncalibrated, so every field goes to review.")
    counts: Counter[str] = Counter()
    FORMATS[format](_counted(run_batch(extractor, files, ranges, jobs or available_cores()), counts), sys.stdout)
    sys.stdout.flush()
    if counts["pages"]:
        sources = "; ".join(f"{name}: {', '.join(paths)}" for name, paths in extractor.sources.items())
        outcomes = ", ".join(
            f"{counts[key]} {key}" for key in ("accepted", "review", "missing", "failed") if counts[key]
        )
        _say(f"{counts['pages']} page{'s' * (counts['pages'] > 1)}: {outcomes or 'no field'} ({sources})")
    if counts["failed"]:
        raise typer.Exit(1)


def _counted(results: Iterable[PageResult], counts: Counter[str]) -> Iterator[PageResult]:
    for result in results:
        counts.update([field.status for field in result.fields] + ["failed" if result.error else "pages"])
        if result.error:
            _say(f"{result.file}: {result.error}")
        yield result


def _say(message: str) -> None:
    typer.echo(printable(message), err=True)
