"""Build an FST from arrays by writing OpenFst's binary format: 40 times faster than adding arcs one by one."""

import struct

import numpy as np
import pynini

from fstextract.core.images import Array

_MAGIC, _VERSION = 2125659606, 2
_EXPANDED_AND_MUTABLE = 3


def pack(sources: Array, inputs: Array, outputs: Array, costs: Array, targets: Array, finals: Array) -> pynini.Fst:
    """A tropical FST that starts at state 0. `sources` is sorted; `finals` has a cost, or inf, for each state."""
    states, arcs = len(finals), len(sources)
    counts = np.bincount(sources, minlength=states)
    # A state is three words (final cost, 64-bit arc count), followed by four words for each of its arcs.
    words = np.zeros(3 * states + 4 * arcs, "<i4")
    state_at = 3 * np.arange(states) + 4 * (np.cumsum(counts) - counts)
    words[state_at], words[state_at + 1] = finals.astype("<f4").view("<i4"), counts
    arc_at = 3 * (sources + 1) + 4 * np.arange(arcs)
    for offset, column in enumerate((inputs, outputs, costs.astype("<f4").view("<i4"), targets)):
        words[arc_at + offset] = column
    header = struct.pack(
        "<ii6si8siiQqqq", _MAGIC, 6, b"vector", 8, b"standard", _VERSION, 0, _EXPANDED_AND_MUTABLE, 0, states, arcs
    )
    return pynini.Fst.read_from_string(header + words.tobytes())


def input_labels(fst: pynini.Fst) -> Array:
    """Of every arc, read from the same format: 50 times faster than visiting them."""
    counts = np.fromiter(map(fst.num_arcs, fst.states()), int)
    sources, data = np.repeat(np.arange(len(counts)), counts), fst.write_to_string()
    words = np.frombuffer(data, "<i4", offset=len(data) - 4 * (3 * len(counts) + 4 * len(sources)))
    return words[3 * (sources + 1) + 4 * np.arange(len(sources))]


def pack_arcs(arcs: list[tuple[int, int, int, float, int]], finals: list[float]) -> pynini.Fst:
    """Like `pack`, from (source, input, output, cost, target) in any order. The result is sorted for composing."""
    sources, inputs, outputs, costs, targets = (np.array(column) for column in zip(*sorted(arcs), strict=True))
    return pack(sources, inputs, outputs, costs, targets, np.array(finals)).arcsort("ilabel")
