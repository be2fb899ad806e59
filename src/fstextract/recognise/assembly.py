"""Turn classified pieces of a line, and the gaps between them, into a lattice."""

from dataclasses import dataclass

import numpy as np

from fstextract.core.alphabet import SPACE
from fstextract.core.images import Array
from fstextract.fst import Lattice

BEAM = 9.0
# A state is a component's number, then a fraction of the way through it. Each component is entered at
# its number and left just short of the next; the arc between the two is the gap.
LEAVING = 0.999
_GAP_SYMBOLS = np.array([ord(SPACE), 0, ord(".")])


@dataclass(frozen=True, slots=True)
class Step:
    """From one state to another, over one piece of ink."""

    source: float
    target: float


def assemble(
    steps: list[Step], boxes: Array, costs: Array, symbols: Array, gaps: Array, points: Array | None = None
) -> Lattice:
    """`costs` is steps by `symbols`. `gaps` has the blank after each component but the last.

    `points` has the log odds that each gap stands for a decimal point.
    """
    states, ends = number_states(steps)
    edges = np.zeros(len(states))
    edges[ends[:, 1]], edges[ends[:, 0]] = boxes[:, 2], boxes[:, 0]
    step, symbol = np.nonzero(costs <= np.minimum(costs.min(axis=1, keepdims=True, initial=np.inf), 3) + BEAM)
    gap_costs = _gap_costs(gaps, np.full(len(gaps), -np.inf) if points is None else points)
    gap, kind = np.nonzero(gap_costs < np.inf)
    after = np.searchsorted(states, gap + 1)
    middles = np.full(len(gap), boxes[:, 1::2].mean() if steps else 0)
    sources = np.concatenate([ends[step, 0], after - 1])
    order = np.argsort(sources, kind="stable")
    labels = np.concatenate([symbols[symbol], _GAP_SYMBOLS[kind]])[order]
    return Lattice(
        sources=sources[order],
        targets=np.concatenate([ends[step, 1], after])[order],
        symbols=labels,
        written=labels,
        costs=np.concatenate([costs[step, symbol], gap_costs[gap, kind]])[order],
        boxes=np.concatenate([boxes[step], np.column_stack([edges[after - 1], middles, edges[after], middles])])[order],
        edges=edges,
    )


def number_states(steps: list[Step]) -> tuple[Array, Array]:
    """The states in order, and the numbers of the two that each step joins."""
    places = np.array([(step.source, step.target) for step in steps]).reshape(-1, 2)
    states = np.unique(np.append(places, 0))
    return states, np.searchsorted(states, places)


def _gap_costs(gaps: Array, points: Array) -> Array:
    """By gap, then `_GAP_SYMBOLS`. A space is wide, and wider than this writer's usual gap."""
    usual = np.clip(np.median(gaps), 0, 0.5) if len(gaps) else 0
    spaces = np.clip(9 * (gaps - 0.33 - 0.6 * usual), -5, 7)
    blanks = np.logaddexp(0, [-spaces, spaces]) + np.logaddexp(0, points)
    return np.column_stack([*blanks, np.logaddexp(0, -points)])
