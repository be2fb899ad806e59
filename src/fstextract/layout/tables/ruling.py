"""Find the rules of a flat page, solid, dashed or dotted, and erase them."""

from dataclasses import dataclass

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.erasing import erase_line
from fstextract.layout.ink import faintest_stroke

# Distances are in sizes of the writing.
SHORTEST_LEVEL, SHORTEST_UPRIGHT = 3.0, 2.0
SURE_UPRIGHT = 4.5
THICKEST, DOT_GAP = 0.36, 0.2
INKED_SHARE = 0.86  # of a rule's length, once its dots are joined
MOST_BESIDE, MOST_BESIDE_LONG, LONG = 0.22, 0.36, 9.0  # ink beside a rule; there is more beside the tops of digits
MOST_BESIDE_LOOSE, UNBROKEN = 0.12, 0.9  # the same for an upright with loose ends, if less of it than this is drawn
DOUBLE = 0.8  # so much is a second rule
BESIDE, AS_DARK = 0.12, 0.6  # where that ink is looked for, and what share of the rule's darkness counts
MEETING = 0.3  # between an upright's end and a level rule
CLEAR_PERCENTILE, STEADYING = 60, 1.5  # a rule's middle is taken from its lighter columns, and averaged over this
LEAST_DRAWN = 0.6  # of a rule that has only short pieces
FAINTER = 0.65  # than any stroke: its length vouches for a rule
MOST_WOBBLE = 0.55  # pixels: strokes that happen to line up stray further
IN_LINE, LONGEST_BREAK = 0.15, 6.0  # of two pieces of one rule
PAPER_PITCH, FEWEST_SQUARES = 1.5, 12  # of squared paper, whose lines part no cells
PAPER_PERCENTILE = 80  # of the steps between its lines, some of which are missed
BOLDER = 1.4  # a table that is drawn on squared paper has darker lines


@dataclass(frozen=True, slots=True)
class Rule:
    """A level line. An upright one has x and y exchanged."""

    start: int
    middles: Array  # its y at each x from `start` on
    is_inked: Array  # likewise
    thickness: float
    darkness: float

    @property
    def end(self) -> int:
        return self.start + len(self.middles)

    @property
    def level(self) -> float:
        return float(self.middles.mean())

    def cover(self, start: float, end: float) -> float:
        """The share of a stretch along which it is drawn."""
        inside = self.is_inked[max(round(start) - self.start, 0) : max(round(end) - self.start, 0)]
        return float(inside.sum() / max(end - start, 1))

    def at(self, x: float) -> float:
        return float(self.middles[min(max(round(x) - self.start, 0), len(self.middles) - 1)])


@dataclass(frozen=True, slots=True)
class Ruling:
    level: list[Rule]
    upright: list[Rule]


def lift_ruling(ink: Ink, size: float) -> Ruling:
    """Erase all rules in place, and return those that may part cells."""
    faintest = FAINTER * faintest_stroke(ink)
    level = _find(ink, size, SHORTEST_LEVEL, faintest)
    upright = _find(turned := cv2.transpose(ink), size, SHORTEST_UPRIGHT, faintest)
    upright = [rule for rule in upright if _is_more_than_strokes(rule, level, turned, size, faintest)]
    for rules, image in (level, ink), (upright, ink.T):
        for rule in rules:
            xs = np.arange(rule.start - 2, rule.end + 2)
            erase_line(image, xs, np.pad(rule.middles, 2, "edge"), round(rule.thickness / 2) + 2)
    if _is_paper(level, size) and _is_paper(upright, size):
        return Ruling(_bolder(level), _bolder(upright))
    return Ruling(level, upright)


def _find(ink: Ink, size: float, shortest: float, faintest: float) -> list[Rule]:
    ridges = cv2.morphologyEx(ink, cv2.MORPH_TOPHAT, np.ones((max(round(THICKEST * size), 7) | 1, 1), np.uint8))
    thin = cv2.dilate((ridges > faintest).view(np.uint8), np.ones((3, 1), np.uint8))
    joined = cv2.morphologyEx(thin, cv2.MORPH_CLOSE, np.ones((1, round(DOT_GAP * size) | 1), np.uint8))
    length = round(shortest * size) | 1
    cores = cv2.blur(255 * joined, (length, 1), borderType=cv2.BORDER_CONSTANT) > 255 * INKED_SHARE
    runs = cv2.dilate(cores.view(np.uint8), np.ones((1, length), np.uint8))
    pieces = []
    for outline in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        mask = cv2.drawContours(np.zeros((height, width), np.uint8), [outline], 0, 1, cv2.FILLED, offset=(-x, -y))
        rule = _traced(ridges[y : y + height, x : x + width] * mask, x, y, size, faintest)
        if rule and _stands_clear(rule, ink, size):
            pieces.append(rule)
    return _joined(pieces, size)


def _traced(ridge: Ink, x: int, y: int, size: float, faintest: float) -> Rule | None:
    peaks, masses = ridge.max(axis=0), ridge.sum(axis=0, dtype=float)
    inked = np.flatnonzero(peaks > faintest)
    if len(inked) < size:
        return None
    mass, darkness = np.percentile(masses[inked], CLEAR_PERCENTILE), float(np.median(peaks[inked]))
    clear = inked[masses[inked] <= mass]  # of writing
    xs = np.arange(inked[0], inked[-1] + 1)
    centres = (np.arange(len(ridge)) @ ridge) / masses.clip(1)
    middles = np.interp(xs, clear, centres[clear])
    steady = cv2.blur(middles[None], (round(STEADYING * size) | 1, 1), borderType=cv2.BORDER_REPLICATE)[0]
    if np.median(np.abs(centres[inked] - steady[inked - inked[0]])) > MOST_WOBBLE:
        return None
    return Rule(x + int(inked[0]), y + steady, np.ones(len(xs), bool), float(mass / darkness), darkness)


def _stands_clear(rule: Rule, ink: Ink, size: float) -> bool:
    beside = _ink_beside(rule, ink, size)
    return beside > DOUBLE or beside < (MOST_BESIDE_LONG if len(rule.middles) > LONG * size else MOST_BESIDE)


def _ink_beside(rule: Rule, ink: Ink, size: float) -> float:
    """The share of its length, on the busier side."""
    offset = rule.thickness / 2 + BESIDE * size + 1
    return float((_along(rule, ink, [-offset, offset]) > AS_DARK * rule.darkness).mean(axis=1).max())


def _along(rule: Rule, ink: Ink, offsets: list[float]) -> Ink:
    rows = (rule.middles + np.array(offsets)[:, None]).round().astype(int).clip(0, len(ink) - 1)
    return ink[rows, np.arange(rule.start, rule.end)]


def _joined(pieces: list[Rule], size: float) -> list[Rule]:
    """A faint rule is found in pieces."""
    chains: list[list[Rule]] = []
    for piece in sorted(pieces, key=lambda piece: piece.start):
        for chain in chains:
            gap = piece.start - chain[-1].end
            if (
                -size < gap < LONGEST_BREAK * size
                and abs(piece.middles[0] - chain[-1].middles[-1]) < IN_LINE * size + 1
            ):
                chain.append(piece)
                break
        else:
            chains.append([piece])
    return [_as_one(chain) for chain in chains if not _is_scattered(chain, size)]


def _is_scattered(chain: list[Rule], size: float) -> bool:
    lengths = [len(piece.middles) for piece in chain]
    return max(lengths) < SURE_UPRIGHT * size and sum(lengths) < LEAST_DRAWN * (chain[-1].end - chain[0].start)


def _as_one(chain: list[Rule]) -> Rule:
    xs, firsts = np.unique(np.concatenate([np.arange(piece.start, piece.end) for piece in chain]), return_index=True)
    along = np.arange(xs[0], xs[-1] + 1)
    middles = np.interp(along, xs, np.concatenate([piece.middles for piece in chain])[firsts])
    longest = max(chain, key=lambda piece: len(piece.middles))
    return Rule(int(xs[0]), middles, np.isin(along, xs), longest.thickness, longest.darkness)


def _is_more_than_strokes(upright: Rule, level: list[Rule], turned: Ink, size: float, faintest: float) -> bool:
    """The digits of a column may line up. A short rule runs unbroken from one level rule to another."""
    ends = sum(
        any(rule.start - size < x < rule.end + size and abs(rule.at(x) - y) < MEETING * size for rule in level)
        for x, y in ((upright.middles[0], upright.start), (upright.middles[-1], upright.end))
    )
    if upright.is_inked.sum() <= SURE_UPRIGHT * size:
        return bool(upright.is_inked.all()) and ends == 2
    if ends >= (1 if len(upright.middles) > LONG * size else 2):
        return True
    # Digits leave breaks between their rows, and have the rest of their strokes beside the line.
    is_broken = (_along(upright, turned, [-1, 0, 1]).max(axis=0) > faintest).mean() < UNBROKEN
    return not (is_broken and MOST_BESIDE_LOOSE < _ink_beside(upright, turned, size) < DOUBLE)


def _is_paper(rules: list[Rule], size: float) -> bool:
    levels = np.sort([rule.level for rule in rules])
    return len(levels) > FEWEST_SQUARES and bool(np.percentile(np.diff(levels), PAPER_PERCENTILE) < PAPER_PITCH * size)


def _bolder(rules: list[Rule]) -> list[Rule]:
    weights = np.array([rule.darkness * rule.thickness for rule in rules])
    return [rule for rule, weight in zip(rules, weights, strict=True) if weight > BOLDER * np.median(weights)]
