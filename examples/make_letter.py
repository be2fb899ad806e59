"""Draw letter.png. Digits come from the project's pen paths, and words from the font of fonts-dkg-handwriting."""

from pathlib import Path
from random import Random

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from fstextract.training.synthesis.fonts import FONT_FOLDERS
from fstextract.training.synthesis.pen import Pen

# The phone number is in a range that France keeps for fiction.
TEXT = """\
Nancy, le 14/03/2024
Objet : résiliation de mon contrat
Madame, Monsieur,
Je déménage au 12 rue des Lilas,
54000 Nancy. Merci de fermer mon
compte client 6-1219943 et de
rembourser la facture 202400417.
Tél : 06.39.98.04.33"""
SIZE = 32


def main() -> None:
    rng = Random(5)
    pen, font = Pen(rng, sloppiness=0.7), ImageFont.truetype(next(FONT_FOLDERS[0].rglob("dkg.ttf")), 44)
    ink = Image.new("L", (1100, 860))
    for number, line in enumerate(TEXT.splitlines()):
        x, baseline = 70.0 + rng.uniform(-6, 6), 100 + 95 * number
        for word in line.split():
            if word[0].isdigit():
                for character in word:
                    glyph, top = pen.draw(character, SIZE * rng.uniform(0.93, 1.07), 2.8)
                    ink.paste(255, (round(x), round(baseline - SIZE + top + rng.gauss(0, 1))), Image.fromarray(glyph))
                    x += glyph.shape[1] + rng.uniform(-2, 2)
            else:
                ImageDraw.Draw(ink).text((x, baseline + rng.gauss(0, 1.5)), word, 255, font, "ls")
                x += font.getlength(word)
            x += rng.uniform(20, 28)
    ink = ink.rotate(1.2, Image.Resampling.BICUBIC).filter(ImageFilter.GaussianBlur(0.5))
    light = np.linspace(250, 222, ink.width) * np.linspace(1, 0.95, ink.height)[:, None]
    page = light * (1 - 0.85 * np.asarray(ink) / 255)
    Image.fromarray(page.astype(np.uint8)).save(Path(__file__).with_name("letter.png"), optimize=True)


if __name__ == "__main__":
    main()
