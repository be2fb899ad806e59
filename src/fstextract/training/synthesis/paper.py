"""What happens to writing on its way to us: distortion, rules, combs, patterns, blur and fax noise."""

from itertools import pairwise
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Array, Ink
from fstextract.training.synthesis.phrase import HEIGHT, SIZE

_TEXTURE_WIDTH = 4096


def distort(ink: Ink, rng: Random, strength: float = 1.0) -> Ink:
    """Rescale, slant and ripple a phrase, and change its pen."""
    noise = np.random.default_rng(rng.getrandbits(32))
    tall = np.exp(rng.gauss(0, 0.12 * strength))
    wide = tall * np.exp(rng.gauss(-0.03, 0.13 * strength))
    slant = rng.gauss(0, 0.17 * strength)
    pad = abs(slant) * SIZE * 0.6
    width = int(ink.shape[1] * wide + 2 * pad) + 2
    # The mapping is computed on a coarse grid and enlarged, which also makes the ripple smooth.
    columns = max(width // 14, 2)
    xs = (np.arange(columns, dtype=np.float32) + 0.5) * width / columns - 0.5
    ys = (np.arange(6, dtype=np.float32)[:, None] + 0.5) * HEIGHT / 6 - 0.5 - HEIGHT / 2
    grid = noise.normal(0, rng.uniform(0.2, 1.3) * strength, (6, columns, 2)).astype(np.float32)
    drift = rng.gauss(0, 2.2 * strength) + rng.uniform(0, 2.5) * np.sin(xs / rng.uniform(40, 160) + rng.uniform(0, 7))
    grid[..., 0] += (xs - pad + slant * ys) / wide
    grid[..., 1] += ys / tall + HEIGHT / 2 + drift
    # Enlarging holds the outer half cells still, so the identity is taken out first and put back after.
    grid[..., 0] -= xs / wide
    grid[..., 1] -= ys / tall
    mapping = cv2.resize(grid, (width, HEIGHT), interpolation=cv2.INTER_LINEAR)
    mapping[..., 0] += np.arange(width, dtype=np.float32) / np.float32(wide)
    mapping[..., 1] += (np.arange(HEIGHT, dtype=np.float32)[:, None] - HEIGHT / 2) / np.float32(tall)
    ink = cv2.remap(ink, mapping, None, cv2.INTER_LINEAR)
    pen = rng.random()
    if pen < 0.15:
        return cv2.dilate(ink, np.ones((2, 2), np.uint8))
    if pen < 0.3:
        return cv2.addWeighted(cv2.erode(ink, np.ones((2, 2), np.uint8)), 0.75, ink, 0.35, 0)
    return ink


def draw_comb(ink: Ink, pitch: float, start: float, rng: Random) -> Ink:
    """Print boxes or tick marks under writing that was set at this pitch."""
    comb = np.zeros_like(ink)
    reach = rng.uniform(0.65, 0.95) * SIZE
    top, bottom = int(HEIGHT / 2 - reach), int(HEIGHT / 2 + reach)
    level, thickness, boxed = (
        rng.choice((rng.randint(20, 90), rng.randint(60, 255))),
        rng.randint(1, 2),
        rng.random() < 0.6,
    )
    for x in np.arange(start, ink.shape[1], pitch).astype(int).tolist():
        cv2.line(comb, (x, top if boxed else bottom - int(0.4 * SIZE)), (x, bottom), level, thickness)
    for y in (top, bottom) if boxed else (bottom,):
        cv2.line(comb, (0, y), (ink.shape[1], y), level, thickness)
    return cv2.max(ink, comb)


def in_cell(ink: Ink, rng: Random) -> Ink:
    """Put a number in a table's cell or a cheque's box, as a careless crop shows it."""
    ink = np.pad(ink, ((0, 0), (rng.randint(2, 22), rng.randint(2, 22))))
    frame, width = np.zeros_like(ink), ink.shape[1]
    level, thickness = rng.choice((255, rng.randint(50, 255))), rng.randint(1, 3)
    top, bottom = (int(HEIGHT / 2 + side * SIZE * rng.uniform(0.68, 1.1)) for side in (-1, 1))
    left, right = rng.randint(0, 3), width - 1 - rng.randint(0, 3)
    if rng.random() < 0.15:  # a cheque's box often has round ends, which are no brackets
        ends = rng.randint(6, 12), (bottom - top) // 2
        arcs = [((left + ends[0], top + ends[1]), 90), ((right - ends[0], top + ends[1]), 270)]
        outline = np.vstack([cv2.ellipse2Poly(centre, ends, 0, start, start + 180, 10) for centre, start in arcs])
        cv2.polylines(frame, [outline], True, level, 1, cv2.LINE_AA)
    else:
        for start, end in pairwise([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]):
            if rng.random() < 0.55:
                cv2.line(frame, start, end, level, thickness)
    if rng.random() < 0.4:  # a dotted line to write on, which is no row of decimal points
        y, radius = int(HEIGHT / 2 + SIZE * rng.uniform(0.35, 0.65)), rng.randint(1, 2)
        for x in range(rng.randrange(8), width, rng.randint(3 + 2 * radius, 14)):
            cv2.circle(frame, (x, y), radius, level, -1, cv2.LINE_AA)
    return cv2.max(ink, frame)


def narrow_row(width: int, rng: Random) -> Ink:
    """The heavy rules of a table's row, which the writing runs over."""
    rules, pitch = np.zeros((HEIGHT, width), np.uint8), SIZE * rng.uniform(0.95, 1.7)
    middle, thickness, slope = HEIGHT / 2 + SIZE * rng.gauss(0, 0.18), rng.randint(1, 3), rng.gauss(0, 1.5)
    for y in middle - pitch / 2, middle + pitch / 2:
        cv2.line(rules, (0, round(y - slope)), (width, round(y + slope)), 255, thickness, cv2.LINE_AA)
    return rules


class Paper:
    """Backgrounds and scanner faults for whole lines."""

    def __init__(self, rng: Random, thumbnails: float = 0.0) -> None:
        """`thumbnails` is the share of lines that are scanned with digits only 7 to 11 pixels high."""
        self._thumbnails = thumbnails
        noise = np.random.default_rng(rng.getrandbits(32))
        self._grains = [_grain(noise, blur) for blur in (0.5, 0.7, 1.0, 1.5, 2.5)]
        self._patterns = [_guilloche(rng) for _ in range(60)]

    def soil(self, ink: Ink, rng: Random) -> Ink:
        width = ink.shape[1]
        if rng.random() < 0.3:  # the pen skips and the pressure varies
            fading = cv2.convertScaleAbs(_part(rng.choice(self._grains), width, rng), alpha=rng.uniform(0.4, 1.3))
            ink = cv2.multiply(ink, 255 - fading, scale=1 / 255)
        if rng.random() < 0.3:
            ink = cv2.max(ink, self.rules(width, rng))
        if rng.random() < 0.22:
            texture = _part(rng.choice(self._patterns if rng.random() < 0.5 else self._grains), width, rng)
            texture = cv2.convertScaleAbs(texture, alpha=rng.uniform(0.05, 0.33))
            if rng.random() < 0.6:  # a crop, with nothing past its edges
                texture[: rng.randint(4, 18)] = texture[-rng.randint(4, 18) :] = 0
            ink = cv2.add(cv2.convertScaleAbs(ink, alpha=0.85), texture)
        if rng.random() < 0.1:
            for _ in range(rng.randint(1, 1 + width // 100)):
                cv2.circle(ink, (rng.randrange(width), rng.randrange(HEIGHT)), rng.randint(0, 1), rng.randint(80, 255))
        return self._scan(ink, rng)

    def nick(self, ink: Ink, rng: Random) -> Ink:
        """Take out what crossed the writing, as the page's layers are parted: rules, walls and strokes of print."""
        kept, width = np.full_like(ink, 255), ink.shape[1]
        if rng.random() < 0.6:
            y = HEIGHT / 2 + SIZE * rng.choice((rng.gauss(0.5, 0.12), rng.uniform(-0.7, 0.8)))
            cv2.line(kept, (0, int(y)), (width, int(y + rng.gauss(0, 3))), rng.choice((0, 0, 110)), rng.randint(1, 2))
        for _ in range(rng.choice((0, rng.randint(1, 1 + width // 60)))):
            x, y = rng.randrange(width), rng.randrange(HEIGHT)
            cv2.line(kept, (x, y), (x + rng.randint(-8, 8), y + rng.randint(-14, 14)), 0, rng.randint(1, 2))
        return cv2.multiply(ink, kept, scale=1 / 255)

    def in_pencil(self, ink: Ink, rng: Random) -> Ink:
        """Grainy, and heavier in some places than in others."""
        width = ink.shape[1]
        pressure = np.random.default_rng(rng.getrandbits(32)).uniform(rng.uniform(0.25, 0.7), 1, (5, width // 14 + 2))
        grain = 1 - _part(rng.choice(self._grains[:3]), width, rng) * np.float32(rng.uniform(0.2, 0.9) / 255)
        return cv2.convertScaleAbs(ink * grain * cv2.resize(pressure.astype(np.float32), (width, HEIGHT)))

    def rules(self, width: int, rng: Random) -> Ink:
        rules = np.zeros((HEIGHT, width), np.uint8)
        level, thickness = rng.randint(50, 255), rng.randint(1, 2)
        for _ in range(rng.choice((1, 1, 2))):
            y = HEIGHT / 2 + SIZE * rng.choice((rng.gauss(0.55, 0.15), rng.gauss(0.55, 0.15), rng.uniform(-1.1, 1.1)))
            left = rng.choice((0, rng.randrange(width)))
            cv2.line(rules, (left, int(y)), (width, int(y + rng.gauss(0, 2))), level, thickness, cv2.LINE_AA)
        kind = rng.random()
        if kind < 0.2:
            period = rng.randint(4, 12)
            rules[:, np.arange(width) % period >= period // 2] = 0
        elif kind < 0.5:
            rules[_part(rng.choice(self._grains), width, rng) < rng.randint(30, 110)] = 0
        if rng.random() < 0.12:  # squared paper
            rules[:, rng.randrange(20) :: rng.randint(22, 60)] = rng.randint(30, 110)
        return rules

    def _scan(self, ink: Ink, rng: Random) -> Ink:
        kind = rng.random()
        if kind < 0.15:
            return cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 1.8))
        if kind > 0.97:  # a dark photocopy: strokes swell, and loops fill
            spread = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.7, 1.3))
            return cv2.threshold(spread, rng.uniform(0.22, 0.38) * spread.max(), 255, cv2.THRESH_BINARY)[1]
        if 0 <= kind - 0.38 < self._thumbnails:
            fx = rng.uniform(0.23, 0.37)
            small = cv2.resize(cv2.GaussianBlur(ink, (0, 0), 0.8), None, fx=fx, fy=fx, interpolation=cv2.INTER_AREA)
            return cv2.resize(small, ink.shape[::-1], interpolation=cv2.INTER_CUBIC)
        if kind < 0.38:
            fx = rng.uniform(0.36, 0.7) if kind < 0.27 else rng.uniform(0.55, 1)
            small = cv2.resize(ink, None, fx=fx, fy=fx * rng.choice((1, 1, 0.7)), interpolation=cv2.INTER_AREA)
            if kind >= 0.27:  # a fax, which loses the palest strokes
                small = cv2.threshold(small, rng.uniform(0.12, 0.34) * small.max(), 255, cv2.THRESH_BINARY)[1]
            return cv2.resize(small, ink.shape[::-1], interpolation=cv2.INTER_LINEAR)
        return ink


def _part(texture: Array, width: int, rng: Random) -> Array:
    left = rng.randrange(_TEXTURE_WIDTH - width)
    return texture[:, left : left + width]


def _grain(noise: np.random.Generator, blur: float) -> Ink:
    grain = cv2.GaussianBlur(noise.normal(size=(HEIGHT, _TEXTURE_WIDTH)), (0, 0), blur)
    return np.clip(70 + 60 * grain / grain.std(), 0, 255).astype(np.uint8)


def _guilloche(rng: Random) -> Ink:
    pattern = np.zeros((HEIGHT, _TEXTURE_WIDTH), np.uint8)
    xs = np.arange(0, _TEXTURE_WIDTH, 3)
    for _ in range(rng.randint(1, 2)):
        wavelength, swing, turn = rng.uniform(4, 50), rng.uniform(1, 45), rng.uniform(0, 0.8)
        for number, y in enumerate(range(-45, HEIGHT + 45, rng.randint(4, 13))):
            curve = np.stack([xs, y + swing * np.sin(xs / wavelength + number * turn)], axis=1)
            cv2.polylines(pattern, [(curve * 16).astype(np.int32)], False, 255, 1, cv2.LINE_AA, 4)
    return pattern
