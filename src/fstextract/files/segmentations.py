"""PAGE and ALTO files, of any version: the image that each names, and the outlines of its lines."""

import hashlib
import io
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import BinaryIO
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from fstextract.core.errors import FileError
from fstextract.core.images import Array
from fstextract.files.limits import TooLarge, check_pages

MOST_BYTES = 50 * 10**6
MOST_LINES = 2000  # a page
_ROOTS = {"PcGts": "PAGE", "alto": "ALTO"}
_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".jp2", ".pdf")
_OTHER_SHAPE = 0.05  # two aspect ratios that differ by more are not of one image
_SIDEWAYS = {5: (0, 0), 6: (1, 0), 7: (1, 1), 8: (0, 1)}  # by EXIF tag: which axes run backwards, once swapped
_ABOVE_BASELINE, _BELOW_BASELINE = 0.02, 0.006  # of the page's longer side, for a line that has nothing else


@dataclass(frozen=True, slots=True)
class SegmentedPage:
    number: int  # of the image's pages, if it has several
    size: tuple[float, float]  # in the file's own unit; zeros if it doesn't say
    outlines: list[Array]
    baselines: list[Array]  # of the lines without an outline

    def lines_on(self, width: int, height: int, orientation: object = None) -> tuple[Array, ...]:
        """Rings of x and y, in pixels of an image that may have been resized since."""
        scale = np.divide((width, height), self.size) if all(self.size) else np.ones(2)
        if abs(scale[0] / scale[1] - 1) > _OTHER_SHAPE:
            if orientation in _SIDEWAYS:  # some editors ignore the tag
                swapped = (line[:, ::-1] for line in self.lines_on(height, width))
                return tuple(np.where(_SIDEWAYS[orientation], (width, height) - line, line) for line in swapped)
            sizes = f"{self.size[0]:g} x {self.size[1]:g}, and its image is {width} x {height}"
            raise FileError(f"Its lines were drawn on a page of {sizes}. Give it the image that was segmented.")
        above, below = ([0, share * max(width, height)] for share in (_ABOVE_BASELINE, _BELOW_BASELINE))
        bands = [np.vstack([line * scale - above, line[::-1] * scale + below]) for line in self.baselines]
        return (*(outline * scale for outline in self.outlines), *bands)


@dataclass(frozen=True, slots=True)
class Segmentation:
    image_name: str
    pages: list[SegmentedPage]
    digest: str | None = None  # of its image, in a file of ours

    def image_beside(self, path: Path) -> Path:
        """Exports name paths on other machines, and Transkribus keeps its XML in a folder under the images.

        Whoever wrote the file must not get at any other by naming it. A digest shows that they had it already.
        """
        name = PureWindowsPath(self.image_name).name
        same_stem = [path.stem + case(suffix) for suffix in _IMAGE_SUFFIXES for case in (str.lower, str.upper)]
        folders = path.parent, Path(os.path.abspath(path.parent)).parent
        names = [name, PureWindowsPath(unquote(name)).name, *same_stem]
        places = [folder / each for each in names for folder in folders]
        named = path.parent / self.image_name
        is_below = Path(os.path.abspath(named)).is_relative_to(os.path.abspath(path.parent))
        if os.path.isfile(named) and (is_below or (self.digest and self.digest == digest_of(named))):
            return named
        if found := next(filter(os.path.isfile, places), None):
            return found
        raise FileError(f"Its image, {name or path.stem}, is neither beside it nor one folder up. Put it there.")


def read_segmentation(stream: BinaryIO) -> Segmentation | None:
    """None if it is neither PAGE nor ALTO. The parser fetches nothing, and refuses entities that swell."""
    size, _ = stream.seek(0, io.SEEK_END), stream.seek(0)
    events, kind = ElementTree.iterparse(stream, ["start"]), None
    try:
        root = next(events)[1]
        if not (kind := _ROOTS.get(root.tag.rpartition("}")[2])):
            return None
        if size > MOST_BYTES:
            raise TooLarge(f"The {kind} file has more than {MOST_BYTES // 10**6} MB. Export a file a page.")
        for _ in events:
            pass
        return _segmentation(root, kind)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        if kind is None:
            return None
        raise FileError(f"The {kind} file is damaged ({error}). Export it again.") from None


def image_named_by(path: str) -> str | None:
    """Its real path. Whatever is wrong with the file is told when it is read."""
    with suppress(OSError, FileError), Path(path).open("rb") as stream:
        if segmentation := read_segmentation(stream):
            return os.path.realpath(segmentation.image_beside(Path(path)))
    return None


def digest_of(path: str | Path) -> str | None:
    """None if it can't be read."""
    with suppress(OSError), Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def _segmentation(root: Element, kind: str) -> Segmentation:
    if not (pages := root.findall(".//{*}Page")):
        raise ValueError("it has no Page")
    check_pages(len(pages))
    name = pages[0].get("imageFilename") or root.findtext(".//{*}sourceImageInformation/{*}fileName") or ""
    read = [_page(page, index, kind) for index, page in enumerate(pages, 1)]
    if (root.findtext(".//{*}MeasurementUnit") or "pixel").strip() != "pixel" and not all(read[0].size):
        raise ValueError("it is not in pixels, and its Page has no WIDTH and HEIGHT")
    ours = re.search(r"scan \{sha256:(\w+);", pages[0].get("custom", ""))
    digest = ours[1] if ours else root.findtext(".//{*}fileIdentifier[@fileIdentifierLocation='sha256']")
    return Segmentation(name.strip(), read, digest)


def _page(page: Element, index: int, kind: str) -> SegmentedPage:
    if len(lines := page.findall(".//{*}TextLine")) > MOST_LINES:
        raise TooLarge(f"A page has more than {MOST_LINES:,} lines. Split it into smaller images.")
    if kind == "PAGE":
        ours = re.search(r"source \{page:([0-9]+);", page.get("custom", ""))
        number, size = int(ours[1]) if ours else index, _numbers(page, "imageWidth", "imageHeight")
    else:
        number, size = int(_numbers(page, "PHYSICAL_IMG_NR")[0]) or index, _numbers(page, "WIDTH", "HEIGHT")
    shapes = list(map(_page_line if kind == "PAGE" else _alto_line, lines))
    outlines = [outline for outline, _ in shapes if len(outline) > 2]
    baselines = [baseline for outline, baseline in shapes if len(outline) <= 2 and len(baseline) > 1]
    if len(outlines) + len(baselines) < len(lines):
        raise ValueError("a TextLine has no coordinates")
    return SegmentedPage(number, (abs(size[0]), abs(size[1])), outlines, baselines)


def _page_line(line: Element) -> tuple[Array, Array]:
    old_style = " ".join(f"{point.get('x')},{point.get('y')}" for point in line.iterfind("{*}Coords/{*}Point"))
    return _points(_at(line, "{*}Coords", "points") or old_style), _points(_at(line, "{*}Baseline", "points"))


def _alto_line(line: Element) -> tuple[Array, Array]:
    outline, baseline = _points(_at(line, "{*}Shape/{*}Polygon", "POINTS")), line.get("BASELINE", "").strip()
    left, top, width, height = _numbers(line, "HPOS", "VPOS", "WIDTH", "HEIGHT")
    if len(outline) <= 2 and width and height:
        outline = np.array([[0, 0], [width, 0], [width, height], [0, height]]) + np.array([left, top])
    return outline, _points(baseline if " " in baseline else "")  # before ALTO 4.2, a baseline is one y


def _at(element: Element, path: str, attribute: str) -> str:
    return next((each.get(attribute, "") for each in element.iterfind(path)), "")


def _numbers(element: Element, *attributes: str) -> list[float]:
    return _finite([element.get(name) or "0" for name in attributes]).tolist()


def _points(text: str) -> Array:
    return _finite(re.sub("[,()]", " ", text).split()).reshape(-1, 2)


def _finite(texts: list[str]) -> Array:
    if not (np.abs(numbers := np.array(texts, float)) < 1e7).all():
        raise ValueError("a coordinate is out of range")
    return numbers
