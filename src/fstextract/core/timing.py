"""Log a stage's counts and its time. What a document says stays out of every log."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def timed(log: logging.Logger, stage: str) -> Iterator[dict[str, int]]:
    """The stage adds its counts to the dict."""
    start, counts = time.perf_counter(), dict[str, int]()
    yield counts
    counted = ", ".join(f"{name} {count}" for name, count in counts.items())
    log.info("%s in %.2f s: %s", stage, time.perf_counter() - start, counted)
