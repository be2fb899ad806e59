"""How a page lies, and how large its writing is: what to undo before it is read."""

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.segment.channels import Area, Shape
from fstextract.segment.maps import LIKELY, Maps

# Pixels, for print and for handwriting: the network knows sizes from the first to the last, and the middle one best.
PRINT_SIZES, HAND_SIZES = (7.5, 10.0, 20.0), (14.0, 22.0, 32.0)
_SURE, _RARE = 200, 0.04
_LONG_LINE = 5.0  # times its thickness: a shorter band has no direction
_LEAST_SKEW = 0.6  # degrees


def votes_of(maps: Maps) -> Array:
    """The shares of its lines that are upright, on either side, and upside down."""
    scores = np.stack([maps.on_lines(Area.TURNS + turns) for turns in range(3)])
    votes = np.exp(scores - scores.max(axis=0))
    return (votes / votes.sum(axis=0)).mean(axis=1) if scores.size else np.array([1, 0, 0])


def sizes_of(maps: Maps) -> tuple[float, float]:
    """The usual size of its print and of its handwriting, in pixels of the network's input.

    A kind that is rare takes its size from the other.
    """
    printed, hand = (maps.sizes[maps.shapes[shape][::2, ::2] > _SURE] for shape in (Shape.PRINT_LINE, Shape.HAND_LINE))
    if not len(printed) + len(hand):
        return PRINT_SIZES[1], HAND_SIZES[1]
    ratio, amounts = HAND_SIZES[1] / PRINT_SIZES[1], [np.sum(each**-2) for each in (printed, hand)]
    printed, hand = (
        printed if amounts[0] > _RARE * amounts[1] else hand / ratio,
        hand if amounts[1] > _RARE**2 * amounts[0] and len(hand) > _RARE * len(printed) else printed * ratio,
    )
    return _median(printed, printed**-2), _median(hand, hand**-2)  # each character counts once, however large


def _median(values: Array, weights: Array) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def zoom_for(maps: Maps) -> float:
    """1 if both will do. Otherwise halfway between what suits each, but never so little that either is lost."""
    printed, hand = sizes_of(maps)
    if PRINT_SIZES[0] <= printed <= PRINT_SIZES[2] and HAND_SIZES[0] <= hand <= HAND_SIZES[2]:
        return 1.0
    return max((PRINT_SIZES[1] / printed * HAND_SIZES[1] / hand) ** 0.5, PRINT_SIZES[0] / printed, HAND_SIZES[0] / hand)


def skew_of(maps: Maps) -> float:
    """The degrees anticlockwise that level its lines and rules. Long ones say most."""
    found = []
    marks = ((plane > LIKELY).view(np.uint8) for plane in (maps.lines, maps.shapes[Shape.RULE]))
    for contour in (c for each in marks for c in cv2.findContours(each, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]):
        moments = cv2.moments(contour)
        stretch = complex(moments["mu20"] - moments["mu02"], 2 * moments["mu11"])
        spread = moments["mu20"] + moments["mu02"]
        if spread + abs(stretch) > _LONG_LINE**2 * (spread - abs(stretch)) > 0:
            angle = float(np.angle(stretch, deg=True)) / 2
            found += [(angle, abs(stretch) / moments["m00"])] if abs(angle) < 45 else []
    if not found:
        return 0.0
    angle = _median(*np.array(found).T)
    return angle if abs(angle) > _LEAST_SKEW else 0.0
