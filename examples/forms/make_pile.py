"""Draw pile/: six made-up entry forms, as photographs. The hands are the project's pen paths, and Debian's fonts."""

from pathlib import Path
from random import Random

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fstextract.training.synthesis.fonts import FONT_FOLDERS
from fstextract.training.synthesis.forms.capture import captured
from fstextract.training.synthesis.pen import Pen

LINES = {"Name:": (50, 180, 520), "Date of birth:": (550, 180, 980), "Club:": (50, 280, 520), "Phone:": (550, 280, 980)}
BOXES = {"Single scull": 50, "Needs a locker": 350}
FONTS = "dkg.ttf", "Breip.ttf", "Rufscript010.ttf"
# The phone numbers are in a range that is kept for fiction.
ENTRANTS = (
    ("Jane Doe", "8/17/1989", "Portland", "207-555-0143", True, False),
    ("Omar Haddad", "3/25/1994", "Camden", "207-555-0168", False, True),
    ("Maria Lopez", "12/30/2002", "Portland", "603-555-0125", True, True),
    ("Peter Novak", "6/24/1978", "Portland", "", False, False),
    ("Anna Berg", "9/28/1985", "Camden", "802-555-0196", False, True),
    ("Sam Carter", "2/20/1999", "Portland", "207-555-0134", True, False),
)


def sheet(entrant: tuple, rng: Random, font_name: str) -> Image.Image:
    page, print_font = Image.new("L", (1030, 480), 255), ImageFont.load_default(26)
    draw, pen = ImageDraw.Draw(page), Pen(rng, sloppiness=0.4)
    font = ImageFont.truetype(next(FONT_FOLDERS[0].rglob(font_name)), 44)
    draw.text((50, 30), "Autumn regatta: entry form", 0, ImageFont.load_default(42))
    draw.text((50, 410), "Please write clearly, and hand this form in at the boathouse.", 0, print_font)
    for (label, (left, y, right)), text in zip(LINES.items(), entrant, strict=False):
        draw.text((left, y - 4), label, 0, print_font, "ls")
        draw.line((x := left + print_font.getlength(label) + 10, y, right, y), 60, 2)
        x += rng.uniform(10, 30)
        if text[:1].isalpha():
            draw.text((x, y - 10), text, 20, font, "ls")
        for character in text if text[:1].isdigit() else ():
            glyph, top = pen.draw(character, 30, 2.6)
            page.paste(20, (round(x), round(y - 40 + top)), Image.fromarray(glyph))
            x += glyph.shape[1] + 2
    for (label, x), is_ticked in zip(BOXES.items(), entrant[len(LINES) :], strict=True):
        draw.rectangle((x, 332, x + 28, 360), outline=40, width=2)
        draw.text((x + 42, 356), label, 0, print_font, "ls")
        if is_ticked:
            draw.line(
                [(x + a + rng.gauss(0, 2), 332 + b + rng.gauss(0, 2)) for a, b in ((4, 14), (11, 24), (33, -5))], 20, 3
            )
    return page


if __name__ == "__main__":
    (folder := Path(__file__).with_name("pile")).mkdir(exist_ok=True)
    for number, entrant in enumerate(ENTRANTS):
        page = sheet(entrant, rng := Random(number), FONTS[number % len(FONTS)])
        Image.fromarray(captured(255 - np.array(page), "photo", rng)[0]).save(folder / f"{number + 1}.jpg", quality=75)
