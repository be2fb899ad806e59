"""Text rendered in fonts: print, and handwriting in languages of which we have little."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fstextract.core.alphabet import DIGITS
from fstextract.core.errors import UsageError
from fstextract.core.images import Ink
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase

FONT_FOLDERS = (Path("/usr/share/fonts"), Path("/usr/local/share/fstextract-fonts"))
HAND_FONTS = (
    "BecauseWe[CL]*", "ComicNeue-Light*", "DancingScript-*", "Breip.*", "Ecolier-court.*", "femkeklaver.*", "dkg.*",
    "dkgIt.*", "Kristi.*", "Rufscript*", "Delphine.*", "SteveHand.*", "KaushanScript*", "kiloji.*", "kiloji_p.*",
    "KleeOne-Regular.*", "setofont.*", "YOzRSP.*", "YOzRS_i.*", "YuseiMagic*", "*-latin-400-normal.woff",
)  # fmt: skip
CAPITALS_FONTS = ("BecauseWe[BMO]*", "Humor-Sans.*", "TomsonTalks.*")
PRINT_FONTS = ("DejaVuS*", "Liberation*", "Nimbus*.otf", "C059*.otf", "P052*.otf", "URW*.otf")


class Fonts:
    def __init__(self) -> None:
        self._hand, self._capitals, self._print = (
            find_fonts(names) for names in (HAND_FONTS, CAPITALS_FONTS, PRINT_FONTS)
        )
        if not self._hand or not self._print:
            raise UsageError(f"{FONT_FOLDERS[0]}: the training fonts are missing. Run training/install_fonts.sh.")

    def write(self, text: str, printed: bool, rng: Random) -> Phrase | None:
        """None if the chosen font lacks one of the characters."""
        path = rng.choice(self._print if printed else self._hand + self._capitals)
        # BecauseWe fonts only have capitals, whatever is asked.
        text = text.upper() if path in self._capitals or path.name.startswith("BecauseWe") else text
        if not all(font_has(path, character) for character in text):
            return None
        ink = rendered(path, text if printed else text.replace(" ", " " * rng.randint(1, 2)))
        return Phrase(ink, text, printed) if ink.size else None

    def digits(self, printed: bool) -> Iterator[tuple[str, str, Ink]]:
        """Each font's name, with each digit and its image."""
        paths = self._print if printed else self._hand
        return (
            (path.stem, digit, rendered(path, digit)) for path in paths for digit in DIGITS if font_has(path, digit)
        )


def rendered(path: Path, text: str) -> Ink:
    font = sized_font(path)
    image = Image.new("L", (int(font.getlength(text)) + HEIGHT, HEIGHT))
    middle = 0.36 if any(character.islower() for character in text) else 0.5
    ImageDraw.Draw(image).text((HEIGHT // 2, HEIGHT / 2 + middle * SIZE), text, 255, font, "ls")
    ink = np.asarray(image)
    x, _, width, _ = cv2.boundingRect(ink)
    return ink[:, x : x + width]


def find_fonts(patterns: tuple[str, ...], folders: tuple[Path, ...] = FONT_FOLDERS) -> list[Path]:
    files = {path.name: path for folder in folders for path in sorted(folder.rglob("*.*[tf]f"))}
    return [path for path in files.values() if any(map(path.match, patterns))]


@cache
def sized_font(path: Path) -> ImageFont.FreeTypeFont:
    """The font at the size where its capitals and digits are SIZE pixels high."""
    probe = ImageFont.truetype(path, 100)
    heights = [probe.getmask(character).size[1] for character in "EH58bd"]
    return ImageFont.truetype(path, round(100 * SIZE / np.mean(heights)), layout_engine=ImageFont.Layout.BASIC)


@cache
def font_has(path: Path, character: str) -> bool:
    mask, absent = (bytes(sized_font(path).getmask(text)) for text in (character, "\u0a00"))
    return character == " " or (any(mask) and mask != absent)
