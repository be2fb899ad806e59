"""The public lattice, and how a CTC model's output becomes one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pynini

from fstextract import fst
from fstextract.core.errors import UsageError
from fstextract.core.images import Array, Box
from fstextract.fst.determinising import compact
from fstextract.inference.recogniser import as_probabilities
from fstextract.readers.frames import ClassFolding
from fstextract.toolkit.showing import drawing, text_symbols

BEAM = 20.0  # nats below a frame's best symbol: the search prunes further, once it knows the grammar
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
        return self.arcs.free_reading.text.strip()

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


def lattice_from_ctc(scores: Any, alphabet: str | Sequence[str], blank: int = 0) -> Lattice:
    """`scores` is an array or a tensor of frames by classes: probabilities, their logs, or logits.

    `alphabet` names the classes in order, with or without the blank. `blank` is its class; -1 is the last.
    Raises UsageError.
    """
    table = _table(scores)
    folding = _folding(_classes(list(alphabet), blank, table.shape))
    starts = np.arange(len(table), dtype=float)
    boxes = np.column_stack([starts, np.zeros_like(starts), starts + 1, np.full_like(starts, _FRAMES_HIGH)])
    return Lattice(folding.frames(as_probabilities(table), boxes).lattice(BEAM))


_folding = lru_cache(maxsize=8)(ClassFolding)  # an alphabet may have thousands of classes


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
    if not np.isfinite(table.max(axis=1)).all():
        raise UsageError("A frame's scores hold NaN or infinity, or rule out every class. Check the model's output.")
    return table


def _classes(names: list[str], blank: int, shape: tuple[int, ...]) -> tuple[str, ...]:
    """The blank is the empty string."""
    frames, count = shape
    if not all(isinstance(name, str) for name in names):
        raise UsageError("The alphabet must hold text. Give each class's character, in the order of the classes.")
    if count - len(names) not in (0, 1):
        advice = "Name each class, with or without the blank."
        if frames - len(names) in (0, 1):
            advice = "Transpose the scores, to frames by classes."
        elif count - len(names) == 2:
            advice = "PaddleOCR adds a space after its list of characters: add it too."
        raise UsageError(f"The alphabet has {len(names):,} classes, and the scores {count:,}. {advice}")
    if not -count <= blank < count:
        raise UsageError(f"blank can't be {blank}, with {count:,} classes. Give its class from 0, or -1 for the last.")
    at = blank % count
    return (*names[:at], "", *names[at + (len(names) == count) :])
