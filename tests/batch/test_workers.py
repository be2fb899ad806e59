import errno
import os
import signal
import time
from contextlib import closing
from functools import partial

import cv2
import pytest
from commands import ZIP, ZIPS, outline, scan
from pages import DEMO
from threadpoolctl import threadpool_info

from fstextract import ModelError
from fstextract.batch import available_cores, tasks
from fstextract.batch.inputs import Input
from fstextract.batch.pool import TASKS_AHEAD, Pool
from fstextract.batch.runner import read_pages
from fstextract.files import PageRanges
from fstextract.pipeline import Plan


@pytest.fixture
def four_cores(monkeypatch):
    monkeypatch.setattr("fstextract.batch.cores.available_cores", lambda: 4)


def crash():
    os.kill(os.getpid(), signal.SIGKILL)


def hang():
    time.sleep(3600)


def spoil_blank_pages(monkeypatch, mishap):
    """Forked workers inherit the patch."""
    read = Plan.read
    monkeypatch.setattr(Plan, "read", lambda self, page, *_: read(self, page) if page.grey.min() < 200 else mishap())


def test_results_are_the_same_for_any_number_of_jobs(run, four_cores):
    files = scan("a.pdf", *ZIPS * 3), "absent.png", scan("b.png", "54320"), scan("c.tif", *ZIPS, ""), "b.png"
    one, three = (run(*files, *ZIP, "--format", "jsonl", "--jobs", jobs)[1] for jobs in (1, 3))
    assert one == three
    assert [page for _, page, _ in outline(one)] == [*range(1, 10), None, 1, 1, 2, 3, 4, 1]


@pytest.mark.parametrize(
    ("pages", "files", "jobs", "cores"), [(1, 1, [], 4), (1, 1, ["--jobs", 2], 2), (2, 1, [], 1), (1, 2, [], 1)]
)
def test_only_a_lone_page_has_every_core(run, four_cores, monkeypatch, pages, files, jobs, cores):
    def report(self, page, number, cores):
        raise ValueError(f"<{cores}>")

    monkeypatch.setattr(Plan, "read", report)
    names = [scan(f"{number}.tif", *[""] * pages) for number in range(files)]
    assert run(*names, *ZIP, "--format", "jsonl", *jobs)[1].count(f"<{cores}>") == pages * files


def test_a_lone_page_reads_the_same_on_any_number_of_cores(run, four_cores):
    one, four = (run(DEMO, "--region", "FR", "--format", "jsonl", "--jobs", jobs)[1] for jobs in (1, 4))
    assert one == four
    assert "0639980433" in one


@pytest.mark.parametrize(("jobs", "workers"), [(["--jobs", 2], 2), ([], 4), (["--jobs", 64], 4)])
def test_one_pdf_spreads_over_workers_of_one_thread_up_to_the_cores(run, four_cores, monkeypatch, jobs, workers):
    def report(*_):
        time.sleep(0.05)
        threads = max([cv2.getNumThreads(), *(library["num_threads"] for library in threadpool_info())])
        raise ValueError(f"<{os.getpid()}:{threads}>")

    monkeypatch.setattr(Plan, "read", report)
    out = run(scan("a.pdf", *[""] * 24), *ZIP, "--format", "jsonl", *jobs)[1]
    reports = {line.split("<")[1].split(">")[0] for line in out.splitlines()}
    assert len(reports) == workers
    assert all(report.endswith(":1") for report in reports)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("mishap", "cause"),
    [(crash, "was killed"), (partial(os._exit, 7), "crashed its worker"), (lambda: 1 / 0, "ZeroDivisionError")],
)
def test_a_page_that_crashes_its_worker_fails_alone(run, four_cores, monkeypatch, mishap, cause, jobs):
    spoil_blank_pages(monkeypatch, mishap)
    code, out, err = run(scan("a.tif", "75001", "", "54320"), *ZIP, "--format", "jsonl", "--jobs", jobs)
    assert outline(out) == [("a.tif", 1, ["75001"]), ("a.tif", 2, "error"), ("a.tif", 3, ["54320"])]
    assert code == 1
    assert err.startswith("a.tif, page 2: ")
    assert cause in err.splitlines()[0]


@pytest.mark.parametrize(
    "error", [ImportError("runtime.so: failed to map segment from shared object"), OSError(errno.ENOMEM, "No memory")]
)
def test_a_library_or_a_page_that_finds_no_room_is_a_lack_of_memory_and_no_bug(run, monkeypatch, error):
    def load():
        raise error

    spoil_blank_pages(monkeypatch, load)
    assert "not enough memory" in run(scan("a.png", ""), *ZIP)[2]


def test_a_page_that_hangs_fails_alone(run, monkeypatch):
    monkeypatch.setattr(Plan, "read", lambda self, page, *_: () if page.grey.min() < 200 else hang())
    _, out, err = run(scan("a.tif", "1", "", "1"), *ZIP, "--format", "jsonl", "--jobs", 1, "--page-timeout", 2)
    assert outline(out) == [("a.tif", 1, []), ("a.tif", 2, "error"), ("a.tif", 3, [])]
    assert "over 2 seconds" in err


def test_a_file_that_crashes_its_decoder_on_opening_fails_alone(run, monkeypatch):
    opened = tasks.open_scan_file
    monkeypatch.setattr(tasks, "open_scan_file", lambda path, *_: crash() if path.endswith(".pdf") else opened(path))
    out = run(scan("a.pdf", *ZIPS), scan("b.png", "54320"), *ZIP, "--format", "jsonl")[1]
    assert outline(out) == [("a.pdf", None, "error"), ("b.png", 1, ["54320"])]


def test_a_worker_killed_by_chance_costs_no_page(run, monkeypatch, tmp_path):
    spoil_blank_pages(monkeypatch, lambda: () if os.path.lexists("once") else (tmp_path / "once").touch() or crash())
    assert outline(run(scan("a.png", ""), *ZIP, "--format", "jsonl")[1]) == [("a.png", 1, [])]
    assert (tmp_path / "once").exists()


def test_a_bad_model_stops_the_job_and_is_not_blamed_on_each_page(run, monkeypatch):
    def fail():
        raise ModelError("lines.onnx: damaged.")

    spoil_blank_pages(monkeypatch, fail)
    assert run(scan("a.tif", "", ""), *ZIP, "--format", "jsonl") == (3, "", "lines.onnx: damaged.\n")


def test_only_a_window_of_files_is_under_way():
    taken = []
    inputs = (taken.append(number) or Input(str(number)) for number in range(10_000))
    with closing(
        Pool(lambda: lambda task: tasks.Reading(()) if task.page else tasks.Extent(1, None, 0), 2, 60)
    ) as pool:
        assert next(read_pages(pool, inputs, PageRanges())).result.file == "0"
    assert len(taken) <= 5 * TASKS_AHEAD


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"sys/fs/cgroup/cpu.max": "max 100000"}, 8),
        ({"sys/fs/cgroup/cpu.max": "250000 100000"}, 2),
        ({"proc/self/cgroup": "0::/mail/job\n", "sys/fs/cgroup/mail/cpu.max": "50000 100000"}, 1),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n"}, 8),
    ],
)
def test_cores_are_those_that_affinity_and_quota_allow(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_cores(tmp_path) == cores
