"""Show how a job is going, on standard error: messages, a bar on a terminal, and a closing summary."""

import sys
import time
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import typer

from fstextract.batch import Watcher
from fstextract.core.results import PageResult
from fstextract.output.formats import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_REDRAW_INTERVAL = 0.1  # seconds


class Display(Watcher):
    def __init__(self, shares_screen: bool) -> None:
        """`shares_screen` says that results are printed where the bar is."""
        super().__init__()
        self._shares_screen, self._drawn, self._started = shares_screen, 0.0, time.monotonic()
        self._bar: Progress | None = None

    def start(self, files: int) -> None:
        if files and sys.stderr.isatty():
            self._bar = _bar()
            self._bar.add_task("", total=files)
            self._bar.start()

    def before_writing(self, result: PageResult) -> None:
        super().before_writing(result)
        if self._shares_screen:
            self.clear()
        if result.error:
            self.tell(f"{result.file}{f', page {result.page}' if result.page else ''}: {result.error}")

    def after_writing(self, files: float) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], advance=files, description=self._outcomes())
            self._bar.start()
            if time.monotonic() - self._drawn > _REDRAW_INTERVAL:
                self._bar.refresh()
                self._drawn = time.monotonic()

    def tell(self, message: str) -> None:
        self.clear()
        typer.echo(printable(message), err=True)

    def clear(self) -> None:
        if self._bar and self._bar.live.is_started:
            self._bar.stop()

    def sum_up(self, sources: Mapping[str, Sequence[str]]) -> None:
        if self.counts["pages"] or self.counts["failed"] > 1:
            grammars = "; ".join(f"{name}: {', '.join(paths)}" for name, paths in sources.items())
            self.tell(f"{self._outcomes()}, in {time.monotonic() - self._started:.1f} s ({grammars})")
        elif not self.counts["failed"]:
            self.tell("There was no file to read.")

    def _outcomes(self) -> str:
        counts = self.counts
        keys = "accepted", "corrected", "review", "missing", "failed"
        outcomes = ", ".join(f"{counts[key]:,} {key}" for key in keys if counts[key])
        earlier = f" ({counts['earlier']:,} before this run)" if counts["earlier"] else ""
        return f"{counts['pages']:,} page{'s' * (counts['pages'] != 1)}{earlier}: {outcomes or 'no field'}"


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn(), TextColumn("{task.description}")
    # A thread to redraw it would make forking workers unsafe.
    return Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False,
        redirect_stderr=False,
    )  # fmt: skip
