"""What a running job tells whoever started it."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fstextract.core.results import PageResult


class Watcher:
    """Keeps count. The command line adds the display."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()  # `pages`, `failed`, `earlier` pages, and fields by status

    def count(self, result: PageResult, earlier: bool = False) -> None:
        self.counts.update([field.status for field in result.fields] + ["failed" if result.error else "pages"])
        self.counts["earlier"] += earlier and not result.error

    def start(self, files: int) -> None:
        """This many files are left to read."""

    def before_writing(self, result: PageResult) -> None:
        self.count(result)

    def after_writing(self, files: float) -> None:
        """A page is this share of its file."""

    def tell(self, message: str) -> None:
        """Something that the user should know, and that doesn't stop the job."""

    def clear(self) -> None:
        """Take any display off the screen."""

    def sum_up(self, sources: Mapping[str, Sequence[str]]) -> None:
        """The job has ended. `sources` are the files that each field came from."""
