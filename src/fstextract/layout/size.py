"""Measure the writing on a page, whatever else is drawn on it."""

import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.layout.components import Components, find_components
from fstextract.layout.rules import remove_rules
from fstextract.layout.skew import rotated, skew_of

SPAN_OF_RULING = 45  # stroke widths, both ways: no letter is as large
RULED_SHARE = 0.5  # of the ink
MANY_LETTERS = 200  # so many loose marks outvote any ruling
_RULE_SCALE = 22  # pixels: the size of writing beside which rules are looked for


def writing_height(ink: Ink, strokes: Array, components: Components) -> float | None:
    """None if there is no writing. Squared paper or a frame, with all that touches it, is one huge component."""
    if not len(components):
        return None
    if (components.heights >= _RULE_SCALE / 2).sum() > MANY_LETTERS or not _is_mostly_ruling(strokes, components):
        return components.typical_height
    if angle := skew_of(strokes, _RULE_SCALE):
        ink, strokes = rotated(ink, angle)[0], rotated(strokes, angle)[0]
    remove_rules(ink.copy(), bare := strokes.copy(), _RULE_SCALE)
    left = find_components(bare)
    return left.typical_height_of(~_is_ruling(bare, left))


def _is_mostly_ruling(strokes: Array, components: Components) -> bool:
    areas = np.diff(components.starts)
    is_ruling = _is_ruling(strokes, components) | (components.widths > 6 * components.heights)
    return bool(areas[is_ruling].sum() > RULED_SHARE * areas.sum())


def _is_ruling(strokes: Array, components: Components) -> Array:
    if not len(components):
        return np.zeros(0, bool)
    xs, ys = components.xs, components.ys
    edges = (strokes[ys - 1, xs] == 0).astype(int) + (strokes[ys, xs - 1] == 0)
    widths = np.diff(components.starts) / np.add.reduceat(edges, components.starts[:-1]).clip(1)
    return np.minimum(components.heights, components.widths) > np.maximum(SPAN_OF_RULING * widths, 4 * _RULE_SCALE)
