"""A page's lines as they read with no grammar, which PAGE and ALTO hold around the fields."""

from dataclasses import asdict, dataclass
from typing import Any

from fstextract.core.images import Box
from fstextract.core.results import PageResult

Points = tuple[tuple[int, int], ...]  # x and y, in the units of a result's box


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    box: Box


@dataclass(frozen=True, slots=True)
class TextLine:
    outline: Points
    baseline: Points  # in the direction of the writing
    words: tuple[Word, ...] = ()


@dataclass(frozen=True, slots=True)
class TranscribedPage(PageResult):
    lines: tuple[TextLine, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return PageResult.to_dict(self) | {"transcript": [asdict(line) for line in self.lines]}


def box_of(points: Points) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def corners(box: Box) -> Points:
    left, top, right, bottom = box
    return (left, top), (right, top), (right, bottom), (left, bottom)
