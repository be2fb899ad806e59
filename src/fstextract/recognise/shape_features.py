"""Two descriptions of a component's shape, one for each of the shape reader's networks."""

import cv2
import numpy as np

from fstextract.core.images import Array
from fstextract.recognise.pieces import SIZE, Piece

_ZONES = 4
_BANDS = 8
_FREEMAN = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])  # by a step's dy + 1 and dx + 1


def chain_code(piece: Piece) -> Array:
    """128 features: the contour's eight directions, counted in each of 4 x 4 zones."""
    contours = cv2.findContours(piece.mask.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    points = np.concatenate([contour[:, 0] for contour in contours])
    steps = np.concatenate([np.diff(contour[:, 0], axis=0, append=contour[:1, 0]) for contour in contours])
    zones = points[:, 1] * _ZONES // piece.height * _ZONES + points[:, 0] * _ZONES // piece.width
    counts = np.bincount(zones * 8 + _FREEMAN[steps[:, 1] + 1, steps[:, 0] + 1], minlength=8 * _ZONES**2)
    return np.sqrt(counts / SIZE)


def structure(piece: Piece) -> Array:
    """Projections, profiles, crossings, extrema, concavities and holes, and the size and place on the line."""
    side = 3 * _BANDS
    ink = cv2.resize(piece.mask.astype(np.uint8) * 255, (side, side), interpolation=cv2.INTER_AREA) > 70
    views = np.stack([ink, ink[::-1], ink.T, ink.T[::-1]])  # from above, below, the left and the right
    shadows = np.logical_or.accumulate(views, axis=1)
    profiles = 1 - shadows.mean(axis=1)
    projections = views[::2].mean(axis=1)
    crossings = (views[::2, 1:] > views[::2, :-1]).sum(axis=1) + views[::2, 0]
    bands = np.concatenate([profiles, projections, crossings / 3]).reshape(-1, _BANDS, 3).mean(axis=2)
    slopes = np.sign(np.diff(profiles[:, ::2], axis=1))
    extrema = (slopes[:, 1:] * slopes[:, :-1] < 0).sum(axis=1) / 3
    # Paper with ink on three sides is a concavity that opens to the fourth; on all four, a hole.
    walls = np.stack([shadows[0], shadows[1, ::-1], shadows[2].T, shadows[3, ::-1].T]) & ~ink
    count = walls.sum(axis=0)
    pools = np.concatenate([(count == 3) & ~walls, [count == 4]]).reshape(5, 3, side // 3, 3, side // 3)
    aspect = np.log(piece.width / piece.height)
    return np.concatenate([bands.ravel(), extrema, pools.mean(axis=(2, 4)).ravel(), piece.geometry, [aspect]])
