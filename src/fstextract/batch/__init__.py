"""Run one extractor over many files, on several cores."""

from fstextract.batch.runner import available_cores, run_batch

__all__ = ["available_cores", "run_batch"]
