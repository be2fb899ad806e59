"""Run the command as a user does, on scans that are quick to read."""

import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import pytest
from documents import many_pages
from pages import Page

from fstextract.cli.app import main

ZIP = "--field", "zip", "--region", "FR"
ZIPS = "75001", "54320", "31264"


def command(*arguments):
    # A test run in the background ignores Ctrl-C, and its children would too.
    hear_ctrl_c = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    return [sys.executable, "-c", f"{hear_ctrl_c}; from fstextract.cli.app import main; main()", *map(str, arguments)]


def start(*arguments, **options):
    return subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True, start_new_session=True, **options)


def runner(capsys):
    """Runs in this process, and returns the exit code, the output and the messages."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run


@cache
def _slip(text):
    page = Page(240, 80)
    page.write(text, 30, 22)
    return page.image


def scan(name, *texts):
    """A page for each text, in the format of the name's extension."""
    path, images = Path(name), [_slip(text).copy() for text in texts]
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix in (".pdf", ".tif"):
        path.write_bytes(
            many_pages(images, "PDF", resolution=200) if path.suffix == ".pdf" else many_pages(images, "TIFF")
        )
    else:
        images[0].save(path, "PNG")
    return name


def outline(jsonl):
    """For each record, its file, its page, and its values or `error`."""
    records = map(json.loads, jsonl.splitlines())
    return [(r["file"], r["page"], "error" if "error" in r else [f["value"] for f in r["fields"]]) for r in records]


def wait_until(condition):
    deadline = time.monotonic() + 120  # only so that a broken test ends
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def line_count(path):
    return Path(path).read_bytes().count(b"\n") if Path(path).exists() else 0
