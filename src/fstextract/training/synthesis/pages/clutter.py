"""Ink that is neither text nor a rule: stamps, logos, bar codes, security patterns, holes and dirt."""

from random import Random

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.segment.channels import Shape
from fstextract.training.synthesis.pages.press import Press
from fstextract.training.synthesis.pages.sheet import Plate, Sheet


def stamp(press: Press) -> None:
    """It lands anywhere, askew, and over the writing too."""
    rng, side = press.rng, round(press.size * press.rng.uniform(8, 18))
    ink, width = np.zeros((side, side), np.uint8), rng.randint(1, 4)
    if rng.random() < 0.5:
        for radius in 0.48, rng.uniform(0.3, 0.45):
            cv2.circle(ink, (side // 2, side // 2), round(radius * side), 255, width, cv2.LINE_AA)
    else:
        cv2.rectangle(ink, (side // 10, side // 3), (side * 9 // 10, side * 2 // 3), 255, width)
    word = press.stock.typeface(rng).set(press.text(1).upper()[: rng.randint(3, 8)], side / 6).ink
    word = cv2.resize(word, (side * 2 // 3, side // 3), interpolation=cv2.INTER_AREA)
    ink[side // 3 :, side // 6 :][: len(word), : word.shape[1]] |= word
    turn = cv2.getRotationMatrix2D((side / 2, side / 2), rng.choice((-1, 1)) * rng.uniform(8, 40), 1)
    _anywhere(
        press,
        (cv2.warpAffine(ink, turn, (side, side)) * _mottle(press, ink.shape, 6).clip(rng.choice((0.3, 1)), 1)).astype(
            np.uint8
        ),
    )


def picture(press: Press, left: float, top: float, side: int) -> None:
    """A logo, a photograph, a bar code, or something blacked out."""
    rng, noise = press.rng, np.random.default_rng(press.rng.getrandbits(32))
    kind, shape = (
        rng.choice(("logo", "logo", "photo", "bars", "dots", "black", "noise", "noise")),
        (side, round(side * rng.uniform(1, 3))),
    )
    if kind == "logo":
        blobs = _mottle(press, (side, side), side / rng.uniform(3, 9))
        blobs = (blobs + blobs[:, ::-1]) / 2 if rng.random() < 0.6 else blobs
        ink = cv2.circle(np.zeros((side, side), np.uint8), (side // 2, side // 2), side // 2, 255, -1) * (blobs > 0.75)
    elif kind == "photo":
        ink = (255 * (_mottle(press, shape, side / 3) * _mottle(press, shape, 5)).clip(0, 1)).astype(np.uint8)
    elif kind == "noise":  # a fax's idea of shading
        grains = (noise.random((side // 2, side * 5)) < rng.uniform(0.1, 0.6)) * noise.integers(
            rng.choice((0, 254)), 255, side * 5
        )
        ink = cv2.resize(grains.astype(np.uint8), (side * 10, side) if rng.random() < 0.7 else (side * 5, side // 2))
    else:
        cells = {"bars": (1, shape[1] // 2), "dots": (25, 25), "black": (1, 1)}[kind]
        bits = (255 * (noise.random(cells) < (1 if kind == "black" else 0.5))).astype(np.uint8)
        ink = cv2.resize(bits, (side, side) if kind == "dots" else shape[::-1], interpolation=cv2.INTER_NEAREST)
    press.sheet.paste(Plate.CLUTTER, ink, left, top)


def pattern(press: Press) -> None:
    """Guilloche, a halftone screen, or a bank's name over and over."""
    rng, sheet = press.rng, press.sheet
    ys, xs = np.ogrid[: sheet.height, : sheet.width]
    kind, step = rng.random(), rng.uniform(3, 12)
    if kind < 0.25:
        name = press.face.set(press.text(2).upper() + " ", step).ink
        ink = np.tile(name, (sheet.height // len(name) + 1, sheet.width // name.shape[1] + 1)) / 255
    elif kind < 0.33:
        ink = 0.6 * np.broadcast_to((xs + rng.choice((0, 1)) * ys) % (2 * step) < step, (sheet.height, sheet.width))
    elif kind < 0.5:
        ink = np.sin(xs * 8 / step).astype(np.float32) * np.sin(ys * 8 / step).astype(np.float32) > 0.3
    else:
        waves = rng.uniform(0, 30) * np.sin(xs / rng.uniform(8, 60)) + rng.gauss(0, 0.5) * xs
        ink = np.maximum(
            *(1 - np.abs((ys + sign * waves).astype(np.float32) % step - 1) for sign in (1, rng.choice((1, -1))))
        ).clip(0)
    if rng.random() < 0.4:  # in patches
        ink = ink[: sheet.height, : sheet.width] * (
            1.5 * (_mottle(press, (sheet.height, sheet.width), rng.uniform(12, 60)) > 0.8)
        )
    top = rng.choice((0, rng.randrange(sheet.height)))
    sheet.paste(Plate.CLUTTER, (ink * rng.randint(20, 85)).astype(np.uint8), 0, top)


def static(sheet: Sheet, rng: Random) -> None:
    """A failed scan: noise, and nothing else."""
    levels = np.random.default_rng(rng.getrandbits(32)).integers(0, 256, (sheet.height, sheet.width), np.uint8)
    sheet.paste(Plate.CLUTTER, cv2.resize(levels, None, fx=(grain := rng.uniform(1, 2.5)), fy=grain), 0, 0)


def squares(press: Press, box: tuple[float, ...], step: float) -> None:
    (left, top, right, bottom), level, width = box, press.rng.randint(40, 200), press.rng.choice((1, 1, 2.4))
    for x in np.arange(left, right, max(step, 7 * width)):
        press.sheet.stroke(Plate.CLUTTER, np.array([(x, top), (x, bottom)]), width, level)
    for y in np.arange(top, bottom, max(step, 7 * width)):
        press.sheet.stroke(Plate.CLUTTER, np.array([(left, y), (right, y)]), width, level)


def squared_paper(press: Press) -> None:
    squares(press, (0, 0, press.sheet.width, press.sheet.height), press.scribe.size * press.rng.uniform(0.6, 1.5))


def crossing(press: Press) -> None:
    """Long strokes across a cheque, or through a part of a form that doesn't apply."""
    rng, size = press.rng, press.scribe.size
    run = np.array([rng.uniform(-9, 12), -rng.uniform(6, 16)]) * size
    start = _a_place(press) - run / 2
    for aside in (0, rng.uniform(0.5, 2.5) * size)[: rng.randint(1, 2)]:
        press.sheet.stroke(Plate.CLUTTER, np.add([start, start + run], (aside, 0)), press.scribe.pen)


def watermark(press: Press) -> None:
    word = press.stock.typeface(press.rng).set(press.text(1).upper(), press.rng.uniform(60, 140)).ink
    turn = cv2.getRotationMatrix2D((400, 400), press.rng.uniform(0, 50), 1)
    _anywhere(
        press, cv2.warpAffine(word // press.rng.randint(5, 9), np.add(turn, [[0, 0, 0], [0, 0, 300]]), (900, 900))
    )


def dirt(press: Press) -> None:
    """Toner, punched holes, folds, and the black edge that a scanner leaves."""
    rng, sheet = press.rng, press.sheet
    plate = sheet.plates[rng.choice((Plate.CLUTTER, Plate.RULES))]
    for _ in range(rng.choice((10, 60, 1500))):
        x, y = rng.randrange(sheet.width), rng.randrange(sheet.height)
        cv2.line(
            plate,
            (x, y),
            (x + rng.randint(0, 2), y + rng.randint(0, 2)),
            rng.randint(100, 255),
            rng.choice((1, 1, 1, 2)),
        )
    if rng.random() < 0.3:
        for y in range(rng.randrange(300), sheet.height, 400):
            cv2.circle(plate, (rng.randint(18, 24), y), 13, 255, rng.choice((-1, -1, 2)), cv2.LINE_AA)
    if rng.random() < 0.4:
        ends = np.array([(0, y := rng.randrange(sheet.height)), (sheet.width, y + rng.gauss(0, 15))])
        sheet.stroke(Plate.CLUTTER, ends[:, :: rng.choice((1, -1))], rng.uniform(1, 3), rng.randint(20, 90))
    if rng.random() < 0.3:
        plate[:, : rng.randint(2, 16)] = 255


def _anywhere(press: Press, ink: Ink) -> None:
    x, y = _a_place(press)
    press.sheet.paste(Plate.CLUTTER, ink, x - ink.shape[1] / 2, y - len(ink) / 2)


def _a_place(press: Press) -> tuple[float, float]:
    """Mostly on handwriting, where it does harm."""
    rng, sheet = press.rng, press.sheet
    places = np.argwhere(sheet.shapes[Shape.HAND_LINE, ::2, ::2])
    if len(places) and rng.random() < 0.7:
        y, x = 4 * places[rng.randrange(len(places))]
        return x, y
    return rng.uniform(0, sheet.width), rng.uniform(0, sheet.height)


def _mottle(press: Press, shape: tuple[int, ...], grain: float) -> np.ndarray:
    coarse = np.random.default_rng(press.rng.getrandbits(32)).normal(
        0.75, 0.3, [int(side / grain) + 2 for side in shape]
    )
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)
