"""Workers on a Dask cluster.

Each Dask thread hands its task to a process of ours. A page that crashes or hangs then fails just as it does
on one machine, and costs the cluster no worker.
"""

import logging
import multiprocessing
import os
import pickle
import socket
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial
from typing import Any

from fstextract.batch.pool import Failure, Pool, Work
from fstextract.batch.settings import differences, settings_of
from fstextract.batch.tasks import Task
from fstextract.core.errors import FstExtractError, ModelError, UsageError
from fstextract.pipeline import Plan

CONNECT_TIMEOUT = 15.0  # seconds
_PATIENCE = 60.0  # seconds that an idle process of ours waits for a job that may be over
_CENSUS_INTERVAL = 5.0
_NOISY_LOGGERS = "distributed", "distributed.client", "tornado", "asyncio"  # what matters comes back as an error
_idle_pools: list[tuple[str, float, Pool]] = []  # on a Dask worker: the job, and since when
_idle_lock = threading.Lock()


@dataclass(frozen=True, slots=True)
class _Orders:
    job: str
    work: bytes  # pickled, so that it is built in our process and nowhere on the way
    plan: bytes
    settings: dict[str, Any]
    timeout: float


class Cluster:
    def __init__(
        self,
        address: str,
        plan: Plan,
        work: Callable[[Plan], Work],
        timeout: float,
        tell: Callable[[str], None],
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask. In the checkout, run: pip install '.[cluster]'") from None
        for name in _NOISY_LOGGERS:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        pickled = pickle.dumps(work), pickle.dumps(plan)
        self._orders = _Orders(uuid.uuid4().hex, *pickled, settings_of(plan), timeout)
        self._address, self._threads, self._counted = address, 0, -_CENSUS_INTERVAL
        try:
            distributed.comm.get_address_host_port(address)  # a client with a malformed one takes a minute to close
            self._client = distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise UsageError(f"{address}: no Dask scheduler answers there. Check the address and its port.") from None
        if not self._client.nthreads():
            tell(f"{address}: the cluster has no worker yet. Waiting for one.")

    @property
    def size(self) -> int:
        if time.monotonic() - self._counted > _CENSUS_INTERVAL:  # workers come and go
            self._threads, self._counted = sum(self._ask(self._client.nthreads).values()), time.monotonic()
        return max(self._threads, 1)

    def submit(self, task: Task) -> Callable[[], Any]:
        future = self._ask(partial(self._client.submit, _on_dask_worker, self._orders, task, pure=False))
        return partial(self._ask, partial(_outcome, future, task))

    def close(self) -> None:
        self._client.close()

    def _ask(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except FstExtractError:
            raise
        except Exception as error:  # Dask passes on whatever went wrong on any machine
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise FstExtractError(f"{self._address}: the scheduler is gone. Start it again.") from None
            advice = "Install the same fstextract on the scheduler and on every worker."
            raise FstExtractError(f"{self._address}: the cluster failed ({error!r:.200}). {advice}") from None


def _outcome(future: Any, task: Task) -> Any:
    from distributed import KilledWorker

    try:
        outcome, blind_host = future.result()
    except KilledWorker:
        return Failure("Several of the cluster's workers died while reading it. Check their memory.")
    if blind_host and os.access(task.path, os.R_OK):
        raise FstExtractError(f"{task.path}: the worker on {blind_host} can't read it. Share it under the same path.")
    return outcome


def _on_dask_worker(orders: _Orders, task: Task) -> tuple[Any, str | None]:
    """The outcome, and this machine's name if it can't see the file."""
    # Python denies a daemon children, lest they outlive it. Ours leave with their parent.
    multiprocessing.current_process().daemon = False
    pool = _take_pool(orders)
    try:
        outcome = pool.submit(task)()
    except BaseException:
        pool.close()
        raise
    with _idle_lock:
        _idle_pools.append((orders.job, time.monotonic(), pool))
    return outcome, None if os.access(task.path, os.R_OK) else socket.gethostname()


def _take_pool(orders: _Orders) -> Pool:
    with _idle_lock:
        while _idle_pools and time.monotonic() - _idle_pools[0][1] > _PATIENCE / 2:
            _idle_pools.pop(0)[2].close()
        for index, (job, _, _) in enumerate(_idle_pools):
            if job == orders.job:
                return _idle_pools.pop(index)[2]
    return Pool(partial(_build, orders), 1, orders.timeout, forked=False, patience=_PATIENCE)


def _build(orders: _Orders) -> Work:
    place = f"On the worker on {socket.gethostname()}"
    try:
        plan = pickle.loads(orders.plan)
    except FstExtractError as error:
        raise type(error)(f"{place}, {error}") from None
    if changed := differences(orders.settings, settings_of(plan)):
        raise ModelError(f"{place}, this differs: {changed}. Give it the same release and the same files.")
    return pickle.loads(orders.work)(plan)
