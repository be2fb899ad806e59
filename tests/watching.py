"""See what `watch` delivered, and do things while it runs."""

import csv
from pathlib import Path

from fstextract.watch import clerk, loop


def delivered(folder="out"):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and ".watch" not in path.parts)
    return sorted(str(path.relative_to(folder)) for path in paths)


def rows(path="out.csv"):
    """For each, its file, its page, and its value or else its status."""
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return [(row["file"], row["page"], row["value"] or row["status"]) for row in csv.DictReader(stream)]


def after_the_first_page(monkeypatch, act):
    read_pages, acts = clerk.read_pages, [act]

    def read_and_act(*arguments):
        for page in read_pages(*arguments, ahead=0):
            while acts:
                acts.pop()()
            yield page

    monkeypatch.setattr(clerk, "read_pages", read_and_act)


def between_looks(monkeypatch, *acts):
    """One in each pause. The watch is stopped when none is left."""
    left = list(acts)

    class Clock:
        monotonic = loop.time.monotonic

        def sleep(_):
            if not left:
                raise KeyboardInterrupt
            left.pop(0)()

    monkeypatch.setattr(loop, "time", Clock)
