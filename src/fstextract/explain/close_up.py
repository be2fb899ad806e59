"""The part of the page that a finding is about."""

from dataclasses import dataclass

from fstextract.core.images import Box, Grey, enclose
from fstextract.explain.finding import Finding
from fstextract.explain.pictures import page_image

MARGIN = 0.04  # of the page's longer side


@dataclass(frozen=True, slots=True)
class CloseUp:
    image: str  # a data URI
    box: Box  # on the scan


def close_up(grey: Grey, finding: Finding) -> CloseUp | None:
    if not (boxes := [box for box in (finding.box, finding.written_at, *finding.labels) if box]):
        return None
    (left, top, right, bottom), (height, width) = enclose(boxes), grey.shape
    margin = round(MARGIN * max(grey.shape)) + 1
    left, top = max(min(left, width) - 2 * margin, 0), max(min(top, height) - margin, 0)
    right, bottom = min(right + 2 * margin, width), min(bottom + margin, height)
    return CloseUp(page_image(grey[top:bottom, left:right]), (left, top, right, bottom))
