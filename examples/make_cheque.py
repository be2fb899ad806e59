"""Draw cheque.png, of a made-up bank, with our pen paths for digits and fonts-dkg-handwriting for words."""

from pathlib import Path
from random import Random

from PIL import Image, ImageDraw, ImageFont

from fstextract.training.synthesis.fonts import FONT_FOLDERS
from fstextract.training.synthesis.pen import Pen

PRINT = {
    "EXAMPLE BANK": (60, 30, 44), "PAY": (40, 165, 22), "OR BEARER": (1400, 165, 22), "RUPEES": (40, 245, 22),
    "Rs.": (1150, 310, 26), "A/c No. 00123456789012": (60, 400, 26), "Please sign above": (1280, 600, 20),
    "004217 500240012 031845 31": (450, 660, 30),
}  # fmt: skip
RULES = (100, 190, 1380, 190), (140, 270, 1540, 270), (40, 345, 1080, 345)
INK, CELL = 30, 46


def main() -> None:
    page, pen = Image.new("L", (1600, 733), 245), Pen(Random(3), sloppiness=0.6)
    draw, hand = ImageDraw.Draw(page), ImageFont.truetype(next(FONT_FOLDERS[0].rglob("dkg.ttf")), 52)
    for text, (x, y, size) in PRINT.items():
        draw.text((x, y), text, 50, ImageFont.load_default(size))
    for rule in RULES:
        draw.line(rule, 110, 1)
    draw.rectangle((1135, 290, 1545, 355), outline=80, width=2)
    for text, place in {"Anita Sharma": (170, 180), "Two lakh forty thousand only": (200, 260)}.items():
        draw.text(place, text, INK, hand, "ls")
    draw.text((1270, 570), "R Kumar", INK, hand, "ls")

    def write(character: str, x: int, y: int) -> int:
        glyph, top = pen.draw(character, 32, 2.8)
        page.paste(INK, (x, round(y + top)), Image.fromarray(glyph))
        return x + glyph.shape[1] + 3

    for number, digit in enumerate("14032024"):
        left = 1170 + CELL * number
        draw.rectangle((left, 45, left + CELL, 100), outline=80, width=2)
        write(digit, left + 9, 56)
    x = 1215
    for character in "2,40,000/-":
        x = write(character, x, 304)
    page.save(Path(__file__).with_name("cheque.png"), optimize=True)


if __name__ == "__main__":
    main()
