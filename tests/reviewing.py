"""Write results, open their review page in a tab, and work on it as a person does."""

import csv
import io
import json
from pathlib import Path

import pytest

in_both_browsers = pytest.mark.parametrize("tab", ["chromium", "firefox"], indirect=True)
ADD, SAVE, LABELS = "Alt+a", "Control+s", "Alt+l"


def found(value, confidence=0.5, status="review", field="zip", others=(), **keys):
    alternatives = [{"field": field, "value": other, "confidence": 0.1} for other in others]
    reading = {"field": field, "value": value, "text": value or "", "confidence": confidence, "status": status}
    return reading | {"box": [30, 20, 170, 60], "alternatives": alternatives} | keys


def cell(value, row, column, field="number", **keys):
    """A question mark makes it doubtful."""
    x, y, status = 200 * column - 100, 100 * row, "review" if "?" in value else "accepted"
    place = {"table": 1, "row": row, "column": column, "box": [x, y, x + 60, y + 40]}
    return found(value.strip("?"), 0.5, status, field, **place | keys)


def review(run, tab, pages, *options):
    """`pages` are each a file and its fields, or a whole record."""
    records = [each if isinstance(each, dict) else {"file": each[0], "page": 1, "fields": each[1]} for each in pages]
    Path("results.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return open_review(run, tab, "results.jsonl", *options)


def open_review(run, tab, results, *options):
    code, _, messages = run("review", results, "-o", "review.html", "--jobs", 1, *options)
    assert code == 0, messages
    tab.open("review.html")
    return messages


def enter(tab, text, *first_keys):
    tab.press(*first_keys)
    tab.type(text)
    tab.press("Enter")


def saved(tab, key=SAVE):
    path = tab.download(lambda: tab.press(key), Path("downloads").absolute())
    return path, [json.loads(line) for line in path.read_text().splitlines()]


def outline(records):
    return [[(field["value"], field["status"]) for field in record["fields"]] for record in records]


def grid(tab):
    """The rows that are drawn, headings included."""
    cells = "[...row.children].map((cell) => cell.innerText)"
    return tab.evaluate(f"[...document.querySelectorAll('[role=row]')].map((row) => {cells})")


def exported(run, tab, *options):
    """The rows of the spreadsheet that is made from what the page saves."""
    code, printed, messages = run("export", saved(tab)[0], "--format", "csv", *options)
    assert code == 0, messages
    return list(csv.DictReader(io.StringIO(printed)))


def shown(tab):
    return tab.text(".reading.first b")


def typed(tab):
    """What the editor holds, if it is open."""
    return tab.on("#typed", "node.checkVisibility() ? node.value : null")
