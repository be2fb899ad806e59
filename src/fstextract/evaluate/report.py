"""Where an evaluation goes, and in what form."""

import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from fstextract.core.errors import UsageError
from fstextract.evaluate import wording
from fstextract.evaluate.evaluation import Evaluation
from fstextract.evaluate.gallery import gallery
from fstextract.evaluate.summary import GENERATOR, Summary, summarise
from fstextract.evaluate.terminal import as_text
from fstextract.output.reports import check_place, templates_of, write_text
from fstextract.output.writing import writing

FORMATS = ("table", "json", "html")
_EXTENSIONS = {".json": "json", ".html": "html", ".htm": "html"}
_ERROR_AXES = (1, 2, 5, 10, 20, 50, 100)  # percentages that the axis of wrong fields may end at


@dataclass(frozen=True, slots=True)
class Report:
    path: Path | None  # None is standard output
    format: str

    @classmethod
    def choose(cls, output: Path | None, format: str | None) -> Self:
        """From `--output` and `--format`."""
        if format not in (None, *FORMATS):
            raise UsageError(f"--format can't be {format!r}. Choose from {', '.join(FORMATS)}.")
        if output is None or str(output) == "-":
            return cls(None, format or "table")
        if not (implied := _EXTENSIONS.get(output.suffix.lower())):
            raise UsageError(f"{output}: its extension names no format. End it in .html or .json.")
        if format not in (None, implied):
            raise UsageError(f"{output}: its extension disagrees with --format {format}. Leave --format out.")
        check_place(output, GENERATOR)
        return cls(output, implied)

    def write(self, evaluation: Evaluation, jobs: int | None = None) -> None:
        """With a file to write, the table is printed too."""
        summary = summarise(evaluation)
        if self.path:
            write_text(self.path, _pieces(self.format, evaluation, summary, jobs))
        printed = "table" if self.path else self.format
        encoding = sys.stdout.encoding if printed == "table" else "utf-8"
        with writing("Standard output"):
            for piece in _pieces(printed, evaluation, summary, jobs):
                sys.stdout.buffer.write(piece.encode(encoding, "backslashreplace"))
            sys.stdout.flush()


def _pieces(format: str, evaluation: Evaluation, summary: Summary, jobs: int | None) -> Iterable[str]:
    if format != "html":
        return [as_text(summary) if format == "table" else json.dumps(summary) + "\n"]
    crops, pages = gallery(evaluation.mistakes(), jobs)
    # A lone early error is a large share of a few fields, and would flatten the rest of the curve.
    late = summary["curve"][len(summary["curve"]) // 4 :]
    highest = max(summary["wrong"], 100 * summary["max_error"], *(point["wrong"] for point in late))
    axis = next(end for end in _ERROR_AXES if end >= highest)
    template = templates_of(__package__).get_template("report.html")
    return template.generate(summary=summary, words=wording, crops=crops, pages=pages, error_axis=axis)
