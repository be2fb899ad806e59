"""The image is the field."""

from dataclasses import dataclass

from fstextract.decode import PageReading, Place, Target, read_whole
from fstextract.verify.claim import Claim, blank


@dataclass(frozen=True)
class CropLocator:
    target: Target
    field: str  # what it is reported as when nothing fits

    def find(self, page: PageReading) -> list[Claim]:
        """Exactly one claim."""
        height, width = page.layout.ink.shape
        everything = page.layout.scan_box((0, 0, width, height))
        if not page.regions:
            return [blank(self.field, everything)]
        claim = read_whole(page, Place(page.regions[0]), self.target, self.field)
        return [claim.amended(box=everything) if claim.result.status == "missing" else claim]
