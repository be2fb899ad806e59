"""Treat a request to stop from `kill`, systemd, Docker or a closed terminal as Ctrl-C is treated."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.number = number


def exit_code(interruption: KeyboardInterrupt) -> int:
    """What a shell reports for the signal."""
    return 128 + (interruption.number if isinstance(interruption, Stopped) else signal.SIGINT)


@contextmanager
def stoppable() -> Iterator[None]:
    """Only for code that comes back to Python often: a handler waits for a long call into pynini to end."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [number for number in STOP_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]  # `nohup`

    def stop(number: int, _: object) -> None:
        for each in numbers:  # `timeout` signals twice, and the second must not cut the saving short
            signal.signal(each, signal.SIG_IGN)
        raise Stopped(number)

    try:
        for number in numbers:
            signal.signal(number, stop)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
