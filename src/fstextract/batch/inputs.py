"""From the names on a command line to the files to read."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from fstextract.files import PageRanges
from fstextract.files.folders import files_under
from fstextract.files.pipes import is_pipe, saved_copy
from fstextract.files.segmentations import image_named_by
from fstextract.pipeline import Options


@dataclass(frozen=True, slots=True, eq=False)
class Input:
    name: str  # as given
    copy: str | None = None  # where it is, if not under its name
    first_page: int = 1
    last_page: int | None = None
    pages: PageRanges | None = None  # these two, where they aren't the job's
    options: Options | None = None
    digest: str | None = None  # where it must be the scan that an earlier run read

    @property
    def path(self) -> str:
        return self.copy or os.path.join(os.getcwd(), self.name)


def find_inputs(names: Iterable[str], outputs: Collection[str], stack: ExitStack) -> Iterator[Input]:
    """`outputs` are the real paths of what this job writes, which `*` or a folder may take in."""
    for name in names:
        if is_pipe(name):
            yield Input(name, stack.enter_context(saved_copy(name)))
        elif os.path.isdir(name):
            yield from map(Input, _without_segmented(list(files_under(name, outputs))))
        elif not outputs or os.path.realpath(name) not in outputs:
            yield Input(name)


def _without_segmented(paths: list[str]) -> list[str]:
    """An image that comes with its PAGE or ALTO file is read through that, and not twice."""
    named = {image_named_by(path) for path in paths if path.lower().endswith(".xml")}
    return [path for path in paths if not named or os.path.realpath(path) not in named]
