"""The image is the field."""

from dataclasses import dataclass

from fstextract.decode import PageReading, Place, Target, read_whole
from fstextract.decode.joined import join
from fstextract.decode.marks import read_tick, signature_claim
from fstextract.grammar.values.field import SIGNATURE, TICK
from fstextract.verify.claim import Claim, blank, misfit


@dataclass(frozen=True)
class CropLocator:
    target: Target
    field: str  # what it is reported as when nothing fits

    def find(self, page: PageReading) -> list[Claim]:
        """Exactly one claim."""
        height, width = page.layout.ink.shape
        everything = page.layout.scan_box((0, 0, width, height))
        if self.target.reader == TICK:
            return [read_tick(page, self.target, everything)]
        if not page.regions and self.target.reader == SIGNATURE:
            return [signature_claim(page, self.target, 0, everything)]
        if not page.regions:
            return [blank(self.field, everything)]
        # Only the crop of a phrase has several lines.
        lines = [region.line for region in page.regions]
        if len(lines) > 2:
            text = " ".join(page.overview(region).lattice.free_reading.text.strip() for region in page.regions)
            return [misfit(self.field, text, everything)]
        region = join(page.layout.ink, *lines) if len(lines) == 2 else page.regions[0]
        claim = read_whole(page, Place(region), self.target, self.field)
        return [claim.amended(box=everything) if claim.result.status == "missing" else claim]
