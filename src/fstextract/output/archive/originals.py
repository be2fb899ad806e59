"""Open the scans that results came from, and no others that have since taken their names."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import BinaryIO, cast

from fstextract.core.errors import FileError
from fstextract.core.results import PageResult
from fstextract.files import Document
from fstextract.files.document import SegmentedDocument, open_scan_file

Copies = Mapping[str, str]  # where a scan is if not under its name, by a result's `digest` or else its `file`
Lose = Callable[[PageResult], None]  # is given a failure in the place of each page whose scan can't be had


class ScanUnreadable(FileError):
    """As against an output that can't be written."""


@dataclass(frozen=True, slots=True)
class Original:
    """An image or a PDF: for a PAGE or ALTO file, the one that it names."""

    path: Path
    document: Document
    stream: BinaryIO
    numbers: list[int]  # for each result, its page here
    is_named_by_xml: bool = False

    def read_bytes(self) -> bytes:
        self.stream.seek(0)
        return self.stream.read()


def by_scan(results: Iterable[PageResult]) -> Iterator[list[PageResult]]:
    """Runs of pages that were read, and runs that failed."""
    return (list(run) for _, run in groupby(results, lambda result: (result.file, result.digest, bool(result.error))))


@contextmanager
def original_of(pages: list[PageResult], copies: Copies) -> Iterator[Original]:
    """Raises ScanUnreadable, without the file's name."""
    name, digest, numbers = pages[0].file or "", pages[0].digest, [page.page or 1 for page in pages]
    path = Path(copies.get(digest or "") or copies.get(name, name))
    try:
        with open_scan_file(path, digest=digest) as file:
            document, stream = file.document, cast(BinaryIO, file.stream)
            if not all(1 <= number <= document.page_count for number in numbers):
                raise FileError("It has fewer pages than when it was read. Read it again.")
            if isinstance(document, SegmentedDocument):
                numbers = list(map(document.image_page, numbers))
                yield Original(document.image_path, document.image, stream, numbers, is_named_by_xml=True)
            else:
                yield Original(path, document, stream, numbers)
    except FileError as error:
        raise ScanUnreadable(f"This format is made from the scan, which can't be opened. {error}") from None


def as_lost(result: PageResult, error: ScanUnreadable) -> PageResult:
    return replace(result, fields=(), error=str(error))


def refuse_loss(failure: PageResult) -> None:
    raise ScanUnreadable(f"{failure.file}: {failure.error}")
