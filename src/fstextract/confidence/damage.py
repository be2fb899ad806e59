"""See whether a value was crossed out or written over. The readers can't: rules are erased before they look."""

import re

import cv2
import numpy as np

from fstextract.core.images import Array, Box, Grey
from fstextract.core.reasons import Reason, Why
from fstextract.decode import Hypothesis, Kind, Verified
from fstextract.decode.evidence import Evidence, middles
from fstextract.decode.places import LEADING_SIGN
from fstextract.recognise.corrections import STRUCK
from fstextract.recognise.page_reading import PageReading
from fstextract.segment.ink import binarise, remove_paper
from fstextract.segment.strip import window

_CLEAR = 0.95  # a posterior
_TRAILING_SIGN = re.compile(r"\d *([€$£₹])\D*$")
_HEIGHT = 32  # of the writing, once it is scaled
_REACH = 2.5  # heights: a line that runs this far past both ends is the paper's own
_FAINTEST = 0.3  # of the darkest ink: what is paler is the paper's pattern
_SHORTEST = 1.5  # heights: a shorter value is left to the page network
_STRUCK_SHARE = 0.85  # of the value's length, which a stroke through it covers
_MIDWAY_RUN = 0.3  # of that length, which the stroke has run by the value's centre
_LESSER_SIDE = 0.15  # the ink on one side of the stroke, against that on the other
_CHARACTER_WIDTH = 0.6  # heights
_BLOT = 1.9  # times the usual stroke's width
_CROWDING = 1.7  # times the usual character's ink
_LEAD = 1.7  # in both at once, over any other character: several bold ones are just the writer's way


def damage_in(page: PageReading, found: Hypothesis) -> Reason | None:
    """Words are seen for a line through them only where their own ink is clear: joined-up writing passes for one."""
    if found.kind is Kind.SPELLING:
        return crossed if damage(page.grey, found.result.box) == (crossed := Why.CROSSED_OUT()) else None
    found = found.nearest or found
    if not isinstance(found, Verified) or (found.ranked[0].candidate.field.is_phrase and found.ink < _CLEAR):
        return None
    left, top, right, bottom = found.region.line.box
    if right - left < _SHORTEST * (bottom - top) and found.region.struck.max(initial=0) > STRUCK:
        return Why.CROSSED_OUT()
    boxes = page.scan_boxes(found.region, _without_currency(found.evidence))
    return next(filter(None, (damage(page.grey, each) for each in boxes)), None)


def _without_currency(evidence: Evidence) -> Box:
    """A sign at either end has bars or is printed in bold, and would pass for a blot."""
    (left, top, right, bottom), path = evidence.place.box, next(iter(evidence.views.values())).lattice.best_path
    xs, gap = middles(path.boxes), evidence.place.widest_gap
    if sign := LEADING_SIGN.match(path.symbols):
        left = max(left, min(round(gap(xs[sign.start(1)], xs[sign.end()])[0]), right - 1))
    if sign := _TRAILING_SIGN.search(path.symbols):
        right = min(right, max(round(gap(xs[sign.start()], xs[sign.start(1)])[0]), left + 1))
    return left, top, right, bottom


def damage(page: Grey, box: Box) -> Reason | None:
    left, top, right, bottom = box
    if bottom - top > 2 * (right - left):  # the page lies on its side
        page, (top, left, bottom, right) = page.T, box
    height = max(bottom - top, 1)
    if right - left < _SHORTEST * height:
        return None
    reach = round(_REACH * height)
    patch = 255 - window(255 - page[max(top - height, 0) : bottom + height], left - reach, 0, right + reach, 3 * height)
    scale, above = _HEIGHT / height, min(top, height)
    ink = remove_paper(cv2.resize(patch, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA))
    start, end = round(reach * scale), round((reach + right - left) * scale)
    rows = slice(round(above * scale), round(above * scale) + _HEIGHT)
    body = binarise(ink)[rows] & (ink[rows] > _FAINTEST * ink[rows, start:end].max())
    if _is_struck(body, start, end):
        return Why.CROSSED_OUT()
    return Why.OVERWRITTEN() if _is_blotted(body[:, start:end]) else None


def _is_struck(body: Array, start: int, end: int) -> bool:
    """A nearly level stroke runs through the middle of most of it, and stops soon after."""
    if body[:, start:end].any(axis=0).mean() < _STRUCK_SHARE:
        return False
    # The length of the gently sloping path of ink that ends at each pixel, by column.
    thick = cv2.dilate(body, np.ones((2, 1), np.uint8)).T.astype(np.int16)
    runs = np.zeros(thick.shape, np.int16)
    for x in range(1, len(thick)):
        before = runs[x - 1] if x % 3 else cv2.dilate(runs[x - 1], None).ravel()
        runs[x] = (before + 1) * thick[x]
    runs = runs.T
    y, x = divmod(int(runs.argmax()), runs.shape[1])
    first, length = x - runs[y, x], end - start
    is_rule = first < 4 and x > body.shape[1] - 4
    row = _HEIGHT // 4 + int(runs[_HEIGHT // 4 : -_HEIGHT // 4, (start + end) // 2].argmax())
    is_long = min(x, end) - max(first, start) > _STRUCK_SHARE * length
    crosses = is_long and runs[row, (start + end) // 2] > _MIDWAY_RUN * length
    # An underline has only tails below it.
    sides = body[: row - 2, start:end].sum(), body[row + 3 :, start:end].sum()
    return bool(crosses and not is_rule and min(sides) > _LESSER_SIDE * max(sides))


def _is_blotted(body: Array) -> bool:
    """One character has far more ink than the others, in strokes that are far wider."""
    body = body[:, int(body.any(axis=0).argmax()) :]  # the gap after a currency sign is no character
    if body.shape[1] < 2 * _HEIGHT or body.sum() < _HEIGHT:
        return False
    side = int(_CHARACTER_WIDTH * _HEIGHT)
    depth = cv2.distanceTransform(np.pad(body, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    ridges = depth[(depth >= cv2.dilate(depth, np.ones((3, 3), np.uint8))) & (depth > 0)]
    ink = np.convolve(body.sum(axis=0), np.ones(side), "valid")
    worst = int(ink.argmax())
    blot, near = depth[:, worst : worst + side].max(), np.s_[max(worst - side, 0) : worst + side]
    rival = np.delete(ink, near).max(initial=0) * np.delete(depth, near, axis=1).max(initial=0)
    crowded = ink[worst] > _CROWDING * np.percentile(ink, 65)
    return bool(crowded and blot > _BLOT * np.median(ridges) and ink[worst] * blot > _LEAD * rival)
