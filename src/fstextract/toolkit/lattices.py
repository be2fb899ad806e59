"""The public lattice, and how a CTC model's output becomes one."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pynini

from fstextract import fst
from fstextract.core.alphabet import ALPHABET, UNKNOWN, fold
from fstextract.core.errors import UsageError
from fstextract.core.images import Array, Box
from fstextract.fst.determinising import compact
from fstextract.inference.recogniser import as_probabilities
from fstextract.recognise.frames import ClassFolding
from fstextract.toolkit.alphabets import Alphabet, classes_of
from fstextract.toolkit.showing import drawing, text_symbols

BEAM = 20.0  # nats below a frame's best symbol: the search prunes further, once it knows the grammar
MOST_FRAMES = 20_000
_ROUNDING = 0.2  # how far from 1 a frame's rounded probabilities may add up
_FRAMES_HIGH = 6  # the search asks how large the writing is; line recognisers give about so many frames to its height
_DRAWN_READINGS, _DRAWN_BEAM = 10, 7.0


@dataclass(frozen=True, eq=False, repr=False)
class Lattice:
    """All the ways to read one line, with their probabilities. `read_lines` and `lattice_from_ctc` make one."""

    arcs: fst.Lattice
    to_image: Callable[[Box], Box] | None = None  # None where its boxes count frames

    @property
    def text(self) -> str:
        """The best path with no grammar: the greedy reading."""
        return self.arcs.best_path.text.strip()

    @property
    def fst(self) -> pynini.Fst:
        """An acceptor of folded text, with a path for each alignment. Labels are code points, and weights -log p."""
        symbols = text_symbols()
        return pynini.project(self.arcs.fst, "output").set_input_symbols(symbols).set_output_symbols(symbols)

    def __repr__(self) -> str:
        return f"<Lattice {self.text!r}>"

    def _repr_svg_(self) -> str | None:
        near = pynini.prune(self.arcs.fst, weight=_DRAWN_BEAM).project("output").rmepsilon()
        best = pynini.shortestpath(near, nshortest=_DRAWN_READINGS, unique=True)
        return drawing(compact(best), f"{self.text}: the likeliest readings")


def lattice_from_ctc(scores: Any, alphabet: Alphabet, blank: int | None = None) -> Lattice:
    """`scores` is an array or a tensor of frames by classes: probabilities, their logs, or logits.

    `alphabet` names the classes: in order, with or without the blank; by number; or as the path of such a table.
    `blank` is its class; -1 is the last. By default it is the one that the alphabet names so, or else 0.
    Raises UsageError.
    """
    table = _table(scores)
    classes = classes_of(alphabet, blank, table.shape)
    table = _probabilities(table)
    folding, symbols = _folding(classes)
    parted, starts, ends = _with_doubles_parted(table, symbols)
    boxes = np.column_stack([starts, np.zeros_like(starts), ends, np.full_like(starts, _FRAMES_HIGH)])
    arcs = folding.frames(parted, boxes).lattice(BEAM)
    return Lattice(_with_accents(arcs, [classes[best] for best in table.argmax(axis=1)]))


@lru_cache(maxsize=8)  # an alphabet may have thousands of classes
def _folding(classes: tuple[str, ...]) -> tuple[ClassFolding, Array]:
    """Also the symbol of each class that has one. An accent alone has none, and parts letters as a blank does."""
    inked = [name if fold(name) else "" for name in classes]
    return ClassFolding(inked), np.array([fold(name) if fold(name) in {*ALPHABET, ""} else UNKNOWN for name in inked])


def _probabilities(table: Array) -> Array:
    if table.min() < 0 or table.max() > 1 + _ROUNDING:
        return as_probabilities(table)
    sums = table.sum(axis=1, keepdims=True)
    worst = sums.flat[np.abs(sums - 1).argmax()]
    if abs(worst - 1) > _ROUNDING:
        advice = "Give all the classes, unrounded, or their logits."
        raise UsageError(f"The scores look like probabilities, but a frame's add up to {worst:.2f}. {advice}")
    return table / sums


def _with_doubles_parted(table: Array, symbols: Array) -> tuple[Array, Array, Array]:
    """`A` and `a` need no blank between them, but fold to a repeat. One is put in where that is probably so.

    Returns the frames, and where each starts and ends.
    """
    best = table.argmax(axis=1)
    places, rows = [], []
    for frame in np.flatnonzero((best[1:] != best[:-1]) & (symbols[best[1:]] == symbols[best[:-1]])):
        symbol = symbols[best[frame]]
        first, second = table[frame : frame + 2, symbols == symbol]
        both, repeated = first.sum() * second.sum(), first @ second
        if symbol.isalpha() and both - repeated > 0.5:
            rows.append(row := np.zeros_like(table[0]))
            row[best[frame]], row[np.argmax(symbols == "")] = repeated / both, 1 - repeated / both
            places.append(frame + 1)
    starts = np.arange(len(table), dtype=float)
    parted = np.insert(table, places, rows, axis=0) if places else table
    return parted, np.insert(starts, places, places), np.insert(starts + 1, places, places)


def _with_accents(arcs: fst.Lattice, greedy: list[str]) -> fst.Lattice:
    """Spell a letter with the combining accents that follow it in the frames' best classes."""
    written, letter, start = arcs.written.copy(), "", 0
    for frame, (before, name) in enumerate(pairwise(["", *greedy])):
        if name == before or not name:
            continue
        if fold(name):
            letter, start = name, frame
        elif len(accented := unicodedata.normalize("NFC", letter + name)) == len(letter) == 1:
            near = slice(*np.searchsorted(arcs.boxes[:, 0], [start, frame]))
            written[near][written[near] == ord(letter)] = ord(accented)
            letter = accented
    return replace(arcs, written=written)


def _table(scores: Any) -> Array:
    if hasattr(scores, "detach"):  # a PyTorch tensor, which may need gradients or be on a GPU
        scores = scores.detach().cpu().float()
    try:
        table = np.asarray(scores, np.float32)
    except (TypeError, ValueError):
        raise UsageError("The scores are not an array of numbers. Give frames by classes.") from None
    if table.ndim == 3 and 1 in table.shape[:2]:  # a batch of one, before or after the frames
        table = table.reshape(-1, table.shape[2]) if table.size else table
    if table.ndim != 2 or not table.size:
        raise UsageError(f"The scores have the shape {table.shape}. Give one line's, as frames by classes.")
    if len(table) > MOST_FRAMES:
        raise UsageError(f"The scores have {len(table):,} frames, over {MOST_FRAMES:,}. Give one line's at a time.")
    if not np.isfinite(table.max(axis=1)).all():
        raise UsageError("A frame's scores hold NaN or infinity, or rule out every class. Check the model's output.")
    return table
