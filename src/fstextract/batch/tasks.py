"""What a worker does. Even counting pages is done there, since a damaged file can crash a decoder as it opens."""

import os
from dataclasses import dataclass

from fstextract.batch.pool import Failure
from fstextract.core.errors import FileError, FstExtractError
from fstextract.core.results import FieldResult
from fstextract.files.document import LastDocument, open_document
from fstextract.output.annotation import annotated
from fstextract.pipeline import Plan


@dataclass(frozen=True, slots=True)
class Task:
    path: str
    page: int | None = None  # None asks how many pages there are


@dataclass(frozen=True, slots=True)
class Reading:
    fields: tuple[FieldResult, ...]
    picture: bytes | None = None


class TaskDoer:
    def __init__(self, plan: Plan, annotate: bool = False) -> None:
        self._plan, self._annotate = plan, annotate
        self._last = LastDocument()

    def __call__(self, task: Task) -> int | Reading | Failure:
        try:
            return _page_count(task.path) if task.page is None else self._read(task.path, task.page)
        except FileError as error:
            message = str(error)
        except FstExtractError:
            raise  # a bad model would fail on every page
        except MemoryError:
            message = "There is not enough memory for it. Lower --jobs, or scan it at 300 dpi."
        except Exception as error:
            message = f"fstextract has a bug here ({error!r:.200}). Please report it, with the file."
        self._last.close()
        return Failure(message)

    def _read(self, path: str, page: int) -> Reading:
        document = self._last.open(path)
        if page > (count := document.page_count):
            raise FileError("The file changed while it was being read. Read it again.")
        scan = document.scan(page)
        if page == count:
            self._last.close()  # and free the decoded image before the work on it starts
        fields = self._plan.read(scan, page)
        return Reading(fields, annotated(scan, fields) if self._annotate else None)


def _page_count(path: str) -> int:
    if os.path.isdir(path):
        raise FileError("This folder can't be listed. Check its permissions.")
    with open_document(path) as document:
        return document.page_count
