"""Open the scans that results came from."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from fstextract.core.errors import FileError
from fstextract.core.results import PageResult
from fstextract.files import Document, open_document
from fstextract.files.document import SegmentedDocument

Copies = Mapping[str, str]  # by a result's `file`, where it is if not under that name


class ScanUnreadable(FileError):
    """As against an output that can't be written."""


@dataclass(frozen=True, slots=True)
class Original:
    """An image or a PDF: for a PAGE or ALTO file, the one that it names."""

    path: Path
    document: Document
    numbers: list[int]  # for each result, its page here


def by_file(results: Iterable[PageResult]) -> Iterator[list[PageResult]]:
    """Runs of pages that were read, and runs that failed."""
    return (list(run) for _, run in groupby(results, lambda result: (result.file, bool(result.error))))


@contextmanager
def original_of(pages: list[PageResult], copies: Copies) -> Iterator[Original]:
    name, numbers = pages[0].file or "", [page.page or 1 for page in pages]
    path = Path(copies.get(name, name))
    try:
        with open_document(path) as document:
            if not all(1 <= number <= document.page_count for number in numbers):
                raise FileError("It has fewer pages than when it was read. Read it again.")
            if isinstance(document, SegmentedDocument):
                yield Original(document.image_path, document.image, list(map(document.image_page, numbers)))
            else:
                yield Original(path, document, numbers)
    except FileError as error:
        raise ScanUnreadable(f"{name}: this format is made from the scan, which can't be opened. {error}") from None
