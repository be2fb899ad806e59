"""Listen, warm the workers, and serve until told to stop."""

import logging
import socket
import webbrowser
from contextlib import closing, suppress
from functools import partial
from threading import Thread
from typing import Any

import uvicorn

from fstextract.batch import worker_count
from fstextract.batch.logged import event
from fstextract.batch.stopping import stoppable
from fstextract.core.errors import UsageError
from fstextract.pipeline import Plan
from fstextract.serve.app import create_app
from fstextract.serve.connections import Connection, make_room
from fstextract.serve.copies import remove_abandoned_copies
from fstextract.serve.crew import Crew
from fstextract.serve.queries import Offer
from fstextract.serve.settings import Settings

_ACCEPTED_AT_ONCE, _BACKLOG = 4, 2048
_log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """asyncio accepts a whole backlog before any connection can make room, so it is told of a short one."""
        await super().startup(sockets)
        for listener in sockets or ():
            listener.listen(_BACKLOG)


def run_server(plan: Plan, settings: Settings, opens_page: bool = False) -> None:
    """On SIGTERM or Ctrl-C, uvicorn takes no more requests, finishes those that it holds, and passes the signal on."""
    crew = Crew(plan.options, worker_count(settings.jobs), settings)
    with stoppable(), suppress(KeyboardInterrupt), _listening(settings) as listener, closing(crew):
        app = create_app(Offer(plan.options), crew, settings)
        remove_abandoned_copies()
        connection: Any = partial(Connection, patience=settings.upload_timeout, most=make_room(crew.size))
        crew.warm()
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        url = f"http://{host}:{listener.getsockname()[1]}"
        _log.info("Serving at %s", url, extra=event("serving", url=url, workers=crew.size))
        if opens_page:  # a browser in the terminal would not return
            Thread(target=webbrowser.open, args=[url], daemon=True).start()
        config = uvicorn.Config(
            app, loop="asyncio", http=connection, ws="none", lifespan="off", backlog=_ACCEPTED_AT_ONCE,
            log_config=None, access_log=False,
        )  # fmt: skip
        _Server(config).run([listener])
    _log.info("Stopped.", extra=event("stopped"))


def _listening(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise UsageError(f"{settings.host}:{settings.port}: {cause}. Give another --host or --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or an answer's body waits 40 ms for its headers
    return listener
