"""One request that brings files for the workers, from its admission to its answer."""

import asyncio
import base64
import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

from fstextract.batch.logged import LoggedWatcher, event
from fstextract.batch.pool import Cause
from fstextract.batch.runner import DonePage
from fstextract.core.errors import FstExtractError, UsageError
from fstextract.serve.access import check_token
from fstextract.serve.copies import Copy
from fstextract.serve.crew import Abandoned, Crew, Turn
from fstextract.serve.metrics import Metrics
from fstextract.serve.queries import Offer, Query
from fstextract.serve.settings import WAITING_A_WORKER, Refusal, Settings
from fstextract.serve.uploads import Upload, most_bytes

CLIENT_LEFT = 499  # as nginx logs it
_STATUSES = {Cause.SIZE: HTTPStatus.REQUEST_ENTITY_TOO_LARGE, Cause.CRASH: HTTPStatus.INTERNAL_SERVER_ERROR}
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Route:
    parse: Callable[[Sequence[tuple[str, str]]], Query]
    serve: Callable[[Turn, Query, Sequence[Copy]], Response]
    parts: tuple[str, ...] = ("file",)  # of its form
    most_files: int = 1


class Extraction:
    """All of it runs in the event loop, but for a route's `serve`."""

    def __init__(self, offer: Offer, crew: Crew, settings: Settings) -> None:
        self._crew, self._settings, self.workers = crew, settings, crew.size
        self._extract = Route(offer.parse, self._extracted)
        self._capacity = crew.size + (WAITING_A_WORKER * crew.size if settings.queue is None else settings.queue)
        self._held, self._threads = 0, ThreadPoolExecutor(self._capacity, "request")
        self._arriving: set[Upload] = set()
        self._watcher = LoggedWatcher(settings.log_values)
        self.metrics = Metrics(crew.size, self._capacity)
        self.metrics.held.set_function(lambda: self._held)

    async def answer(self, request: Request, route: Route | None = None) -> Response:
        """Without a route, as /extract."""
        started, upload = time.monotonic(), Upload(request, self._settings)
        response = await self._outcome(request, upload, route or self._extract)
        await upload.discard()
        status, seconds = int(response.status_code), round(time.monotonic() - started, 3)
        self.metrics.requests.labels(status).inc()
        if status == HTTPStatus.OK:
            self.metrics.seconds.observe(seconds)
        client = request.client.host if request.client else None
        facts = event("request", status=status, seconds=seconds, client=client)
        _log.info("POST %s: %d in %.2f s", request.url.path, status, seconds, extra=facts)
        return response

    async def _outcome(self, request: Request, upload: Upload, route: Route) -> Response:
        try:
            check_token(request, self._settings)
            query = route.parse(request.query_params.multi_items())
            with ExitStack() as stack:
                copies, turn = await self._receive(upload, stack, route), Turn(self._crew, query)
                return await self._serve(request, turn, partial(route.serve, turn, query, copies))
        except Refusal as refusal:
            return refused(refusal.status, str(refusal), refusal.headers)
        except UsageError as error:
            return refused(HTTPStatus.BAD_REQUEST, str(error))
        except FstExtractError as error:  # a worker can't start, or the model is damaged
            _log.error("%s", error)
            return refused(HTTPStatus.INTERNAL_SERVER_ERROR, "The service can't read pages. Its log says why.")
        except (ClientDisconnect, Abandoned):
            return Response(status_code=CLIENT_LEFT)

    async def _receive(self, upload: Upload, stack: ExitStack, route: Route) -> list[Copy]:
        """It takes no place until it is whole, so one that stalls keeps none out."""
        self._refuse_if(self._held >= self._capacity)  # before it is sent in vain
        self._arriving.add(upload)
        try:
            return await upload.save(stack, self._check_room, route.parts, route.most_files)
        except OSError as error:
            raise Refusal(HTTPStatus.INSUFFICIENT_STORAGE, f"It can't be stored: {error.strerror}.") from None
        finally:
            self._arriving.remove(upload)

    async def _serve(self, request: Request, turn: Turn, serve: Callable[[], Response]) -> Response:
        self._refuse_if(self._held >= self._capacity)
        self._held += 1
        leaving = asyncio.ensure_future(request.receive())  # all that can still come
        leaving.add_done_callback(lambda _: turn.close())
        try:
            return await asyncio.wrap_future(self._threads.submit(serve))
        finally:
            turn.close()
            leaving.cancel()
            self._held -= 1

    def _check_room(self) -> None:
        """Uploads under way may take as much of the disk as a full queue."""
        self._refuse_if(sum(each.received for each in self._arriving) > self._capacity * most_bytes(self._settings))

    def _refuse_if(self, is_full: bool) -> None:
        if is_full:
            wait = self._crew.seconds_for(self._held)
            message = f"The queue is full. Try again in {wait} s."
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message, {"Retry-After": str(wait)})

    def count(self, pages: Sequence[DonePage]) -> None:
        for page in pages:
            self._watcher.before_writing(page.result)
            self.metrics.count(page)

    def _extracted(self, turn: Turn, query: Query, copies: Sequence[Copy]) -> Response:
        self.count(pages := turn.read(copies[0].name, copies[0].path))
        body: dict[str, Any] = {"pages": [page.result.to_dict() for page in pages]}
        if all(page.cause for page in pages):
            status = _STATUSES.get(pages[0].cause or Cause.FILE, HTTPStatus.UNPROCESSABLE_ENTITY)
            return JSONResponse({"error": f"{pages[0].result.file}: {pages[0].result.error}"} | body, status)
        if turn.warnings:
            body["warnings"] = turn.warnings
        if query.pictures:
            body["pictures"] = [_data_uri(page.picture) if page.picture else None for page in pages]
        return JSONResponse(body)


def refused(status: int, message: str, headers: dict[str, str] | None = None) -> Response:
    return JSONResponse({"error": message}, status, headers)


def _data_uri(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
