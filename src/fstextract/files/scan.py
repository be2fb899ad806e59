"""A decoded page, and the documents that give them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from PIL import Image

from fstextract.core.images import Array, Box, Grey


@dataclass(frozen=True, slots=True)
class Scan:
    grey: Grey  # as a viewer shows it
    scale: float = 1.0  # a box's units in one pixel of `grey`: 1, unless a PDF page is drawn at other than 200 dpi
    lines: tuple[Array, ...] | None = None  # from PAGE or ALTO: a ring of x and y round each, in pixels of `grey`
    colour: Array | None = None  # the same page in RGB, perhaps smaller, if its file has colour

    def reported(self, box: Box) -> Box:
        """A box of `grey`, in the units of results."""
        left, top, right, bottom = (round(edge * self.scale) for edge in box)
        return left, top, right, bottom


@dataclass(frozen=True, slots=True)
class Picture:
    """A page for people to see, in colour where its file has any."""

    image: Image.Image  # of the scan's size; it has a `format` only if it is just what the file stores
    scale: float = 1.0  # as the scan's
    dpi: float | None = None
    is_photograph: bool = False  # its file was compressed with loss


class Document(ABC):
    page_count: int

    @abstractmethod
    def scan(self, number: int) -> Scan:
        """Decode a page, counting from 1. Raises FileError."""

    def picture(self, number: int) -> Picture:
        """In place of `scan`, after which the colour may be gone. Raises FileError."""
        scan = self.scan(number)
        return Picture(Image.fromarray(scan.grey), scan.scale)

    def page(self, number: int) -> Grey:
        return self.scan(number).grey
