"""Which of the fields that were found anywhere on a page stand, and in what order."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from fstextract.core.alphabet import PUNCTUATION, SPACE
from fstextract.core.reading_order import in_reading_order, placing_of
from fstextract.core.reasons import Why, why_of
from fstextract.decode import Hypothesis, Verified
from fstextract.decode.evidence import middles
from fstextract.decode.proposal import Inked, Unread
from fstextract.decode.stage import Decoded
from fstextract.propose.line_breaks import SHORTEST
from fstextract.propose.proposals import Proposals
from fstextract.recognise.joined import JoinedRegion
from fstextract.recognise.page_reading import PageReading
from fstextract.resolve.day_ranges import each_day
from fstextract.resolve.labels import weighed
from fstextract.resolve.shared_ink import share_ink


def found_anywhere(page: PageReading, proposals: Proposals, decoded: Decoded) -> list[Hypothesis]:
    inked = [each for each in proposals.sought if isinstance(each, Inked)]
    found = [_with_setting(each, proposals) for proposal in inked for each in _kept(page, proposal, decoded[proposal])]
    for proposal in (each for each in proposals.sought if isinstance(each, Unread)):
        (misfit,) = decoded[proposal]
        if not any(share_ink(misfit.result, each.result) for each in found if _holds_its_ink(each)):
            found.append(_with_setting(misfit, proposals))
    return in_reading_order(found, partial(_placing, page))


def _holds_its_ink(found: Hypothesis) -> bool:
    """Though an option may leave it out. One that its label rules out was never there."""
    is_ruled_out = why_of(found.dropped) in (Why.OTHER_LABEL, Why.NO_ADDRESS)
    return not found.dropped or (isinstance(found, Verified) and found.verdict.is_present and not is_ruled_out)


def _kept(page: PageReading, proposal: Inked, found: Sequence[Hypothesis]) -> Iterator[Hypothesis]:
    again, region = proposal.second_try, proposal.region
    for each in (each for each in found if isinstance(each, Verified)):
        result = each.result
        if again is None:
            yield from each_day(page, each)
        elif each.dropped or result.value is None or result.confidence < again.least:
            continue
        elif not isinstance(region, JoinedRegion):
            # Nobody asked for one value here, so each of several is a field of its own.
            yield from [each] if why_of(result.reason) is not Why.SEVERAL_FIT else ()
        elif _needs_both_lines(each, region):
            # Two numbers, one over the other, may make a field by chance. Only a check digit shows that they didn't.
            yield each.doubted(None if each.ranked[0].candidate.field.has_check_digit else Why.LINE_BREAK())


def _needs_both_lines(found: Verified, region: JoinedRegion) -> bool:
    """What is on either line is no such field by itself."""
    path = found.evidence.path_of(best := found.ranked[0].candidate)
    cut = int(np.sum(middles(path.boxes) < region.joint))
    parts = [part.strip(PUNCTUATION + SPACE) for part in (path.symbols[:cut], path.symbols[cut:])]
    is_broken = all(parts) and not any(not value.fault for part in parts for value in best.field.values(part))
    return is_broken and sum(map(str.isalnum, path.symbols)) >= SHORTEST


def _with_setting(found: Hypothesis, proposals: Proposals) -> Hypothesis:
    if found.dropped or not (setting := proposals.setting(found.result.box, found.result.text)):
        return found
    fields = proposals.sought[0].query.fields
    return weighed(found, next((each for each in fields if each.name == found.result.field), None), setting)


def _placing(page: PageReading, found: Hypothesis) -> tuple[float, float, float]:
    """On the upright page."""
    box = (found.result.boxes or [found.result.box])[0]
    corners = np.sort([page.layout.upright_centre(each * 2) for each in (box[:2], box[2:])], axis=0)
    return placing_of(corners.ravel().tolist())
