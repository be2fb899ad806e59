"""A long field may end one line and start the next. Distances are in writing sizes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pynini

from fstextract.core.alphabet import DIGITS, LETTERS, PUNCTUATION, SPACE
from fstextract.core.images import Box, overlap
from fstextract.core.reasons import Why
from fstextract.decode import PageReading, Place, Region, Target, read_place
from fstextract.decode.joined import JoinedRegion, join
from fstextract.decode.spotter import extent
from fstextract.fst.building import copying, from_arcs
from fstextract.grammar import Field
from fstextract.layout.combs import CombLine
from fstextract.layout.lines import Line
from fstextract.locate import Locator
from fstextract.verify.claim import Claim, Judgement
from fstextract.verify.context import Context
from fstextract.verify.evidence import middles
from fstextract.verify.settling import SAME_INK, share_ink

SHORTEST = 8  # digits and letters: fewer are seldom broken, and any two numbers would make them
LINE_PITCHES = 0.8, 4.0
INDENT = 2.0  # how far the second part may start to the right of the first
RAGGED = 8.0  # how much shorter than the second line the first may be, and still have run out of room
_WORD = re.compile(r"\S+")


@dataclass(frozen=True, slots=True)
class _Part:
    line: Line
    characters: int


class LineBreaks:
    """Adds such fields to those that another locator finds."""

    def __init__(self, locator: Locator, target: Target) -> None:
        self._locator = locator
        self._target = replace(target, fields=[*filter(_may_be_broken, target.fields)], lexicon=None, is_strict=True)

    def find(self, page: PageReading) -> list[Claim]:
        claims = self._locator.find(page)
        if not self._target.fields or not page.readers.method.reads_lines:
            return claims
        for region in list(_breaks(page, claims)):
            for judgement in read_place(page, Place(region, context=Context(broken=True)), self._target):
                if not judgement.dropped and _needs_both_lines(judgement, region):
                    claims = _with(page, claims, judgement)
        return claims


def _may_be_broken(field: Field) -> bool:
    """It can be long, and is not one that any digits fit, as an amount is."""
    counts = range(SHORTEST + 1)
    arcs = [arc for n in counts for arc in copying(DIGITS + LETTERS, [n], min(n + 1, SHORTEST))]
    arcs += [arc for n in counts for arc in copying(PUNCTUATION + SPACE, [n], n)]
    is_long = pynini.compose(from_arcs(arcs, [SHORTEST]), field.acceptor).num_states() > 0
    return is_long and not field.values("7")


def _breaks(page: PageReading, claims: Sequence[Claim]) -> Iterator[JoinedRegion]:
    """Wherever a line ends with a number that is no field yet, and the next starts with one."""
    taken = [each.result.box for each in claims if not each.dropped and _length(each.result.value or "") >= SHORTEST]

    def is_free(line: Line, x: float) -> bool:
        y = int(line.track.y_at(x))
        dot: Box = page.layout.scan_box((int(x) - 2, y - 2, int(x) + 2, y + 2))
        return all(overlap(dot, box) < SAME_INK for box in taken)

    lines = [region for region in page.regions if not isinstance(region.line, CombLine)]
    for upper in lines:
        tail = _part(page, upper, at_end=True)
        if not tail or not is_free(tail.line, tail.line.box[2] - tail.line.track.size / 2):
            continue
        start = min(each.line.track.left for each in lines if _is_level(each.line, upper.line))  # print is apart
        lower = next((each for each in lines if _continues(upper.line, start, tail.line, each.line)), None)
        head = lower and _part(page, lower, at_end=False)
        if not head or not is_free(head.line, head.line.box[0] + head.line.track.size / 2):
            continue
        if tail.characters + head.characters >= SHORTEST:
            yield join(page.layout.ink, tail.line, head.line)


def _is_level(one: Line, other: Line) -> bool:
    return bool(abs(one.track.centre[-1] - other.track.y_at(one.track.right)) < other.track.size / 2)


def _continues(upper: Line, start: int, tail: Line, lower: Line) -> bool:
    size, middle = max(upper.track.size, lower.track.size), (lower.track.left + lower.track.right) / 2
    pitch = float(lower.track.y_at(middle) - upper.track.y_at(middle)) / size
    starts_under = lower.track.left < tail.track.left + INDENT * size and lower.track.right > start
    return (
        LINE_PITCHES[0] < pitch < LINE_PITCHES[1]
        and starts_under
        and lower.track.right < upper.track.right + RAGGED * size
    )


def _part(page: PageReading, region: Region, at_end: bool) -> _Part | None:
    """The words with a digit at one end of a line. One without may stand among them: a month, or a bank's letters."""
    reading, spans, plain = page.overview(region).lattice.free_reading, list[int](), list[int]()
    words = list(_WORD.finditer(reading.symbols))
    for word in reversed(words) if at_end else words:
        if any(map(str.isdigit, word[0])):
            spans, plain = [*spans, *plain, *word.span()], []
        elif plain:
            break
        else:
            plain = [*word.span()]
    if not spans:
        return None
    start, end = min(spans), max(spans)
    line = region.line.part(*extent(region.line, reading[:start], reading[start:end], reading[end:]))
    return _Part(line, _length(reading.symbols[start:end])) if line else None


def _needs_both_lines(judgement: Judgement, region: JoinedRegion) -> bool:
    """What is on either line is no such field by itself."""
    best = judgement.ranked[0].candidate
    path = judgement.evidence.path_of(best)
    cut = int(np.sum(middles(path.boxes) < region.joint))
    parts = [part.strip(PUNCTUATION + SPACE) for part in (path.symbols[:cut], path.symbols[cut:])]
    is_broken = all(parts) and not any(not value.fault for part in parts for value in best.field.values(part))
    return is_broken and judgement.result.value is not None and _length(path.symbols) >= SHORTEST


def _with(page: PageReading, claims: list[Claim], broken: Judgement) -> list[Claim]:
    """In reading order. It explains any ink there that didn't fit."""
    result = broken.result
    # Two numbers, one over the other, may make a field by chance. Only a check digit shows that they didn't.
    if not broken.ranked[0].candidate.field.has_check_digit:
        broken = broken.doubted(Why.LINE_BREAK())
    taken = Why.INK_TAKEN(field=result.field, text=result.text)
    claims = [
        each.withdrawn(taken) if each.result.value is None and share_ink(each.result, result) else each
        for each in claims
    ]
    between = page.layout.upright_centre(result.box)[1]
    above = sum(page.layout.upright_centre(each.result.box)[1] < between for each in claims)
    return [*claims[:above], broken, *claims[above:]]


def _length(text: str) -> int:
    return sum(map(str.isalnum, text))
