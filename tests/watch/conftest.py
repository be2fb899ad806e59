from pathlib import Path

import pytest
from commands import ZIP, runner


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    return runner(capsys)


@pytest.fixture
def watch(run):
    quickly = "--once", "--settle", 0, "--jobs", 1
    return lambda output="out", *options: run("watch", "in", "-o", output, *ZIP, *quickly, *options)
