"""The Python API: build an extractor once, and call it on documents."""

import os
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, cast

from fstextract.core.errors import FileError, WrongForm
from fstextract.core.results import PageResult
from fstextract.files import PageRanges, Scan, Source
from fstextract.files.document import open_scan_file
from fstextract.pipeline.options import Options
from fstextract.pipeline.plan import resolve

P = ParamSpec("P")


def _with_arguments_of(
    record: Callable[P, Any],
) -> Callable[[Callable[..., None]], Callable[Concatenate[Any, P], None]]:
    """Show `help`, editors and type checkers a record's arguments, in the place of `*args` and `**kwargs`."""
    return cast(Any, wraps(cast(Any, record).__init__, assigned=()))


class Extractor:
    """Finds and reads fields. The arguments are the command line's options; see docs/python.md.

    Raises UsageError, GrammarError or ModelError when it is built. Threads may share one.
    """

    @_with_arguments_of(Options)
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._plan = resolve(Options(*args, **kwargs))
        self.sources = self._plan.sources  # by field, the files that it came from
        self.warnings = self._plan.warnings

    def __call__(self, source: Source, pages: str | None = None) -> list[PageResult]:
        """One result a page, from a path, bytes, a PIL image or an array. Raises FileError."""
        ranges = PageRanges.parse(pages)
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        try:
            with open_scan_file(source) as file:
                numbers = ranges.among(file.document.page_count)
                return [self._page(name, file.digest, number, file.document.scan(number)) for number in numbers]
        except FileError as error:
            raise FileError(f"{name}: {error}" if name else str(error)) from None

    def _page(self, name: str | None, digest: str | None, number: int, scan: Scan) -> PageResult:
        try:
            return PageResult(name, number, self._plan.read(scan, number), digest=digest)
        except WrongForm as error:
            return PageResult(name, number, error=str(error), digest=digest)
