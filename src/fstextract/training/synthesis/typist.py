"""Office print as archives hold it: typewritten, laser or dot-matrix, then copied, faxed and scanned small."""

from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from fstextract.core.errors import UsageError
from fstextract.core.images import Ink
from fstextract.training.synthesis.fonts import FONT_FOLDERS, PRINT_FONTS, find_fonts, font_has, sized_font
from fstextract.training.synthesis.phrase import HEIGHT, SIZE, Phrase

OFFICE_FONT_FOLDER = Path("/usr/local/share/fstextract-print-fonts")
_TYPEWRITERS = (
    "Courier Prime*", "FreeMono*", "GNUTypewriter*", "LiberationMono*", "NimbusMonoPS*.otf", "OCRA.*", "OCRB.*",
    "special-elite-latin-400*", "cutive*-latin-400*", "*-mono-latin-400*", "anonymous-pro-latin-400*",
)  # fmt: skip
_COMMONEST = ("LiberationS*", "NimbusSans*.otf", "NimbusRoman*.otf")
_OTHERS = (*PRINT_FONTS, "Carlito*", "Caladea*", "OpenSans*", "*-latin-[47]00-*")


class Typist:
    def __init__(self) -> None:
        folders = FONT_FOLDERS[0], OFFICE_FONT_FOLDER
        self._families = [find_fonts(patterns, folders) for patterns in (_TYPEWRITERS, _COMMONEST, _OTHERS)]
        if not OFFICE_FONT_FOLDER.is_dir() or not all(self._families):
            raise UsageError(f"{OFFICE_FONT_FOLDER}: the office fonts are missing. Run training/install_fonts.sh.")

    def type(self, text: str, rng: Random) -> Phrase | None:
        """None if the chosen font lacks one of the characters."""
        family = rng.choice(self._families)
        path = min(rng.choices(family, k=3), key=_is_slanted)
        if not all(font_has(path, character) for character in text):
            return None
        is_struck = family is self._families[0] and rng.random() < 0.7  # each key lands and inks in its own way
        tracking = SIZE * rng.choice((0, rng.uniform(-0.05, 0.03), rng.uniform(-0.03, 0.12)))
        jitter, space = is_struck * rng.uniform(0, 1), rng.uniform(0.9, 1.5)
        ink, x = np.zeros((2 * HEIGHT, 3 * SIZE * (len(text) + 2)), np.uint8), float(SIZE)
        for character in text:
            glyph, (left, top), advance = _glyph(path, character)
            left, top = round(x + left + rng.gauss(0, jitter)), round(HEIGHT + 0.45 * SIZE + top + rng.gauss(0, jitter))
            area = ink[top : top + len(glyph), left : left + glyph.shape[1]]
            np.maximum(area, glyph * (1 - 0.4 * jitter * rng.random()), out=area, casting="unsafe")
            x += advance * (space if character == " " else 1) + tracking
        left, _, width, _ = cv2.boundingRect(ink)
        ink = ink[HEIGHT // 2 : -HEIGHT // 2, left : left + width]
        return Phrase(_in_dots(ink, rng) if width > 8 and rng.random() < 0.06 else ink, text, True) if width else None


def photocopied(ink: Ink, rng: Random) -> Ink:
    """Thicken or break the strokes in black and white, then scan with capitals as small as 6 pixels."""
    height, width = ink.shape
    if rng.random() < 0.75:
        grain = rng.uniform(0.4, 1)  # of the copier or the fax, against our own pixels
        spread = cv2.resize(cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 1.6)), None, fx=grain, fy=grain)
        noise = np.random.default_rng(rng.getrandbits(32)).standard_normal((len(spread) // 2, spread.shape[1] // 2))
        level = rng.uniform(0.2, 0.62) * np.percentile(spread.max(axis=0), 75) + 8
        levels = level * np.maximum(1 + rng.uniform(0, 0.28) * cv2.resize(noise, spread.shape[::-1]), 0.3)
        ink = (spread > levels).astype(np.uint8) * 255
    zoom = rng.choice((rng.uniform(6, 9), rng.uniform(7, 12), rng.uniform(9, 22))) / SIZE
    small = cv2.resize(ink, (round(width * zoom), round(height * zoom)), interpolation=cv2.INTER_AREA)
    small = cv2.convertScaleAbs(small, alpha=rng.uniform(1, 1.4))
    if rng.random() < 0.3:
        small = cv2.imdecode(cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, rng.randint(30, 85)))[1], 0)
    return cv2.resize(small, (width, height), interpolation=rng.choice((cv2.INTER_CUBIC, cv2.INTER_LINEAR)))


def _in_dots(ink: Ink, rng: Random) -> Ink:
    pitch = rng.choice((3, 4))
    cells = cv2.resize(ink, None, fx=1 / pitch, fy=1 / pitch, interpolation=cv2.INTER_AREA)
    pin = np.ones((pitch, pitch), np.uint8)
    pin[-1], pin[:, -1] = 0, rng.random() < 0.5
    return np.kron((cells > 0.3 * cells.max()).astype(np.uint8) * 255, pin)


def _is_slanted(path: Path) -> bool:
    return "italic" in path.name.lower() or "oblique" in path.name.lower()


@cache
def _glyph(path: Path, character: str) -> tuple[Ink, tuple[int, int], float]:
    """Its ink, where that lies from its start on the baseline, and its advance."""
    font = sized_font(path)
    mask, offset = font.getmask2(character, "L", anchor="ls")
    return np.frombuffer(bytes(mask), np.uint8).reshape(mask.size[::-1]), offset, font.getlength(character)
