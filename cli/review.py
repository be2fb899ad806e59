"""`fstextract review`: write a page on which a person checks and corrects results."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.cli import options
from fstextract.cli.progress import Display
from fstextract.pipeline import Options
from fstextract.review import SEEKING, Origin, write_review


@options.extractor_options(*SEEKING)
def review(
    given: options.Given,
    results: Annotated[Path, typer.Argument(metavar="RESULTS", readable=False, help="A JSON Lines file of results.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The HTML file. Default: NAME.review.html.")
    ] = None,
    scans: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder that the results' paths start from.")
    ] = None,
    jobs: options.Jobs = None,
) -> None:
    """Check doubtful fields in a browser: fstextract review results.jsonl -o review.html

    Give the options that you extracted with. After -o, only --grammar, --keywords and --template need repeating.
    """
    origin = Origin(Options(**given), scans)
    display = Display(shares_screen=False)
    try:
        page, doubtful, accepted = write_review(results, output, origin, display, jobs)
    finally:
        display.clear()
    display.tell(f"Wrote {page}, with {doubtful:,} doubtful and {accepted:,} accepted. Open it in a browser.")
