"""Read a suite: JSON Lines such as `truth.jsonl` or a review's labels, or a CSV of file, field and value."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from fstextract.core.errors import GrammarError, UsageError
from fstextract.core.images import Box
from fstextract.core.records import Misshapen, check_version, value_at
from fstextract.core.tables import read_rows
from fstextract.core.text_files import read_text
from fstextract.pipeline.arguments import parse_arguments

Key = tuple[str, str | None]  # field and value
Cell = tuple[int, int]  # of a table: row and column
Given = Mapping[str, Any]  # the arguments of `Options` that are given

TRUTH, SETTINGS = "truth.jsonl", "suite.json"
VERSION = 1
_COLUMNS = ("file", "field", "value")
_TITLE_ROWS = 20  # that people may put above the header
_EDGE = Annotated[float, Meta(ge=-1e9, le=1e9)]  # bounds, to keep NaN out
_BOX = Annotated[tuple[_EDGE, _EDGE, _EDGE, _EDGE], Meta(description="four numbers")]
_CELL = Annotated[tuple[int, int], Meta(description="two whole numbers, for rows and then columns")]
_EXAMPLE = '{"file": "a.png", "fields": [{"field": "zip", "value": "54740"}]}'
_OF_FORMS = {"template", "ask", "all"}
_SEEKING = {"fields", "grammars", "pattern", "keywords", *_OF_FORMS}


@dataclass(frozen=True, slots=True)
class Label:
    field: str
    value: str
    source: str  # the file and line that give it
    box: Box | None = None
    page: int | None = None
    is_checked: bool = True  # false for a value that a review took over from the extractor unseen
    name: str | None = None  # what a template calls it
    cell: Cell | None = None


@dataclass(frozen=True, slots=True)
class Document:
    name: str  # as the labels give it
    path: Path
    labels: tuple[Label, ...]
    options: Given
    ignored: tuple[Key, ...] = ()  # readings that count neither way; with no value, any one reading
    unscored: tuple[str, ...] = ()  # fields whose truth is unknown
    pages: str | None = None  # those that the labels cover, as for --pages
    is_miswritten: bool = False  # its ink is nearly the field, as with a wrong check digit: only accepting it is wrong
    is_canonical: bool = False  # its labels are values, and not text as a person or a spreadsheet spells it
    scored: tuple[str, ...] = ()  # if any, the only fields that count
    spelt: tuple[str, ...] = ()  # names and free text, of which only the letters and digits count
    grid_size: Cell | None = None  # of the part of a table that is labelled
    unscored_cells: frozenset[Cell] = frozenset()


def read_suite(path: Path, options: Given, with_miswritten: bool = False) -> list[Document]:
    """`options` take the place of the suite's own. With no field among them, the labels' fields are sought."""
    labels = _labels_file(path)
    try:
        documents = list(_from_truth(labels) if labels.suffix.lower() == ".jsonl" else _from_table(labels))
    except GrammarError as error:  # as the readers of text and tables raise, but labels are no grammar
        raise UsageError(str(error)) from None
    given = {name: value for name, value in options.items() if value is not False and value not in (None, [], (), {})}
    if not documents or not (any(each.labels for each in documents) or _SEEKING & {*given, *documents[0].options}):
        raise UsageError(f"{labels}: there is no value in it. Give each file's field and value.")
    # A form's own kinds, such as a choice, can't be sought on other pages.
    plain = {label.field for each in documents if not _OF_FORMS & set(each.options) for label in each.labels}
    sought = {"fields": sorted(plain - {"pattern", "keyword"})}
    kept = (each for each in documents if with_miswritten or not each.is_miswritten)
    merged = ((each, dict(each.options) | given) for each in kept)
    return [replace(each, options=own if _OF_FORMS & set(own) else sought | own) for each, own in merged]


def _labels_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    if (path / TRUTH).exists():
        return path / TRUTH
    tables = sorted(each for each in path.iterdir() if each.name.lower().endswith((".csv", ".tsv", "labels.jsonl")))
    if len(tables) > 1:
        raise UsageError(f"{path}: it has {len(tables)} tables. Name the one with the labels, such as {tables[0]}.")
    if not tables:
        raise UsageError(f"{path}: it has no labels. Add a CSV with the columns {', '.join(_COLUMNS)}.")
    return tables[0]


def _from_table(path: Path) -> Iterator[Document]:
    rows = list(read_rows(path)) or [(0, [])]
    headings = [[cell.lower() for cell in cells] for _, cells in rows[:_TITLE_ROWS]]
    header = max(headings, key=lambda cells: len(set(cells) & set(_COLUMNS)))
    if missing := [name for name in _COLUMNS if name not in header]:
        raise UsageError(f"{path}: there is no column {missing[0]!r}. Head the columns {', '.join(_COLUMNS)}.")
    by_file: dict[str, list[Label]] = {}
    names: dict[str, str] = {}  # by path, its first spelling
    for number, cells in rows[headings.index(header) + 1 :]:
        source, row = f"{path}:{number}", dict(zip(header, cells, strict=False))
        file, field, value = (row.get(name, "") for name in _COLUMNS)
        name = row.get("name") or None
        if any(cells[len(header) :]):
            raise UsageError(f"{source}: it has more cells than the header. Put quotes round a value with a comma.")
        if value and not (file and field):
            raise UsageError(f"{source}: the value {value!r} has no {'field' if file else 'file'}. Fill it in.")
        if row.get("status") == "rejected":  # in exported results, it keeps the value that was read
            value = ""
        if file and (value or row.get("status") != "failed"):  # with no value, it holds no field
            file = names.setdefault(os.path.normpath(path.parent / file.replace("\\", "/")), file)
            by_file.setdefault(file, []).extend([Label(field, value, source, name=name)] if value else ())
    for file, labels in by_file.items():
        yield Document(file, path.parent / file.replace("\\", "/"), tuple(labels), {})


def _from_truth(path: Path) -> Iterator[Document]:
    settings, common = path.with_name(SETTINGS), []
    if settings.exists():
        with _checking(str(settings), '{"args": ["--region", "FR"]}'):
            check_version(keys := json.loads(read_text(settings)), "suite", VERSION)
            common = value_at(keys, "args", list[str], [])
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.strip():
            with _checking(source := f"{path}:{number}", _EXAMPLE):
                document = _document(json.loads(line), common, path.parent, source)
            yield document


@contextmanager
def _checking(source: str, example: str) -> Iterator[None]:
    try:
        yield
    except Misshapen as error:
        raise UsageError(f"{source}: {error}") from None
    except (ValueError, RecursionError):
        raise UsageError(f"{source}: this is not JSON. Write it as in {example}.") from None


def _document(row: Any, common: list[str], folder: Path, source: str) -> Document:
    check_version(row, "line of labels", VERSION)
    file, fields = value_at(row, "file", str), value_at(row, "fields", list[dict])
    if "page" in row and any("status" in each for each in fields):
        raise UsageError(f"{source}: these are results, not labels. Run fstextract review on them, and save labels.")
    # A browser saves labels far from the scans, so they say where those were. They may since have moved together.
    first_path = Path(value_at(row, "folder", str, folder), file)
    options = _options([*common, *value_at(row, "args", list[str], [])], folder, source)
    pages, ignored = options.pop("pages", None), value_at(row, "ignore", list[dict], [])
    return Document(
        name=file,
        path=first_path if os.path.exists(first_path) else folder / file,  # noqa: PTH110 (pathlib's may raise)
        labels=tuple(_label(each, source) for each in fields if each.get("value", "") is not None),
        options=options,
        ignored=tuple((value_at(each, "field", str), value_at(each, "value", str, None)) for each in ignored),
        unscored=tuple(value_at(row, "unscored", list[str], [])),
        pages=pages,
        is_miswritten="miswritten" in row,
        is_canonical=True,
        scored=tuple(value_at(row, "scored", list[str], [])),
        grid_size=_cell(*value_at(row, "size", _CELL, (0, 0))),
        unscored_cells=frozenset(value_at(row, "unscored_cells", list[_CELL], [])),
    )


def _cell(row: int, column: int) -> Cell | None:
    return (row, column) if row and column else None


def _label(keys: dict[str, Any], source: str) -> Label:
    left, top, right, bottom = map(round, value_at(keys, "box", _BOX) if keys.get("box") else [0] * 4)
    return Label(
        field=value_at(keys, "field", str),
        value=str(value_at(keys, "value", str | int | float)),
        source=source,
        box=(left, top, right, bottom) if left < right and top < bottom else None,
        page=value_at(keys, "page", int, 0) or None,
        is_checked=value_at(keys, "checked", bool, True),
        name=value_at(keys, "name", str, None),
        cell=_cell(value_at(keys, "row", int, 0), value_at(keys, "column", int, 0)),
    )


def _options(arguments: Sequence[str], folder: Path, source: str) -> dict[str, Any]:
    try:
        return parse_arguments(arguments, folder, others=["--pages"])
    except UsageError as error:
        raise UsageError(f"{source}: in the suite's args, {str(error).rstrip('.')}. Correct them.") from None
