"""Draw blank.png and filled.png. Digits come from the project's pen paths, and the name from fonts-dkg-handwriting."""

from pathlib import Path
from random import Random

from PIL import Image, ImageDraw, ImageFont

from fstextract.training.synthesis.fonts import FONT_FOLDERS
from fstextract.training.synthesis.pen import Pen

LABELS = {
    "Please write clearly, and hand this form in at the boathouse.": (70, 110),
    "Full name:": (70, 200),
    "Date of birth": (70, 300),
    "ZIP code:": (790, 300),
    "Phone:": (70, 400),
    "In an emergency, whom should we call?": (70, 490),
    "Phone: ": (70, 570),
    "Date": (70, 790),
    "Office use: locker": (830, 670),
}
RULES = ((230, 232, 1130), (930, 332, 1130), (180, 432, 680), (180, 602, 680), (70, 780, 400))
COMB_LEFT, COMB_TOP, PITCH = 270, 280, 50
# The phone number is in a range that is kept for fiction. The second is left blank.
NUMBERS = {"04101": (950, 290), "207-555-0143": (210, 390), "6/14/2024": (100, 738), "258": (900, 735)}


def blank() -> Image.Image:
    page = Image.new("L", (1200, 880), 255)
    draw = ImageDraw.Draw(page)
    draw.text((70, 40), "Rowing club membership", 0, ImageFont.load_default(46))
    for text, place in LABELS.items():
        draw.text(place, text, 0, ImageFont.load_default(28))
    for left, y, right in RULES:
        draw.line((left, y, right, y), 60, 2)
    for cell, hint in enumerate("MMDDYYYY"):
        left = COMB_LEFT + cell * PITCH
        draw.rectangle((left, COMB_TOP, left + PITCH + 1, COMB_TOP + 58), outline=60, width=2)
        draw.text((left + PITCH / 2, COMB_TOP + 30), hint, 205, ImageFont.load_default(30), "mm")
    draw.rectangle((810, 660, 1130, 810), outline=60, width=2)
    return page


def filled() -> Image.Image:
    page, pen = blank(), Pen(Random(3), sloppiness=0.4)
    font = ImageFont.truetype(next(FONT_FOLDERS[0].rglob("dkg.ttf")), 44)
    ImageDraw.Draw(page).text((260, 222), "Jane Doe", 20, font, "ls")
    cells = [(digit, (COMB_LEFT + 12 + cell * PITCH, COMB_TOP + 12)) for cell, digit in enumerate("08171989")]
    for text, (x, y) in [*cells, *NUMBERS.items()]:
        for character in text:
            glyph, top = pen.draw(character, 34, 2.8)
            page.paste(20, (x, round(y + top)), Image.fromarray(glyph))
            x += glyph.shape[1] + 3
    return page


if __name__ == "__main__":
    for draw_page in blank, filled:
        draw_page().save(Path(__file__).with_name(f"{draw_page.__name__}.png"), optimize=True)
