"""Read a suite: a folder with `truth.jsonl`, or images with a CSV of file, field and value."""

import argparse
import csv
import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

from fstextract.core.errors import FstExtractError, UsageError
from fstextract.core.text_files import read_text

Key = tuple[str, str]  # field and value
Options = Mapping[str, Any]  # an extractor's arguments

TRUTH, SETTINGS = "truth.jsonl", "suite.json"
VERSION = 1
_COLUMNS = ("file", "field", "value")
# How a spreadsheet, or our own CSV, keeps a cell from being taken for a number or a formula.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.*)""")


@dataclass(frozen=True, slots=True)
class Label:
    field: str
    value: str
    source: str  # the file and line that give it


@dataclass(frozen=True, slots=True)
class Document:
    name: str  # as the labels give it
    path: Path
    labels: tuple[Label, ...]
    options: Options
    ignored: tuple[Key, ...] = ()  # readings that count neither way
    unscored: tuple[str, ...] = ()  # fields whose truth is unknown
    pages: str | None = None  # those that the labels cover, as for --pages


def read_suite(path: Path, options: Options) -> list[Document]:
    """`options` take the place of the suite's own. With no field among them, the labels' fields are sought."""
    labels = _labels_file(path)
    documents = list(_from_truth(labels) if labels.suffix.lower() == ".jsonl" else _from_table(labels))
    names = sorted({label.field for document in documents for label in document.labels})
    if not names:
        raise UsageError(f"{labels}: there is no value in it. Give each file's field and value.")
    given = {name: value for name, value in options.items() if value}
    sought = {"fields": [name for name in names if name not in ("pattern", "keyword")]}
    return [replace(each, options=sought | dict(each.options) | given) for each in documents]


def _labels_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    if (path / TRUTH).exists():
        return path / TRUTH
    tables = sorted(each for each in path.iterdir() if each.suffix.lower() in (".csv", ".tsv"))
    if len(tables) > 1:
        raise UsageError(f"{path}: it has {len(tables)} tables. Name the one with the labels, such as {tables[0]}.")
    if not tables:
        raise UsageError(f"{path}: it has no labels. Add a CSV with the columns {', '.join(_COLUMNS)}.")
    return tables[0]


def _text(path: Path) -> str:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise UsageError(f"{path}: this is a workbook. Save its sheet as CSV.")
    try:
        return read_text(path)
    except FstExtractError as error:
        raise UsageError(str(error)) from None


def _from_table(path: Path) -> Iterator[Document]:
    # Spreadsheets put a `sep=` line above the header, and people a title.
    lines = _text(path).split("\n")
    headers = (number for number, line in enumerate(lines[:20]) if set(_COLUMNS) <= set(re.split(r"\W+", line.lower())))
    text = "\n".join(lines[(skipped := next(headers, 0)) :])
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.partition("\n")[0].count), strict=True)
    by_file: dict[str, list[Label]] = {}
    try:
        header = [cell.strip().lower() for cell in next(reader, [])]
        if missing := [name for name in _COLUMNS if name not in header]:
            raise UsageError(f"{path}: there is no column {missing[0]!r}. Head the columns {', '.join(_COLUMNS)}.")
        for cells in reader:
            source, row = f"{path}:{reader.line_num + skipped}", dict(zip(header, map(_plain, cells), strict=False))
            file, field, value = (row.get(name, "") for name in _COLUMNS)
            if any(cell.strip() for cell in cells[len(header) :]):
                raise UsageError(f"{source}: it has more cells than the header. Put quotes round a value with a comma.")
            if value and not (file and field):
                raise UsageError(f"{source}: the value {value!r} has no {'field' if file else 'file'}. Fill it in.")
            if file:  # with no value, it holds no field
                by_file.setdefault(file, []).extend([Label(field, value, source)] if value else ())
    except csv.Error as error:
        raise UsageError(f"{path}:{reader.line_num + skipped}: {error}. Check its quotes.") from None
    for name, labels in by_file.items():
        yield Document(name, path.parent / name.replace("\\", "/"), tuple(labels), {})


def _plain(cell: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(cell := cell.strip())
    return kept[kept.lastindex or 0] if kept else cell


def _from_truth(path: Path) -> Iterator[Document]:
    settings, common = path.with_name(SETTINGS), []
    if settings.exists():
        try:
            keys = json.loads(_text(settings))
            if keys.get("version", 1) > VERSION:
                raise UsageError(f"{settings}: version {keys['version']} is newer than this fstextract. Upgrade it.")
            common = list(keys.get("args", []))
        except (ValueError, TypeError, AttributeError):
            raise UsageError(f'{settings}: this is not a suite\'s settings. Write {{"args": [...]}}.') from None
    for number, line in enumerate(_text(path).split("\n"), 1):
        source = f"{path}:{number}"
        try:
            if line.strip() and "miswritten" not in (row := json.loads(line)):
                labels = tuple(Label(str(each["field"]), str(each["value"]), source) for each in row["fields"])
                ignored = tuple((each["field"], each["value"]) for each in row.get("ignore", []))
                options = _options([*common, *row.get("args", [])], path.parent, source)
                unscored, pages = tuple(row.get("unscored", [])), options.pop("pages", None)
                yield Document(row["file"], path.parent / row["file"], labels, options, ignored, unscored, pages)
        except (ValueError, TypeError, KeyError, AttributeError):
            example = '{"file": "a.png", "fields": [{"field": "zip", "value": "54740"}]}'
            raise UsageError(f"{source}: this is not a file's labels. Write {example}.") from None


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{self.prog}: in the suite's args, {message}. Correct them.")


def _options(arguments: Sequence[str], folder: Path, source: str) -> dict[str, Any]:
    parser = _Parser(source, add_help=False, argument_default=argparse.SUPPRESS)
    parser.add_argument("--field", dest="fields", action="append")
    parser.add_argument("--grammar", dest="grammars", action="append", type=folder.joinpath)
    parser.add_argument("--keywords", type=folder.joinpath)
    parser.add_argument("--zone", type=lambda text: [float(part) for part in text.split(",")])
    parser.add_argument("--crop", action="store_true")
    for name in ("--region", "--pattern", "--years", "--writing", "--pages"):
        parser.add_argument(name)
    return vars(parser.parse_args(arguments))
