import json

import pytest
from commands import ZIP, runner, scan


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


@pytest.mark.parametrize("asked", [[], ["--log-values"]])
def test_a_json_log_has_an_event_a_page_and_values_only_if_asked(run, asked):
    code, _, err = run(scan("a.png", "75001"), "absent.png", *ZIP, "--log-format", "json", "-vv", *asked)
    events = [(each["event"], each["level"]) for each in map(json.loads, err.splitlines()) if "event" in each]
    assert (code, events) == (1, [("page", "info"), ("failed", "error"), ("done", "info")])
    assert ("75001" in err) == bool(asked)


def test_the_error_that_ends_a_run_is_json_too(run):
    code, _, err = run("a.png", "--field", "zap", "--log-format", "json")
    assert (code, json.loads(err)["level"]) == (2, "critical")


def test_a_workers_stages_are_logged_with_their_page(run):
    stages = [line for line in run(scan("a.tif", "", "75001"), *ZIP, "-v")[2].splitlines() if "a.tif, page 2: " in line]
    assert stages
    assert all(line.startswith("fstextract.") and line.count("page 2") == 1 for line in stages)
