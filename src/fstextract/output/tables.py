"""Lay results out in rows. Every page and every failed file shows in some row, so that no letter vanishes."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from fstextract.core.reasons import Why, code_of
from fstextract.core.results import FieldResult, PageResult

Cell = str | int | float | None
Row = dict[str, Cell]

FIELD_COLUMNS = ("file", "page", "name", "field", "value", "status", "reason", "confidence", "text")
FILE_COLUMNS = ("file", "pages", "status", "reason")
FORM_COLUMNS = ("file", "page", "status", "reason")
REASON_CODE = "reason_code"  # the last column of every table
FAILED, NO_FIELD = "failed", "no field"
_RAW_BYTES = re.compile("[\udc80-\udcff]+")
_KNOWN = "known_{}"
_BEST_FIRST = ("corrected", "accepted", "review", "missing")
SEPARATOR = " | "  # half of Europe's spreadsheets would split a cell at a semicolon


class Doubtful(str):
    """A cell that a workbook shades."""


@dataclass(frozen=True, slots=True)
class Table:
    columns: Sequence[str]
    rows: Iterable[Row]


def table_per_field(results: Iterable[PageResult], known: Sequence[str] = ()) -> Table:
    """`known` are the other columns of the --known lists."""
    return Table(
        (*FIELD_COLUMNS, *map(_KNOWN.format, known), REASON_CODE),
        (row for result in results for row in _page_rows(result)),
    )


def table_per_file(
    results: Iterable[PageResult],
    names: Sequence[str],
    known: Sequence[str] = (),
    form_pages: int | None = None,
    is_mixed: bool = False,
) -> Table:
    """`names` are the fields that get a column, with their status beside it.

    With `form_pages`, a file has a row for each form of so many pages, and says where that starts.
    `is_mixed` says that there are several templates, so that each row names its own.
    """
    headings, columns = {}, [*(FORM_COLUMNS if form_pages else FILE_COLUMNS), *["template"] * is_mixed]
    taken = {*columns, REASON_CODE}
    for name in names:
        heading = name
        while heading in taken or f"{heading}_status" in taken:
            heading = f"field_{heading}"
        headings[name] = heading
        columns += [heading, f"{heading}_status"]
        taken.update(columns[-2:])
    return Table(
        [*columns, *map(_KNOWN.format, known), REASON_CODE],
        (_document_row(pages, headings) for pages in _documents(results, form_pages)),
    )


def continues(previous: PageResult, result: PageResult) -> bool:
    """Whether `result` is a later page of the same document. A file may be named twice in a row."""
    return result.file == previous.file and (result.page or 0) > (previous.page or 0) > 0


def form_pages_of(results: Iterable[PageResult]) -> int | None:
    """If a template named the fields, the pages of one form: the least distance at which a name comes again."""
    least, file, seen = None, None, dict[str, int]()
    for result in results:
        file, seen, page = result.file, seen if result.file == file else {}, result.page or 0
        for name in filter(None, (field.name for field in result.fields)):
            least = min(least or sys.maxsize, page - seen[name] if seen.get(name, page) < page else sys.maxsize)
            seen[name] = page
    return least


def _page_rows(result: PageResult) -> Iterator[Row]:
    place: Row = {"file": shown_name(result.file), "page": result.page}
    if result.error or not result.fields:
        yield place | (failure_cells(result.error) if result.error else {"status": NO_FIELD})
    for field in result.fields:
        cells = {column: getattr(field, column) for column in (*FIELD_COLUMNS[3:], REASON_CODE)}
        yield place | {"name": field.name or field.field} | cells | _known_cells([field])


def failure_cells(error: str) -> Row:
    return {"status": FAILED, **reason_cells([(None, Why.FAILED(error=error))])}


def reason_cells(reasons: Sequence[tuple[str | None, str | None]]) -> Row:
    """A row's reasons and their codes, each after the name of what it is about."""

    def joined(pairs: Iterable[tuple[str | None, str | None]]) -> str:
        return SEPARATOR.join(f"{subject}: {text}" if subject else text for subject, text in pairs if text)

    return {"reason": joined(reasons), REASON_CODE: joined((subject, code_of(each)) for subject, each in reasons)}


def shown_name(file: str | None) -> str | None:
    """On one line. In an ASCII locale, a name's accents come as undecoded bytes."""
    decoded = file and _RAW_BYTES.sub(lambda raw: os.fsencode(raw[0]).decode("utf-8", "surrogateescape"), file)
    return decoded and decoded.replace("\n", "\\n").replace("\t", "\\t")


def _known_cells(fields: Iterable[FieldResult]) -> Row:
    cells: dict[str, dict[str, None]] = {}
    for column, text in (pair for field in fields if field.status != "rejected" for pair in field.known or ()):
        cells.setdefault(_KNOWN.format(column), {})[text] = None
    return {column: SEPARATOR.join(filter(None, texts)) for column, texts in cells.items()}


def _documents(results: Iterable[PageResult], form_pages: int | None) -> Iterator[list[PageResult]]:
    pages: list[PageResult] = []
    for result in results:
        forms = {((page.page or 1) - 1) // form_pages for page in (*pages[-1:], result)} if form_pages else ()
        is_mixed = pages and (result.template or pages[0].template)
        if pages and (
            (_starts_form(result, pages) if is_mixed else len(forms) > 1) or not continues(pages[-1], result)
        ):
            yield pages
            pages = []
        pages.append(result)
    if pages:
        yield pages


def _starts_form(result: PageResult, pages: list[PageResult]) -> bool:
    """In a mixed pile, where forms differ in length."""
    if not result.fields and not result.error:  # a page of terms
        return False
    names = {field.name for page in pages for field in page.fields}
    return result.template != pages[0].template or any(field.name in names for field in result.fields)


def _document_row(pages: list[PageResult], headings: dict[str, str]) -> Row:
    row: Row = {
        "file": shown_name(pages[0].file),
        "page": pages[0].page,
        "pages": sum(not page.error for page in pages),
    }
    row |= {"template": pages[0].template} if pages[0].template else {}
    reasons: list[tuple[str | None, str]] = [
        (f"page {page.page}" if page.page else None, Why.FAILED(error=page.error)) for page in pages if page.error
    ]
    if not row["pages"]:
        return row | {"status": FAILED} | reason_cells(reasons)
    fields = [field for page in pages for field in page.fields]
    row |= _known_cells(fields)
    statuses, by_name = set(), dict[str, list[FieldResult]]()
    for field in fields:
        by_name.setdefault(field.name or field.field, []).append(field)
    for name, heading in headings.items():
        values, status, reason = _summed_up(by_name.get(name, []))
        row |= {heading: SEPARATOR.join(values), f"{heading}_status": status}
        reasons += [(name, reason)] if reason else []
        statuses.add(status)
    settled = next((status for status in ("corrected", "accepted") if status in statuses), NO_FIELD)
    breaches = [(field.name, field.reason) for field in fields if field.reviewed and field.reason]  # of a rule
    return row | {"status": "review" if reasons else settled} | reason_cells([*reasons, *breaches])


def _summed_up(fields: list[FieldResult]) -> tuple[list[str], str, str | None]:
    """One field's values in a document, their status, and why a person should look."""
    kept = [field for field in fields if field.status != "rejected"]
    if not kept:
        return [], "rejected" if fields else NO_FIELD, None
    values = list(dict.fromkeys(field.value for field in kept if field.value is not None))
    if all(field.reviewed for field in kept):  # a person has seen the blank, or each of the values
        return values, min((field.status for field in kept), key=_BEST_FIRST.index), None
    if len(values) > 1:
        return values, "review", Why.VALUES_DIFFER()
    if unread := next((field for field in kept if field.value is None and field.status == "review"), None):
        return values, "review", unread.reason or "it is unread"
    # A doubtful reading that agrees with a sure one needs no second look.
    best = min(kept, key=lambda field: _BEST_FIRST.index(field.status))
    return values, best.status, None if best.status in ("corrected", "accepted") else best.reason or best.status
