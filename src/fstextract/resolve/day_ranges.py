"""On a page, `24-27/09/2024` is two dates."""

from fstextract.decode.evidence import middles
from fstextract.decode.hypothesis import Hypothesis, Verified
from fstextract.grammar.values.dates import ends_of_range
from fstextract.recognise.page_reading import PageReading


def each_day(page: PageReading, hypothesis: Verified) -> list[Hypothesis]:
    """A hypothesis for each end of a range, on its own side of the dash. Any other hypothesis stays as it is."""
    if not (ends := ends_of_range(hypothesis.result.value or "")):
        return [hypothesis]
    candidate = next(
        each.candidate for each in hypothesis.ranked if each.candidate.value.value == hypothesis.result.value
    )
    path = hypothesis.evidence.path_of(candidate)
    if candidate.value.doubt is None or (dash := path.symbols.find("-")) < 0:
        return [hypothesis]  # a user's field whose values merely look like ranges
    left, top, right, bottom = hypothesis.evidence.place.box
    cut = min(max(round(middles(path.boxes)[dash]), left + 1), right - 1)
    sides = (path[:dash], (left, top, cut, bottom)), (path[dash + 1 :], (cut, top, right, bottom))
    return [
        hypothesis.amended(
            value=value, text=part.text.strip(), box=page.scan_box(hypothesis.region, box), alternatives=()
        )
        for value, (part, box) in zip(ends, sides, strict=True)
    ]
