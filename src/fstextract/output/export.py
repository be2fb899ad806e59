"""Convert stored results to another format."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.files.pipes import is_pipe, saved_copy
from fstextract.output.archive.originals import Lose, refuse_loss
from fstextract.output.destination import Contents, Destination
from fstextract.output.guarding import check_replaceable, locked
from fstextract.output.records import read_results
from fstextract.output.tables import form_pages_of
from fstextract.output.writing import replacing


def export_results(
    names: Sequence[str], destination: Destination, overwrite: bool = False, lose: Lose = refuse_loss
) -> int:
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
        has_cells = any(each.table and each.name != each.place_name for result in results() for each in result.fields)
        form_pages = form_pages_of(results())
        contents = Contents(list(fields), longest, list(known), form_pages, is_mixed=is_mixed, has_cells=has_cells)
        destination.write(results(), replace(contents, lose=lose))
    return count
