"""How much likelier a field is for what stands round a place, which the verifier doesn't see."""

import re
from collections.abc import Sequence

from fstextract.decode.comb_search import fills_exactly
from fstextract.grammar import Field
from fstextract.layout.comb_writing import CombLine
from fstextract.locate.near_words import Label
from fstextract.verify.evidence import Evidence

LABEL_ODDS = 6.0
COMB_ODDS = 20.0  # it has as many characters as the field
CURRENCY_ODDS = 10.0  # the sign is a label that is part of the field
POSITION_ODDS = 3.0  # inside a grammar's `position`; outside it, the inverse
_CURRENCY = re.compile(r"(?=.*[€$£₹]).*\d.*\d")  # any two strokes of another script can pass for a sign and a digit


def field_odds(
    labels: Sequence[Label], evidence: Evidence, centre: tuple[float, float], field: Field, prior: float = 1.0
) -> float:
    """`centre` is the place's, in fractions of the page."""
    box, own = evidence.place.box, [each for each in evidence.costs if each.field is field]
    odds = LABEL_ODDS if any(label.field is field and label.announces(box) for label in labels) else 1.0
    if isinstance(evidence.line, CombLine) and own and fills_exactly(own[0]):
        odds *= COMB_ODDS
    is_part = evidence.spot and evidence.spot.neighbours[1].isdigit()
    if own and _CURRENCY.match(own[0].spelling) and not is_part:
        odds *= CURRENCY_ODDS
    if field.position:
        left, top, right, bottom = field.position
        odds *= POSITION_ODDS if left <= centre[0] <= right and top <= centre[1] <= bottom else 1 / POSITION_ODDS
    return prior * odds
