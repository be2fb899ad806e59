"""Cut pictures for an HTML page out of scans, on all cores."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from PIL import Image

from fstextract.batch import worker_count
from fstextract.batch.job import PAGE_TIMEOUT
from fstextract.batch.pool import Failure, Pool
from fstextract.core.errors import FileError
from fstextract.core.images import Box, enclose
from fstextract.core.results import FieldResult
from fstextract.files import Scan
from fstextract.files.document import LastDocument
from fstextract.output.reports import data_uri

_PAGE_SIDE, _CROP_SIDE = 1400, 1200  # pixels, at most
_ALONG, _ACROSS = 4.0, 1.5  # a crop's margins, in heights of its writing
_ROW_REACH = 10  # heights of a cell's writing: more of its row would leave it too small to read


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


def crop_boxes(fields: Sequence[FieldResult]) -> tuple[Box, ...]:
    """What each field's crop must hold: its own box or, for a table's cell, its row."""
    rows: defaultdict[tuple[int | None, int | None], list[Box]] = defaultdict(list)
    for field in fields:
        rows[field.table, field.row] += [field.box] * any(field.box)
    return tuple(_in_row(field.box, rows[field.table, field.row]) if field.table else field.box for field in fields)


def _in_row(box: Box, row: Sequence[Box]) -> Box:
    reach = _ROW_REACH * min(box[2] - box[0], box[3] - box[1])
    near = [other for other in row if max(abs(edge - own) for edge, own in zip(other, box, strict=True)) <= reach]
    return enclose([box, *near])


def take_pictures(requests: Sequence[Request], jobs: int | None = None) -> Iterator[Pictures]:
    """In the order asked. A scan that can't be read gives an error and no picture."""
    with closing(Pool(_Camera, worker_count(jobs), PAGE_TIMEOUT)) as pool:
        for request, wait in [(request, pool.submit(request)) for request in requests]:
            if isinstance(outcome := wait(), Failure):
                outcome = Pictures(None, (None,) * len(request.boxes), error=outcome.message)
            yield outcome


class _Camera:
    def __init__(self) -> None:
        self._last = LastDocument()

    def __call__(self, request: Request) -> Pictures | Failure:
        try:
            document = self._last.open(request.path)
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
    image = Image.fromarray(part)
    image.thumbnail((longest, longest))
    x, y, width, height = (round(number * scan.scale) for number in (left, top, *part.shape[::-1]))
    return Picture(data_uri(image, "webp", quality=quality, method=2), (x, y, x + width, y + height))
