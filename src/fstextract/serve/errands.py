"""What the page has workers do besides reading. They open uploads and compile patterns, so they may be timed out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fstextract.batch.pool import Failure
from fstextract.core.errors import UsageError
from fstextract.files.document import open_scan_file
from fstextract.output import Destination, export_results
from fstextract.output.destination import Contents
from fstextract.output.found_columns import with_shared_names
from fstextract.output.records import read_results
from fstextract.pipeline import Options, Plan
from fstextract.review import SEEKING
from fstextract.review.pictures import Camera, Pictures, Request
from fstextract.review.screen import describe_job
from fstextract.serve.copies import Copy
from fstextract.serve.learning import learn
from fstextract.serve.own_templates import unpacked


@dataclass(frozen=True, slots=True)
class Errand:
    """`run` is given the worker's way to a plan."""

    name: str
    run: Callable[[Callable[[Options], Plan]], Any]
    pages: int = 1  # it may take as long as so many

    def __str__(self) -> str:
        return self.name


def description(options: Options, template: Copy | None, results: Copy) -> Errand:
    return Errand("the description of a job", partial(_describe, options, template, results))


def pictures(requests: Sequence[Request]) -> Errand:
    return Errand("pictures", partial(_take_pictures, requests))


def export(results: Copy, scans: Sequence[Copy], output: Path) -> Errand:
    return Errand("an export", partial(_export, results, scans, output), len(scans) + 1)


def learning(options: Options, scans: Sequence[Copy], most_pages: int) -> Errand:
    """A file may hold any number of pages."""
    return Errand("a form's template", partial(_learn, options, scans), most_pages)


def _learn(options: Options, scans: Sequence[Copy], _: object) -> dict[str, Any]:
    return learn(options, scans)


def _describe(
    options: Options, template: Copy | None, results: Copy, plan_of: Callable[[Options], Plan]
) -> dict[str, Any]:
    pages = list(read_results(Path(results.path), "The results"))
    with unpacked(template, options) as own:
        plan, sought = plan_of(own), Options(**{name: value for name, value in own.given().items() if name in SEEKING})
        job = describe_job(sought, [field for page in pages for field in page.fields], lambda _: None)
    private = {known.warning for known in plan.known.values()}
    templates = {f"--template={path}": f"--template={path.name}" for path in own.given().get("template", ())}
    return job | {
        "rules": [rule for rule in job["rules"] if template or not rule.get("rows")],  # the service's lists stay here
        "args": [templates.get(argument, argument) if template else argument for argument in job["args"]],
        "warnings": [warning for warning in plan.warnings if warning not in private],
        "names": [[field.name for field in page.fields] for page in with_shared_names(pages)] if options.all else None,
    }


def _take_pictures(requests: Sequence[Request], _: object) -> list[Pictures]:
    camera = Camera(alone=True)
    try:
        taken = list(map(camera, requests))
    finally:
        camera.close()
    return [Pictures(None, (), error=each.message) if isinstance(each, Failure) else each for each in taken]


def _export(results: Copy, scans: Sequence[Copy], output: Path, _: object) -> bool:
    """The results are the client's, so no name in them may lead to a file but its own upload."""
    destination, uploads = Destination.choose(str(output), None, None), {}
    if destination.format != "pdf":
        return bool(export_results([results.path], destination))
    for scan in scans:
        with open_scan_file(scan.path, alone=True) as file:
            uploads[file.digest] = scan.path
    pages = list(read_results(Path(results.path), "The results"))
    if stray := next((page for page in pages if not page.error and page.digest not in uploads), None):
        raise UsageError(f"{stray.file} is not among the scans that were sent. Read it again.")
    destination.write(pages, Contents((), copies={each.file or "": uploads.get(each.digest, "") for each in pages}))
    return True
