"""Tick boxes of many kinds, empty, marked and scribbled out: cut out, and in rows of print."""

import string
from collections.abc import Sequence
from functools import cached_property
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.recognise.ticks import (
    EMPTY,
    HEIGHT,
    NO_BOX,
    PRINT_SIZE,
    SCRIBBLED,
    STRIDE,
    TICKED,
    fitted,
    network_input,
    padded,
)
from fstextract.training.synthesis.fonts import Fonts
from fstextract.training.synthesis.phrase import SIZE

ROW_WIDTH = 96
UNSURE = -100  # the class of a column at a box's edge, which the loss skips
ZOOM = 2  # drawn this much larger than it is read
_SHIFT = 3  # bits of OpenCV's fixed point
_SHAPES = {"square": 8, "shadow": 3, "rounded": 2, "circle": 5, "brackets": 1.5, "parentheses": 1, "oblong": 1.5}
_MARKS = {"cross": 7, "tick": 8, "slash": 1.5, "fill": 2.5, "dot": 0.7, "typed": 1.5}
_PHOTOGRAPHED = 0.45
_LETTERED = 0.3  # of the round boxes
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]], float)
_TURN = np.linspace(0, 2 * np.pi, 25)
_RING = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


class TickMaker:
    def __init__(self, words: Sequence[str], rng: Random) -> None:
        self._words, self._rng, self._noise = words, rng, np.random.default_rng(rng.getrandbits(32))
        self._grain = self._noise.normal(size=(400, 400)).astype(np.float32)

    @cached_property
    def _lettering(self) -> list[list[Ink]]:
        """Words in print, and by hand."""
        words, rng, fonts = self._words, self._rng, Fonts()
        # Round and square characters are what passes for a box.
        lookalikes = [*"ODQCGUo0689", "No", "DOB", "(1)", "(a)", "ID", "10.", "Do", "#", "@", "of", "OR", "M", "X"]

        def text() -> str:
            word = rng.choice(words)
            number = "".join(rng.choices(string.digits, k=rng.randint(1, 5)))
            word = rng.choice([word, word.title(), word.title(), word.upper(), number, rng.choice(lookalikes)])
            return rng.choice(["{}", "{}", "{}", "{}", "{}:", "{},", "({})", "{}?"]).format(word)

        return [
            [each.ink for _ in range(count) if (each := fonts.write(text(), printed, rng))]
            for printed, count in ((True, 1500), (False, 300))
        ]

    @cached_property
    def _bubble_letters(self) -> list[Ink]:
        fonts, rng = Fonts(), self._rng
        phrases = (fonts.write(letter, True, rng) for letter in 12 * "ABCDABCDEF0123456789")
        return [each.ink for each in phrases if each]

    def crop(self) -> tuple[Array, int]:
        """The network's input, and its class."""
        rng, height = self._rng, HEIGHT * ZOOM
        state = rng.choices((EMPTY, TICKED, SCRIBBLED), (4, 7, 1.5))[0]
        if rng.random() < 0.35:
            canvas = np.zeros((height, round(height * rng.uniform(1, 3.5))), np.uint8)
            self._cell(canvas, state)
        else:
            has_label = rng.random() < 0.12
            canvas = np.zeros((height, round(height * rng.uniform(0.85, 3 if has_label else 1.35))), np.uint8)
            half = min(canvas.shape) * rng.uniform(0.19, 0.47)
            spare = np.array(canvas.shape[::-1]) / 2 - half
            centre = spare + half + spare * self._noise.uniform(-0.5, 0.5, 2)
            centre[0] = half + spare[1] if has_label else centre[0]
            self.box(canvas, centre, half, state)
            if has_label or rng.random() < 0.2:
                self._word(canvas, centre[0] + half * rng.uniform(1.4, 2.2), centre[1], half * rng.uniform(0.9, 1.7))
            canvas = canvas[:, ::-1] if has_label and rng.random() < 0.3 else canvas
        return network_input(padded(self._scanned(fitted(self._tilted(canvas))))), state

    def row(self) -> tuple[Array, Array, Array]:
        """The network's input; and for each of its columns the class, and the box's side in sizes of print."""
        rng, size = self._rng, PRINT_SIZE * ZOOM * self._rng.uniform(0.72, 1.3)
        canvas = np.zeros((HEIGHT * ZOOM, ROW_WIDTH * ZOOM), np.uint8)
        half = min(size * rng.uniform(0.38, rng.choice([0.75, 1.35])), 0.44 * len(canvas))
        middle = len(canvas) / 2 + rng.gauss(0, 2)
        classes, sides = np.full(ROW_WIDTH // STRIDE, NO_BOX), np.zeros(ROW_WIDTH // STRIDE, np.float32)
        pitch = max(size * rng.uniform(1.5, 3), 2.25 * half)
        for y in (middle - pitch, middle + pitch):
            if rng.random() < 0.6:
                self._fill_row(canvas, y, size, half)
            if rng.random() < 0.25:
                self._rule(canvas, (y + middle) / 2)
        for x, state in self._fill_row(canvas, middle, size, half):
            distances = np.abs((np.arange(len(classes)) + 0.5) * STRIDE * ZOOM - x) / (STRIDE * ZOOM)
            classes[distances < 1.7] = UNSURE
            if 0.6 * half < x < canvas.shape[1] - 0.6 * half:
                classes[distances < 1], sides[distances < 1] = state, 2 * half / (PRINT_SIZE * ZOOM)
        small = cv2.resize(canvas, (ROW_WIDTH, HEIGHT), interpolation=cv2.INTER_AREA)
        return network_input(self._scanned(small)), classes, sides

    def _fill_row(self, canvas: Ink, y: float, size: float, half: float) -> list[tuple[float, int]]:
        """Words, boxes and what is neither. Returns each box's x and state."""
        rng, boxes, was_box = self._rng, [], False
        x = rng.uniform(-3, 2) * size
        while x < canvas.shape[1]:
            kind = rng.choices(
                ("box", "print", "hand", "comb", "wall", "blank"), (0 if was_box else 7, 7, 1, 0.5, 0.5, 0.5)
            )[0]
            if was_box := kind == "box":
                state = rng.choices((EMPTY, TICKED, SCRIBBLED), (5, 6, 0.3))[0]
                self.box(canvas, np.array([x + half, y + rng.gauss(0, 0.17) * size]), half, state)
                boxes.append((x + half, state))
                x += 2 * half
            elif kind == "print":
                x = self._word(canvas, x, y, size)
            elif kind == "hand":
                x = self._word(canvas, x, y - rng.uniform(0, 0.5) * size, size * rng.uniform(1, 1.9), by_hand=True)
            elif kind == "comb":
                x = self._comb(canvas, x, y, size)
            else:
                start, end = (
                    ((x, -9), (x, 99)) if kind == "wall" else ((x, y + size / 2), (x := x + 4 * size, y + size / 2))
                )
                _stroke(canvas, np.array([start, end]), rng.uniform(1, 3), rng.uniform(90, 255))
            x += size * rng.choice([rng.uniform(0.05, 0.6), rng.uniform(0.3, 1.2), rng.uniform(1, 4)])
        return boxes

    def _word(self, canvas: Ink, x: float, y: float, size: float, by_hand: bool = False) -> float:
        """Returns where it ends."""
        ink, scale = self._rng.choice(self._lettering[by_hand]), size / SIZE
        shape = max(round(ink.shape[1] * scale * self._rng.uniform(0.75, 1.1)), 1), round(len(ink) * scale)
        ink = cv2.resize(ink, shape, interpolation=cv2.INTER_AREA)
        shift = np.array([[1, 0, x], [0, 1, y - len(ink) / 2]], float)
        cv2.max(canvas, cv2.warpAffine(ink, shift, canvas.shape[::-1]), canvas)
        return x + ink.shape[1]

    def _rule(self, canvas: Ink, y: float) -> None:
        ends = np.array([[0, y], [canvas.shape[1], y + self._rng.gauss(0, 1.5)]])
        _stroke(canvas, ends, self._rng.uniform(1, 4), self._rng.uniform(70, 255))

    def _comb(self, canvas: Ink, x: float, y: float, size: float) -> float:
        half, dark = size * self._rng.uniform(0.8, 1.3), self._rng.uniform(80, 255)
        for _ in range(self._rng.randint(3, 6)):
            _stroke(canvas, _SQUARE * half + (x + half, y), 1.5, dark)
            x += 2 * half
        return x

    def _cell(self, canvas: Ink, state: int) -> None:
        """A table's cell or a short blank, with the ends of its neighbours' marks."""
        rng, (height, width) = self._rng, canvas.shape
        thickness, dark = rng.uniform(1, 4), rng.uniform(90, 255)
        top, bottom, left, right = (height * rng.uniform(-0.04, 0.24) for _ in range(4))
        sides = [[(0, height - bottom), (width, height - bottom)], [(0, top), (width, top)]]
        sides += [[(x, 0), (x, height)] for x in (left, width - right)]
        for side in sides[: 1 if rng.random() < 0.12 else 4]:
            _stroke(canvas, np.array(side) + self._noise.normal(0, 0.7, (2, 2)), thickness, dark)
        half = (height - top - bottom) * rng.uniform(0.2, 0.55)
        reach = np.array([half * rng.uniform(0.9, 1 + 0.35 * width / height), half])
        centre = np.array([width * rng.uniform(0.3, 0.7), (height + top - bottom) / 2 + rng.gauss(0, 3)])
        pen = self._pen(0.5 * height * rng.uniform(0.5, 1))
        if state != EMPTY:
            self._mark(canvas, centre, reach, rng.choices(("cross", "tick", "slash"), (6, 4, 1))[0], pen)
        if state == SCRIBBLED:
            self._scribble(canvas, centre, reach * rng.uniform(0.5, 1.1), pen)
        for edge, sign in ((top, -1), (height - bottom, 1)):
            if rng.random() < 0.25:
                beyond = np.array([width * rng.uniform(0.2, 0.8), edge + sign * half * rng.uniform(0.85, 1.4)])
                self._mark(canvas, beyond, reach, "cross", pen)

    def box(self, canvas: Ink, centre: Array, half: float, state: int) -> None:
        rng = self._rng
        shape = _pick(_SHAPES, rng)
        width = max(half * rng.choice([rng.uniform(0.05, 0.14), rng.uniform(0.08, 0.26)]), 1)
        dark = rng.choice([255, rng.uniform(150, 255), rng.uniform(60, 160), rng.uniform(25, 255)])
        reach = half * np.array(
            [{"oblong": rng.uniform(1.15, 1.6), "brackets": rng.uniform(0.6, 1.2)}.get(shape, 1), 1]
        )
        for outline in _outlines(shape):
            _stroke(canvas, centre + outline * reach, width, dark)
        if shape == "shadow":
            corner = _SQUARE[rng.choice([[1, 2, 3], [0, 1, 2]])]
            for depth in np.linspace(0, rng.uniform(0.08, 0.5), 5):
                _stroke(canvas, centre + corner * reach + corner[1] * depth * half, width, dark)
        pen, is_lettered = self._pen(half), shape in ("circle", "rounded") and rng.random() < _LETTERED
        if is_lettered:
            self._letter(canvas, centre, half * rng.uniform(0.75, 1.2), dark)
        if state == EMPTY:
            if rng.random() < 0.15:  # dirt
                _stroke(canvas, centre + self._noise.uniform(-1.3, 1.3, 2) * half + np.eye(2), 1, rng.uniform(60, 255))
            if rng.random() < 0.1:  # the tail of a neighbour's tick
                side = np.array([rng.uniform(-1, 1), rng.choice([-1, 1]) * rng.uniform(1.05, 1.4)])
                _stroke(canvas, centre + half * np.array([side, side * 2.5 + self._noise.normal(0, 0.6, 2)]), *pen)
            return
        mark = _pick(_MARKS, rng) if state == TICKED else rng.choice(["cross", "cross", "tick"])
        mark = "fill" if is_lettered and state == TICKED and mark in ("dot", "typed", "slash") else mark
        if mark in ("fill", "dot"):
            inside = (_RING if mark == "dot" or shape == "circle" or rng.random() < 0.4 else _SQUARE) * reach
            inside = inside * (rng.uniform(0.4, 0.65) if mark == "dot" else rng.uniform(0.8, 1.25))
            rough = centre + inside + self._noise.normal(0, 0.06 * half, inside.shape)
            cv2.fillPoly(canvas, [_fixed(rough)], max(pen[1], 170), cv2.LINE_AA, _SHIFT)
            if mark == "fill" and rng.random() < 0.5:
                _stroke(canvas, centre + self._noise.uniform(-0.8, 0.8, (14, 2)) * reach, pen[0], 255)
        elif mark == "typed":
            for line in (_SQUARE[[0, 2]], _SQUARE[[1, 3]]):
                _stroke(canvas, centre + line * reach * (0.7 if shape == "circle" else 0.95), width, max(dark, 150))
        else:
            spread = rng.choice([rng.uniform(0.5, 1.1), rng.uniform(0.8, 1.9), rng.uniform(1, 2.4)])
            is_marker = state == TICKED and rng.random() < 0.2
            pen = (half * rng.uniform(0.3, 0.65), pen[1]) if is_marker else pen
            middle = centre + self._noise.normal(0, rng.choice([0.15, 0.2, 0.45]), 2) * half
            self._mark(canvas, middle, reach * spread, mark, pen)
        if state == SCRIBBLED:
            self._scribble(canvas, centre, reach * rng.uniform(1.35, 1.9), pen)

    def _letter(self, canvas: Ink, centre: Array, size: float, dark: float) -> None:
        """As an answer sheet prints in its bubbles."""
        ink, scale = self._rng.choice(self._bubble_letters), size / SIZE
        shift = np.column_stack([scale * np.eye(2), centre - scale * np.array(ink.shape[::-1]) / 2])
        smooth = cv2.GaussianBlur(cv2.convertScaleAbs(ink, alpha=dark / 255), (0, 0), 0.3 / scale)
        cv2.max(canvas, cv2.warpAffine(smooth, shift, canvas.shape[::-1]), canvas)

    def _pen(self, half: float) -> tuple[float, float]:
        """Its width and its darkness."""
        rng = self._rng
        width = half * rng.choice([rng.uniform(0.07, 0.16), rng.uniform(0.1, 0.24), rng.uniform(0.1, 0.4)])
        return max(width, 1), rng.choice([255, rng.uniform(170, 255), rng.uniform(80, 255)])

    def _mark(self, canvas: Ink, centre: Array, reach: Array, mark: str, pen: tuple[float, float]) -> None:
        rng = self._rng
        if mark == "tick":
            foot, arm = np.array([rng.uniform(-0.4, 0.1), rng.uniform(0.3, 0.8)]), rng.uniform(0.25, 1.2)
            rise = rng.uniform(0.55, 1.3)
            tip = foot + rng.uniform(1.3, 3) * np.array([np.cos(rise), -np.sin(rise)])
            lines = np.array([[foot - arm * np.array([rng.uniform(0.3, 0.8), 0.9]), foot], [foot, tip]])
            lines = lines * (-1 if rng.random() < 0.07 else 1, 1)  # left-handed
        else:
            lines = np.array([_SQUARE[[1, 3]], _SQUARE[[0, 2]]]) + self._noise.normal(0, 0.2, (2, 2, 2))
            if mark == "slash":
                lines = lines[:1] if rng.random() < 0.75 else lines[1:]
            elif rng.random() < 0.15:  # the pen stayed down
                lines = np.array([*lines, [lines[0, 1], lines[1, 0]]])
        along = np.linspace(0, 1, 6)[:, None]
        for _ in range(rng.choices((1, 2, 3), (16, 3, 1))[0]):
            for start, end in lines:
                bend = along * (1 - along) * self._noise.normal(0, 0.35, 2)
                _stroke(canvas, centre + (start + along * (end - start) + bend) * reach, *pen)

    def _scribble(self, canvas: Ink, centre: Array, reach: Array, pen: tuple[float, float]) -> None:
        rng = self._rng
        if rng.random() < 0.6:  # round and round
            turns = np.arange(0, rng.uniform(2.5, 9) * 2 * np.pi, 0.5)[:, None]
            phases, rates = self._noise.uniform(0, 6, 3), self._noise.uniform(0.1, 0.45, 3)
            radius = 0.6 + 0.3 * np.sin(turns * rates[2] + phases[2])
            points = radius * np.sin(turns + np.array([0, rng.uniform(0.8, 2.3)]))
            points += 0.3 * np.sin(turns * rates[:2] + phases[:2])
            reach = np.array([rng.uniform(reach[1], max(reach)), reach[1]])
        else:  # to and fro
            count, angle = rng.randint(7, 18), rng.uniform(0, np.pi)
            points = np.column_stack([np.linspace(-0.8, 0.8, count), 0.9 * (-1.0) ** np.arange(count)])
            points += self._noise.normal(0, 0.15, points.shape)
            points = points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        _stroke(canvas, centre + points * reach, *pen)

    def _tilted(self, canvas: Ink) -> Ink:
        turn = cv2.getRotationMatrix2D((canvas.shape[1] / 2, len(canvas) / 2), self._rng.gauss(0, 1.5), 1)
        return cv2.warpAffine(np.ascontiguousarray(canvas), turn, canvas.shape[::-1])

    def _scanned(self, small: Ink) -> Array:
        rng, ink = self._rng, small.astype(np.float32) / 255
        if rng.random() < 0.5:
            ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.3, 0.95))
        ink = self._photographed(ink) if rng.random() < _PHOTOGRAPHED else ink
        top, left = rng.randrange(300), rng.randrange(300)
        grain = self._grain[top : top + len(ink), left : left + ink.shape[1]]
        ink = ink ** rng.uniform(0.7, 1.3) * rng.uniform(0.4, 1) * (1 + rng.uniform(0, 0.15) * grain)
        return ink + rng.choice([0, 0, 0.004, 0.015, rng.uniform(0, 0.04)]) * (grain[::-1] + rng.uniform(0, 1.5))

    def _photographed(self, ink: Array) -> Array:
        """In few pixels, sharpened, compressed and brought back to full ink. Strokes swell, and ring inside a box."""
        rng, scale = self._rng, self._rng.choice([self._rng.uniform(0.5, 1), self._rng.uniform(0.8, 1.6)])
        small, contrast = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), rng.uniform(90, 200)
        small += rng.uniform(0, 1.2) * (small - cv2.GaussianBlur(small, (0, 0), rng.uniform(0.7, 1.6)))
        grey = (215 - contrast * small + self._noise.normal(0, rng.uniform(0, 3), small.shape)).clip(0, 255)
        packed = cv2.imencode(".jpg", grey.astype(np.uint8), (cv2.IMWRITE_JPEG_QUALITY, rng.randint(65, 95)))[1]
        small = (
            215 + rng.uniform(0, 7) - np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), np.float32)
        ) / contrast
        return (cv2.resize(small, ink.shape[::-1], interpolation=cv2.INTER_CUBIC) * rng.uniform(1, 2.2)).clip(0, 1)


def _outlines(shape: str) -> list[Array]:
    if shape == "brackets":
        side = np.array([[-0.55, -1], [-1, -1], [-1, 1], [-0.55, 1]])
    elif shape == "parentheses":
        side = np.array([[-0.65, -1], [-0.92, -0.5], [-1, 0], [-0.92, 0.5], [-0.65, 1]])
    else:
        return [{"circle": _RING, "rounded": np.sign(_RING) * np.abs(_RING) ** 0.35}.get(shape, _SQUARE)]
    return [side, side * (-1, 1)]


def _pick(weights: dict[str, float], rng: Random) -> str:
    return rng.choices(list(weights), list(weights.values()))[0]


def _fixed(points: Array) -> Array:
    return (points * 2**_SHIFT).round().astype(np.int32)


def _stroke(canvas: Ink, points: Array, width: float, dark: float) -> None:
    layer = cv2.polylines(
        np.zeros_like(canvas), [_fixed(points)], False, dark, max(round(width - 0.5), 1), cv2.LINE_AA, _SHIFT
    )
    cv2.max(canvas, layer, canvas)
