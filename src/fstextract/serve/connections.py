"""Keep silent clients from using up the service's connections. uvicorn times out only the pause after an answer."""

import asyncio
import sys
import time
from contextlib import suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

_MOST_FILES = 10240  # macOS allows no more
_OWN_FILES, _FILES_A_WORKER = 48, 4  # with room for connections that have only just been accepted
_FILES_A_CONNECTION = 3  # its socket, the form's file, and the copy that workers read


class Connection(H11Protocol):
    """It has `patience` seconds to send a request's headers, and to take its answer. Uploads time themselves."""

    def __init__(self, *arguments: Any, patience: float, most: int, **others: Any) -> None:
        super().__init__(*arguments, **others)
        self._patience, self._most, self.last_heard = patience, most, time.monotonic()
        self._timer = self.loop.call_later(patience, self._drop_if_idle)

    @property
    def is_being_served(self) -> bool:
        return bool(self.cycle) and not self.cycle.response_complete and not self.flow.write_paused

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if len(self.connections) > self._most:
            ours = (each for each in self.connections if isinstance(each, Connection))
            awaited = (each for each in ours if not each.is_being_served or each.cycle.more_body)
            min(awaited, key=lambda each: each.last_heard).drop()

    def data_received(self, data: bytes) -> None:
        self.last_heard = time.monotonic()
        super().data_received(data)

    def on_response_complete(self) -> None:
        self.last_heard = time.monotonic()
        self._wait_again()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def drop(self) -> None:
        self.connections.discard(self)
        self.transport.abort()  # closing would wait for it to take what was sent

    def _drop_if_idle(self) -> None:
        if self.is_being_served:
            self._wait_again()
        else:
            self.drop()

    def _wait_again(self) -> None:
        self._timer.cancel()
        self._timer = self.loop.call_later(self._patience, self._drop_if_idle)


def make_room(workers: int) -> int:
    """Allow the process more open files if it may. Returns how many connections then fit."""
    files = _MOST_FILES
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < soft < files:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 < hard < files else files, hard))
            files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return max((files - _OWN_FILES - _FILES_A_WORKER * workers) // _FILES_A_CONNECTION, 2)
