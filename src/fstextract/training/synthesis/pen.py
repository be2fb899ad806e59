"""Turn pen paths into ink: those of `strokes.py`, or a real writer's."""

from functools import cache
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.training.synthesis.strokes import PATHS
from fstextract.training.synthesis.traces import Script, Trace

_SUBPIXEL_BITS = 4
_FINENESS = 3  # strokes are drawn this much larger, since OpenCV only has whole-pixel pens
_TRACED_SIGNS = 0.6  # the share of signs that a writer's own strokes give, where there is a path too


class Pen:
    """One writer's habits: a form for each character, and small personal changes to it."""

    def __init__(
        self, rng: Random, sloppiness: float = 1.0, script: Script | None = None, paths: dict[str, list[str]] = PATHS
    ) -> None:
        self._rng, self._sloppiness, self._script, self._paths = rng, sloppiness, script or {}, paths
        self._noise = np.random.default_rng(rng.getrandbits(32))
        self._upstroke = rng.choice((255, 255, rng.randint(45, 200)))  # a ballpoint fades when it is pushed upwards
        self._hairline = rng.uniform(0.35, 0.7) if rng.random() < 0.15 else 1  # and a nib narrows
        self._forms: dict[str, list[Array]] = {}

    def draw(self, character: str, size: float, width: float, breadth: float = 1.0) -> tuple[Ink, float]:
        """The glyph, and the y of its top relative to the top of a digit. `width` is the pen's."""
        strokes = [curve * (breadth * size / 10, size / 10) for curve in self._curves(character)]
        if not character.isalnum():
            return inked(strokes, width)
        return inked(self._hurried(strokes, size), width, self._upstroke, self._hairline)

    def _curves(self, character: str) -> Trace:
        rng = self._rng
        is_traced = character.isalnum() or character not in PATHS or rng.random() < _TRACED_SIGNS
        if character in self._script and is_traced:
            # Each stroke lands a little off, which opens a 4 and lifts the flag of a 5.
            trace = self._bent(rng.choice(self._script[character]), 0.22)
            return [stroke + self._noise.normal(0, 0.22 * self._sloppiness, 2) for stroke in trace]
        if character not in self._forms:
            self._forms[character] = self._shaken(_parse(rng.choice(self._paths[character])), 0.3)
        return [_spline(len(points)) @ points for points in self._shaken(self._forms[character], 0.2)]

    def _hurried(self, strokes: list[Array], size: float) -> list[Array]:
        """A quick pen lands late, lifts early, leaves a hook, or stays down between two strokes."""
        rng = self._rng
        if rng.random() < 0.3:
            strokes[0] = strokes[0][rng.randint(0, len(strokes[0]) // 8) :]
        if rng.random() < 0.3:
            strokes[-1] = strokes[-1][: len(strokes[-1]) - rng.randint(0, len(strokes[-1]) // 8)]
        if rng.random() < 0.2:
            end = rng.choice((strokes[0][0], strokes[-1][-1]))
            strokes.append(np.stack([end, end + self._noise.normal(0, 0.07 * size, 2)]))
        if len(strokes) > 1 and rng.random() < 0.06:
            lifted, landed = strokes[-2][-1], strokes[-1][0]
            strokes.append(np.stack([lifted + (landed - lifted) * rng.uniform(0.3, 0.8), landed]))
        return strokes

    def _bent(self, strokes: list[Array], amount: float) -> list[Array]:
        """Smoothly, so that strokes which met still meet."""
        waves, phases = self._noise.normal(0, 0.35, (2, 2)), self._noise.uniform(0, 7, 2)
        return [points + 2 * amount * self._sloppiness * np.sin(points @ waves + phases) for points in strokes]

    def _shaken(self, strokes: list[Array], amount: float) -> list[Array]:
        tremor = amount * self._sloppiness
        return [
            points + self._noise.normal(0, tremor * min(np.ptp(points) / 12, 0.6), points.shape)
            for points in self._bent(strokes, amount)
        ]


def inked(strokes: list[Array], width: float, upstroke: int = 255, hairline: float = 1.0) -> tuple[Ink, float]:
    """The strokes' ink, and the y of its top. Upstrokes have the level `upstroke`, and `hairline` of the width."""
    points = np.concatenate(strokes)
    corner = points.min(axis=0) - width
    columns, rows = np.ceil(points.max(axis=0) + width - corner).astype(int) + 1
    canvas = np.zeros((_FINENESS * rows, _FINENESS * columns), np.uint8)
    paths = [((stroke - corner) * (_FINENESS << _SUBPIXEL_BITS)).astype(np.int32) for stroke in strokes]
    paths = [path if len(path) > 1 else path.repeat(2, axis=0) for path in paths]
    thin, thick = (max(round(_FINENESS * width * share) - 1, 1) for share in (hairline, 1))
    cv2.polylines(canvas, paths, False, upstroke, thin, cv2.LINE_8, _SUBPIXEL_BITS)
    if upstroke < 255 or thin < thick:
        steps = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
        across, down = (steps[:, 1] - steps[:, 0]).T
        pressed = down >= (0.5 if thin < thick else -0.6) * np.abs(across)
        cv2.polylines(canvas, steps[pressed], False, 255, thick, shift=_SUBPIXEL_BITS)
    return cv2.resize(canvas, (columns, rows), interpolation=cv2.INTER_AREA), float(corner[1])


@cache
def _parse(path: str) -> list[Array]:
    return [np.array([point.split(",") for point in stroke.split()], float) for stroke in path.split("|")]


@cache
def _spline(points: int) -> Array:
    """The matrix that turns control points into samples of the smooth curve through them."""
    from scipy.interpolate import CubicSpline

    return CubicSpline(np.arange(points), np.eye(points), bc_type="natural")(np.linspace(0, points - 1, 6 * points))
