"""A summary's tables and remarks, in the words that the terminal and the report share."""

from typing import Any

from fstextract.evaluate.summary import Summary
from fstextract.evaluate.thresholds import LEVEL, fields_needed

Rows = list[list[str]]  # the first has the headings
_OF_TRUST = ("auto", "wrong", "lost", "ece")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def figure_rows(summary: Summary) -> Rows:
    depths = sorted({2, 5, len(summary["top"])})

    def row(name: str, figures: dict[str, Any]) -> list[str]:
        shares = [figures["recall"], figures["precision"], figures["f1"], *(figures["top"][n - 1] for n in depths)]
        shares += [figures[key] for key in _OF_TRUST]
        return [name, f"{figures['fields']:,}", *(f"{share:.1f}" for share in shares)]

    headings = ["field", "labels", "recall", "precision", "f1", *(f"top{n}" for n in depths), *_OF_TRUST]
    return [headings, *(row(*pair) for pair in summary["by_field"].items()), row("all", summary)]


def threshold_rows(summary: Summary) -> Rows:
    rows = [["wanted", "threshold", "interval", "auto", "wrong", "interval", "--max-error"]]
    for each in summary["thresholds"]:
        cells = ["none", *[""] * 5]
        if point := each["measured"]:
            cells = [
                f"{point['threshold']:.4f}", "{:.4f}-{:.4f}".format(*point["threshold_interval"]),
                f"{point['auto']:.1f}", f"{point['wrong']:.1f}", "{:.1f}-{:.1f}".format(*point["wrong_interval"]),
                f"{point['max_error_option'] or 'none'}",
            ]  # fmt: skip
        rows.append([f"{100 * each['max_error']:g}%", *cells])
    return rows


def reliability_rows(summary: Summary) -> Rows:
    return [["confidence", "fields", "expected", "right"]] + [
        [f"{row['from']:.1f}-{row['to']:.1f}", f"{row['fields']:,}", f"{row['confidence']:.1f}", f"{row['right']:.1f}"]
        for row in summary["reliability"]
    ]


def remarks(summary: Summary) -> list[str]:
    failed = len({page["file"] for page in summary["failures"]})
    lines = [
        f"{counted(summary['files'], 'file')}, of which {failed:,} failed. {summary['accepted']:,} of "
        f"{counted(summary['reported'], 'field')} accepted; {summary['unread']:,} unread; "
        f"{summary['invented']:,} invented."
    ]
    if unchecked := summary["unchecked_labels"]:
        lines.append(
            f"{counted(unchecked, 'label')} came from the extractor unchecked, which flatters these figures. "
            "Check the accepted fields in the review too."
        )
    return lines


def advice(summary: Summary) -> str:
    rate = summary["max_error"]
    safe = next(each["safe"] for each in summary["thresholds"] if each["max_error"] == rate)
    claim = f"at most {100 * rate:g}% wrong, with {LEVEL:.0%} confidence"
    if safe:
        option = f", or give --max-error {safe['max_error_option']}" if safe["max_error_option"] else ""
        return f"For {claim}, accept from a confidence of {safe['threshold']:.4f} (auto {safe['auto']:.1f}){option}."
    needed = fields_needed(rate)
    remedy = f" That takes at least {counted(needed, 'accepted field')} with no error among them." if needed else ""
    return f"No threshold is shown to give {claim}.{remedy}"
