"""Draw register.png, a small weather register. Its digits come from the project's pen paths."""

from pathlib import Path
from random import Random

from PIL import Image, ImageDraw, ImageFont

from fstextract.training.synthesis.pen import Pen

HEADINGS = ("Day", "Rain", "Low", "High")
ROWS = (("22", "3.5", "8", "20"), ("23", "", "6", "25"), ("24", "20.8", "9", "26"), ("25", "0.6", "5", "23"))
WIDTH, HEIGHT, MARGIN, SIZE = 170, 64, 50, 34


def main() -> None:
    pen, font = Pen(Random(2), sloppiness=0.5), ImageFont.load_default(32)
    page = Image.new("L", (2 * MARGIN + WIDTH * len(HEADINGS), 2 * MARGIN + HEIGHT * (len(ROWS) + 1)), 250)
    draw = ImageDraw.Draw(page)
    for row, texts in enumerate((HEADINGS, *ROWS)):
        for column, text in enumerate(texts):
            x, y = MARGIN + WIDTH * column, MARGIN + HEIGHT * row
            draw.rectangle((x, y, x + WIDTH + 1, y + HEIGHT + 1), outline=90, width=2)
            if not row:
                draw.text((x + WIDTH / 2, y + HEIGHT / 2), text, 20, font, "mm")
            for character in text if row else ():
                ink, top = pen.draw(character, SIZE, SIZE / 13)
                page.paste(25, (x + 30, round(y + 14 + top)), Image.fromarray(ink))
                x += ink.shape[1] + 4
    page.rotate(1.5, Image.Resampling.BICUBIC, fillcolor=250).save(Path(__file__).with_name("register.png"))


if __name__ == "__main__":
    main()
