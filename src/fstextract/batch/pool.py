"""Worker processes in which a task that crashes or hangs fails alone.

One dead worker breaks a whole `ProcessPoolExecutor`, and it can't stop a task that has started.
"""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from logging.handlers import QueueHandler
from multiprocessing.connection import Connection, wait
from multiprocessing.util import Finalize
from typing import Any, Protocol

from fstextract.batch.cores import reuse_freed_memory, use_one_thread
from fstextract.batch.stopping import STOP_SIGNALS
from fstextract.core.errors import FstExtractError

Work = Callable[[Any], Any]
TASKS_AHEAD = 16  # for each worker: how far the others get past a slow page, before results pile up in memory
_TRIES = 2  # a worker may be killed for another's use of memory
_READY = "ready"
_TICK = 0.5  # seconds


class Cause(Enum):
    FILE = auto()  # it is damaged, or no scan
    SIZE = auto()
    TIME = auto()
    CRASH = auto()
    OPTIONS = auto()  # that came with it


@dataclass(frozen=True, slots=True)
class Failure:
    """The outcome of a task that could not be done."""

    message: str
    cause: Cause = Cause.FILE


class Workers(Protocol):
    @property
    def size(self) -> int: ...

    def submit(self, task: Any) -> Callable[[], Any]:
        """Returns a function that waits for the outcome. A task's FstExtractError is raised, here or there."""

    def close(self) -> None: ...


@dataclass(slots=True)
class _Ticket:
    task: Any
    timeout: float
    is_abandoned: Callable[[], bool]
    outcome: Any = None  # until it is known
    crashes: int = 0


class _Worker:
    def __init__(self, build: Callable[[], Work], forked: bool, patience: float | None) -> None:
        context: Any = multiprocessing.get_context("fork" if forked else "spawn")
        level = logging.getLogger("fstextract").getEffectiveLevel()
        self.connection, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(build, far_end, patience, level), daemon=True)
        self.process.start()
        far_end.close()
        # At exit, multiprocessing would send a forgotten worker SIGTERM, which it ignores, and wait for it.
        self._kill = Finalize(self, self.process.kill, exitpriority=0)
        self.ticket: _Ticket | None = None
        self.is_ready, self.busy_for = False, 0.0

    def stop(self) -> int:
        """Returns its exit code."""
        self._kill()
        self.process.join()
        self.connection.close()
        return self.process.exitcode


class Pool:
    """It has no thread, so it may fork at any time, and it only moves while it is being called."""

    def __init__(
        self,
        build: Callable[[], Work],
        size: int,
        timeout: float,
        forked: bool = sys.platform == "linux",
        patience: float | None = None,
    ) -> None:
        """Each worker calls `build` once, for what does the tasks, and leaves when idle for `patience` seconds."""
        self.size, self._timeout = size, timeout
        self._start_worker = partial(_Worker, build, forked, patience)
        self._workers: list[_Worker] = []
        self._queue: deque[_Ticket] = deque()
        if forked:
            use_one_thread()  # after a fork, OpenBLAS would start its threads just to be told

    def submit(
        self, task: Any, timeout: float | None = None, is_abandoned: Callable[[], bool] = lambda: False
    ) -> Callable[[], Any]:
        """Once a task under way `is_abandoned`, it ends as if its time were up."""
        self._queue.append(ticket := _Ticket(task, timeout or self._timeout, is_abandoned))
        self._step(0)
        return partial(self._outcome, ticket)

    def fill(self) -> None:
        """Start the workers that are missing, rather than when a task needs them."""
        while len(self._workers) < self.size:
            self._hire()

    def warm(self) -> None:
        """Wait until they are all ready."""
        self.fill()
        while not all(worker.is_ready for worker in self._workers):
            self._step(_TICK)
        if len(self._workers) < self.size:
            raise FstExtractError("A worker died as it started, perhaps for lack of memory. Lower --jobs.")

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()

    def _outcome(self, ticket: _Ticket) -> Any:
        while ticket.outcome is None:
            self._step(_TICK)
        return ticket.outcome

    def _step(self, seconds: float) -> None:
        started = time.monotonic()
        heard = wait([worker.connection for worker in self._workers], seconds) if self._workers else []
        waited = min(time.monotonic() - started, 2 * seconds)  # time suspended by Ctrl-Z doesn't count
        for worker in list(self._workers):
            was_ready = worker.is_ready
            if worker.connection in heard:
                self._hear(worker)
            if worker.ticket and was_ready and worker in self._workers:
                worker.busy_for += waited
                if worker.busy_for > (timeout := worker.ticket.timeout) or worker.ticket.is_abandoned():
                    message = f"Reading it took over {timeout:g} seconds. Scan it again, or raise --page-timeout."
                    worker.ticket.outcome = Failure(message, Cause.TIME)
                    self._dismiss(worker)
        while self._queue and (idle := self._idle_worker()):
            idle.ticket, idle.busy_for = self._queue.popleft(), 0.0
            with suppress(OSError):  # its death is heard at the next step
                idle.connection.send(idle.ticket.task)

    def _hear(self, worker: _Worker) -> None:
        ticket = worker.ticket
        try:
            message = worker.connection.recv()
        except (EOFError, OSError):
            code = self._dismiss(worker)
            if ticket:
                ticket.crashes += 1
                if ticket.crashes < _TRIES:
                    self._queue.appendleft(ticket)
                else:
                    ticket.outcome = _crash(code)
            return
        if isinstance(message, logging.LogRecord):
            message.msg = f"{ticket.task}: {message.msg}" if ticket else message.msg
            logging.getLogger(message.name).handle(message)
            return
        if isinstance(message, FstExtractError):
            self._dismiss(worker)
            raise message
        if not worker.is_ready:
            worker.is_ready = True
        elif ticket:
            ticket.outcome, worker.ticket = message, None

    def _idle_worker(self) -> _Worker | None:
        if len(self._workers) < self.size and all(worker.ticket for worker in self._workers):
            self._hire()
        return next((worker for worker in self._workers if not worker.ticket), None)

    def _hire(self) -> None:
        try:
            self._workers.append(self._start_worker())
        except OSError as error:
            raise FstExtractError(f"A worker can't be started: {error.strerror}. Lower --jobs.") from None

    def _dismiss(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        return worker.stop()


def _crash(code: int) -> Failure:
    if code == -9:
        advice = "Lower --jobs, or scan it at 300 dpi."
        return Failure(f"Its worker was killed, perhaps for lack of memory. {advice}", Cause.CRASH)
    cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return Failure(f"It crashed its worker ({cause}). Export or scan it again.", Cause.CRASH)


class _Relay(QueueHandler):
    """Sends a worker's log to its parent."""

    def __init__(self, connection: Any) -> None:
        super().__init__(connection)
        self._connection = connection

    def enqueue(self, record: logging.LogRecord) -> None:
        self._connection.send(record)


def _serve(build: Callable[[], Work], connection: Connection, patience: float | None, level: int) -> None:
    for number in (signal.SIGINT, *STOP_SIGNALS):  # they go to a whole group, and the parent alone handles them
        signal.signal(number, signal.SIG_IGN)
    for stream in (1, 2):  # and it alone writes: decoders print about damaged files
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    use_one_thread()
    reuse_freed_memory()
    try:
        work = build()
        gc.freeze()  # or every collection visits all that was loaded
        logging.getLogger("fstextract").setLevel(level)  # not before: the parent has told what building tells
        logging.root.handlers = [_Relay(connection)]
        connection.send(_READY)
        while connection.poll(patience):
            connection.send(work(connection.recv()))
    except FstExtractError as error:
        connection.send(error)


def _leave_with_parent() -> None:
    """`kill -9` gives the parent no time to stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
