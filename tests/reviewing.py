"""Write results, open their review page in a tab, and work on it as a person does."""

import json
from pathlib import Path

import pytest

chromium_only = pytest.mark.parametrize("tab", ["chromium"], indirect=True)


def found(value, confidence=0.5, status="review", field="zip", others=(), **keys):
    alternatives = [{"field": field, "value": other, "confidence": 0.1} for other in others]
    reading = {"field": field, "value": value, "text": value or "", "confidence": confidence, "status": status}
    return reading | {"box": [30, 20, 170, 60], "alternatives": alternatives} | keys


def review(run, tab, pages, *options):
    """`pages` are each a file and its fields, or a whole record."""
    records = [each if isinstance(each, dict) else {"file": each[0], "page": 1, "fields": each[1]} for each in pages]
    Path("results.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return open_review(run, tab, "results.jsonl", *options)


def open_review(run, tab, results, *options):
    code, _, messages = run("review", results, "-o", "review.html", *options)
    assert code == 0, messages
    tab.open("review.html")
    return messages


def enter(tab, key, text):
    tab.press(key)
    tab.type(text)
    tab.press("Enter")


def saved(tab, key):
    path = tab.download({"s": "Control+s"}.get(key, key), Path("downloads").absolute())
    return path, [json.loads(line) for line in path.read_text().splitlines()]


def outline(records):
    return [[(field["value"], field["status"]) for field in record["fields"]] for record in records]


def shown(tab):
    return tab.text(".reading.first b")


def typed(tab):
    """What the editor holds, if it is open."""
    return tab.on("#typed", "node.checkVisibility() ? node.value : null")
