"""Claims on what is marked, and not written: ticks and signatures."""

from functools import lru_cache

import numpy as np

from fstextract.core.images import Array, Box
from fstextract.core.reasons import Why
from fstextract.core.results import Alternative, FieldResult
from fstextract.decode.deciding import decided
from fstextract.decode.page_reading import PageReading
from fstextract.decode.target import Target
from fstextract.inference.model import Model
from fstextract.inference.settings import TICKS
from fstextract.readers.ticks import EMPTY, SCRIBBLED, TICKED, TickReader
from fstextract.verify.claim import Claim

YES, NO = "yes", "no"
SURELY_SCRIBBLED = 0.6  # above it, no value is offered
# The chance that a place is signed, by the width of its writing in sizes of print. Set by hand.
SIGNED = (0.5, 1.5, 4.0), (0.02, 0.5, 0.99)


@lru_cache(maxsize=4)
def tick_reader(model: Model) -> TickReader:
    return TickReader(model.network(TICKS))


def read_tick(page: PageReading, target: Target, box: Box) -> Claim:
    """`box` is on the scan, round one tick box."""
    grey = page.grey[box[1] : max(box[3], box[1] + 1), box[0] : max(box[2], box[0] + 1)]
    return tick_claim(page, target, tick_reader(target.judge.model).read_crop(grey), box)


def tick_claim(page: PageReading, target: Target, states: Array, box: Box) -> Claim:
    if states[SCRIBBLED] > SURELY_SCRIBBLED:
        return Claim(FieldResult(target.fields[0].name, None, "", 0.0, "review", Why.CROSSED_OUT(), False, box))
    return _yes_or_no(page, target, float(states[TICKED]), float(states[EMPTY]), box)


def signature_claim(page: PageReading, target: Target, width: float, box: Box) -> Claim:
    """`width` is that of the handwriting in its place, in sizes of print."""
    signed = float(np.interp(width, *SIGNED))
    return _yes_or_no(page, target, signed, 1 - signed, box)


def _yes_or_no(page: PageReading, target: Target, yes: float, no: float, box: Box) -> Claim:
    field = target.fields[0].name
    (rival_chance, rival), (chance, value) = sorted([(yes, YES), (no, NO)])
    others = (Alternative(field, rival, round(rival_chance, 4)),)
    return decided(page, target, FieldResult(field, value, "", chance, "review", None, False, box, others))
