"""Read results back from JSON Lines, as we wrote them or as a review left them. See results.schema.json."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from fstextract.core.errors import FileError
from fstextract.core.images import Box
from fstextract.core.results import Alternative, FieldResult, PageResult, Status
from fstextract.core.transcripts import TextLine, TranscribedPage

VERSION = 1  # a record without a `version` key is version 1
MOST_PLACES = 10_000  # tables on a page, and rows or columns in one
_REQUIRED = object()
_KINDS = {str: "text in quotes", int: "a whole number", float: "a number", list: "a list", bool: "true or false"}
_KINDS[dict] = "an object"


class _Misshapen(Exception):
    """Says what is wrong with a record and what to do."""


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
    except _Misshapen as error:
        raise FileError(f"{place}: {error}") from None
    except (ValueError, RecursionError):
        if line.startswith('{"file"') and not line.endswith("\n"):
            raise FileError(f"{place}: this line is cut short. Finish the run with --resume, or delete it.") from None
        raise FileError(f"{place}: this is not a line of JSON. Give results in JSON Lines, one page a line.") from None


def _page(record: Any) -> PageResult:
    if (version := _at(record, "version", int, 1)) > VERSION:
        raise _Misshapen(f"these results are of version {version}, newer than this fstextract. Upgrade fstextract.")
    fields = tuple(_field(each, _at(record, "template", str, None)) for each in _at(record, "fields", list))
    if lines := _at(record, "transcript", list, None):  # only a resume folder's own copy has one
        page = _at(record, "file", str, None), _at(record, "page", int, None), fields
        try:
            return TranscribedPage(*page, lines=tuple(map(TextLine.from_dict, lines)))
        except (KeyError, TypeError):
            raise _Misshapen("`transcript` is damaged. Remove it.") from None
    return PageResult(
        _at(record, "file", str, None), _at(record, "page", int, None), fields, _at(record, "error", str, None)
    )


def _field(record: Any, template: str | None) -> FieldResult:
    """A field that a person added may have no text, box or confidence."""
    if (status := _at(record, "status", str)) not in get_args(Status):
        raise _Misshapen(f"{status!r} is no status. Choose from {', '.join(get_args(Status))}.")
    name, box = _at(record, "field", str), _box(_at(record, "box", list, [0] * 4))
    alternatives = tuple(
        Alternative(_at(other, "field", str, name), _at(other, "value", str), _confidence(other, 0.0))
        for other in _at(record, "alternatives", list, [])
    )
    row = _at(record, "known", dict, None)
    known = None if row is None else tuple((column, _at(row, column, str, "")) for column in row)
    return FieldResult(
        name, _at(record, "value", str, None), _at(record, "text", str, ""), _confidence(record, status == "corrected"),
        status, _at(record, "reason", str, None), _at(record, "printed", bool, False), box, alternatives, known,
        _at(record, "name", str, None), reviewed=_at(record, "reviewed", bool, False),
        boxes=tuple(_box(each) for each in _at(record, "boxes", list, [])),
        label=_at(record, "label", str, None), template=template,
        table=_position(record, "table"), row=_position(record, "row"), column=_position(record, "column"),
    )  # fmt: skip


def _box(edges: Any) -> Box:
    if not isinstance(edges, list) or len(edges) != 4:
        raise _Misshapen("`box` must be four numbers. Correct it.")
    return tuple(edges)


def _position(record: Any, key: str) -> int | None:
    if (number := _at(record, key, int, None)) is not None and not 1 <= number <= MOST_PLACES:
        raise _Misshapen(f"`{key}` must be from 1 to {MOST_PLACES:,}. Correct it.")
    return number and int(number)


def _confidence(record: Any, default: float) -> float:
    if not 0 <= (confidence := _at(record, "confidence", float, default)) <= 1:
        raise _Misshapen("`confidence` must be from 0 to 1. Correct it.")
    return float(confidence)


def _at(record: Any, key: str, kind: type, default: Any = _REQUIRED) -> Any:
    if not isinstance(record, dict):
        advice = "Give a file that --format jsonl wrote, one page a line."
        raise _Misshapen(f"this is not a page's result: an object with `{key}` was expected. {advice}")
    if (value := record.get(key)) is None:
        if default is _REQUIRED:
            state = "is null" if key in record else "is missing"
            raise _Misshapen(f"this is not a page's result: `{key}` {state}. Give it {_KINDS[kind]}.")
        return default
    if kind is int and isinstance(value, float) and value.is_integer():  # as pandas writes a column with nulls
        return int(value)
    if type(value) is not kind and (type(value), kind) != (int, float):
        raise _Misshapen(f"`{key}` must be {_KINDS[kind]}. Correct it.")
    return value
