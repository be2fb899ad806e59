"""The parts of a drawn form or letter. Each is set between two x from a y down, and returns the y where it ends."""

from itertools import pairwise

import numpy as np

from fstextract.segment.channels import Shape
from fstextract.training.synthesis.pages.clutter import squares
from fstextract.training.synthesis.pages.press import COMBS, DARK, Press
from fstextract.training.synthesis.pages.sheet import Plate, Unknown
from fstextract.training.synthesis.strings import field_like

_OPTIONS = ("Yes No", "Y N", "AM PM", "M F", "Mr Mrs Ms", "Cash Card Cheque", "1 2 3 4 5", "A B C D", "Oui Non")


def heading(press: Press, left: float, right: float, y: float) -> float:
    rng = press.rng
    scale = rng.choice((1, 1.2, 1.5, rng.uniform(1.5, 4.5)))
    size = press.size * scale
    if rng.random() < 0.5:
        press.sheet.shade(
            (left, y, right, y + 2 * size), rng.choice((DARK, 255, rng.randint(132, 200), rng.randint(25, 110)))
        )
    face, press.face = press.face, press.stock.typeface(rng)
    box = press.print_in(press.text(rng.randint(1, 4)), left + 4, right, y + size, scale, rng.choice((0, 0.5)))
    press.face = face
    if rng.random() < 0.2:
        press.rule((box[0], y + 1.65 * size), (box[2], y + 1.65 * size))
    return y + 2.3 * size


def prose(press: Press, left: float, right: float, y: float) -> float:
    rng = press.rng
    scale, leading = rng.uniform(0.75, 1.05), rng.uniform(1.5, 2.2)
    for _ in range(rng.randint(1, 7)):
        words = [
            field_like(rng) if rng.random() < 0.12 else press.text(3)
            for _ in range(int((right - left) / press.size / 12) + 1)
        ]
        y += leading * scale * press.size
        end = right if rng.random() < 0.7 else rng.uniform(left + 9, right)
        box = press.print_in(" ".join(words), left, end, y - press.size / 2, scale, 0)
        if rng.random() < 0.05:
            press.rule((box[0], y + 0.15 * press.size), (box[2], y + 0.15 * press.size))
    return y + press.size


def blanks(press: Press, left: float, right: float, y: float) -> float:
    """Labels, with a line, a box or bare paper beside, over or under each."""
    rng, size = press.rng, press.size
    place, style = (
        rng.choice(("beside",) * 4 + ("over", "under")),
        rng.choice(("line",) * 5 + ("box", "box", "box", "tint", "bare", "leader")),
    )
    height = max(press.scribe.size * rng.uniform(1, 2.3), 1.8 * size)
    for _ in range(rng.randint(1, 6)):
        y += height + (place != "beside") * 1.5 * size + (style in ("box", "tint")) * 0.5 * size
        floor = y - (place == "under") * 1.5 * size
        for start, end in pairwise(_columns(press, left, right)):
            label, end = press.text(rng.randint(1, 3)) + rng.choice(("", ":", ":", " :")), end - size
            if place == "beside":
                press.sheet.label = press.print_in(label, start, start + 0.55 * (end - start), floor - 0.6 * size, at=0)
                start = press.sheet.label[2] + size * rng.uniform(0.1, 1.5)
            else:
                press.sheet.label = press.print_in(
                    label, start, end, floor + 0.9 * size if place == "under" else floor - height - 0.7 * size, 0.9, 0
                )
            box = start, floor - height, end, floor
            if style == "line":
                press.rule((start, floor), (end, floor), press.dots)
            elif style == "leader" and place == "beside":
                box = (start + end) / 2, *box[1:]
                press.rule((start, floor - 0.5 * size), (box[0] - size, floor - 0.5 * size), 0.8 * size)
            elif style == "box":
                press.frame(box)
            elif style == "tint":
                press.sheet.shade(box, DARK if rng.random() < 0.2 else rng.randint(20, 70))
            if rng.random() < 0.1:
                box = press.sign_before(start + 3, floor - 0.8 * size), *box[1:]
            elif rng.random() < 0.08:  # a pale hint, to be written over
                ink = press.face.set(rng.choice(("dd/mm/yyyy", "MM / DD / YY", press.text(1))), size).ink // 4
                press.sheet.paste(Plate.CLUTTER, ink, start + 4, floor - len(ink))
            if rng.random() < 0.12:
                press.fill_around_signs(box)
            else:
                press.fill_in(box, is_signature=rng.random() < 0.08)
    return y + size


def boxed(press: Press, left: float, right: float, y: float) -> float:
    """Frames that share their walls, each with its label in a corner."""
    rng, size, top = press.rng, press.size, y
    height = 1.3 * size + press.scribe.size * rng.uniform(0.7, 2)
    for _ in range(rng.randint(1, 6)):
        for start, end in pairwise(_columns(press, left, right)):
            press.frame((start, y, end, y + height))
            press.sheet.label = press.print_in(press.text(rng.randint(1, 4)), start + 4, end, y + 0.8 * size, 0.85, 0)
            press.fill_in((start + 2, y + 1.3 * size, end, y + height))
        y += height
    press.sheet.doubt(Unknown.TABLES, (left - 8, top - 8, right + 8, y + 8)) if rng.random() < 0.3 else None
    return y + size


def combs(press: Press, left: float, right: float, y: float) -> float:
    rng, size, style = press.rng, press.size, press.rng.choice(COMBS)
    pitch = max(press.scribe.size * rng.uniform(0.75, 1.7), 9)
    height, is_beside = pitch * rng.uniform(0.8, 1.55), rng.random() < 0.5
    spacing = rng.choice((0, 0.3, 1)) * size if is_beside else size * rng.uniform(1.6, 2.6)
    for _ in range(rng.randint(1, 5)):
        y += height + spacing
        for start, end in pairwise(_columns(press, left, right)):
            middle = y - height / 2 if is_beside else y - height - 0.8 * size
            box = press.sheet.label = press.print_in(
                press.text(rng.randint(1, 2)), start, (start + end) / 2, middle, at=0
            )
            start = box[2] + size if is_beside else start
            room = int((end - start) / pitch) - 1
            groups = rng.choice(
                ([2, 2, 4], [2, 2, 2], [3, 3, 4], [2] * 5, [4, 4, 4], [room], [room], [rng.randint(3, 12)], [8])
            )
            groups = groups if sum(groups) + len(groups) <= room else [room]
            if room > 1:
                press.comb(start, y, groups, pitch, height, style)
    return y + size


def options(press: Press, left: float, right: float, y: float) -> float:
    """With boxes before or after them, in bubbles, or bare and to be ringed."""
    rng, size = press.rng, press.size
    style, side = rng.choice(("before", "before", "after", "bubbles", "bare")), size * rng.uniform(0.85, 2.2)
    space, is_list = size * rng.uniform(0.15, 0.9), rng.random() < 0.3
    gap, names = size * rng.uniform(0.7, 4), rng.choice((*_OPTIONS, "", "", "", ""))
    side = max(side, 1.8 * size) if style == "bubbles" else side
    names = "" if is_list else names
    for _ in range(rng.randint(1, 8 if is_list else 5)):
        y += max(side * 1.25, 1.9 * size)
        x = (
            press.print_in(press.text(rng.randint(1, 5)), left, (left + right) / 2, y, at=0)[2] + gap + size
            if names
            else left
        )
        for name in names.split() or [
            press.text(rng.randint(1, 3)) for _ in range(1 if is_list else rng.randint(1, 5))
        ]:
            if x + (len(name) + 3) * size > right:
                break
            start, press.sheet.label = x, None
            x += (side + space) * (style in ("before", "bubbles"))
            if style != "bubbles":
                box = press.sheet.label = press.print(name, x, y)
                x = box[2]
                if style == "bare" and rng.random() < 0.3:
                    press.scribe.ring(press.sheet, box) if rng.random() < 0.7 else press.scribe.tick(
                        press.sheet, x - size, y, 2 * size
                    )
            if style != "bare":
                press.tick_box(x + space if style == "after" else start, y, side, name[0] * (style == "bubbles"))
            x += (side + space) * (style == "after")
            x += gap
    return y + side


def handwriting(press: Press, left: float, right: float, y: float, lines: int = 0) -> float:
    """Running lines, on plain, ruled or squared paper."""
    rng, scribe, sheet = press.rng, press.scribe, press.sheet
    pitch, lines = scribe.size * rng.uniform(1.25, 3), lines or rng.randint(1, 6)
    paper, numbers = rng.choice(("plain", "plain", "ruled", "ruled", "squared")), rng.choice((0.05, 0.2, 0.5))
    if paper == "squared":
        squares(press, (left - pitch, y, right + pitch, y + lines * pitch), pitch / rng.choice((1, 2, 2, 4)))
    for _ in range(lines):
        y += pitch
        if paper == "ruled":
            press.rule((left, y), (right, y), press.dots)
        if rng.random() < 0.88 and y < sheet.height + pitch:
            start = left + abs(rng.gauss(0, scribe.size)) + (rng.random() < 0.15) * rng.random() * (right - left) / 2
            piece = scribe.words((right - start) * rng.choice((1, 1, rng.uniform(0.1, 1))), numbers)
            box = scribe.write(sheet, piece, start, y - scribe.size * rng.gauss(0.5, 0.1))
            if box and rng.random() < 0.04:
                scribe.flourish(sheet, box[0], rng.uniform(box[0], box[2]), y + 0.2 * scribe.size)
    return y + scribe.size


def microprint(press: Press, left: float, right: float, y: float) -> float:
    """A cheque's lines to write on are text too small to read."""
    y += 2 * press.scribe.size
    press.sheet.label = label = press.print_in(press.text(2), left, right, y - press.size, at=0)
    start = label[2]
    ink = press.face.set(press.text(2).upper() * 60, 8).scaled(0.35, 0.35).ink[:, : max(round(right - start), 1)]
    press.sheet.paste(Plate.RULES, ink, start, y - len(ink) / 2)
    press.sheet.trace(Shape.RULE, np.array([(start, y), (start + ink.shape[1], y)]))
    press.fill_in((start, y - 2 * press.scribe.size, right, y))
    return y + press.size


def _columns(press: Press, left: float, right: float) -> list[float]:
    count = press.rng.randint(1, max(min(int((right - left) / press.size / 20), 4), 1))
    shares = np.cumsum([0, *(press.rng.uniform(1, 2) for _ in range(count))])
    return (left + (right - left) * shares / shares[-1]).tolist()
