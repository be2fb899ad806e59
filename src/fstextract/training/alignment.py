"""Align known text to real lines, which gives word boundaries and single digits without anyone drawing a box."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
import pynini

from fstextract.core.alphabet import fold
from fstextract.core.images import Array, Ink
from fstextract.recognise.frames import FrameReader
from fstextract.segment.ink import binarise
from fstextract.segment.strip import STRIP_HEIGHT, WRITING_SIZE, Strip, Track
from fstextract.training.given_lines import RealLine
from fstextract.training.line_network import STRIP_MARGIN, as_strip
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import HARVESTED
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, ZOOM, Phrase

WORST_COST = 2.2  # nats a character; a line that costs more is mislabelled or badly cut
_BEAM = 14.0
# Lyon's clerk is left out: his 6 looks like a 0.
_DIGIT_STYLES = {
    "copiste": "modern", "peraire": "modern", "hdbpmn": "modern", "poilus": "old", "lectaurep": "old",
    "nist": "american", "unipen": "traced",
}  # fmt: skip


def align(line: RealLine, reader: FrameReader) -> RealLine | None:
    """The line with its characters' places and its word boundaries, or None if its text doesn't fit its ink."""
    phrase = line.phrase
    strip = Strip(as_strip(phrase), -STRIP_MARGIN * ZOOM, 1 / ZOOM)
    frames = reader.read_strip(strip, Track(0, np.array([STRIP_HEIGHT / 2]), WRITING_SIZE))
    text = pynini.accep(pynini.escape(fold(phrase.text)), token_type="utf8")
    lattice = frames.lattice(_BEAM)
    path = next(lattice.paths(pynini.compose(lattice.fst_for(fold(phrase.text)), text)), None)
    if path is None or path.cost > WORST_COST * (len(phrase.text) + 2):
        return None
    firsts = np.cumsum([0, *(len(fold(character)) for character in phrase.text[:-1])])  # ß is read as two letters
    places, costs = path.boxes[firsts][:, [0, 2]].mean(axis=1), lattice.costs[path.arcs][firsts]
    if line.source == "names":  # many show a printed label first, which their text leaves out
        left = max(round(places[0] - 0.7 * SIZE), 0)
        phrase, places = replace(phrase, ink=phrase.ink[:, left:]), places - left
    return replace(line, phrase=replace(phrase, cuts=_cuts(phrase, places)), places=places, costs=costs)


def _cuts(phrase: Phrase, places: Array) -> tuple[tuple[int, int], ...]:
    """Cut at the emptiest column of each space, unless the words' strokes overlap there."""
    core = phrase.ink[int(HEIGHT / 2 - 0.6 * SIZE) : int(HEIGHT / 2 + 0.4 * SIZE)]
    darkness = cv2.blur(np.maximum(core.astype(np.float32) - 60, 0).sum(axis=0)[None], (5, 1))[0]
    cuts = []
    for space in re.finditer(" ", phrase.text):
        index = space.start()
        left, right = max(int(places[index - 1]) + 4, 1), min(int(places[index + 1]), len(darkness) - 1)
        if left < right:
            pull = np.abs(np.arange(left, right) - (places[index] + (left + right) / 2) / 2)
            column = left + int((darkness[left:right] + pull).argmin())
            if darkness[column] < 200:
                cuts.append((index, column))
    return tuple(cuts)


def harvest_digits(lines: list[RealLine], banks: tuple[GlyphBank, GlyphBank]) -> tuple[GlyphBank, GlyphBank]:
    """Add the real lines' own digits to the glyphs to train on, or to the reserved ones."""
    for line in lines:
        if style := _DIGIT_STYLES.get(line.source):
            for digit, image in _isolated_digits(line):
                banks[line.reserved].add(HARVESTED, style, digit, image)
    return banks


def _isolated_digits(line: RealLine) -> Iterator[tuple[str, Ink]]:
    """The digits of numbers that have exactly one component for each of their characters."""
    phrase = line.phrase
    if phrase.printed or line.places is None or line.costs is None or not re.search(r"\d", phrase.text):
        return
    _, labels, stats, centres = cv2.connectedComponentsWithStats(binarise(phrase.ink), connectivity=8)
    in_line = (np.abs(centres[:, 1] - HEIGHT / 2) < 0.6 * SIZE) & (stats[:, cv2.CC_STAT_AREA] > 12)
    in_line[0] = False
    for (before, left), (after, right) in pairwise(phrase.bounds):
        word = phrase.text[before + 1 : after]
        members = np.flatnonzero(in_line & (centres[:, 0] >= left) & (centres[:, 0] < right))
        if not re.fullmatch(r"[\d/.,()-]+", word) or len(members) != len(word):
            continue
        for index, member in enumerate(members[np.argsort(centres[members, 0])], before + 1):
            x, y, width, height, _ = stats[member]
            whole = y > 0 and y + height < HEIGHT and height > 0.5 * SIZE and width < 1.3 * height
            in_place = x - 5 < line.places[index] < x + width + 5
            if phrase.text[index].isdigit() and whole and in_place and line.costs[index] < 5:
                mask = cv2.dilate((labels == member).view(np.uint8), np.ones((3, 3), np.uint8))
                yield phrase.text[index], (phrase.ink * mask)[y - 1 : y + height + 1, max(x - 1, 0) : x + width + 1]
