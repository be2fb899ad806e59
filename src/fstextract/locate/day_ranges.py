"""On a page, `24-27/09/2024` is two dates."""

from fstextract.decode import PageReading, Region
from fstextract.grammar.values.dates import ends_of_range
from fstextract.verify.claim import Claim, Judgement
from fstextract.verify.evidence import middles


def each_day(page: PageReading, region: Region, claim: Judgement) -> list[Claim]:
    """A claim for each end of a range, on its own side of the dash. Any other claim stays as it is."""
    if not (ends := ends_of_range(claim.result.value or "")):
        return [claim]
    candidate = next(each.candidate for each in claim.ranked if each.candidate.value.value == claim.result.value)
    path = claim.evidence.path_of(candidate)
    if candidate.value.doubt is None or (dash := path.symbols.find("-")) < 0:
        return [claim]  # a user's field whose values merely look like ranges
    left, top, right, bottom = claim.evidence.place.box
    cut = min(max(round(middles(path.boxes)[dash]), left + 1), right - 1)
    sides = (path[:dash], (left, top, cut, bottom)), (path[dash + 1 :], (cut, top, right, bottom))
    return [
        claim.amended(value=value, text=part.text.strip(), box=page.scan_box(region, box), alternatives=())
        for value, (part, box) in zip(ends, sides, strict=True)
    ]
