"""Put a sheet together: a real form filled in, a drawn form, a table, a letter, a slip, or a real page."""

from collections.abc import Callable
from random import Random

import numpy as np

from fstextract.training.synthesis.pages import clutter, sections
from fstextract.training.synthesis.pages.blank_forms import fill_blank_form
from fstextract.training.synthesis.pages.press import Press
from fstextract.training.synthesis.pages.real_pages import RealPage
from fstextract.training.synthesis.pages.sheet import SIDE, Plate, Sheet
from fstextract.training.synthesis.pages.stock import Stock
from fstextract.training.synthesis.pages.tables import table
from fstextract.training.synthesis.strings import field_like

KINDS = {"blank form": 2.2, "form": 3.6, "table": 2.2, "letter": 0.9, "real page": 1.4, "static": 0.1}
_SECTIONS: dict[Callable[[Press, float, float, float], float], float] = {
    sections.heading: 2, sections.prose: 2, sections.blanks: 5, sections.boxed: 1.5, sections.combs: 4.5,
    sections.options: 2.4, sections.handwriting: 1, sections.microprint: 0.4, table: 1,
}  # fmt: skip
_THUMBNAILS = 0.07  # of the forms: too small to read, but the network must see that
_CLUTTER = {
    clutter.stamp: 0.35,
    clutter.pattern: 0.16,
    clutter.watermark: 0.04,
    clutter.dirt: 0.3,
    clutter.squared_paper: 0.06,
    clutter.crossing: 0.3,
}


def make_sheet(stock: Stock, seed: int, kind: str = "", width: int = SIDE, height: int = SIDE) -> Sheet:
    rng, sheet = Random(seed), Sheet(width, height)
    kind = kind or rng.choices(list(KINDS), list(KINDS.values()))[0]
    size = float(np.clip(rng.lognormvariate(np.log(11), 0.33), 6, 24))
    hand_size = float(np.clip(size * rng.uniform(1.1, 2.6), 11, 44))
    is_thumbnail = rng.random() < _THUMBNAILS and kind == "form"
    size, hand_size = (rng.uniform(3.8, 6), rng.uniform(7, 12)) if is_thumbnail else (size, hand_size)
    if kind == "real page":
        RealPage(rng.choices(stock.pages, stock.page_weights)[0], min(hand_size, 36)).lay_on(sheet, rng)
        return sheet
    if kind == "static":
        clutter.static(sheet, rng)
        return sheet
    if kind == "blank form":
        press = fill_blank_form(stock, sheet, rng, rng.uniform(1.3, 2.6))
    else:
        press = Press(stock, sheet, rng, size, hand_size)
        _draw(press, kind)
    for add, share in _CLUTTER.items():
        if rng.random() < share:
            add(press)
    return sheet


def _draw(press: Press, kind: str) -> None:
    rng, sheet = press.rng, press.sheet
    left, right, y = rng.uniform(2, 110), sheet.width - rng.uniform(2, 90), rng.uniform(2, 60)
    bottom = sheet.height - rng.uniform(2, 60)
    if left > 2.6 * press.scribe.size and rng.random() < 0.5:  # up or down the margin
        plate, size = rng.choice(((Plate.HAND, press.scribe.size), (Plate.PRINT, press.size)))
        piece = (
            press.scribe.words(500, 0.8)
            if plate == Plate.HAND
            else press.face.set(field_like(rng) + press.text(2), size)
        )
        sheet.print_turned(plate, piece, 0, rng.randrange(sheet.height // 2), size, rng.choice((1, 3)))
    if rng.random() < 0.45:
        side = round(press.size * rng.uniform(3, 9))
        clutter.picture(press, rng.uniform(left, right - side), y, side)
        y += side
    if kind == "table":
        y = sections.heading(press, left, right, y) - rng.random() * press.size if rng.random() < 0.4 else y
        end, start = rng.choice((bottom, bottom, rng.uniform(y + 200, bottom))), left
        while start < right - 200:
            lowest, tables = table(press, start, right, y, end), sheet.tables
            start = max(start + 100, tables[-1][0][2] + rng.uniform(5, 9) * press.scribe.size if tables else 0)
            end = max(end, lowest - 1.5 * press.scribe.size)
        y = max(end, y) + 2 * press.scribe.size
    elif kind == "letter":
        y = sections.prose(press, left, right, y) if rng.random() < 0.4 else y
        y = sections.handwriting(press, left, right, y, rng.choice((3, 12, 40, 40)))
    columns = (
        [(left, right)]
        if rng.random() < 0.8 or press.size > 13
        else [(left, sheet.width / 2 - 15), (sheet.width / 2 + 15, right)]
    )
    airiness = rng.choice((1, 1, 1, 0.1))
    for start, end in columns:
        at = y
        while at < bottom - 4 * press.scribe.size:
            at = rng.choices(list(_SECTIONS), list(_SECTIONS.values()))[0](press, start, end, at)
            at += press.size * rng.expovariate(airiness)
