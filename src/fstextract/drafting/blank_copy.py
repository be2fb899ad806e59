"""Take what the copies of a form share as its blank."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.forms.answers import Answers
from fstextract.forms.sheet import Sheet
from fstextract.forms.warp import Warp
from fstextract.forms.words import Word

LONGEST_SIDE = 2400  # pixels
WITHOUT_PRINT = 0.25  # the share of the copies that may have no ink near a stroke of the form's own
MARGIN = 0.02  # round the image that the copies are matched to, which may be cut short
_NEAR = np.ones((5, 5), np.uint8)


def shrunk(ink: Ink) -> Ink:
    scale = min(LONGEST_SIDE / max(ink.shape), 1)
    return np.asarray(cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), np.uint8)


def unfilled(copies: Sequence[Sheet]) -> Iterator[Ink]:
    """Without their answers. Many are written or typed alike in one place, and their median would keep a ghost."""
    counts = Counter(text for sheet in copies for text in {word.text for word in sheet.words})
    for sheet in copies:
        answered = (word for each in Answers(sheet).all() for row in each.rows for word in row.words)
        yield _without_writing(sheet, {word for word in answered if counts[word.text] < len(copies) / 2})


def _without_writing(sheet: Sheet, typed: set[Word]) -> Ink:
    written = np.zeros_like(sheet.drawn)
    combs = (each.comb_line for each in sheet.combs if each.comb_line)
    words = (each for each in sheet.words if each not in sheet.own and each.letters + each.digits > 1)  # no tick box
    for word in (*words, *typed):
        written[word.ys, word.xs] = 1
    for line in combs:
        written[line.ys, line.xs] = 1
    return shrunk(sheet.drawn - np.minimum(sheet.drawn, sheet.layout.ink * cv2.dilate(written, _NEAR)))


def blank_of(copies: Iterable[Ink], warps: Sequence[Warp], shape: tuple[int, ...]) -> Ink:
    """`warps` lead onto each copy from an image of this shape."""
    from_blank, size = _mean_view([each.homography for each in warps], shape)
    inks = np.empty((len(warps), *size[::-1]), np.uint8)
    for ink, copy, warp in zip(inks, copies, warps, strict=True):
        ink[:] = warp.back(copy, from_blank, ink.shape)
    middle = _quantile(inks, 0.5)
    for ink in inks:
        ink[:] = cv2.dilate(ink, _NEAR)
    return np.minimum(middle, _quantile(inks, WITHOUT_PRINT))


def _quantile(inks: Array, share: float) -> Ink:
    """By halving the range of grey, which needs no copy of the whole stack."""
    rank, level = int(share * (len(inks) - 1)), np.zeros_like(inks[0])
    for bit in 128, 64, 32, 16, 8, 4:
        tried, under = level | bit, np.zeros_like(level)
        for ink in inks:
            under += ink < tried
        level |= (under <= rank) * np.uint8(bit)
    return level


def _mean_view(maps: Sequence[Array], shape: tuple[int, ...]) -> tuple[Array, tuple[int, int]]:
    """Photographs lean every way, so their mean faces the sheet. The map from it to the image, and its size."""
    corners = ((0.5 + MARGIN) * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) + 0.5) * shape[::-1]
    own = (corners - corners.mean(axis=0)) @ [1, 1j]
    views = np.array([cv2.perspectiveTransform(corners[None], each)[0] @ [1, 1j] for each in maps])
    views -= views.mean(axis=1, keepdims=True)
    turns = views @ own.conj() / np.vdot(own, own)  # each holds a scale too
    mean = (views / turns[:, None]).mean(axis=0) * np.abs(turns).max()
    points = np.column_stack([mean.real, mean.imag])
    points -= points.min(axis=0)
    points *= min(LONGEST_SIDE / points.max(), 1)
    width, height = points.max(axis=0).round().astype(int).tolist()
    return cv2.getPerspectiveTransform(points.astype(np.float32), corners.astype(np.float32)), (width, height)
