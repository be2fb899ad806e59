"""Find the lines of an image, and read each into a lattice with our own networks."""

import os
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from fstextract.core.errors import FileError, UsageError
from fstextract.core.images import Box
from fstextract.files import Scan, Source, open_document
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.recognise.views import Recognisers
from fstextract.segment.stage import Segmenter
from fstextract.toolkit.lattices import BEAM, Lattice


@dataclass(frozen=True, slots=True)
class Line:
    box: Box  # left, top, right, bottom, as in a result
    lattice: Lattice


def read_lines(
    image: Source, *, page: int = 1, crop: bool = False, model: str | os.PathLike[str] | None = None
) -> list[Line]:
    """The lines of a path, bytes, a PIL image or an array, in reading order. With `crop`, the image is one line.

    Raises FileError, UsageError or ModelError.
    """
    scan, readers = _scan(image, page), _readers(Path(model or SHIPPED_MODEL).absolute())
    layout = Segmenter(readers.model, readers.general.line.transcribe, is_crop=crop)(scan)
    reading = PageReading(scan.grey, layout, readers, page)

    def on_image(region: Region, box: Box | None = None) -> Box:
        return scan.reported(reading.scan_box(region, box))

    lines = []
    for region in reading.regions:
        first_pass = reading.first_pass(region)
        arcs = first_pass.frames.lattice(BEAM) if first_pass.frames and not first_pass.cells else first_pass.lattice
        lines.append(Line(on_image(region), Lattice(arcs, partial(on_image, region))))
    return lines


@lru_cache(maxsize=2)
def _readers(folder: Path) -> Recognisers:
    return Recognisers(Model(folder))


def _scan(image: Source, page: int) -> Scan:
    try:
        with open_document(image) as document:
            if not 1 <= page <= document.page_count:
                raise UsageError(f"There is no page {page}. Give one from 1 to {document.page_count}.")
            return document.scan(page)
    except FileError as error:
        raise FileError(f"{image}: {error}" if isinstance(image, str | os.PathLike) else str(error)) from None
