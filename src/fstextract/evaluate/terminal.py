"""A summary as plain text."""

from typing import Any

from rich.cells import cell_len

from fstextract.evaluate import wording
from fstextract.evaluate.summary import Summary
from fstextract.output.formats import printable

_ERRORS_SHOWN = 10


def as_text(summary: Summary) -> str:
    parts = [
        _aligned(wording.figure_rows(summary)),
        wording.remarks(summary),
        ["Thresholds for a wanted error rate", *_aligned(wording.threshold_rows(summary)), wording.advice(summary)],
    ]
    if summary["reliability"]:
        parts.append(_aligned(wording.reliability_rows(summary)))
    if errors := summary["errors"]:
        rows = [["error", "file", "field", "label", "read", "status"], *map(_error, errors[:_ERRORS_SHOWN])]
        parts.append(
            [*_aligned(rows, texts=6), f"{wording.counted(len(errors), 'error')}; -o report.html shows the ink."]
        )
    return "\n\n".join("\n".join(lines) for lines in parts) + "\n"


def _error(error: dict[str, Any]) -> list[str]:
    label, read = error["label"] or {}, error["read"] or {}
    name = " as ".join(dict.fromkeys(each["field"] for each in (label, read) if each))
    return [error["kind"], error["file"], name, label.get("value", ""), read.get("value") or "", read.get("status", "")]


def _aligned(rows: wording.Rows, texts: int = 1) -> list[str]:
    """The first `texts` columns go to the left. No cell is cut or wrapped, as rich's tables would to fit."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(number: int, cell: str) -> str:
        padding = " " * (widths[number] - cell_len(cell))
        return cell + padding if number < texts else padding + cell

    return ["  ".join(padded(*pair) for pair in enumerate(row)).rstrip() for row in rows]
