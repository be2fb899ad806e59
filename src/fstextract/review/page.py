"""Gather results, their pictures and their grammars into the review page."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fstextract.batch import Watcher
from fstextract.core.errors import FileError, UsageError
from fstextract.core.results import PageResult
from fstextract.core.text_files import read_text
from fstextract.files.pipes import is_pipe
from fstextract.output.records import read_results
from fstextract.output.reports import check_place, templates_of, write_text
from fstextract.review.origin import CORRECTED, Origin
from fstextract.review.pictures import Pictures, Request, take_pictures
from fstextract.review.screen import describe_job, describe_page

GENERATOR = "fstextract review"
# What the page needs of every field. Stored work is filed under a digest of the records, so no other key may be added.
_NEEDED = ("field", "value", "text", "confidence", "status", "reason", "printed", "box", "alternatives")


def write_review(
    path: Path, output: Path | None, origin: Origin, watcher: Watcher, jobs: int | None = None
) -> tuple[Path, int, int]:
    """Returns the page, and how many fields are doubtful and accepted. `watcher` is told of all that is lacking."""
    if is_pipe(str(path)):
        raise UsageError(f"{path}: a review needs a file. Extract with -o results.jsonl, and name that.")
    results = list(read_results(path))
    if not results:
        raise FileError(f"{path}: it holds no result. Extract with -o {path} first.")
    output = output or Path(f"{path.stem}.review.html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{output}: a review is a web page. End its name in .html.")
    check_place(output, GENERATOR)
    records, found = _records(path, results), [field for result in results for field in result.fields]
    origin = origin.completed(path, records).located(path, [result.file for result in results if result.file])
    if not (origin.options.template or origin.options.ask or origin.options.all) and any(field.name for field in found):
        raise UsageError(f"{path}: these results come from a template. Give it again, with --template, --ask or --all.")
    job = describe_job(origin.options, found, watcher.tell)
    pictures = _pictures(path, results, origin, watcher, jobs)
    data = job | {
        # Work in progress belongs to these results, whatever the page is called.
        "id": hashlib.sha256(json.dumps(records).encode()).hexdigest()[:24],
        "name": path.stem.removesuffix(CORRECTED),
        "records": records,
        "pages": [describe_page(result.fields, each) for result, each in zip(results, pictures, strict=True)],
        "folder": str(origin.folder),
        "is_grid": any(field.name or field.table for field in found),
    }
    template = templates_of(__package__).get_template("review.html")
    wholes = [each.whole for each in pictures]
    write_text(output, template.generate(generator=GENERATOR, name=path.name, data=data, pictures=wholes))
    doubtful = sum(field.status in ("review", "missing") and not field.reviewed for field in found)
    return output, doubtful, sum(field.status == "accepted" for field in found)


def _pictures(
    path: Path, results: Sequence[PageResult], origin: Origin, watcher: Watcher, jobs: int | None
) -> list[Pictures]:
    requests = {
        number: Request(
            str(Path(origin.folder or "", each.file)), each.page or 1,
            writing=tuple(field.box for field in each.fields), digest=each.digest,
        )
        for number, each in enumerate(results)
        if each.file and not each.error
    }  # fmt: skip
    taken = [Pictures(None, (), error=each.error or "It has no file.") for each in results]
    watcher.start(len(requests))
    for pictures, number in zip(take_pictures(list(requests.values()), jobs), requests, strict=True):
        taken[number] = pictures
        watcher.after_writing(1)
    unseen = {f"{requests[number].path}: {taken[number].error}": None for number in requests if taken[number].error}
    if unseen and all(taken[number].error for number in requests):
        advice = "Or give --scans the folder they start from."
        raise FileError(f"{path}: none of its scans opens. {next(iter(unseen))} {advice}")
    for message in unseen:
        watcher.tell(f"{message} It is shown with no picture.")
    return taken


def _records(path: Path, results: Sequence[PageResult]) -> list[dict[str, Any]]:
    """Each in full, with the keys that an earlier review or another program added."""
    lines = (line for line in read_text(path).split("\n") if line.strip())
    records = []
    for result, line in zip(results, lines, strict=False):  # a run may be adding lines
        written, full = json.loads(line, parse_constant=lambda _: None), result.to_dict()
        pairs = zip(written["fields"], full["fields"], strict=True)
        fields = [given | {key: known[key] for key in known if key in (*_NEEDED, *given)} for given, known in pairs]
        records.append(written | full | {"fields": fields})
    return records
