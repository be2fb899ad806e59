"""The frames reader: an arc is one slice of a line, as a CTC network reads it."""

from bisect import bisect, bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import cv2
import numpy as np

from fstextract.core.alphabet import ALPHABET, LIGATURES, UNKNOWN, fold
from fstextract.core.images import Array, Ink
from fstextract.fst import BLANK, Lattice
from fstextract.inference.recogniser import Recogniser
from fstextract.segment.crowding import spread
from fstextract.segment.strip import Strip, Track, cut_strip

BEAM = 9.0  # nats below a frame's best symbol
_SYMBOLS = BLANK + ALPHABET + UNKNOWN
_CODES = np.array([ord(symbol) for symbol in _SYMBOLS])


@dataclass(frozen=True)
class Frames:
    """A line's posteriors, with case and accents added up."""

    probabilities: Array  # frames by symbols
    spell: Callable[[Array, Array], Array]  # from frames and symbols, the code points of their likeliest spellings
    boxes: Array
    printed: Array | None  # for each frame, the probability of print
    capitals: Array  # the part of `probabilities` that is of capitals
    shapes: Array | None = None  # for each frame, what the convolutions make of its ink

    def of(self, symbols: str) -> Array:
        """The probabilities of these symbols, by frame."""
        return self.probabilities[:, [_SYMBOLS.index(symbol) for symbol in symbols]]

    def lattice(self, beam: Array | float = BEAM) -> Lattice:
        """`beam` may be a column, with one for each frame."""
        costs = -np.log(np.maximum(self.probabilities, 1e-12))
        kept = costs <= costs.min(axis=1, keepdims=True) + beam
        # A run of frames that can only be blank says no more than its first.
        idle = kept[:, 0] & (kept.sum(axis=1) == 1)
        frames = np.flatnonzero(~(idle & np.append(False, idle[:-1])))
        states, symbols = np.nonzero(kept[frames])
        at = frames[states]
        edges = np.append(self.boxes[frames, 0], self.boxes[-1, 2])
        return Lattice(
            states, states + 1, _CODES[symbols], self.spell(at, symbols), costs[at, symbols], self.boxes[at],
            edges, framewise=True, capitals=self.capitals[at, symbols] * np.exp(costs[at, symbols]),
        )  # fmt: skip

    def print_share(self, left: float, right: float) -> float:
        lefts, rights, printed = self._inked
        inside = printed[bisect(rights, left) : bisect_left(lefts, right)]
        return sum(inside) / max(len(inside), 1)

    @cached_property
    def _inked(self) -> tuple[list[float], list[float], list[float]]:
        """The left, the right and the probability of print, of the frames that are not surely blank."""
        inked = self.probabilities[:, 0] < 0.9
        printed = [] if self.printed is None else self.printed[inked].tolist()
        return self.boxes[inked, 0].tolist(), self.boxes[inked, 2].tolist(), printed


class ClassFolding:
    """From a recogniser's classes to our symbols. The blank's class is the empty string."""

    def __init__(self, classes: Sequence[str], splits_ligatures: bool = False) -> None:
        names = [
            _symbol(fold(name)[:1] if splits_ligatures and name.lower() in LIGATURES else name) for name in classes
        ]
        spellings = [[index for index, name in enumerate(names) if name == symbol] for symbol in _SYMBOLS[:-1]]
        self._sums = np.eye(len(_SYMBOLS), dtype=np.float32)[[_SYMBOLS.index(name) for name in names]]
        self._capital_sums = self._sums * np.array([name.isupper() for name in classes])[:, None]
        longest = max(map(len, spellings))
        # One class past the last, which is always zero, fills the shorter rows.
        self._classes = np.array([row + [len(names)] * (longest - len(row)) for row in (*spellings, [])])
        self._spelt = np.array([ord(name[0]) if name else 0 for name in classes] + [0])

    def frames(self, scores: Array, boxes: Array, printed: Array | None = None) -> Frames:
        """`scores` are probabilities, frames by classes."""
        by_class = np.vstack([scores.T, np.zeros(len(scores), scores.dtype)])
        return Frames(scores @ self._sums, partial(self._spell, by_class), boxes, printed, scores @ self._capital_sums)

    def _spell(self, by_class: Array, frames: Array, symbols: Array) -> Array:
        classes = self._classes[symbols]
        likeliest = self._spelt[classes[np.arange(len(classes)), by_class[classes, frames[:, None]].argmax(axis=1)]]
        return np.where(likeliest, likeliest, _CODES[symbols])


class FrameReader:
    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser
        self._folding = ClassFolding(recogniser.classes, recogniser.manifest.splits_ligatures)
        self.height = recogniser.manifest.height
        self.size = self.height * recogniser.manifest.writing_size  # of a digit in its strips

    def read(self, ink: Ink, track: Track, within: tuple[float, float] | None = None) -> Frames:
        manifest, stretch = self._recogniser.manifest, self._recogniser.stretch
        strip = cut_strip(ink, track, manifest.height, self.size, within)
        if stretch != 1:
            width = round(strip.ink.shape[1] * stretch)
            wider = cv2.resize(strip.ink, (width, manifest.height), interpolation=cv2.INTER_LINEAR)
            strip = replace(strip, ink=wider, scale=strip.scale * width / strip.ink.shape[1])
        return self.read_strip(spread(strip, self.size), track)

    def widened(self) -> "FrameReader":
        return FrameReader(self._recogniser.widened())

    def transcribe(self, strip: Ink) -> tuple[str, float]:
        """Of a strip of the standard height."""
        if len(strip) != self.height:
            strip = cv2.resize(strip, (strip.shape[1] * self.height // len(strip), self.height))
        path = self.read_strip(Strip(strip, 0, 1), Track(0, np.zeros(1), self.size)).lattice(beam=0).best_path
        return path.symbols, path.cost

    def read_strip(self, strip: Strip, track: Track) -> Frames:
        scores, printed, shapes = self._recogniser(strip.ink)
        xs = strip.page_x(np.linspace(0, strip.ink.shape[1], len(scores) + 1))
        ys = track.y_at(xs[:-1])
        boxes = np.column_stack([xs[:-1], ys - track.size / 2, xs[1:], ys + track.size / 2])
        return replace(self._folding.frames(scores, boxes, printed), shapes=shapes)


def _symbol(name: str) -> str:
    folded = fold(name)
    return BLANK if not name else folded if len(folded) == 1 and folded in ALPHABET else UNKNOWN
