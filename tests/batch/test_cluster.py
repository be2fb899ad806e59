"""A real scheduler and two workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from commands import ZIP, ZIPS, line_count, outline, scan, start, wait_until

from fstextract.batch import cluster
from fstextract.batch.tasks import Task, TaskDoer
from fstextract.pipeline import Options, Plan, resolve

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """The scheduler's address, and its process and the workers'. They have a working folder of their own."""
    folder = tmp_path_factory.mktemp("dask")
    with ExitStack() as stack:
        # By default, the scheduler asks a dead worker for its last result for 30 seconds.
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "8s")

        def launch(kind, *options):
            loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
            arguments = sys.executable, "-m", "dask", kind, *loopback, "--scheduler-file", "scheduler.json", *options
            process = stack.enter_context(subprocess.Popen(arguments, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.terminate)
            return process

        scheduler = launch("scheduler", "--port", "0")
        # One runs under a nanny, as by default, and one is bare, so that killing it leaves no worker in its place.
        workers = [launch("worker", "--nthreads", "1", nanny) for nanny in ("--no-nanny", "--nanny")]
        file = folder / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_killing_a_worker_mid_run_leaves_the_same_output_as_a_local_run(run, dask):
    address, _, (bare_worker, _) = dask
    Path("code.toml").write_text(r"pattern = '\d{5}'")
    scan("in/a.pdf", *ZIPS * 12), Path("in/b.png").touch(), scan("in/c.tif", *ZIPS * 4)
    arguments = "in", "absent.png", "--grammar", "code.toml", "--pages", "1-"
    with start(*arguments, "-o", "cluster.jsonl", "--annotate", "pictures", "--scheduler", address) as process:
        wait_until(lambda: line_count("cluster.jsonl") >= 4 or process.poll() is not None)
        bare_worker.kill()
        assert line_count("cluster.jsonl") < 45
        messages = process.stderr.read()
    code, _, err = run(*arguments, "-o", "local.jsonl")
    assert Path("cluster.jsonl").read_text() == Path("local.jsonl").read_text()
    assert outline(Path("cluster.jsonl").read_text())[35] == ("in/a.pdf", 36, ["31264"])
    assert (process.returncode, messages.splitlines()[:-1]) == (code, err.splitlines()[:-1])
    assert len(list(Path("pictures").iterdir())) == 48


def test_a_worker_with_another_model_is_refused(run, dask, monkeypatch):
    settings = Plan.fingerprint
    monkeypatch.setattr(Plan, "fingerprint", lambda self: settings(self) | {"--model": "mine"})
    code, out, err = run(scan("a.png", ""), *ZIP, "--scheduler", dask[0])
    assert (code, out) == (3, "")
    assert "this differs: --model." in err


def test_a_file_that_only_the_client_sees_stops_the_job(run, dask, monkeypatch):
    monkeypatch.setattr(cluster.os, "access", lambda *_: True)
    code, out, err = run("unshared.png", *ZIP, "--scheduler", dask[0])
    assert (code, out, len(err.splitlines())) == (1, "", 1)
    assert "can't read it. Share it under the same path." in err


def test_a_file_that_hangs_fails_alone_and_costs_the_cluster_no_worker(run, dask):
    os.mkfifo("endless")  # opening it never returns
    workers = cluster.Cluster(dask[0], resolve(Options("zip")), TaskDoer, 2, print)
    before = workers.size
    assert "over 2 seconds" in workers.submit(Task(str(Path("endless").absolute())))().message
    assert workers.submit(Task(str(Path(scan("a.tif", "", "")).absolute())))().pages == 2
    with distributed.Client(dask[0]) as client:
        assert sum(client.nthreads().values()) == before
    workers.close()


def test_losing_the_scheduler_ends_cleanly_and_the_job_can_be_resumed(run, dask):
    address, scheduler, _ = dask
    arguments = scan("a.pdf", *[""] * 100), *ZIP, "-o", "out.jsonl", "--resume"
    with start(*arguments, "--scheduler", address) as process:
        wait_until(lambda: line_count("out.jsonl") or process.poll() is not None)
        scheduler.terminate()
        assert process.stderr.read() == f"{address}: the scheduler is gone. Start it again.\n"
    assert (process.returncode, run(*arguments)[0]) == (1, 0)
    assert [page for _, page, _ in outline(Path("out.jsonl").read_text())] == list(range(1, 101))


@pytest.mark.parametrize("scheme", ["tcp", "tpc"])
def test_an_address_with_no_scheduler_is_a_usage_error(run, monkeypatch, scheme):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}"
        code, _, err = run("a.png", *ZIP, "--scheduler", address)
    assert (code, err) == (2, f"{address}: no Dask scheduler answers there. Check the address and its port.\n")


def test_without_dask_the_error_says_what_to_install(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, err = run("a.png", *ZIP, "--scheduler", "unused")
    assert code == 2
    assert ".[cluster]" in err
