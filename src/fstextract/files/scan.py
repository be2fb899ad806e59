"""A decoded page, and the documents that give them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from fstextract.core.images import Box, Grey


@dataclass(frozen=True, slots=True)
class Scan:
    grey: Grey  # as a viewer shows it
    scale: float = 1.0  # a box's units in one pixel of `grey`: 1, unless a PDF page is drawn at other than 200 dpi

    def reported(self, box: Box) -> Box:
        """A box of `grey`, in the units of results."""
        left, top, right, bottom = (round(edge * self.scale) for edge in box)
        return left, top, right, bottom


class Document(ABC):
    page_count: int

    @abstractmethod
    def scan(self, number: int) -> Scan:
        """Decode a page, counting from 1. Raises FileError."""

    def page(self, number: int) -> Grey:
        return self.scan(number).grey
