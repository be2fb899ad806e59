"""What a worker does. Even counting pages is done there, since a damaged file can crash a decoder as it opens."""

import errno
import hashlib
import os
from dataclasses import dataclass

from fstextract.batch.plans import Plans
from fstextract.batch.pool import Cause, Failure
from fstextract.batch.transcribing import transcript
from fstextract.core.errors import FileError, FstExtractError
from fstextract.core.results import FieldResult
from fstextract.core.transcripts import TextLine
from fstextract.files import Scan
from fstextract.files.document import LastDocument, open_scan_file
from fstextract.files.limits import TooLarge
from fstextract.output.annotation import annotated
from fstextract.pipeline import Options, Plan


@dataclass(frozen=True, slots=True)
class Task:
    path: str
    page: int | None = None  # None asks for its Extent
    options: Options | None = None  # where they aren't the worker's own
    cores: int = 1  # more where no other page needs them
    digest: str | None = None  # that the file must have

    def __str__(self) -> str:
        return f"{self.path}, page {self.page}" if self.page else self.path


@dataclass(frozen=True, slots=True)
class Extent:
    pages: int
    digest: str | None
    size: int


@dataclass(frozen=True, slots=True)
class Reading:
    fields: tuple[FieldResult, ...]
    picture: bytes | None = None
    lines: tuple[TextLine, ...] | None = None
    pixels: str | None = None  # a digest of the page, which stays the same as its file gains others


class TaskDoer:
    def __init__(
        self,
        plans: Plan | Plans,
        annotate: bool = False,
        transcribe: bool = False,
        alone: bool = False,
        digest_pixels: bool = False,
        layers: bool = False,
    ) -> None:
        """`alone` says that no file may have another opened."""
        self._plans = Plans(plans) if isinstance(plans, Plan) else plans
        self._annotate, self._transcribe, self._alone = annotate, transcribe, alone
        self._digest_pixels, self._layers, self._last = digest_pixels, layers, LastDocument()

    def __call__(self, task: Task) -> Extent | Reading | Failure:
        try:
            if task.page is None:
                return self._extent(task.path, task.digest)
            return self._read(self._plans.of(task.options), task, task.page)
        except FileError as error:
            failure = Failure(str(error), Cause.SIZE if isinstance(error, TooLarge) else Cause.FILE)
        except FstExtractError:
            raise  # a bad model would fail on every page
        except Exception as error:
            failure = _unforeseen(error)
        self._last.close()
        return failure

    def _read(self, plan: Plan, task: Task, page: int) -> Reading:
        document, cores = self._last.open(task.path, self._alone, task.digest), task.cores
        if page > (count := document.page_count):
            raise FileError("The file changed while it was being read. Read it again.")
        scan = document.scan(page)
        if page == count:
            self._last.close()  # and free the decoded image before the work on it starts
        pixels = _digest(scan) if self._digest_pixels else None
        if self._transcribe or self._layers:
            trace = plan.pipeline(scan, page, cores)
            fields, graph = plan.reported(trace, scan), trace.page.layout if self._layers else None
            lines = transcript(trace, scan) if self._transcribe else None
        else:
            fields, graph, lines = plan.read(scan, page, cores), None, None
        return Reading(fields, annotated(scan, fields, page=graph) if self._annotate else None, lines, pixels)

    def _extent(self, path: str, digest: str | None) -> Extent:
        if os.path.isdir(path):
            raise FileError("This folder can't be listed. Check its permissions.")
        with open_scan_file(path, self._alone, digest) as file:
            return Extent(file.document.page_count, file.digest, file.stream.seek(0, os.SEEK_END) if file.stream else 0)


def _digest(scan: Scan) -> str:
    return hashlib.sha256(b"".join(part.tobytes() for part in (scan.grey, *(scan.lines or ())))).hexdigest()[:32]


def _unforeseen(error: Exception) -> Failure:
    if isinstance(error, ImportError):  # libraries are loaded when they are first needed
        advice = "If there is not enough memory, lower --jobs. Otherwise install fstextract again."
        return Failure(f"A library can't be loaded ({error!s:.200}). {advice}", Cause.SIZE)
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return Failure("There is not enough memory for it. Lower --jobs, or scan it at 300 dpi.", Cause.SIZE)
    return Failure(f"fstextract has a bug here ({error!r:.200}). Please report it, with the file.", Cause.CRASH)
