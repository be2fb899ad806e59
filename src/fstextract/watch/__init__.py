"""A hot folder: each file that arrives is read once, whatever stops the process meanwhile."""

from fstextract.watch.loop import Watch, run_watch

__all__ = ["Watch", "run_watch"]
