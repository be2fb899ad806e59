"""Convert stored results to another format."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.files.pipes import is_pipe, saved_copy
from fstextract.output.destination import Contents, Destination
from fstextract.output.guarding import check_replaceable, locked
from fstextract.output.records import read_results
from fstextract.output.writing import replacing


def export_results(names: Sequence[str], destination: Destination, overwrite: bool = False) -> int:
    """Returns how many results there were. Nothing is written unless all of them can be read."""
    if (file := destination.file) and destination.is_taken:
        if any(os.path.exists(name) and file.samefile(name) for name in names):
            raise UsageError(f"{file}: these are the results to convert. Give --output another file.")
        check_replaceable(file, ())
        if not overwrite:
            raise UsageError(f"{file}: it exists already. Add --overwrite to replace it.")
    with ExitStack() as stack:
        if file:
            stack.enter_context(locked(file))
        paths = [Path(stack.enter_context(saved_copy(name)) if is_pipe(name) else name) for name in names]

        def results() -> Iterator[PageResult]:
            for path, name in zip(paths, names, strict=True):
                yield from read_results(path, name)

        fields, known, longest, count = dict[str, None](), dict[str, None](), 0, 0
        for result in results():
            fields |= dict.fromkeys(field.name or field.field for field in result.fields)
            known |= dict.fromkeys(column for field in result.fields for column, _ in field.known or ())
            longest, count = max(longest, len(result.file or "")), count + 1
        if file and destination.grows and not destination.is_folder:  # the others make their own drafts
            destination = replace(destination, path=stack.enter_context(replacing(file)))
        is_mixed = any(result.template for result in results())
        has_cells = any(field.table for result in results() for field in result.fields)
        form_pages = _form_pages(results())
        contents = Contents(list(fields), longest, list(known), form_pages, is_mixed=is_mixed, has_cells=has_cells)
        destination.write(results(), contents)
    return count


def _form_pages(results: Iterable[PageResult]) -> int | None:
    """If a template named the fields, the pages of one form: the least distance at which a name comes again."""
    least, file, seen = None, None, dict[str, int]()
    for result in results:
        file, seen, page = result.file, seen if result.file == file else {}, result.page or 0
        for name in filter(None, (field.name for field in result.fields)):
            least = min(least or sys.maxsize, page - seen[name] if seen.get(name, page) < page else sys.maxsize)
            seen[name] = page
    return least
