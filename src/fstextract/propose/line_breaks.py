"""A long field may end one line and start the next. Distances are in writing sizes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pynini

from fstextract.core.alphabet import DIGITS, LETTERS, PUNCTUATION, SPACE
from fstextract.decode import Query
from fstextract.decode.context import Context
from fstextract.decode.proposal import Along, SecondTry
from fstextract.decode.spotter import extent
from fstextract.fst.building import copying, from_arcs
from fstextract.grammar import Field
from fstextract.recognise.joined import join
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.segment.combs import CombLine
from fstextract.segment.lines import Line

SHORTEST = 8  # digits and letters: fewer are seldom broken, and any two numbers would make them
LINE_PITCHES = 0.8, 4.0
INDENT = 2.0  # how far the second part may start to the right of the first
RAGGED = 8.0  # how much shorter than the second line the first may be, and still have run out of room
_WORD = re.compile(r"\S+")


@dataclass(frozen=True, slots=True)
class _Part:
    line: Line
    characters: int


def may_be_broken(field: Field) -> bool:
    """It can be long, and is not one that any digits fit, as an amount is."""
    counts = range(SHORTEST + 1)
    arcs = [arc for n in counts for arc in copying(DIGITS + LETTERS, [n], min(n + 1, SHORTEST))]
    arcs += [arc for n in counts for arc in copying(PUNCTUATION + SPACE, [n], n)]
    is_long = pynini.compose(from_arcs(arcs, [SHORTEST]), field.acceptor).num_states() > 0
    return is_long and not field.values("7")


def line_breaks(page: PageReading, regions: Sequence[Region], query: Query) -> Iterator[Along]:
    """Wherever one of these lines ends with a number, and the next starts with one."""
    lines = [region for region in page.regions if not isinstance(region.line, CombLine)]
    for upper in (each for each in regions if not isinstance(each.line, CombLine)):
        if not (tail := _part(page, upper, at_end=True)):
            continue
        start = min(each.line.track.left for each in lines if _is_level(each.line, upper.line))  # print is apart
        lower = next((each for each in lines if _continues(upper.line, start, tail.line, each.line)), None)
        head = _part(page, lower, at_end=False) if lower in regions and lower else None
        if head and tail.characters + head.characters >= SHORTEST:
            region, context = join(page.layout.ink, tail.line, head.line), Context(broken=True)
            yield Along(
                query=query, box=page.scan_box(region), region=region, context=context, second_try=SecondTry(SHORTEST)
            )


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
    reading, spans, plain = page.first_pass(region).lattice.best_path, list[int](), list[int]()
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


def _length(text: str) -> int:
    return sum(map(str.isalnum, text))
