"""The unit that training lines are assembled from."""

from dataclasses import dataclass

from fstextract.core.images import Ink
from fstextract.layout.strip import WRITING_SIZE

# Phrases are kept larger and taller than strips, so that distorting them loses nothing.
ZOOM = 1.5
HEIGHT = 72
SIZE = ZOOM * WRITING_SIZE


@dataclass(frozen=True, slots=True)
class Phrase:
    """Some writing, HEIGHT pixels high, in which a digit is about SIZE pixels high."""

    ink: Ink
    text: str
    printed: bool = False
    cuts: tuple[tuple[int, int], ...] = ()  # where it can be split: a space's index in `text`, and its column
