"""Receive a request's file, within limits of size and time."""

import asyncio
import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from http import HTTPStatus

from python_multipart.exceptions import FormParserError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message

from fstextract.serve.copies import Copy, new_copy
from fstextract.serve.settings import Refusal, Settings

_FRAMING = 4096  # bytes of multipart round the file
_DRAINING = 5.0  # seconds


def most_bytes(settings: Settings) -> float:
    return settings.max_megabytes * 10**6 + _FRAMING


class Upload:
    def __init__(self, request: Request, settings: Settings) -> None:
        self._request, self._settings = request, settings
        self.received, self._has_more = 0, True

    async def save(
        self, stack: ExitStack, check_room: Callable[[], None], parts: Sequence[str], most_files: int
    ) -> list[Copy]:
        """The copies last as long as `stack`. Raises Refusal, as `check_room` may whenever it has grown."""

        async def receive() -> Message:
            message = await self._request.receive()
            self.received += len(message.get("body", b""))
            self._has_more = message.get("more_body", False)
            self._check_size(self.received)
            check_room()
            return message

        self._check_size(int(self._request.headers.get("content-length", 0)))
        limited, seconds = Request(self._request.scope, receive), self._settings.upload_timeout
        try:
            async with asyncio.timeout(seconds), limited.form(max_files=most_files, max_fields=10) as form:
                files = [(part, file) for part, file in form.multi_items() if isinstance(file, UploadFile)]
                if not any(part in parts for part, _ in files):
                    raise Refusal(HTTPStatus.BAD_REQUEST, "Send the scan as multipart `file`: curl -F file=@scan.png")
                if other := next((key for key in form if key not in parts), None):
                    raise Refusal(HTTPStatus.BAD_REQUEST, f"The form may hold only `file`. Put {other!r} in the query.")
                return [await _copied(part, file, stack) for part, file in files]
        except TimeoutError:
            self._has_more = False
            advice = "Send it again, or raise --upload-timeout."
            raise Refusal(HTTPStatus.REQUEST_TIMEOUT, f"Sending it took over {seconds:g} seconds. {advice}") from None
        except (HTTPException, FormParserError) as error:  # Starlette's older releases let the second through
            cause = error.detail if isinstance(error, HTTPException) else "Invalid multipart data."
            raise Refusal(HTTPStatus.BAD_REQUEST, f"The form can't be read: {cause}") from None

    async def discard(self) -> None:
        """A client that is cut off while it sends sees a broken pipe, and not why it was refused."""
        if not self.received and self._request.headers.get("expect", "").lower() == "100-continue":
            return
        with suppress(TimeoutError):
            async with asyncio.timeout(_DRAINING):
                while self._has_more:
                    self._has_more = (await self._request.receive()).get("more_body", False)

    def _check_size(self, size: int) -> None:
        if size > most_bytes(self._settings):
            message = f"It has more than {self._settings.max_megabytes:g} MB. Split it, or raise --max-megabytes."
            raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)


async def _copied(part: str, file: UploadFile, stack: ExitStack) -> Copy:
    copy = stack.enter_context(new_copy())
    await run_in_threadpool(shutil.copyfileobj, file.file, copy)
    copy.flush()
    return Copy(part, file.filename or "upload", copy.name)
