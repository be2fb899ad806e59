"""How many cores this process may use, and how to keep a worker to one of them, at full speed."""

import ctypes
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

import cv2
from threadpoolctl import threadpool_limits


def available_cores(root: Path = Path("/")) -> int:
    """The least of the machine's, those that `taskset` leaves, and a container's or a service's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    groups, own = root / "sys/fs/cgroup", Path()
    with suppress(OSError, IndexError):
        own = Path((root / "proc/self/cgroup").read_text().split("0::/")[1].splitlines()[0])
    quotas = [[groups / group / "cpu.max"] for group in (own, *own.parents)]
    quotas.append([groups / "cpu/cpu.cfs_quota_us", groups / "cpu/cpu.cfs_period_us"])  # cgroup v1
    for files in quotas:
        with suppress(OSError, ValueError):  # no such group, or "max"
            quota, period = map(int, " ".join(file.read_text() for file in files).split())
            cores = min(cores, max(quota // period, 1)) if quota > 0 else cores
    return cores


def worker_count(jobs: int | None) -> int:
    """`--jobs` can only lower it."""
    cores = available_cores()
    return min(jobs or cores, cores)


@cache
def use_one_thread() -> None:
    """ONNX Runtime and libheif are always on one."""
    cv2.setNumThreads(1)
    threadpool_limits(1)


def reuse_freed_memory() -> None:
    """glibc gives each page-sized array back to the system, and taking it again costs a twentieth of a page's time."""
    trim_threshold, mmap_threshold = -1, -3
    with suppress(AttributeError, OSError, TypeError):  # another C library
        ctypes.CDLL(None).mallopt(mmap_threshold, 32 << 20)
        ctypes.CDLL(None).mallopt(trim_threshold, 256 << 20)
