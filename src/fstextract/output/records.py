"""Read results back from JSON Lines, as we wrote them or as a review left them. See results.schema.json."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from fstextract.core.errors import FileError
from fstextract.core.reasons import with_code
from fstextract.core.records import Misshapen, check_version, value_at
from fstextract.core.results import Alternative, FieldResult, PageResult, Status
from fstextract.core.transcripts import TextLine, TranscribedPage

VERSION = 1
MOST_PLACES = 10_000  # tables on a page, and rows or columns in one
_PLACE = Annotated[int, Meta(ge=1, le=MOST_PLACES, description=f"from 1 to {MOST_PLACES:,}")]
_CONFIDENCE = Annotated[float, Meta(ge=0, le=1, description="from 0 to 1")]
_EDGE = int | float
_BOX = Annotated[tuple[_EDGE, _EDGE, _EDGE, _EDGE], Meta(description="four numbers")]
_TRANSCRIPT = Annotated[tuple[TextLine, ...], Meta(description="as it was written, or left out")]


def read_results(path: Path, name: str | None = None) -> Iterator[PageResult]:
    """`name` is what errors call the file."""
    try:
        with path.open("rb") as stream:
            encoding = json.detect_encoding(stream.read(4))  # PowerShell's `>` writes UTF-16
        with path.open(encoding=encoding) as lines:
            for number, line in enumerate(lines, 1):
                if line.strip():
                    yield parse_result(line, f"{name or path}:{number}")
    except UnicodeError:
        raise FileError(f"{name or path}: this is not UTF-8 text. Give results in JSON Lines.") from None
    except OSError as error:
        raise FileError(f"{name or path}: {error.strerror}. Check the path.") from None


def parse_result(line: str, place: str) -> PageResult:
    try:
        return _page(json.loads(line))
    except Misshapen as error:
        raise FileError(f"{place}: {error}") from None
    except (ValueError, RecursionError):
        if line.startswith('{"file"') and not line.endswith("\n"):
            raise FileError(f"{place}: this line is cut short. Finish the run with --resume, or delete it.") from None
        raise FileError(f"{place}: this is not a line of JSON. Give results in JSON Lines, one page a line.") from None


def _page(record: Any) -> PageResult:
    check_version(record, "page's result", VERSION)
    template = value_at(record, "template", str, None)
    fields = tuple(_field(each, template) for each in value_at(record, "fields", list[dict]))
    file, page = value_at(record, "file", str, None), value_at(record, "page", int, None)
    digest, size = value_at(record, "digest", str, None), value_at(record, "size", int, None)
    if lines := value_at(record, "transcript", _TRANSCRIPT, None):  # only a resume folder's own copy has one
        return TranscribedPage(file, page, fields, digest=digest, lines=lines)
    return PageResult(file, page, fields, value_at(record, "error", str, None), digest, size)


def _field(record: dict[str, Any], template: str | None) -> FieldResult:
    """A field that a person added may have no text, box or confidence."""
    status, field = value_at(record, "status", Status), value_at(record, "field", str)
    row = value_at(record, "known", dict[str, str | None], None)
    return FieldResult(
        field=field,
        value=value_at(record, "value", str, None),
        text=value_at(record, "text", str, ""),
        confidence=value_at(record, "confidence", _CONFIDENCE, float(status == "corrected")),
        status=status,
        reason=with_code(value_at(record, "reason", str, None), value_at(record, "reason_code", str, None)),
        printed=value_at(record, "printed", bool, False),
        box=value_at(record, "box", _BOX, (0, 0, 0, 0)),
        alternatives=tuple(_alternative(each, field) for each in value_at(record, "alternatives", list[dict], [])),
        known=None if row is None else tuple((column, cell or "") for column, cell in row.items()),
        name=value_at(record, "name", str, None),
        reviewed=value_at(record, "reviewed", bool, False),
        boxes=tuple(value_at(record, "boxes", list[_BOX], [])),
        label=value_at(record, "label", str, None),
        template=template,
        table=value_at(record, "table", _PLACE, None),
        row=value_at(record, "row", _PLACE, None),
        column=value_at(record, "column", _PLACE, None),
    )


def _alternative(record: dict[str, Any], field: str) -> Alternative:
    value, confidence = value_at(record, "value", str), value_at(record, "confidence", _CONFIDENCE, 0.0)
    return Alternative(value_at(record, "field", str, field), value, confidence)
