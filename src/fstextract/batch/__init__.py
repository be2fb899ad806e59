"""Run one extractor over many files, on several cores or machines, losing nothing."""

from fstextract.batch.cores import available_cores, worker_count
from fstextract.batch.job import Job, run_job
from fstextract.batch.watcher import Watcher

__all__ = ["Job", "Watcher", "available_cores", "run_job", "worker_count"]
