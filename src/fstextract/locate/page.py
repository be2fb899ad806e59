"""Fields may be anywhere on the page."""

from collections.abc import Sequence
from dataclasses import dataclass

from fstextract.core.images import Box
from fstextract.decode import PageReading, Place, Target, read_place
from fstextract.grammar import Field
from fstextract.locate.day_ranges import each_day
from fstextract.locate.near_words import Label, find_labels
from fstextract.verify.claim import Claim, Judgement, misfit
from fstextract.verify.settling import share_ink


@dataclass(frozen=True)
class PageLocator:
    target: Target

    def find(self, page: PageReading) -> list[Claim]:
        """In reading order."""
        page.read_every_line()
        labels = list(find_labels(page, self.target.fields))
        by_line = {
            place.region: [
                claim for found in read_place(page, place, self.target) for claim in each_day(page, place.region, found)
            ]
            for place in line_places(page, labels)
        }
        # A number after a field's label is that field, however badly it fits.
        for label in labels if self.target.writing != "print" and not self.target.judge.policy.min_confidence else ():
            if number := label.number_after():
                claim = misfit(label.field.name, number[0], page.scan_box(label.region, number[1].box))
                holders = (each for claims in by_line.values() for each in claims if _holds_its_ink(each))
                if not any(share_ink(claim.result, each.result) for each in holders):
                    by_line[label.region].append(claim)

        def left_to_right(claim: Claim) -> float:
            return page.layout.upright_centre(claim.result.box)[0]

        return [claim for claims in by_line.values() for claim in sorted(claims, key=left_to_right)]


def line_places(page: PageReading, labels: Sequence[Label]) -> list[Place]:
    """Every line and comb. All are read first, so that the first field is judged knowing the whole page's hand."""
    page.read_every_line()

    def is_labelled(field: Field, box: Box) -> bool:
        return any(label.field is field and label.announces(box) for label in labels)

    return [Place(region, is_labelled=is_labelled) for region in page.regions]


def _holds_its_ink(claim: Claim) -> bool:
    return not claim.dropped or (isinstance(claim, Judgement) and claim.verdict.is_present)
