"""Cut pictures for an HTML page out of scans, on all cores."""

import base64
import io
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass

from PIL import Image

from fstextract.batch import available_cores
from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.batch.pool import Failure, Pool
from fstextract.core.errors import FileError
from fstextract.core.images import Box
from fstextract.files import Document, Scan, open_document

_PAGE_SIDE, _CROP_SIDE = 1400, 1200  # pixels, at most
_ALONG, _ACROSS = 4.0, 1.5  # a crop's margins, in heights of its writing


@dataclass(frozen=True, slots=True)
class Request:
    path: str
    page: int
    boxes: tuple[Box, ...] = ()
    whole: bool = True


@dataclass(frozen=True, slots=True)
class Picture:
    uri: str
    bounds: Box  # what it shows, in the units of a field's box


@dataclass(frozen=True, slots=True)
class Pictures:
    whole: Picture | None
    crops: tuple[Picture | None, ...]  # None for a box that is empty or off the page
    page_count: int = 0
    error: str | None = None


def take_pictures(requests: Sequence[Request], jobs: int | None = None) -> Iterator[Pictures]:
    """In the order asked. A scan that can't be read gives an error and no picture."""
    cores = available_cores()
    with closing(Pool(_Camera, min(jobs or cores, cores), PAGE_TIMEOUT)) as pool:
        for request, wait in [(request, pool.submit(request)) for request in requests]:
            if isinstance(outcome := wait(), Failure):
                outcome = Pictures(None, (None,) * len(request.boxes), error=outcome.message)
            yield outcome


class _Camera:
    def __init__(self) -> None:
        # Opening a long document afresh for each page would take quadratic time.
        self._stack, self._open = ExitStack(), dict[str, Document]()

    def __call__(self, request: Request) -> Pictures | Failure:
        try:
            if request.path not in self._open:
                self._open.clear()
                self._stack.close()
                self._open[request.path] = self._stack.enter_context(open_document(request.path))
            document = self._open[request.path]
            if not 1 <= request.page <= document.page_count:
                return Failure(f"It has no page {request.page}. Extract it again.")
            scan = document.scan(request.page)
        except FileError as error:
            return Failure(str(error))
        height, width = (round(side * scan.scale) for side in scan.grey.shape)
        whole = _picture(scan, (0, 0, width, height), _PAGE_SIDE, quality=40) if request.whole else None
        crops = (_picture(scan, _context(box), _CROP_SIDE, quality=65) for box in request.boxes)
        return Pictures(whole, tuple(crops), document.page_count)


def _context(box: Box) -> Box:
    left, top, right, bottom = box
    size = min(right - left, bottom - top)
    is_sideways = bottom - top > 2 * (right - left)
    x, y = (round(size * margin) for margin in ((_ACROSS, _ALONG) if is_sideways else (_ALONG, _ACROSS)))
    return left - x, top - y, right + x, bottom + y


def _picture(scan: Scan, bounds: Box, longest: int, quality: int) -> Picture | None:
    left, top, right, bottom = (max(round(edge / scan.scale), 0) for edge in bounds)
    if not (part := scan.grey[top:bottom, left:right]).size:
        return None
    image, data = Image.fromarray(part), io.BytesIO()
    image.thumbnail((longest, longest))
    image.save(data, "WEBP", quality=quality, method=2)
    x, y, width, height = (round(number * scan.scale) for number in (left, top, *part.shape[::-1]))
    return Picture(
        f"data:image/webp;base64,{base64.b64encode(data.getvalue()).decode()}", (x, y, x + width, y + height)
    )
