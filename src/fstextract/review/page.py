"""Gather results, their pictures and their grammars into the review page."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from fstextract.batch import Watcher
from fstextract.core.errors import FileError, UsageError
from fstextract.core.results import PageResult
from fstextract.core.text_files import read_text
from fstextract.files.pipes import is_pipe
from fstextract.output.records import read_results
from fstextract.output.reports import check_place, templates_of, write_text
from fstextract.review.kinds import kinds_for
from fstextract.review.origin import CORRECTED, Origin
from fstextract.review.pictures import Pictures, Request, crop_boxes, take_pictures

GENERATOR = "fstextract review"
# What the page needs of every field. Stored work is filed under a digest of the records, so no other key may be added.
_NEEDED = ("field", "value", "text", "confidence", "status", "reason", "printed", "box", "alternatives")


def write_review(path: Path, output: Path | None, origin: Origin, watcher: Watcher, jobs: int | None = None) -> Path:
    """`watcher` counts the results, and is told of each grammar and scan that is lacking."""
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
    if not (origin.options.template or origin.options.ask) and any(field.name for field in found):
        raise UsageError(f"{path}: these results come from a template. Give it again, with --template or --ask.")
    kinds, grammars = kinds_for(origin.options, found, watcher.tell)
    pictures = _pictures(path, results, origin, watcher, jobs)
    data = {
        # Work in progress belongs to these results, whatever the page is called.
        "id": hashlib.sha256(json.dumps(records).encode()).hexdigest()[:24],
        "name": path.stem.removesuffix(CORRECTED),
        "records": records,
        "pages": [_outline(each) for each in pictures],
        "kinds": list(map(asdict, kinds)),
        "grammars": grammars,
        "folder": str(origin.folder),
        "args": origin.arguments(kind.field for kind in kinds if kind.name is None),
    }
    template = templates_of(__package__).get_template("review.html")
    write_text(output, template.generate(generator=GENERATOR, name=path.name, data=data, pictures=pictures))
    return output


def _pictures(
    path: Path, results: Sequence[PageResult], origin: Origin, watcher: Watcher, jobs: int | None
) -> list[Pictures]:
    requests = {
        number: Request(str(Path(origin.folder or "", each.file)), each.page or 1, crop_boxes(each.fields))
        for number, each in enumerate(results)
        if each.file and not each.error
    }
    taken = [Pictures(None, (None,) * len(each.fields), error=each.error or "It has no file.") for each in results]
    watcher.start(len(requests))
    for pictures, number in zip(take_pictures(list(requests.values()), jobs), requests, strict=True):
        taken[number] = pictures
        watcher.after_writing(1)
    unseen = {f"{requests[number].path}: {taken[number].error}": None for number in requests if taken[number].error}
    if unseen and all(taken[number].error for number in requests):
        first = next(iter(requests.values())).path
        raise FileError(f"{path}: none of its scans opens, such as {first}. Give --scans the folder they start from.")
    for message in unseen:
        watcher.tell(f"{message} It is shown with no picture.")
    for result in results:
        watcher.count(result)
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


def _outline(pictures: Pictures) -> dict[str, Any]:
    """All but the images, which the browser needn't parse until they are shown."""
    bounds = [each and each.bounds for each in (pictures.whole, *pictures.crops)]
    return {"bounds": bounds, "count": pictures.page_count, "error": pictures.error}
