"""Some of a value may be the form's own print: a ringed PM, or the wall before a box of cents."""

import re
from collections.abc import Iterable
from itertools import pairwise

from fstextract.core.reasons import Why
from fstextract.core.results import Alternative
from fstextract.forms.structure.blocks import Block
from fstextract.forms.structure.sheet import Sheet
from fstextract.forms.structure.tick_boxes import is_ringed
from fstextract.forms.structure.writing import Writing
from fstextract.grammar import Field
from fstextract.verify.claim import Claim

HALVES = "am", "pm"
REACH = 16.0  # sizes of print, from a time to its AM and PM
CENTS = 2  # digits
_HALF = re.compile(
    r"(?<![a-z]{2})(?P<ring>\()?(?P<half>[ap]\W?m)(?![a-z]{2})\)?", re.IGNORECASE
)  # a ring reads as brackets


def with_printed_parts(claim: Claim, field: Field, sheet: Sheet, writing: Writing) -> Claim:
    if claim.result.value is None:
        return claim
    if "time" in field.names:
        return _in_its_half_of_the_day(claim, field, sheet, writing)
    return _with_its_cents(claim, field, sheet, writing) if "amount" in field.names else claim


def _in_its_half_of_the_day(claim: Claim, field: Field, sheet: Sheet, writing: Writing) -> Claim:
    """A person looks unless exactly one of them is ringed: a stroke may choose one, or cancel it."""
    _, top, right, bottom = writing.box
    beside = [word for word in sheet.words if top < word.middle < bottom + sheet.size and word not in writing.words]
    printed = {
        HALVES[found["half"][0].lower() == "p"]: bool(found["ring"] and found[0].endswith(")"))
        or is_ringed(sheet, Block.of([word.part(*found.span("half"))]))
        for word in beside
        if 0 < word.box[2] - right < REACH * sheet.size
        for found in _HALF.finditer(word.text)
    }
    values = {half: _value(field, [f"{claim.result.text} {half}"]) for half in HALVES}
    if not printed or None in values.values():
        return claim
    ringed = [half for half in printed if printed[half]]
    if len(ringed) == 1:
        return claim.amended(value=values[ringed[0]], alternatives=())
    other = next(str(value) for value in values.values() if value != claim.result.value)
    half = round(claim.result.confidence / 2, 4)
    claim = claim.amended(confidence=half, alternatives=(Alternative(field.name, other, half),))
    return claim.doubted(Why.AMBIGUOUS(value=other))


def _with_its_cents(claim: Claim, field: Field, sheet: Sheet, writing: Writing) -> Claim:
    """Two digits beyond a wall are cents. In a comb there is no telling."""
    words, text = writing.words, claim.result.text
    places = sheet.ruling.walls.places
    walls = [bool(places(right.middle, left.centres[-1], right.centres[0])) for left, right in pairwise(words)]
    if sum(walls) != 1 or sum(len(word.text) for word in words[walls.index(True) + 1 :]) != CENTS:
        return claim
    if not (parts := re.fullmatch(r"(.*\d)\W*(\d)\W*(\d)\W*", text)):
        return claim
    value = _value(field, (f"{parts[1]}{point}{parts[2]}{parts[3]}" for point in ".,"))
    return claim if value in (None, claim.result.value) else claim.amended(value=value, alternatives=())


def _value(field: Field, spellings: Iterable[str]) -> str | None:
    values = [each for spelling in spellings for each in field.values(spelling.lower()) if not each.fault]
    return min(values, key=lambda each: each.cost).value if values else None
