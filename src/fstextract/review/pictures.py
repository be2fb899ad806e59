"""Cut pictures for an HTML page out of scans, on all cores."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from statistics import median

from PIL import Image

from fstextract.batch import worker_count
from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.batch.pool import Failure, Pool
from fstextract.core.errors import FileError
from fstextract.core.images import Box
from fstextract.files import Scan
from fstextract.files.document import LastDocument
from fstextract.output.reports import data_uri

_PAGE_SIDES, _CROP_SIDE = (1600, 6000), 1200  # pixels
_WRITING = 36  # pixels high, at least, where the scan has them
_ALONG, _ACROSS = 4.0, 1.5  # a crop's margins, in heights of its writing


@dataclass(frozen=True, slots=True)
class Request:
    path: str
    page: int
    boxes: tuple[Box, ...] = ()  # to crop
    whole: bool = True
    writing: tuple[Box, ...] = ()  # what must be legible in the whole
    digest: str | None = None  # of the scan that was read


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
    with closing(Pool(Camera, worker_count(jobs), PAGE_TIMEOUT)) as pool:
        for request, wait in [(request, pool.submit(request)) for request in requests]:
            if isinstance(outcome := wait(), Failure):
                outcome = Pictures(None, (None,) * len(request.boxes), error=outcome.message)
            yield outcome


class Camera:
    def __init__(self, alone: bool = False) -> None:
        """`alone` says that no file may have another opened."""
        self._last, self._alone = LastDocument(), alone

    def close(self) -> None:
        self._last.close()

    def __call__(self, request: Request) -> Pictures | Failure:
        try:
            document = self._last.open(request.path, self._alone, request.digest)
            if not 1 <= request.page <= document.page_count:
                return Failure(f"It has no page {request.page}. Extract it again.")
            scan = document.scan(request.page)
        except FileError as error:
            return Failure(str(error))
        whole = whole_page(scan, request.writing) if request.whole else None
        crops = (_picture(scan, _context(box), _CROP_SIDE, quality=65) for box in request.boxes)
        return Pictures(whole, tuple(crops), document.page_count)


def whole_page(scan: Scan, writing: Sequence[Box]) -> Picture | None:
    """Sharp enough for close-ups of that writing to be cut from it."""
    height, width = (round(side * scan.scale) for side in scan.grey.shape)
    sizes = [size for left, top, right, bottom in writing if (size := min(right - left, bottom - top)) > 0]
    wanted, (least, most) = max(height, width) * _WRITING / median(sizes or [height]), _PAGE_SIDES
    return _picture(scan, (0, 0, width, height), round(min(max(wanted, least), most)), quality=45)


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
    image = Image.fromarray(part)
    image.thumbnail((longest, longest))
    x, y, width, height = (round(number * scan.scale) for number in (left, top, *part.shape[::-1]))
    return Picture(data_uri(image, "webp", quality=quality, method=2), (x, y, x + width, y + height))
